"""Creating a review, and changing what it is called and who may see it."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from django.core.exceptions import PermissionDenied
from django.db import transaction

import exhibits
from reviews.errors import Refused
from reviews.models import Carryover, Membership, Review, User
from reviews.services.accounts import users
from reviews.services.base.validation import refusing_bad_input, require_editor, require_valid
from reviews.services.calculation import snapshots
from reviews.services.editing.edit import Change, changing
from reviews.services.inputs import tables

TEXTS = ("title", "state", "line", "filing", "source")


def create_review(
    *, actor: User, type: str, title: str = "", state: str = "", line: str = "", filing: str = "", source: str = ""
) -> Review:
    """An empty review. Its first run fails, with a finding for each table that it needs."""
    texts = {"title": title, "state": state, "line": line, "filing": filing, "source": source}
    with creating(actor=actor, type=type, texts=texts) as change:
        return change.review


@contextmanager
def creating(*, actor: User, type: str, texts: Mapping[str, str]) -> Iterator[Change]:
    """As `changing`, for a new review: what the block adds is part of version 1."""
    require_editor(actor)
    with refusing_bad_input():
        kind = exhibits.review_type(type)
    given = {name: text.strip() for name, text in texts.items() if text.strip()}
    review = Review(type=type, owner=actor, **{"title": kind.title, "line": kind.title} | given)
    require_valid(review, *TEXTS)
    with transaction.atomic():
        review.save()
        Membership.objects.create(review=review, user=actor)
        with changing(review_id=review.pk, actor=actor, seen_version=0) as change:
            change.record("review.created", after={name: getattr(review, name) for name in ("type", *TEXTS)})
            yield change


def edit_details(
    *,
    review_id: int,
    actor: User,
    seen_version: int,
    title: str | None = None,
    state: str | None = None,
    line: str | None = None,
    filing: str | None = None,
    source: str | None = None,
    archived: bool | None = None,
    reason: str = "",
) -> Review:
    """Change the details that are given. Reviews are never deleted; `archived` takes one off the usual list."""
    texts = {"title": title, "state": state, "line": line, "filing": filing, "source": source}
    values: dict[str, str | bool] = {name: text.strip() for name, text in texts.items() if text is not None}
    if archived is not None:
        values["archived"] = archived
    with changing(review_id=review_id, actor=actor, seen_version=seen_version) as change:
        changed = put_details(change, values, reason=reason)
        change.recalculate = any(name in snapshots.DETAILS for name in changed)  # exports print these
    return change.review


def put_details(change: Change, values: Mapping[str, str | bool], *, reason: str = "") -> list[str]:
    """Returns the names of those that differed."""
    review = change.review
    after = {name: value for name, value in values.items() if value != getattr(review, name)}
    if after:
        before = {name: getattr(review, name) for name in after}
        for name, value in after.items():
            setattr(review, name, value)
        require_valid(review, *after)
        change.record("review.edited", subject=", ".join(after), before=before, after=after, reason=reason)
    return list(after)


def recalculate(*, review_id: int, actor: User, seen_version: int, reason: str = "") -> Review:
    """Calculate again: after a crash, under a new release, or with the changed shared tables of its batch."""
    with changing(review_id=review_id, actor=actor, seen_version=seen_version) as change:
        tables.take_shared_tables(change, reason=reason)
        change.record("review.recalculated", reason=reason)
    return change.review


def add_member(*, review_id: int, actor: User, seen_version: int, username: str) -> Review:
    with _sharing(review_id, actor, seen_version) as change:
        user = users.named(username)
        if Membership.objects.get_or_create(review=change.review, user=user)[1]:
            _require_sources_shared(change, user)
            change.record("member.added", subject=user.username, after={"role": user.role})
    return change.review


def remove_member(*, review_id: int, actor: User, seen_version: int, username: str) -> Review:
    with _sharing(review_id, actor, seen_version) as change:
        user = users.named(username)
        if user.pk == change.review.owner_id:
            raise Refused(f"{user.username} owns this review, and stays a member of it.")
        if change.review.memberships.filter(user=user).delete()[0]:
            change.record("member.removed", subject=user.username, before={"role": user.role})
    return change.review


def set_open_to_all(*, review_id: int, actor: User, seen_version: int, open_to_all: bool) -> Review:
    """Let every user, present and future, count as a member; or only the members."""
    with _sharing(review_id, actor, seen_version) as change:
        if put_details(change, {"open_to_all": open_to_all}) and open_to_all:
            _require_sources_shared(change, None)
    return change.review


@contextmanager
def _sharing(review_id: int, actor: User, seen_version: int) -> Iterator[Change]:
    with changing(review_id=review_id, actor=actor, seen_version=seen_version, recalculate=False) as change:
        if not change.review.can_be_shared_by(actor):
            raise PermissionDenied("Only the review's owner or an admin can change who sees it.")
        yield change


def _require_sources_shared(change: Change, newcomer: User | None) -> None:
    """A copy holds its source's content, so only those who decide who sees the source may show it to anyone new.

    With no `newcomer`, it is being opened to all.
    """
    copy = change.review
    while carried := Carryover.objects.filter(review=copy).select_related("source__owner").first():
        copy = source = carried.source
        if source.open_to_all:
            return
        if newcomer is not None and Review.objects.visible_to(newcomer).filter(pk=source.pk).exists():
            return
        if not source.can_be_shared_by(change.actor):
            who = newcomer.username if newcomer else "not every user"
            raise PermissionDenied(
                f"This review holds a copy of review {source.pk}, which {who} {'cannot' if newcomer else 'can'} open. "
                f"Ask its owner, {source.owner.username}, to share that one first, or ask an admin."
            )
