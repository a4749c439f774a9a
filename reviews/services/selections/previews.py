"""What a selection would do, worked out and stored nowhere."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import exhibits
from exhibits.figures.exhibit import TOTAL
from exhibits.figures.explain import figures_at
from exhibits.figures.result import SUMMARY
from reviews.errors import Refused
from reviews.models import Review
from reviews.services.base.validation import in_brief
from reviews.services.calculation import results, snapshots, what_if
from reviews.services.selections.confirmations import differ

CHANGES = {"indicated_change": "Indicated", "selected_change": "Selected", "filed_change": "Filed"}


@dataclass(frozen=True)
class Shift:
    """A figure without the selection, and with it. It has no `before` if the review now fails."""

    before: exhibits.Figure | None
    after: exhibits.Figure

    @property
    def moves(self) -> bool:
        if self.before is None:
            return True
        return differ(self.before.value, self.after.value) or self.before.frozen != self.after.frozen


@dataclass(frozen=True)
class Line:
    """A row of the summary, with its changes by column."""

    row: str
    label: str
    changes: dict[str, Shift]


@dataclass(frozen=True)
class Preview:
    figures: list[Shift]
    """Those that the selection reaches."""
    lines: list[Line]
    """The coverages that move, then the total."""
    overall: Shift | None
    warnings: list[exhibits.Finding]
    """Those that the review does not have already."""
    result: exhibits.Result


def preview_selection(*, review: Review, selection: exhibits.Selection, replacing: Sequence[int] = ()) -> Preview:
    """`Refused`, with the findings, if the review would not calculate with the selection."""
    present = snapshots.take(review)
    before = results.load(results.current_run(review)) if review.calculation == "ready" else results.at_hand(present)
    kept = what_if.selections_except(present, replacing)
    # Without the reason, so that typing one calculates nothing again.
    changed = what_if.calculate(present, [*kept, replace(selection, reason="").fields()])
    after = changed.result
    if not after.ok:
        errors = changed.errors
        raise Refused(f"The review would not calculate with this selection. {in_brief(errors)}", findings=errors)
    return compare(before, after, selection.figure)


def compare(before: exhibits.Result, after: exhibits.Result, address: str) -> Preview:
    """What a change to the figures at an address has done."""

    def shift(figure: exhibits.Figure) -> Shift:
        return Shift(before.figure(figure.address), figure)

    known = {finding.message for finding in before.findings}
    return Preview(
        figures=[shift(figure) for figure in figures_at(after, address)],
        lines=_lines(before, after),
        overall=None if after.overall is None else Shift(before.overall, after.overall),
        warnings=[finding for finding in after.findings if finding.message not in known],
        result=after,
    )


def _lines(before: exhibits.Result, after: exhibits.Result) -> list[Line]:
    if SUMMARY not in after.exhibits:
        return []
    lines = []
    for row in after.exhibits[SUMMARY].rows.values():
        cells = {column: (_cell(before, row.key, column), _cell(after, row.key, column)) for column in CHANGES}
        changes = {column: Shift(old, new) for column, (old, new) in cells.items() if new is not None}
        if row.key == TOTAL or (row.detail and any(shift.moves for shift in changes.values())):
            lines.append(Line(row.key, row.label, changes))
    return lines


def _cell(result: exhibits.Result, row: str, column: str) -> exhibits.Figure | None:
    cell = result.exhibits[SUMMARY].cells.get((row, column)) if SUMMARY in result.exhibits else None
    return cell if isinstance(cell, exhibits.Figure) else None
