"""Edits that are tried together, and saved together as one version."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace

import exhibits
from exhibits.figures.selection import CAP, takes_the_place_of
from reviews.errors import Refused
from reviews.models import Review, Selection, User
from reviews.services.base.validation import in_brief
from reviews.services.calculation import snapshots, what_if
from reviews.services.editing.edit import open_for_edit
from reviews.services.selections import selections

MOST_EDITS = 2000


@dataclass
class Edits:
    selections: list[exhibits.Selection] = field(default_factory=list)
    cleared: set[str] = field(default_factory=set)
    """The addresses that go back to what is computed. Caps on them stay."""

    def add(self, new: exhibits.Selection) -> None:
        """Of two edits of one kind on one figure, the later stands."""
        self.selections = [old for old in self.selections if not _replaces(new, old)]
        self.selections.append(new)

    def superseded(self, review: Review) -> list[int]:
        """The ids of the selections in force that these edits end."""
        ids = []
        for old in review.selections.current():
            is_cleared = old.figure in self.cleared and old.kind != CAP
            if is_cleared or any(_replaces(new, old) for new in self.selections):
                ids.append(old.pk)
        return ids


def _replaces(new: exhibits.Selection, old: exhibits.Selection | Selection) -> bool:
    return new.figure == old.figure and takes_the_place_of(new.kind, old.kind)


def require_few_enough(edits: Collection[object]) -> None:
    if len(edits) > MOST_EDITS:
        raise Refused(f"At most {MOST_EDITS:,} edits are saved together. Save them in parts.")


def try_edits(review: Review, edits: Edits) -> exhibits.Result:
    """The review with the edits. Nothing is stored."""
    present = snapshots.take(review)
    kept = what_if.selections_except(present, edits.superseded(review))
    changed = what_if.calculate(present, [*kept, *(new.fields() for new in edits.selections)])
    if not changed.result.ok:
        errors = changed.errors
        raise Refused(f"The review would not calculate with these edits. {in_brief(errors)}", findings=errors)
    return changed.result


def save_edits(*, review_id: int, actor: User, seen_version: int, edits: Edits, reason: str) -> Review:
    """All are saved, or none. A selection that has no reason of its own takes `reason`."""
    review = open_for_edit(review_id=review_id, actor=actor, seen_version=seen_version)
    if not reason.strip():
        raise Refused("The edits need a reason. Say why, for the audit trail and the filing.")
    ended = edits.superseded(review)
    if ended and not edits.selections:
        return selections.withdraw_selections(
            review_id=review_id, actor=actor, seen_version=seen_version, selection_ids=ended, reason=reason
        )
    new = [replace(each, reason=each.reason or reason) for each in edits.selections]
    selections.add_selections(
        review_id=review_id, actor=actor, seen_version=seen_version, selections=new, replacing=ended
    )
    review.refresh_from_db()
    return review
