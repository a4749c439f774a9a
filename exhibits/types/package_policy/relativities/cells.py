"""A coverage's experience by cell, with its totals by type of policy, class and territory."""

from collections.abc import Sequence
from dataclasses import dataclass

from exhibits.toolkit import (
    AMOUNT,
    BUHLMANN_RISK_COLUMNS,
    TOTAL,
    ZERO,
    Calculation,
    Column,
    DataRow,
    Exhibit,
    Line,
    Step,
    fn,
    grouped,
    require_above_zero,
    require_not_negative,
)
from exhibits.types.package_policy.assumptions import LEAST_SQUARES
from exhibits.types.package_policy.portfolio import Coverage, levels_in
from exhibits.types.package_policy.schema import CLASS, TERRITORY, TOP

LOSS_COSTS = Column("loss_costs", "Latest year's loss costs", AMOUNT)
PERIOD_LOSS_COSTS = Column("period_loss_costs", "Period's loss costs", AMOUNT)
CLAIMS = Column("claims", "Claims", AMOUNT)


@dataclass(frozen=True)
class Cell:
    """A row of the table ``cells``, and its line on an exhibit."""

    row: DataRow
    line: Line
    kept: bool


@dataclass(frozen=True)
class Experience:
    """A coverage's exhibits of cells. The rows that total cells wait in ``totals``, each with those that it keeps."""

    coverage: Coverage
    exhibit: Exhibit
    cells: list[Cell]
    parts: list[Cell]
    totals: list[tuple[Line, list[Cell]]]


def list_cells(calc: Calculation, coverage: Coverage) -> Experience:
    """Start the exhibits, with each row of data up to its ``experience_ratio``."""
    rows = [*coverage.cells, *coverage.parts]
    amounts = [each.key for each in (LOSS_COSTS, PERIOD_LOSS_COSTS, CLAIMS) if any(row.has(each.key) for row in rows)]
    whole = _start(calc, coverage, "", coverage.cells)
    by_territory = grouped(rows, TERRITORY)
    exhibits = {"": whole} | {key: _start(calc, coverage, key, by_territory[key]) for key in levels_in(rows, TERRITORY)}
    entered = [_enter(calc, coverage, exhibits[row.text(TERRITORY)], whole, row, amounts) for row in rows]
    for column in amounts:
        require_not_negative(calc, [each.line[column] for each in entered if not each.line[column].blank])
    cells, parts = entered[: len(coverage.cells)], entered[len(coverage.cells) :]
    # An exclusion has had its effect even if it leaves nothing of its territory for a formula to read.
    calc.deliver(*(cell.line["experience_ratio"] for cell in cells if not cell.kept))
    members: dict[str, list[Cell]] = {key: [] for key in exhibits}
    for cell in entered:
        members[cell.row.text(TERRITORY)].append(cell)
    members[""] = cells
    totals = [total for key, exhibit in exhibits.items() for total in _totals(exhibit, members[key])]
    return Experience(coverage, whole, cells, parts, totals)


def _row_key(row: DataRow, *, by_class: bool = True) -> str:
    return f"{row.text(TOP)}-{row.text(CLASS)}" if by_class and row.has(CLASS) else row.text(TOP)


def _start(calc: Calculation, coverage: Coverage, territory: str, rows: list[DataRow]) -> Exhibit:
    """The exhibit of one territory or of all, with its rows in the order that they print."""
    by_class = rows[0].has(CLASS)
    note = "Loss costs are at current level and current IPMF. A total's ratio is the mean of its cells' ratios, "
    note += "weighted by the latest year's loss costs."
    if territory and coverage.parts:
        note += " These rows are a part of the combined cells: they give this territory its credibility, and are not "
        note += "fitted again."
    where = ""
    if territory:
        label = coverage.label(TERRITORY, territory)
        where = f" in territory {label}" if label == territory else f" in {label}"
    exhibit = calc.exhibit(
        f"cells.{coverage.key}.{territory}" if territory else f"cells.{coverage.key}",
        f"{coverage.name}, experience by cell{where}",
        Step.DATA,
        _columns(weighted_here=bool(coverage.years) and not (territory and coverage.parts)),
        coverage=coverage.name,
        note=note,
        row_heading="Type of policy and class" if by_class else "Type of policy",
    )
    by_top = grouped(rows, TOP)
    classes = levels_in(rows, CLASS)
    for top in sorted(levels_in(rows, TOP), key=lambda each: each != coverage.monoline):
        name = coverage.label(TOP, top)
        for row in sorted(by_top[top], key=lambda each: classes.index(each.text(CLASS))) if by_class else by_top[top]:
            exhibit.row(_row_key(row), f"{name}: {coverage.label(CLASS, row.text(CLASS))}" if by_class else name)
        if by_class:
            exhibit.summary_row(f"{top}-{TOTAL}", f"{name}: all classes")
    for level in classes:
        exhibit.summary_row(f"{TOTAL}-{level}", f"All policies: {coverage.label(CLASS, level)}")
    exhibit.summary_row()
    return exhibit


def _columns(*, weighted_here: bool) -> list[Column]:
    blended = "{credibility} × {experience_ratio} + (1 − {credibility}) × the group's complement"
    return [
        LOSS_COSTS,
        PERIOD_LOSS_COSTS,
        CLAIMS,
        Column("experience_ratio", "Experience ratio", excludable=True),
        *BUHLMANN_RISK_COLUMNS,
        Column(
            "credibility",
            "Credibility",
            formula="The group's floor + (1 − floor) × {period_loss_costs} / ({period_loss_costs} + K)",
        ),
        Column(
            "weighted_ratio",
            "Weighted ratio",
            formula=blended if weighted_here else "As supplied, or {experience_ratio}",
        ),
        Column("relativity", "Relativity", formula="{weighted_ratio} / that of the whole coverage"),
        Column("balanced", "Balanced relativity", formula="Product of the balanced relativities of the row's levels"),
    ]


def _enter(
    calc: Calculation, coverage: Coverage, exhibit: Exhibit, whole: Exhibit, row: DataRow, amounts: list[str]
) -> Cell:
    line = exhibit[_row_key(row)]
    for column in amounts:
        line.put(column, row[column])
    covering = _row_key(row, by_class=CLASS in coverage.fitted)
    if covering not in whole.rows:
        message = f"This row of {coverage.name} is a part of the cell '{covering}', which has no row of its own."
        calc.warn(
            message,
            "Add that row, with all territories combined and the territory empty.",
            code="unmatched-code",
            **row.where(TOP),
        )
    selections = calc.selections_on(whole.name, covering, "experience_ratio", detail=covering in whole.rows)
    everywhere = exhibit is not whole and any(selection.kind == "exclude" for selection in selections)
    note = "Excluded with its row for all territories." if everywhere else ""
    ratio = line.put("experience_ratio", row.need("experience_ratio", "for the cell's relativity"), note=note)
    return Cell(row, line, ratio.kept and not everywhere)


def _totals(exhibit: Exhibit, cells: Sequence[Cell]) -> list[tuple[Line, list[Cell]]]:
    members: dict[str, list[Cell]] = {}
    for cell in cells:
        row = cell.row
        keys = [f"{row.text(TOP)}-{TOTAL}", f"{TOTAL}-{row.text(CLASS)}", TOTAL] if row.has(CLASS) else [TOTAL]
        for key in keys if cell.line.exhibit is exhibit else [_row_key(row), *keys]:
            members.setdefault(key, []).extend([cell] if cell.kept else [])
    return [(exhibit[key], kept) for key, kept in members.items()]


def relate_cells(calc: Calculation, experience: Experience) -> None:
    """Name the totals, and each row's ``relativity``. A row that has no ``weighted_ratio`` yet gets one."""
    everything = [*experience.cells, *experience.parts]
    for cell in everything:
        if cell.line.get("weighted_ratio") is None:
            supplied = cell.row.get("weighted_ratio")
            ratio = cell.line["experience_ratio"] if supplied is None else supplied
            cell.line.put("weighted_ratio", ratio, entered=supplied is not None)
    digits = 3 if experience.coverage.method == LEAST_SQUARES else None
    amounts = [
        each.key for each in (LOSS_COSTS, PERIOD_LOSS_COSTS, CLAIMS) if everything[0].line.get(each.key) is not None
    ]
    for line, kept in experience.totals:
        for column in amounts:
            line.put(column, fn.total(cell.line[column] for cell in kept) if kept else ZERO)
        weights = [cell.line["loss_costs"] for cell in kept]
        for column in ("experience_ratio", "weighted_ratio"):
            mean = fn.mean([cell.line[column] for cell in kept], weights)
            line.put(column, fn.rounded(mean, digits) if kept else ZERO)
    whole = experience.exhibit[TOTAL]
    remedy = "Check that the cells have loss costs and losses, and that not all of them are excluded. For a coverage "
    remedy += "without experience, set 'relativity_method' to 'none'."
    require_above_zero(calc, [whole["loss_costs"], whole["weighted_ratio"]], remedy)
    for line in (*(cell.line for cell in everything), *(line for line, _ in experience.totals)):
        line.put("relativity", line["weighted_ratio"] / whole["weighted_ratio"])
