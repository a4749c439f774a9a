"""Which optional parts of its type a review shows, and adding or removing one."""

from dataclasses import dataclass

import exhibits
from exhibits.inputs.optional_parts import OptionalPart
from reviews.errors import Refused
from reviews.models import Review, User
from reviews.services.base.validation import refusing_bad_input
from reviews.services.calculation import results, snapshots
from reviews.services.editing.edit import changing
from reviews.services.inputs import tables


@dataclass(frozen=True)
class PartState:
    part: OptionalPart
    added: bool
    given: bool
    """The review has one of the part's inputs."""
    asked_for: bool
    """A finding points to one of them, so the analyst must be able to reach it."""

    @property
    def shown(self) -> bool:
        return self.added or self.given or self.asked_for


def states(review: Review) -> list[PartState]:
    with refusing_bad_input():
        kind = exhibits.review_type(review.type)
    if not kind.parts:
        return []
    present = {name: tables.load(version) for name, version in tables.current_tables(review).items()}
    given = kind.parts_given(snapshots.assumptions_of(review), present)
    findings = results.findings(review)
    found = []
    for part in kind.parts:
        asked_for = any(part.is_named_by(finding) for finding in findings)
        found.append(PartState(part, part.name in review.added_parts, part.name in given, asked_for))
    return found


def names_shown(parts: list[PartState]) -> list[str]:
    return [state.part.name for state in parts if state.shown]


def add_part(*, review_id: int, actor: User, seen_version: int, name: str) -> Review:
    """Show a part's tables, columns and assumptions. No figure changes."""
    with changing(review_id=review_id, actor=actor, seen_version=seen_version, recalculate=False) as change:
        review, part = change.review, _part(change.review, name)
        if name not in review.added_parts:
            review.added_parts = [*review.added_parts, name]
            change.record("part.added", subject=part.title)
    return review


def remove_part(*, review_id: int, actor: User, seen_version: int, name: str) -> Review:
    """Hide a part again. One whose inputs are in the review is refused, since they would count unseen."""
    with changing(review_id=review_id, actor=actor, seen_version=seen_version, recalculate=False) as change:
        review, part = change.review, _part(change.review, name)
        if any(state.given for state in states(review) if state.part == part):
            raise Refused(f"The review has inputs of the part '{part.title}'. Take those out first.")
        if name in review.added_parts:
            review.added_parts = [each for each in review.added_parts if each != name]
            change.record("part.removed", subject=part.title)
    return review


def _part(review: Review, name: str) -> OptionalPart:
    with refusing_bad_input():
        return exhibits.review_type(review.type).part(name)
