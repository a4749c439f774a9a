"""The change that the manual pages achieve, where their cells have loss weights."""

from collections.abc import Sequence

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import TOTAL, Line
from exhibits.figures.formula import Expr
from exhibits.figures.pages import LinePages, PageCell
from exhibits.figures.result import SUMMARY
from exhibits.inputs.calculation import Calculation
from exhibits.methods.support.guards import above_zero
from exhibits.types.increased_limits.segments import Segment, pair_key, require_weight


def summarize_pages(calc: Calculation, segments: Sequence[Segment]) -> None:
    """Name the summary's filed changes, from the weighted cells of the pages."""
    summary = calc.exhibits[SUMMARY]
    for segment in segments:
        with calc.apart(segment.key):
            _summarize_table(calc, summary[segment.key], segment)
    weights = summary.column("loss_weight")
    current, selected = (fn.mean(summary.column(column), weights) for column in ("page_current", "page_factor"))
    stays = all(filed.frozen for filed in summary.column("filed_change"))
    _put_change(calc, summary[TOTAL], current, selected, stays=stays)


def _summarize_table(calc: Calculation, line: Line, segment: Segment) -> None:
    manual = calc.exhibits[f"manual.{segment.key}"] if segment.cells else None
    weighted = []
    for pair, row in segment.cells.items():
        weight = row.get("loss_weight")
        if manual is None or weight is None:
            continue
        cell = manual[pair_key(pair)]
        cell.show("loss_weight", weight)
        if cell.get("current_factor") is not None:
            weighted.append(cell)
            continue
        calc.require(
            fn.equal(weight, 0),
            "This cell has a loss weight but no current factor, so its change cannot be averaged.",
            "Fill in the factor in force, or move the weight to a cell that has one.",
            **row.where("current_factor"),
        )
    weights = [cell["loss_weight"] for cell in weighted]
    require_weight(calc, weights, f"the manual cells of '{segment.key}'", table="manual", column="loss_weight")
    current = fn.mean([cell["current_factor"] for cell in weighted], weights)
    selected = fn.mean([cell["selected_factor"] for cell in weighted], weights)
    _put_change(calc, line, current, selected, stays=all(cell["filed_change"].frozen for cell in weighted))

    assert manual is not None
    in_force = [cell for cell in manual.details() if cell.get("current_factor") is not None]
    cells = [PageCell(cell["current_factor"], cell["selected_factor"]) for cell in in_force]
    calc.line_pages[segment.key] = LinePages(cells, [line["selected_change"]], "pages")


def _put_change(calc: Calculation, line: Line, current: Expr, selected: Expr, *, stays: bool) -> None:
    """``stays`` says that an N.C. covers every cell behind the line."""
    old = line.put("page_current", fn.rounded(current, 3))
    new = line.put("page_factor", fn.rounded(selected, 3))
    above_zero(calc, [old])
    filed = line.put("filed_change", new / old - 1)
    filed.frozen = stays and filed.value == 0
