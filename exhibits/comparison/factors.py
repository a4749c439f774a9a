"""The figures that an actuary looks at first in two reviews."""

from collections.abc import Iterator

from exhibits.figures.address import address_of
from exhibits.figures.comparison import ComparedFactor
from exhibits.figures.exhibit import ASSUMPTIONS, TOTAL, Exhibit, Step
from exhibits.figures.figure import Figure
from exhibits.figures.formats import GENERAL
from exhibits.figures.result import SUMMARY, Result

_CHANGES = ("indicated_change", "selected_change", "filed_change")


def compared_factors(then: Result, now: Result) -> tuple[ComparedFactor, ...]:
    """The summary's changes, then by step the selected factors, and last the assumptions that differ."""
    chosen: dict[str, Figure] = {}
    for figure in (*now.all_figures(), *then.all_figures()):
        if _is_notable(figure):
            chosen.setdefault(figure.address, figure)
    steps = list(Step)
    ordered = sorted(chosen.values(), key=lambda figure: (steps.index(figure.exhibit.step), not _is_overall(figure)))
    factors = [_compared(figure, then.figure(figure.address), now.figure(figure.address)) for figure in ordered]
    return (*(each for each in factors if (each.prior, each.current) != (None, None)), *_assumptions(then, now))


def _is_overall(figure: Figure) -> bool:
    return figure.exhibit.name == SUMMARY and figure.row == TOTAL and figure.column in _CHANGES


def _is_notable(figure: Figure) -> bool:
    exhibit = figure.exhibit
    detail = exhibit.rows[figure.row].detail
    if figure.helper or exhibit.name == ASSUMPTIONS:
        return False
    if _is_overall(figure) or (exhibit.name == SUMMARY and detail and figure.column == "indicated_change"):
        return True
    if any(selection.figure == figure.address for selection in figure.selections):
        return True
    return not detail and (figure.judgment or figure.row == "selected")


def _compared(named: Figure, then: Figure | None, now: Figure | None) -> ComparedFactor:
    exhibit = named.exhibit
    label = exhibit.cell_label(named.row, named.column) if exhibit.name == SUMMARY else named.label
    return ComparedFactor(
        label, _value(then), _value(now), named.format, str(exhibit.step), named.address, _words(then), _words(now)
    )


def _assumptions(then: Result, now: Result) -> Iterator[ComparedFactor]:
    old, new = then.exhibits[ASSUMPTIONS], now.exhibits[ASSUMPTIONS]
    for row, column in dict.fromkeys([*new.cells, *old.cells]):
        before, after = old.cells.get((row, column)), new.cells.get((row, column))
        if (_value(before), _words(before)) != (_value(after), _words(after)):
            exhibit = old if after is None else new
            yield ComparedFactor(
                _assumption_label(exhibit, row, column),
                _value(before),
                _value(after),
                next((cell.format for cell in (after, before) if isinstance(cell, Figure)), GENERAL),
                "Assumptions that differ",
                address_of(ASSUMPTIONS, row, column),
                "not set" if before is None else _words(before),
                "not set" if after is None else _words(after),
            )


def _assumption_label(exhibit: Exhibit, row: str, column: str) -> str:
    label = exhibit.columns[column].label
    return label if row == "all" else f"{label}, for {exhibit.rows[row].label}"


def _value(cell: Figure | str | None) -> float | None:
    return cell.value if isinstance(cell, Figure) else None


def _words(cell: Figure | str | None) -> str:
    """What prints in place of a number, if anything does."""
    if not isinstance(cell, Figure):
        return cell or ""
    return "left out" if cell.excluded else cell.text if cell.frozen else ""
