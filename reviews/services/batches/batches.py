"""Making a batch, and choosing its reviews and who sees them."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import IO, Any

from django.db import transaction
from django.db.models import QuerySet

import exhibits
from exhibits.inputs.worksheet import WORKSHEET_PREFIX
from exhibits.intake.folders.batches import SHARED, BatchFiles, open_batch, pack_state
from reviews import storage
from reviews.errors import Refused
from reviews.models import AuditEvent, Batch, BatchStep, Job, Review, TableVersion, User
from reviews.services.accounts import users
from reviews.services.base import isolation, temp_files
from reviews.services.base.validation import in_brief, refusing_bad_input, require_editor, require_valid
from reviews.services.batches import shared_tables
from reviews.services.batches.edit import BatchChange, changing_batch, open_batch_for_edit
from reviews.services.editing.edit import changing
from reviews.services.inputs import review_details, tables


@dataclass(frozen=True)
class _Zip:
    """A batch's zip, with its files in storage and nothing yet in the database."""

    filename: str
    settings: exhibits.Review
    tables: list[TableVersion]
    steps: list[BatchStep]
    findings: list[exhibits.Finding]


def import_batch(*, actor: User, file: IO[bytes], filename: str, title: str = "") -> Batch:
    """A new batch from a zip. A fault in its shared folder is `Refused`; workers then make each state's review."""
    require_editor(actor)
    read = _read(file, filename)
    if not read.steps:
        raise Refused(f"The zip has no state. Put a folder for each beside the folder {SHARED}.")
    title = title.strip() or read.settings.title or Path(read.filename).stem
    with _creating(actor, read.settings.type, title) as change:
        _adopt(change, read)
    return change.batch


def import_into(*, batch_id: int, actor: User, seen_version: int, file: IO[bytes], filename: str) -> Batch:
    """Take a zip's shared tables, and the states that the batch lacks. Its other reviews keep their own inputs."""
    edit: dict[str, Any] = {"batch_id": batch_id, "actor": actor, "seen_version": seen_version}
    batch, read = open_batch_for_edit(**edit), _read(file, filename)
    if read.settings.type != batch.type:
        raise Refused(f"The zip is of type '{read.settings.type}', and this batch of '{batch.type}'. Make a new batch.")
    with changing_batch(**edit) as change:
        _adopt(change, read)
    return change.batch


def create_batch(*, actor: User, title: str, review_ids: Collection[int]) -> Batch:
    """A new batch of existing reviews, which shares nothing until it is given a table."""
    require_editor(actor)
    with transaction.atomic():
        reviews = _locked(actor, review_ids)
        with _creating(actor, reviews[0].type, title.strip()) as change:
            _admit(change, reviews)
    return change.batch


def add_reviews(*, batch_id: int, actor: User, seen_version: int, review_ids: Collection[int]) -> Batch:
    """If the batch has shared tables, these are out of date until they are recalculated with them."""
    with changing_batch(batch_id=batch_id, actor=actor, seen_version=seen_version) as change:
        _admit(change, _locked(actor, review_ids))
    return change.batch


def remove_review(*, batch_id: int, actor: User, seen_version: int, review_id: int, reason: str = "") -> Batch:
    """The review keeps its tables as they stand, shared rows and all. Whoever may change it may take it out."""
    with changing_batch(batch_id=batch_id, actor=actor, seen_version=seen_version, managing=False) as change:
        review = change.batch.reviews.visible_to(actor).select_for_update(no_key=True).get(pk=review_id)
        with changing(review_id=review.pk, actor=actor, seen_version=review.version, recalculate=False) as own:
            own.review.batch, own.review.batch_version = None, 0
            own.record("batch.left", subject=change.batch.title, before={"batch": batch_id}, reason=reason)
        change.record("batch.review-removed", reason=reason)
    return change.batch


def rename(*, batch_id: int, actor: User, seen_version: int, title: str) -> Batch:
    with changing_batch(batch_id=batch_id, actor=actor, seen_version=seen_version) as change:
        before, change.batch.title = change.batch.title, title.strip()
        require_valid(change.batch, "title")
        if before != change.batch.title:
            change.record("batch.renamed", before={"title": before}, after={"title": change.batch.title})
    return change.batch


def add_member(*, batch_id: int, actor: User, seen_version: int, username: str) -> int:
    """Make a user a member of each review of the batch that the actor may share. Returns how many they joined."""
    with changing_batch(batch_id=batch_id, actor=actor, seen_version=seen_version) as change:
        user = users.named(username)
        reviews = change.batch.reviews.visible_to(actor).select_for_update(no_key=True).order_by("pk")
        theirs = set(user.memberships.values_list("review_id", flat=True))
        joined = [each for each in reviews if each.can_be_shared_by(actor) and each.pk not in theirs]
        for review in joined:
            review_details.add_member(review_id=review.pk, actor=actor, seen_version=review.version, username=username)
        if joined:
            change.record("batch.member-added", after={"user": user.username, "reviews": len(joined)})
    return len(joined)


def candidates(actor: User, batch: Batch | None = None) -> QuerySet[Review]:
    """The reviews that this user could put in the batch, or in a new one."""
    free = Review.objects.editable_by(actor).filter(batch=None, archived=False).order_by("type", "state", "title")
    return free.filter(type=batch.type) if batch else free


def events(batch: Batch) -> QuerySet[AuditEvent]:
    """The newest first."""
    return AuditEvent.objects.filter(review=None, action__startswith="batch.", subject=batch.address)


@contextmanager
def _creating(actor: User, type: str, title: str) -> Iterator[BatchChange]:
    batch = Batch(type=type, title=title, owner=actor)
    require_valid(batch, "title")
    with transaction.atomic():
        batch.save()
        with changing_batch(batch_id=batch.pk, actor=actor, seen_version=0) as change:
            change.record("batch.created", after={"type": type, "title": title})
            yield change


def _locked(actor: User, review_ids: Collection[int]) -> list[Review]:
    """All are locked before any is written to: a write locks the audit chain, which has to come last."""
    if not review_ids:
        raise Refused("No review is chosen. Choose at least one.")
    found = Review.objects.editable_by(actor).filter(pk__in=review_ids)
    reviews = list(found.select_for_update(no_key=True).order_by("pk"))
    if missing := set(review_ids) - {review.pk for review in reviews}:
        raise Refused(f"There is no review {min(missing)}, or you are not a member of it.")
    return reviews


def _admit(change: BatchChange, reviews: list[Review]) -> None:
    batch = change.batch
    for review in reviews:
        if review.batch_id is not None:
            raise Refused(f"'{review.title}' is in a batch already. Take it out of that one first.")
        if review.type != batch.type:
            raise Refused(
                f"'{review.title}' is of type '{review.type}', and this batch of '{batch.type}'. Leave it out."
            )
        with changing(review_id=review.pk, actor=change.actor, seen_version=review.version, recalculate=False) as own:
            own.review.batch, own.review.batch_version = batch, 0
            own.record("batch.joined", subject=batch.title, after={"batch": batch.pk})
    change.record("batch.reviews-added", after={"reviews": len(reviews)})


def _read(file: IO[bytes], filename: str) -> _Zip:
    with temp_files.on_disk(file, filename) as path:
        return isolation.call(_read_zip, path, size=path.stat().st_size)


def _read_zip(path: Path) -> _Zip:
    with refusing_bad_input(), open_batch(path, exhibits.review_type) as opened:
        settings = opened.shared.review
        exhibits.review_type(settings.type).check_assumptions(settings.assumptions)
        # A worksheet's values go with it to each state, whose own they then are.
        shared = [name for name in settings.tables if not name.startswith(WORKSHEET_PREFIX)]
        stored = [tables.store(settings.tables[name], opened.shared.files[name]) for name in shared]
        steps = [_step(opened, each) for each in opened.states]
        return _Zip(path.name, replace(settings, tables={}), stored, steps, opened.findings)


def _step(opened: BatchFiles, folder: Path) -> BatchStep:
    step = BatchStep(folder=temp_files.plain_name(folder.name), background=True)
    try:
        with pack_state(opened, folder).open("rb") as packed:
            step.source = storage.put(packed, folder="uploads")
    except exhibits.InputError as error:
        step.status, step.error = Job.Status.FAILED, in_brief(error.findings)
        step.findings = [asdict(finding) for finding in error.findings]
    return step


def _adopt(change: BatchChange, read: _Zip) -> None:
    batch, source = change.batch, f"Imported from {read.filename}."
    batch.import_version, batch.findings = change.version, [asdict(finding) for finding in read.findings]
    # In this order, so that a step which ends in between is met in one or the other.
    coming = list(batch.steps.filter(status__in=(Job.Status.QUEUED, Job.Status.RUNNING)).values_list("folder"))
    made = batch.steps.filter(review__batch=batch).values_list("folder")
    present = {name.casefold() for (name,) in [*coming, *made, *batch.reviews.values_list("state")]}
    steps = [step for step in read.steps if step.folder.casefold() not in present]
    change.record("batch.imported", after={"filename": read.filename, "new_states": len(steps)})
    for stored in read.tables:
        shared_tables.put(change, stored, reason=source)
    for step in steps:
        step.batch, step.batch_version, step.requested_by, step.reason = batch, change.version, change.actor, source
        step.save()
        if not step.finished:
            change.steps.append(step)
