"""Which manual cells each line of the summary stands for."""

from collections.abc import Collection, Iterable

from exhibits.figures.exhibit import Exhibit, Line
from exhibits.figures.figure import Figure
from exhibits.figures.pages import LinePages, PageCell, page_cells
from exhibits.inputs.calculation import Calculation

VISIBLE = 0.0005
"""A smaller difference between two changes is lost when they print to a tenth of a point."""


def filed_change(line: Line) -> Figure | None:
    """What a row of the summary files: its selected change, in a summary that has no filed one."""
    filed = line.get("filed_change")
    return line.get("selected_change") if filed is None else filed


def manual_cells(calc: Calculation) -> list[PageCell]:
    cells = []
    for exhibit in calc.exhibits.values():
        if exhibit.manual:
            cells += page_cells(exhibit)
    return cells


def pages_by_line(calc: Calculation, summary: Exhibit) -> dict[str, LinePages]:
    """As the review type named them. Where it named none, the formulas say."""
    lines = {}
    for line in summary.details():
        filed = filed_change(line)
        if line.key in calc.line_pages:
            lines[line.key] = calc.line_pages[line.key]
        elif filed is not None:
            lines[line.key] = _inferred(line, filed, manual_cells(calc))
    return lines


def _inferred(line: Line, filed: Figure, cells: list[PageCell]) -> LinePages:
    """The cells that the filed change is computed from, or else those that follow from the selected change."""
    selected = line.get("selected_change")
    drivers = [] if selected is None else [selected]
    if selected is not None and isinstance(selected.formula, Figure):
        drivers = [selected.formula]
    if filed.entered:
        drivers = []

    read = _read_by([filed], stopping_at={cell.revised for cell in cells})
    rerated = [cell for cell in cells if cell.revised in read]
    if rerated:
        return LinePages(rerated, drivers, "pages")
    followers = _followers(drivers, _read_by((cell.revised for cell in cells), stopping_at=drivers))
    moved = [cell for cell in cells if cell.revised in followers]
    return LinePages(moved, drivers, "entered" if filed.entered else "selected")


def _read_by(figures: Iterable[Figure], *, stopping_at: Collection[Figure]) -> dict[Figure, list[Figure]]:
    """These figures and all that they rest on, each with the figures that read it."""
    readers: dict[Figure, list[Figure]] = {figure: [] for figure in figures}
    stops = set(stopping_at)
    waiting = list(readers)
    while waiting:
        figure = waiting.pop()
        if figure in stops:
            continue
        for source in figure.inputs():
            if source not in readers:
                readers[source] = []
                waiting.append(source)
            readers[source].append(figure)
    return readers


def _followers(figures: list[Figure], readers: dict[Figure, list[Figure]]) -> set[Figure]:
    found = set(figures)
    waiting = list(figures)
    while waiting:
        for reader in readers.get(waiting.pop(), ()):
            if reader not in found:
                found.add(reader)
                waiting.append(reader)
    return found
