"""Whether selections still hold after new data or assumptions.

A selection keeps what its figures computed to when it was made or last confirmed. It is to be confirmed once they
compute to something else and a table or an assumption has changed since. Other selections alone never flag it: the
analyst saw their effect in the preview.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

from django.db.models import Max

import exhibits
from exhibits.figures.findings import errors_in
from reviews.errors import Refused
from reviews.models import Confirmation, Review, Selection, User
from reviews.services.calculation import results
from reviews.services.editing.edit import changing, open_for_edit

Computed = dict[str, float | None]


@dataclass(frozen=True)
class Move:
    """A figure's value before selections, then and now. None is a blank, or a row that was or is not there."""

    figure: str
    then: float | None
    now: float | None


@dataclass(frozen=True)
class SelectionStatus:
    selection: Selection
    state: Literal["holds", "to-confirm", "error", "unknown"]
    """`unknown` while the review has no current figures; `error` if its figure is gone or no longer fits it."""
    moves: list[Move] = field(default_factory=list)
    error: exhibits.Finding | None = None


def statuses(review: Review) -> list[SelectionStatus]:
    """How each selection in force stands, in the order that they apply."""
    rows = list(review.selections.current().select_related("added_by"))
    if review.calculation != "ready":
        errors = {finding.selection: finding for finding in errors_in(results.findings(review))}
        return [
            SelectionStatus(row, "error" if place in errors else "unknown", error=errors.get(place))
            for place, row in enumerate(rows)
        ]
    result, inputs_version = results.load(results.current_run(review)), _inputs_version(review)
    confirmations = Confirmation.objects.filter(selection__review=review, selection__ended_version=None)
    latest = {each.selection_id: (each.computed, each.review_version) for each in confirmations}
    found = []
    for row in rows:
        then, seen_at = latest.get(row.pk, (row.computed, row.added_version))
        moves = [] if then is None else _moves(then, results.computed_at(result, row.figure))
        found.append(SelectionStatus(row, "to-confirm" if moves and inputs_version > seen_at else "holds", moves))
    return found


def unconfirmed(review: Review) -> list[Selection]:
    """The selections that wait to be confirmed. Without current figures that cannot be known, which is `NotReady`."""
    results.current_run(review)
    return [status.selection for status in statuses(review) if status.state == "to-confirm"]


def confirm_selections(
    *, review_id: int, actor: User, seen_version: int, selection_ids: Sequence[int], reason: str = ""
) -> Review:
    """Record that selections hold against the present figures."""
    review = open_for_edit(review_id=review_id, actor=actor, seen_version=seen_version)
    result = results.load(results.current_run(review))
    chosen = [status for status in statuses(review) if status.selection.pk in selection_ids]
    if absent := set(selection_ids) - {status.selection.pk for status in chosen}:
        raise Refused(f"Selection {min(absent)} is not in force in this review, so it cannot be confirmed.")
    with changing(review_id=review_id, actor=actor, seen_version=seen_version, recalculate=False) as change:
        for status in chosen:
            if not status.moves:
                continue
            row = status.selection
            computed = results.computed_at(result, row.figure)
            Confirmation.objects.create(selection=row, computed=computed, review_version=change.version)
            before = {"computed": {move.figure: move.then for move in status.moves}}
            after = {"id": row.pk, **row.describe(), "computed": {move.figure: move.now for move in status.moves}}
            change.record("selection.confirmed", subject=row.figure, before=before, after=after, reason=reason)
    return change.review


def _inputs_version(review: Review) -> int:
    """The version at which a table, an assumption or a worksheet last changed."""
    latest = {"added": Max("added_version"), "ended": Max("ended_version")}
    versions: list[int | None] = []
    for rows in (review.tables, review.assumptions, review.worksheets):
        versions += rows.aggregate(**latest).values()
    return max(version or 0 for version in versions)


def _moves(then: Computed, now: Computed) -> list[Move]:
    pairs = (Move(address, then.get(address), now.get(address)) for address in now | then)
    return [move for move in pairs if differ(move.then, move.now)]


def differ(first: float | None, second: float | None) -> bool:
    """Whether two values differ by more than the noise of floating point and of iterations."""
    if first is None or second is None:
        return first is not second
    return not math.isclose(first, second, rel_tol=1e-9, abs_tol=1e-12)
