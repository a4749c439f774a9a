"""Credits for excluding wind and hail: the perils' share of losses, applied to the revised loss costs."""

from collections.abc import Mapping

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Column, Exhibit, Line, Step
from exhibits.figures.figure import Figure
from exhibits.figures.formats import AMOUNT, CHANGE
from exhibits.figures.formula import ZERO, Expr
from exhibits.inputs.calculation import Calculation
from exhibits.types.businessowners.experience import Experience
from exhibits.types.businessowners.pages.loss_costs import DIGITS
from exhibits.types.businessowners.segments import Cell, Segment, title_of

_SHARE_COLUMNS = (
    Column("wind_losses", "Wind and hail losses", AMOUNT),
    Column("losses", "All adjusted losses", AMOUNT),
    Column("ratio", "Ratio", formula="{wind_losses} / {losses}"),
    Column("selected_share", "Selected share", formula="{ratio} to the nearest step, within its bounds"),
)


def wind_credits(
    calc: Calculation, experience: Experience, cells: Mapping[Cell, Line], coverages: Exhibit | None, *, frozen: bool
) -> None:
    """For a segment with wind losses. ``coverages`` is its exhibit of relative changes by coverage, if it has one.

    A ``frozen`` segment keeps its loss costs, and so it keeps the credits in force too.
    """
    if not experience.wind_losses:
        return
    segment = experience.segment
    exhibit = calc.exhibit(
        f"wind-share.{segment.key}",
        f"{calc.name(segment.key)}, wind and hail share",
        Step.FACTORS,
        _SHARE_COLUMNS,
        coverage=calc.coverage(segment.key),
        note="The part of each coverage's losses in the review years that wind and hail caused. A policy that excludes "
        "them is credited with that part of the loss cost.",
        row_heading="Coverage",
    )
    supplied = experience.by_level("coverage", "losses")
    for coverage in segment.levels("coverage"):
        line = exhibit.row(coverage, calc.name(coverage))
        losses = supplied.get(coverage, ZERO) if coverages is None else coverages[coverage]["losses"]
        share = _select_share(calc, line, experience.wind_losses.get(coverage, ZERO), losses)
        if coverage not in experience.wind_losses and not share.selections:
            message = f"'{segment.key}' has no row for the wind losses of '{coverage}', so they count as 0."
            calc.warn(
                message, "Add the row, with 0 if that is meant.", code="empty-counts-as-zero", table="wind_losses"
            )
        _credit_page(calc, segment, coverage, cells, share, frozen=frozen)


def _select_share(calc: Calculation, line: Line, wind_losses: Expr, all_losses: Expr) -> Figure:
    wind, losses = line.put("wind_losses", wind_losses), line.put("losses", all_losses)
    ratio = line.put("ratio", fn.when(losses > 0, wind / losses, 0))
    step, least, most = (calc.assumptions.number(f"wind_{name}", line.key) for name in ("step", "min", "max"))
    message = f"For '{line.key}', the least wind share is above the greatest."
    calc.require(least <= most, message, "Correct 'wind_min' or 'wind_max'.", table="assumptions", column="wind_min")
    stepped = fn.when(step > 0, fn.rounded(ratio / step, 0) * step, ratio)
    share = line.put("selected_share", fn.rounded(fn.lesser(fn.greater(stepped, least), most), 3), judgment=True)
    message, remedy = f"'{share.label}' is {share.text or 'blank'}.", "Select a share from 0 to 1: 35% is 0.35."
    calc.require(fn.all_of(share >= 0, share <= 1), message, remedy, figure=share.address)
    if (wind > losses).value and not share.selections:
        calc.warn(
            f"'{wind.label}' are more than all the coverage's losses, {losses.text}, so the share means nothing.",
            "Supply the coverage's losses on the same basis as its wind losses, or select the share.",
            code="excess-above-losses",
            figure=share.address,
        )
    return share


def _credit_page(
    calc: Calculation, segment: Segment, coverage: str, cells: Mapping[Cell, Line], share: Figure, *, frozen: bool
) -> None:
    rows = {cell: segment.cells[cell] for cell in segment.cells_of(coverage)}
    in_force = any(row.has("current_credit") for row in rows.values())
    page = calc.exhibit(
        f"wind-credits.{segment.key}.{coverage}",
        f"{title_of(calc, segment, coverage)}, wind and hail exclusion credits",
        Step.LOSS_COSTS,
        [
            Column("revised", "Revised loss cost"),
            Column("share", "Wind and hail share"),
            Column("credit", "Credit", formula="{revised} × {share}"),
            Column("current", "Current credit"),
            Column("filed_change", "Filed change", CHANGE, "{credit} / {current} − 1"),
        ],
        coverage=calc.coverage(segment.key),
        note="The amount taken off the loss cost of a policy that excludes wind and hail.",
        row_heading="Territory",
    )
    page.manual = {"credit": "current" if in_force else ""}
    if not in_force:
        page.note += " The credits in force were not supplied."
    elif frozen:
        page.note += " The segment does not change, so the credits in force stay."
    for cell, row in rows.items():
        line, revised = page.row(cell.territory, cells[cell].label), cells[cell]["revised"]
        line.show("revised", revised)
        line.show("share", share)
        by_formula = fn.rounded(share * revised, DIGITS)
        if not row.has("current_credit"):
            line.put("credit", by_formula)
            continue
        current = line.put("current", row["current_credit"])
        credit = line.put("credit", current if frozen else by_formula, frozen=frozen)
        line.put("filed_change", credit / current - 1, frozen=frozen)
