"""What the Rule 97 pages achieve for the uninsured and the underinsured lines of the summary."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Column, Line, Step
from exhibits.figures.formats import AMOUNT, CHANGE
from exhibits.figures.formula import BLANK, Expr
from exhibits.figures.pages import PageCell
from exhibits.inputs.calculation import Calculation
from exhibits.types.commercial_auto.um.extension import Exposure
from exhibits.types.commercial_auto.um.pages import Cell, Share


@dataclass
class UmLine:
    """One line's share of the pages. Without exposures it has cells, but no weight and no filed change."""

    cells: list[PageCell] = field(default_factory=list)
    weight: Expr | None = None
    filed: Expr | None = None


def weigh_pages(calc: Calculation, cells: list[Cell], latest: Mapping[str, list[Exposure]]) -> dict[str, UmLine]:
    """By uninsured or underinsured segment. ``latest`` has each uninsured segment's exposures."""
    lines: dict[str, UmLine] = {}
    lacking_weights = set()
    for cell in cells:
        for key, share in cell.by_segment():
            if (share.current > 0).value:
                lines.setdefault(key, UmLine()).cells.append(cell.as_page_cell(share))
            if cell.row.text("segment") not in latest:
                lacking_weights.add(key)

    by_row = {cell.row: cell for cell in cells}
    rows: dict[str, list[Line]] = {}
    for segment, exposures in latest.items():
        weighted = [(each.car_years, by_row[each.cell]) for each in exposures]
        um, *others = _weigh_segment(calc, segment, weighted, _underinsured_segments(cells, segment))
        for key, row in (um, *others):
            rows.setdefault(key, []).append(row)
        lines.setdefault(segment, UmLine()).cells += _cells_without_parts(cells, segment, um[1])
    for key, own in rows.items():
        if key and key not in lacking_weights:
            _take_weights(lines.setdefault(key, UmLine()), own)
    return lines


def _underinsured_segments(cells: list[Cell], segment: str) -> list[str]:
    named = [cell.row.text("uim_segment") for cell in cells if cell.row.text("segment") == segment]
    return [key for key in dict.fromkeys(named) if key]


def _weigh_segment(
    calc: Calculation, segment: str, weighted: list[tuple[Expr, Cell]], uim_segments: list[str]
) -> list[tuple[str, Line]]:
    """The exhibit's rows, each with the segment whose line it gives. The uninsured one is first."""
    exhibit = calc.exhibit(
        f"um-weights.{segment}",
        f"{calc.name(segment)}, change on the pages",
        Step.LOSS_COSTS,
        [
            Column("loss_costs", "Loss costs in force", AMOUNT, "Σ car years × this part of their loss cost"),
            Column("difference", "Difference", AMOUNT, "Σ car years × the move in this part"),
            Column("filed_change", "Filed change", CHANGE, "{difference} / {loss_costs}"),
        ],
        coverage=calc.coverage(segment),
        note="The latest year's car years by limit are rated on the old and the new pages. Where a selection has set a "
        "loss cost, its move is shared between its two parts in proportion to them.",
        row_heading="Part",
    )
    um = _sum_shares(exhibit.row("um", "Uninsured"), [(car_years, cell.um) for car_years, cell in weighted])
    uim = _sum_shares(exhibit.row("uim", "Underinsured"), [(car_years, cell.uim) for car_years, cell in weighted])
    if len(uim_segments) < 2:
        return [(segment, um), *((key, uim) for key in uim_segments)]
    rows = [(segment, um)]
    for key in uim_segments:
        own = [(car_years, cell.uim) for car_years, cell in weighted if cell.row.text("uim_segment") == key]
        rows.append((key, _sum_shares(exhibit.row(f"uim.{key}", f"Of which {calc.name(key)}"), own)))
    return rows


def _sum_shares(line: Line, weighted: list[tuple[Expr, Share]]) -> Line:
    car_years = [each for each, _ in weighted]
    in_force = fn.sumproduct(car_years, [share.current for _, share in weighted])
    moves = fn.sumproduct(car_years, [share.move for _, share in weighted])
    loss_costs = line.put("loss_costs", in_force if weighted else 0)
    difference = line.put("difference", moves if weighted else 0)
    line.put("filed_change", difference / loss_costs)
    return line


def _cells_without_parts(cells: list[Cell], segment: str, um: Line) -> list[PageCell]:
    """A move in a cell that is all fixed goes to the uninsured line, and has only that line's whole to be set against.

    The line's change may then lie outside those of its other cells, so such a cell has the line's change as its own.
    """
    in_force, difference = um["loss_costs"].formula, um["difference"].formula
    found = []
    for cell in cells:
        if cell.row.text("segment") == segment and (cell.um.current <= 0).value:
            whole = fn.when(fn.unequal(cell.um.move, 0), in_force, BLANK)
            found.append(cell.as_page_cell(Share(whole, difference)))
    return found


def _take_weights(line: UmLine, rows: list[Line]) -> None:
    line.weight = fn.total(row["loss_costs"] for row in rows)
    if len(rows) == 1:
        line.filed = rows[0]["filed_change"]
    else:
        line.filed = fn.total(row["difference"] for row in rows) / line.weight
