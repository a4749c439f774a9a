"""The loss cost pages: revised loss costs by territory and coverage, and the entries that are reprinted."""

from collections.abc import Mapping

from exhibits.figures.exhibit import Column, Exhibit, Line, Step
from exhibits.figures.formats import CHANGE, Format, decimals
from exhibits.figures.formula import ZERO, Expr
from exhibits.figures.rounding import round_half_up, same
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.rows import grouped
from exhibits.methods.indication.indication import change_to_spread
from exhibits.methods.rates import loss_costs
from exhibits.methods.rates.build_back import BUILD_BACK, build_back
from exhibits.methods.relativities import relativities
from exhibits.methods.support.arrays import numbered
from exhibits.methods.support.guards import not_negative
from exhibits.types.businessowners.experience import Experience
from exhibits.types.businessowners.segments import Cell, Segment, title_of

DIGITS = 3
_RELATIVE_CHANGES = (Column("territory", "Territory relative change"), Column("coverage", "Coverage relative change"))
_STATEWIDE = Column("statewide", "Statewide change", CHANGE)


def revise_segment(
    calc: Calculation, experience: Experience, statewide: Line, levels: Mapping[str, Exhibit]
) -> dict[Cell, Line]:
    """Spread the statewide change over the cells, and add them up by coverage and by territory."""
    segment, selected = experience.segment, statewide["selected_change"]
    formula = "(1 + {statewide}) × {territory} × {coverage} − 1" if levels else "{statewide}"
    moves = "the statewide change and by the relative changes of its territory and coverage"
    note = (
        f"Each loss cost moves by {moves if levels else 'the statewide change'}. If a cap or a selection holds some of "
        "the segment's cells, the build-back factor makes up for it in the others."
    )
    cells = _start_pages(calc, experience, formula, note)
    for cell, line in cells.items():
        factor: Expr = 1 + change_to_spread(statewide)
        for variable, exhibit in levels.items():
            relative = exhibit[getattr(cell, variable)]["selected"]
            line.show(variable, relative)
            factor = factor * relative
        loss_costs.indicate(calc, line, factor - 1, DIGITS)
    _warn_of_weightless_cells(calc, segment, cells)
    territories = _start_subtotals(calc, segment)
    judged = [figure for exhibit in levels.values() for figure in relativities.judged_levels(exhibit)]
    total = territories.summary_row()
    restoring = build_back(calc, total, list(cells.values()), selected, judged, frozen=selected.frozen, digits=DIGITS)
    for line in cells.values():
        loss_costs.revise(calc, line, DIGITS, frozen_by=loss_costs.if_no_change(selected), build_back=restoring)
    for page in dict.fromkeys(line.exhibit for line in cells.values()):
        loss_costs.subtotal(calc, page.summary_row(), page.details())
        page.summary_row().show("statewide", change_to_spread(statewide))
        page.summary_row().show("build_back", restoring)
        if levels:
            page.charts.append(loss_costs.CHANGES_CHART)
    _add_up_territories(calc, territories, cells)
    return cells


def reprint_segment(calc: Calculation, experience: Experience) -> dict[Cell, Line]:
    """The pages of a segment that is not reviewed."""
    cells = _start_pages(calc, experience, "", "This segment has no experience, so its loss costs stay as they are.")
    for line in cells.values():
        loss_costs.indicate(calc, line, ZERO, DIGITS)
        loss_costs.revise(calc, line, DIGITS, frozen_by=ZERO)
    return cells


def _start_pages(calc: Calculation, experience: Experience, formula: str, note: str) -> dict[Cell, Line]:
    segment, cells = experience.segment, {}
    for coverage in segment.levels("coverage"):
        rows = {cell: segment.cells[cell] for cell in segment.cells_of(coverage)}
        shown = _format_of([row["current"].value or 0 for row in rows.values()])
        current, *others = loss_costs.cell_columns(shown, formula, built_back=True)
        page = loss_costs.start_page(
            calc,
            f"loss-costs.{segment.key}.{coverage}",
            f"{title_of(calc, segment, coverage)}, loss costs",
            [loss_costs.AGGREGATE, current, *_RELATIVE_CHANGES, *others, _STATEWIDE, BUILD_BACK],
            coverage=calc.coverage(segment.key),
            note=note,
            row_heading="Territory",
        )
        for cell, row in rows.items():
            line = cells[cell] = page.row(cell.territory, calc.name(cell.territory))
            line.put("aggregate", experience.cell_aggregate(cell))
            loss_costs.put_current(calc, line, row["current"])
        not_negative(calc, page.column("aggregate"))
    return cells


def _format_of(currents: list[float]) -> Format:
    """Three decimals, or as many as it takes to print a loss cost that stays as it is."""
    exact = (digits for digits in range(DIGITS, 7) if all(same(round_half_up(x, digits), x) for x in currents))
    return decimals(next(exact, 6))


def _warn_of_weightless_cells(calc: Calculation, segment: Segment, cells: Mapping[Cell, Line]) -> None:
    weightless = [line["aggregate"] for line in cells.values() if line["aggregate"].value == 0]
    if 0 < len(weightless) < len(cells):
        calc.warn(
            f"{len(weightless)} of the {len(cells)} cells of '{segment.key}' have no aggregate loss costs, so their "
            "changes have no weight in the filed change or in the build-back.",
            "Supply them, unless those cells had no business in the latest year.",
            code="no-weight",
            figure=weightless[0].address,
        )


def _start_subtotals(calc: Calculation, segment: Segment) -> Exhibit:
    exhibit = calc.exhibit(
        f"loss-costs.{segment.key}",
        f"{calc.name(segment.key)}, changes by territory",
        Step.LOSS_COSTS,
        [
            loss_costs.AGGREGATE,
            Column("filed_change", "Filed change", CHANGE, "Mean of the coverages' changes"),
            BUILD_BACK,
        ],
        coverage=calc.coverage(segment.key),
        note="What the revised pages achieve in each territory and in the state. Changes are weighted by aggregate "
        "loss costs, or equally where there are none.",
        row_heading="Territory",
    )
    for territory in segment.levels("territory"):
        exhibit.row(territory, calc.name(territory))
    return exhibit


def _add_up_territories(calc: Calculation, territories: Exhibit, cells: Mapping[Cell, Line]) -> None:
    """The total is over the territories, which differs from one over the cells where subtotals are rounded."""
    members: dict[str, list[Line]] = {}
    for cell, line in cells.items():
        members.setdefault(cell.territory, []).append(line)
    for territory, lines in members.items():
        loss_costs.subtotal(calc, territories[territory], lines)
    loss_costs.subtotal(calc, territories.summary_row(), territories.details())


def other_pages(calc: Calculation) -> None:
    """Reprint the other loss costs as text, a page for each of their tables."""
    for number, (title, rows) in enumerate(grouped(calc.rows("other_loss_costs"), "table").items(), 1):
        headings, labels = (numbered(row.text(column) for row in rows) for column in ("column", "row"))
        page = calc.exhibit(
            f"other-loss-costs.{number}",
            title,
            Step.LOSS_COSTS,
            [Column(f"column_{place + 1}", heading) for heading, place in headings.items()],
            note="These loss costs were not reviewed, and stay as they are.",
        )
        page.manual = dict.fromkeys(page.columns, "")
        for row in rows:
            line = page.row(str(labels[row.text("row")] + 1), row.text("row"))
            column = f"column_{headings[row.text('column')] + 1}"
            if (line.key, column) in page.cells:
                raise row.error("column", "An earlier row has the same table, row and column.", "Remove one of them.")
            line.show(column, row.text("current"))
