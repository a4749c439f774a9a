"""A line's filed change must lie within the changes on its pages, since it is a mean of them."""

from collections.abc import Sequence

from exhibits.checks.headline.lines import VISIBLE, filed_change
from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Line
from exhibits.figures.formats import CHANGE
from exhibits.figures.formula import BLANK, ONE, Expr
from exhibits.figures.pages import LinePages, PageCell, PageRange
from exhibits.inputs.calculation import Calculation

_REMEDIES = {
    "entered": "Enter the change that the pages achieve, or supply the exposures that let the summary re-rate them.",
    "selected": "Make the selections on the line's own selected change, which moves its pages and the summary "
    "together, and check that the values in force on the pages are those that the line is measured from.",
    "pages": "Check the line's weights, and the selections on it.",
}


def page_range(line: str, pages: LinePages) -> PageRange:
    lowest, highest = _extremes(pages.cells)
    drivers = tuple(driver.address for driver in pages.drivers)
    cells = tuple(cell.revised.address for cell in pages.cells)
    return PageRange(line, pages.basis, lowest, highest, drivers, cells)


def check_range(calc: Calculation, line: Line, pages: LinePages) -> None:
    filed = filed_change(line)
    if filed is None or not pages.cells:
        return
    # An entered change claims to be what the rounded pages achieve. Any other may come before their rounding.
    least, most = _extremes(pages.cells, unrounded=pages.basis != "entered")
    outside = fn.any_of(filed < least - VISIBLE, filed > most + VISIBLE)
    lowest, highest = _extremes(pages.cells) if outside.value else (BLANK, BLANK)

    def message() -> str:
        changes = f"from {CHANGE.text(lowest.value)} to {CHANGE.text(highest.value)}"
        if CHANGE.text(lowest.value) == CHANGE.text(highest.value):
            changes = f"all by {CHANGE.text(lowest.value)}"
        entered = "the entered change of " if pages.basis == "entered" else ""
        return (
            f"The summary files {entered}{filed.text} for '{line.label}', which its pages cannot achieve: "
            f"they change {changes}."
        )

    calc.warn_if(
        outside,
        message,
        _REMEDIES[pages.basis],
        code="filed-outside-pages",
        weight="blocks",
        quoting=[filed, lowest, highest],
        figure=filed.address,
    )


def _extremes(cells: Sequence[PageCell], *, unrounded: bool = False) -> tuple[Expr, Expr]:
    """The least and the greatest change; with ``unrounded``, that the cells can have had before they were rounded."""
    if not cells:
        return BLANK, BLANK
    by_variable: dict[str, list[PageCell]] = {}
    for cell in cells:
        by_variable.setdefault(cell.factor_of, []).append(cell)

    lowest: Expr = ONE
    highest: Expr = ONE
    for members in by_variable.values():
        lows, highs = [], []
        for cell in members:
            current, revised = cell.part or (cell.current, cell.revised)
            if unrounded:
                leeway = 0.5 / 10**cell.revised.format.digits if cell.leeway is None else cell.leeway
                lows.append((revised - leeway) / current)
                highs.append((revised + leeway) / current)
            else:
                lows.append(revised / current)
                highs.append(lows[-1])
        lowest *= fn.lowest(lows)
        highest *= fn.highest(highs)
    return lowest - 1, highest - 1
