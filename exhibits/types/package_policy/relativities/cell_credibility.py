"""Empirical Bayes weighting of each cell's ratio against those of its group."""

from exhibits.toolkit import (
    AMOUNT,
    BLANK,
    BUHLMANN_GROUP_COLUMNS,
    Calculation,
    Column,
    DataRow,
    Expr,
    Line,
    Step,
    blend,
    describe_risk,
    estimate_k,
    fn,
    require_not_negative,
)
from exhibits.types.package_policy.portfolio import Book
from exhibits.types.package_policy.relativities.cells import Cell, Experience
from exhibits.types.package_policy.schema import TERRITORY, TOP, VARIABLES

_UNGROUPED = "all"
_FULLY_CREDIBLE_UP_TO = 3
_COLUMNS = (
    Column("cells", "Cells", AMOUNT),
    *BUHLMANN_GROUP_COLUMNS,
    Column("floor", "Least credibility", formula=f"{_FULLY_CREDIBLE_UP_TO} / {{cells}}, at most 1"),
    Column("complement", "Complement", formula="Mean of the cells' experience ratios, weighted by their credibility"),
)


def weigh_cells(calc: Calculation, book: Book, experience: Experience) -> None:
    """Give each cell its ``credibility`` and each kept one its ``weighted_ratio``, if the coverage has yearly data."""
    coverage = experience.coverage
    if not coverage.years:
        return
    exhibit = calc.exhibit(
        f"cell-credibility.{coverage.key}",
        f"{coverage.name}, credibility of cells",
        Step.CREDIBILITY,
        _COLUMNS,
        coverage=coverage.name,
        note="A cell earns more credibility the more the cells of its group differ from each other, and the less each "
        "varies from year to year (the Bühlmann-Straub estimate of K). Without a K, cells have the least credibility.",
        row_heading="Group",
    )
    groups: dict[tuple[str, str], list[Cell]] = {}
    for cell in experience.cells:
        policy_type = book.policy_types.get(cell.row.text(TOP))
        group = (policy_type.text("credibility_group") if policy_type else "") or _UNGROUPED
        groups.setdefault((group, cell.row.text(TERRITORY)), []).extend([cell] if cell.kept else [])
        if not cell.kept:
            cell.line.put("credibility", BLANK)
    years = _years_by_cell(calc, experience)
    for (group, territory), cells in groups.items():
        key, label = group, calc.name(group)
        if territory:
            key, label = f"{group}-{territory}", f"{label}: {coverage.label(TERRITORY, territory)}"
        _weigh_group(calc, exhibit.row(key, label), cells, years)


def _levels(row: DataRow) -> tuple[str, ...]:
    return tuple(row.text(variable) for variable in VARIABLES)


def _years_by_cell(calc: Calculation, experience: Experience) -> dict[tuple[str, ...], list[DataRow]]:
    years: dict[tuple[str, ...], list[DataRow]] = {_levels(cell.row): [] for cell in experience.cells}
    strays: list[DataRow] = []
    for row in experience.coverage.years:
        years.get(_levels(row), strays).append(row)
    if strays:
        calc.warn(
            f"Some yearly rows of {experience.coverage.name} ({len(strays):,}, from this one on) belong to no fitted "
            "cell, so they are not used.",
            "Give them the type of policy, class and territory that their cell has in the table 'cells'.",
            code="rows-not-used",
            **strays[0].where(TOP),
        )
    return years


def _weigh_group(
    calc: Calculation, group: Line, cells: list[Cell], years: dict[tuple[str, ...], list[DataRow]]
) -> None:
    count = group.put("cells", len(cells))
    risks = [cell for cell in cells if years[_levels(cell.row)]]
    for cell in risks:
        describe_risk(cell.line, [(row["loss_costs"], row["losses"]) for row in years[_levels(cell.row)]])
    k = estimate_k(group, [cell.line for cell in risks])
    if group["k"].selections and not k.blank:
        require_not_negative(calc, [group["k"]])
    floor = group.put("floor", fn.when(count > _FULLY_CREDIBLE_UP_TO, _FULLY_CREDIBLE_UP_TO / count, 1))
    credibilities = [cell.line.put("credibility", floor + (1 - floor) * _earned(cell, k)) for cell in cells]
    require_not_negative(calc, credibilities)
    ratios = [cell.line["experience_ratio"] for cell in cells]
    complement = group.put("complement", fn.mean(ratios, credibilities))
    for cell, credibility, ratio in zip(cells, credibilities, ratios, strict=True):
        if not cell.row.has("weighted_ratio"):
            cell.line.put("weighted_ratio", blend(credibility, ratio, complement))


def _earned(cell: Cell, k: Expr) -> Expr:
    """P / (P + K), which is 0 without a K or without loss costs."""
    volume: Expr | None = cell.line.get("period_loss_costs")
    if volume is None or volume.blank:
        volume = BLANK if k.blank else cell.row.need("period_loss_costs", "for the cell's credibility")
    return fn.when(fn.is_number(k), fn.when(volume > 0, volume / (volume + k), 0), 0)
