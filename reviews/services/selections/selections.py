"""Adding and withdrawing selections."""

import threading
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import exhibits
from exhibits.figures.address import parts_of
from exhibits.figures.findings import errors_in
from exhibits.figures.selection import EVERY_COLUMN, EVERY_ROW, apply_selections
from exhibits.formulas.applying import placed_in
from reviews.errors import Refused
from reviews.models import Review, Selection, User
from reviews.services.base.validation import in_brief, refusing_bad_input, require_valid
from reviews.services.calculation import results, runs, snapshots, what_if
from reviews.services.editing.edit import Change, changing, open_for_edit

# Writers on one review take turns in this process, so that those who lose are told without a calculation of their own.
_TURNS = [threading.Lock() for _ in range(64)]


def add_selection(
    *,
    review_id: int,
    actor: User,
    seen_version: int,
    figure: str,
    kind: str,
    reason: str,
    value: float | None = None,
    min: float | None = None,
    max: float | None = None,
    after_rounding: bool = False,
    formula: str | None = None,
) -> Selection:
    """One selection, after those already made. Its `added_version` is the review's new version."""
    with refusing_bad_input():
        new = exhibits.Selection(figure, kind, value, min, max, reason, after_rounding, formula)
    return add_selections(review_id=review_id, actor=actor, seen_version=seen_version, selections=[new])[0]


def add_selections(
    *,
    review_id: int,
    actor: User,
    seen_version: int,
    selections: Sequence[exhibits.Selection],
    replacing: Sequence[int] = (),
    then: Callable[[Change, Sequence[Selection]], None] | None = None,
) -> list[Selection]:
    """Add selections, and withdraw those whose ids are in `replacing`, as one write.

    The review is calculated with them first, and those figures become the run's. Selections that name no figure, or
    that would stop a review which calculates without them, are `Refused`. `then` adds to the same write.
    """
    rows = [unsaved(selection) for selection in selections]
    if not rows:
        raise Refused("There is no selection to save. Enter one.")
    with _TURNS[review_id % len(_TURNS)]:
        review = open_for_edit(review_id=review_id, actor=actor, seen_version=seen_version)
        withdrawn = _in_force(review, replacing)
        present = snapshots.take(review)
        kept = what_if.selections_except(present, replacing)
        changed = what_if.calculate(present, [*kept, *map(snapshots.of_selection, rows)])
        result = changed.result
        stored = runs.store_result(result, review=review, seconds=changed.seconds)
        if not result.ok:
            open_for_edit(review_id=review_id, actor=actor, seen_version=seen_version)  # was the snapshot whole?
            _refuse_if_to_blame(result, rows, first_position=len(kept), present=present, review=review)
        with changing(review_id=review_id, actor=actor, seen_version=seen_version) as change:
            change.stored_results[snapshots.input_hash(changed.inputs)] = stored
            for old in withdrawn:
                withdraw(change, old, reason=rows[0].reason)
            for row in rows:
                put(change, row, result=result if result.ok else None)
            if then is not None:
                then(change, rows)
    return rows


def withdraw_selections(
    *, review_id: int, actor: User, seen_version: int, selection_ids: Sequence[int], reason: str = ""
) -> Review:
    """End selections. They stay stored, and in the audit trail."""
    with changing(review_id=review_id, actor=actor, seen_version=seen_version) as change:
        for selection in _in_force(change.review, selection_ids):
            withdraw(change, selection, reason=reason)
    return change.review


def unsaved(selection: exhibits.Selection) -> Selection:
    """A checked row for `put`."""
    numbers = {
        name: float(number) for name in ("value", "min", "max") if (number := getattr(selection, name)) is not None
    }
    row = Selection(figure=selection.figure, kind=selection.kind, reason=selection.reason.strip(), **numbers)
    row.after_rounding = selection.after_rounding
    row.formula = selection.formula or ""
    if not row.reason:
        raise Refused("A selection needs a reason. Say why, for the audit trail and the filing.")
    require_valid(row, "figure", "reason")
    return row


def put(change: Change, row: Selection, *, result: exhibits.Result | None = None) -> None:
    """Save a selection without checking that it fits. `result` is the review with it, where that is known."""
    for name, value in change.stamp.items():
        setattr(row, name, value)
    row.computed = None if result is None else results.computed_at(result, row.figure)
    row.save()
    before, after = None, {"id": row.pk, **row.describe()}
    if result is not None and (figure := result.figure(row.figure)) is not None:
        before = {"value": _value_before(result, figure), "computed": figure.computed}
        after["result"] = figure.value
    change.record("selection.added", subject=row.figure, before=before, after=after, reason=row.reason)


def withdraw(change: Change, row: Selection, *, reason: str = "") -> None:
    change.end([row])
    before = snapshots.of_selection(row)
    change.record("selection.withdrawn", subject=row.figure, before=before, reason=reason)


def _value_before(result: exhibits.Result, figure: exhibits.Figure) -> float | None:
    earlier = [placed_in(result.exhibits, figure, selection) for selection in figure.selections[:-1]]
    return apply_selections(figure.formula, earlier).final.value


def _in_force(review: Review, ids: Sequence[int]) -> list[Selection]:
    rows = [row for row in review.selections.current() if row.pk in ids] if ids else []
    if absent := set(ids) - {row.pk for row in rows}:
        raise Refused(f"Selection {sorted(absent)[0]} is not in force in this review, so it cannot be withdrawn.")
    return rows


def _refuse_if_to_blame(
    failed: exhibits.Result, rows: list[Selection], *, first_position: int, present: dict[str, Any], review: Review
) -> None:
    """Refuse new selections that fail to calculate, unless the review fails anyway and their figures are known."""
    errors, positions = errors_in(failed.findings), range(first_position, first_position + len(rows))
    own = [replace(each, selection=None) for each in errors if each.selection in positions]
    if own:
        raise Refused(in_brief(own), findings=own)
    if results.at_hand(present).ok:
        raise Refused(f"This selection would stop the calculation. {in_brief(errors)}", findings=errors)
    last_good = results.shown(review)
    for row in rows:
        if not (_reached(failed, row.figure) or (last_good is not None and results.figures_at(last_good, row.figure))):
            message = f"There is no figure '{row.figure}' to select until the review calculates. {in_brief(errors)}"
            raise Refused(message, findings=errors)


def _reached(failed: exhibits.Result, address: str) -> bool:
    exhibit, row, column = parts_of(address)
    for other_exhibit, other_row, other_column in map(parts_of, failed.reached):
        if other_exhibit == exhibit and row in (other_row, EVERY_ROW) and column in (other_column, EVERY_COLUMN):
            return True
    return False
