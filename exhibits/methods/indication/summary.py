"""The summary: each segment's indicated, selected and filed change, and their means by group and in all."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import TOTAL, Chart, Column, Exhibit, Line, Series, Step
from exhibits.figures.figure import Figure
from exhibits.figures.findings import InputError
from exhibits.figures.formats import AMOUNT, CHANGE
from exhibits.figures.formula import ZERO, Expr
from exhibits.figures.pages import Basis, LinePages, PageCell
from exhibits.figures.result import SUMMARY
from exhibits.inputs.assumption_spec import Assumption, Takes
from exhibits.inputs.calculation import Calculation

ROUND_SUBTOTALS = Assumption(
    "round_subtotals",
    "Round subtotals",
    "Average the changes as printed, to 0.1%, and take the total over the groups' rounded changes.",
    Takes.BOOLEAN,
    False,
    on=(),
    group="Summary",
)
GROUPS = Assumption(
    "groups", "Summary groups", "The subtotals that a segment counts in.", Takes.TEXTS, (), group="Summary"
)
LOSS_COSTS = Column("loss_costs", "Aggregate loss costs", AMOUNT)
CHANGE_COLUMNS = (
    Column("indicated_change", "Indicated change", CHANGE),
    Column("selected_change", "Selected change", CHANGE),
    Column("filed_change", "Filed change", CHANGE),
)
CHANGES_CHART = Chart(
    "Changes by segment", (Series("indicated_change", "points"), Series("filed_change", "bars")), "Change"
)
ALL_CELLS_FROZEN = "Every cell of its pages is marked N.C."


@dataclass(frozen=True)
class SummaryLine:
    segment: str
    weight: Expr
    indicated: Expr
    selected: Expr
    filed: Expr | None = None
    """The subtotal of the segment's pages; without one, the selected change stands for it."""
    groups: Sequence[str] = ()
    entered: bool = False
    """The changes were supplied, and follow no selection."""
    note: str = ""
    """Why the selected change departs from the indicated one, if no selection says."""
    cells: Sequence[PageCell] | None = None
    """The manual cells that the line stands for. Unless they are named, they are found from the formulas."""
    drivers: Sequence[Figure] | None = None
    """The selected changes that move those cells: ``selected``, unless others are named."""
    rerated: bool = False
    """``selected`` is itself computed from the cells, so the line needs no ``filed``."""
    to_follow: str = ""
    """What would let the line follow its pages, as a remedy. With one, a selection that it cannot follow blocks."""


def mean_change(calc: Calculation, changes: Sequence[Expr], weights: Sequence[Expr]) -> Expr:
    """The weighted mean of changes; with ``round_subtotals``, of the rounded ones and rounded."""
    digits = 3 if calc.assumptions.value("round_subtotals") else None
    return fn.rounded(fn.mean([fn.rounded(change, digits) for change in changes], weights), digits)


def summarize(calc: Calculation, lines: Iterable[SummaryLine], weight: Column = LOSS_COSTS) -> Exhibit:
    exhibit = calc.exhibit(
        SUMMARY,
        "Summary of changes",
        Step.SUMMARY,
        [weight, *CHANGE_COLUMNS],
        note="Indicated changes are what the experience gives, selected ones follow judgment, and filed ones are what "
        "the revised pages achieve after caps and rounding. Subtotals are weighted means.",
        row_heading="Segment",
    )
    groups: dict[str, list[Line]] = {}
    for line in lines:
        if line.weight.blank or line.selected.blank:
            lack = "weight" if line.weight.blank else "selected change"
            message = f"'{calc.name(line.segment)}' has no {lack}, so the summary leaves it out."
            calc.warn(message, "Supply its data if it should count in the overall change.", code="left-out-of-summary")
            continue
        row = exhibit.row(line.segment, calc.name(line.segment))
        row.put(weight.key, line.weight)
        row.put("indicated_change", line.indicated, entered=line.entered and not line.indicated.blank)
        selected = _report(row, "selected_change", line.selected, entered=line.entered)
        selected.note = line.note
        pages = _pages_of(line)
        if pages is not None:
            calc.line_pages[line.segment] = pages
        if pages is not None and _is_frozen_cell_by_cell(pages):
            filed = row.put("filed_change", ZERO, note=ALL_CELLS_FROZEN)
            filed.frozen = filed.value == 0
        else:
            _report(row, "filed_change", selected if line.filed is None else line.filed, entered=line.entered)
        for group in dict.fromkeys(line.groups):
            groups.setdefault(group, []).append(row)
    add_subtotals(calc, exhibit, groups, weight.key)
    if len(exhibit.details()) > 1:
        exhibit.charts.append(CHANGES_CHART)
    return exhibit


def _pages_of(line: SummaryLine) -> LinePages | None:
    if line.cells is None:
        return None
    basis: Basis = "entered" if line.entered else "selected"
    if line.cells and (line.rerated or line.filed is not None):
        basis = "pages"
    drivers = line.drivers
    if drivers is None:
        drivers = [line.selected] if isinstance(line.selected, Figure) and not line.entered else []
    return LinePages(line.cells, drivers, basis, line.to_follow)


def _is_frozen_cell_by_cell(pages: LinePages) -> bool:
    """Whether N.C.s below a line's selected change hold all of its cells. It then needs no weights to file 0."""
    if pages.basis == "pages" or not pages.cells or all(driver.frozen for driver in pages.drivers):
        return False
    return all(cell.revised.frozen for cell in pages.cells)


def _report(row: Line, column: str, change: Expr, *, entered: bool) -> Figure:
    """Repeat a change. An N.C. prints as one here too, but freezes nothing."""
    figure = row.put(column, change, entered=entered)
    figure.frozen = isinstance(change, Figure) and change.frozen and figure.value == 0
    return figure


def add_subtotals(calc: Calculation, exhibit: Exhibit, groups: Mapping[str, Sequence[Line]], weight: str) -> None:
    """Add a row for each group, and the total, to a summary that has its segments."""
    segments = exhibit.details()
    subtotals = []
    for group, members in sorted(groups.items(), key=lambda item: len(item[1])):
        if group == TOTAL or group in exhibit.rows:
            message = f"The summary group '{group}' has the name of another row."
            raise InputError(message, "Give the group another name.")
        calc.names.setdefault(group, calc.name(group))
        subtotals.append(_subtotal(calc, exhibit.summary_row(group, calc.name(group)), members, weight))
    if calc.assumptions.value("round_subtotals"):
        grouped = [member.key for members in groups.values() for member in members]
        if twice := [segment for segment in grouped if grouped.count(segment) > 1]:
            raise InputError(
                f"'{twice[0]}' is in more than one summary group, and rounded subtotals would count it twice.",
                "Keep each segment to one group, or turn 'round_subtotals' off.",
            )
        segments = [*subtotals, *(line for line in segments if line.key not in grouped)]
    _subtotal(calc, exhibit.summary_row(), segments, weight)
    _follow_members(exhibit, groups)


def _follow_members(exhibit: Exhibit, groups: Mapping[str, Sequence[Line]]) -> None:
    """Move the subtotal of each unbroken run of segments to just below them. The others stay above the total."""
    places = {line.key: place for place, line in enumerate(exhibit.details())}
    for group, members in groups.items():
        spots = [places[member.key] for member in members]
        if max(spots) - min(spots) == len(spots) - 1:
            places[group] = max(spots)
    exhibit.rows = dict(sorted(exhibit.rows.items(), key=lambda row: places.get(row[0], len(places))))


def _subtotal(calc: Calculation, row: Line, members: Sequence[Line], weight: str) -> Line:
    weights = [member[weight] for member in members]
    row.put(weight, fn.total(weights))
    for column in CHANGE_COLUMNS:
        row.put(column.key, mean_change(calc, [member[column.key] for member in members], weights))
    return row
