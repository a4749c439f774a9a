"""Underinsured motorists: one Cape Cod indication over several vehicle types."""

import datetime as dt
from collections.abc import Sequence

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Column, Exhibit, Step
from exhibits.figures.formats import AMOUNT
from exhibits.inputs.calculation import Calculation
from exhibits.methods.development.development import Development, cape_cod_ratio
from exhibits.methods.indication import indication as ind
from exhibits.methods.loads.expenses import expense_factor, stand_in_for_expenses
from exhibits.methods.support.dates import period_row, trend_period
from exhibits.types.commercial_auto import losses
from exhibits.types.commercial_auto.indications import pool_years
from exhibits.types.commercial_auto.loss_trend import loss_trend
from exhibits.types.commercial_auto.segments import Part, Segment


def cape_cod_indication(calc: Calculation, segment: Segment, development: Development) -> None:
    key, periods = segment.key, _shared_periods(segment)
    kept = ind.kept_periods(calc, key, periods, "experience_ratio")
    parts = [_part(calc, segment, part, development, kept) for part in segment.parts]
    exhibit = ind.start_indication(
        calc,
        key,
        [
            ind.LOSS_COSTS,
            Column("ultimate", "Ultimate losses", AMOUNT, "Trended losses + unused loss costs × {cape_cod_ratio}"),
            Column("losses", "With expense", AMOUNT, "{ultimate} × {expense_factor}"),
            ind.EXPERIENCE_RATIO,
            ind.WEIGHT,
            ind.CLAIMS,
            Column("cape_cod_ratio", "Cape Cod ratio", formula="Trended losses / used loss costs"),
            losses.EXPENSE_FACTOR,
            ind.UNWEIGHTED_CHANGE,
            ind.SELECTED_CHANGE,
        ],
        "These claims are reported slowly, so the losses still to come are estimated from the loss costs, at the ratio "
        "that all the years and vehicle types show together (the Cape Cod method).",
    )
    lines = [period_row(exhibit, period) for period in periods]
    total, totals = exhibit.summary_row(), [part.summary_row() for part in parts]
    ratio = cape_cod_ratio((each["trended"] for each in totals), (each["used_loss_costs"] for each in totals))
    ratio = total.put("cape_cod_ratio", ratio)
    expense = total.put("expense_factor", expense_factor(calc, segment.row.text("expense_segment")))
    stand_in_for_expenses(calc, segment.row, [expense])
    for line, period in zip(lines, periods, strict=True):
        loss_costs, used, trended = (
            fn.total(part[line.key][column] for part in parts)
            for column in ("loss_costs", "used_loss_costs", "trended")
        )
        loss_costs = line.put("loss_costs", loss_costs)
        line.put("losses", line.put("ultimate", trended + (loss_costs - used) * ratio) * expense)
        line.put("claims", fn.total(part.amount("claims", period) for part in segment.parts))
    pool_years(calc, exhibit, key, periods, digits=3, sums=("ultimate",))
    ind.select_change(calc, total, total["indicated_change"])


def _shared_periods(segment: Segment) -> list[dt.date]:
    periods = sorted({period for part in segment.parts for period in part.experience})
    for part in segment.parts:
        if not periods or list(part.experience) != periods:
            message = f"'{part.key}' lacks experience for some of the periods: {', '.join(map(str, periods))}."
            raise part.row.error("segment", message, f"Give every part of '{segment.key}' the same periods.")
    return periods


def _part(
    calc: Calculation, segment: Segment, part: Part, development: Development, kept: Sequence[dt.date]
) -> Exhibit:
    trend = loss_trend(calc, segment, part)
    exhibit = calc.exhibit(
        f"cape-cod.{part.key}",
        f"{calc.name(part.key)}, trended losses and used loss costs",
        Step.ADJUSTMENTS,
        [
            ind.LOSS_COSTS,
            losses.REPORTED,
            losses.TREND_PERIOD,
            Column("trended", "Trended losses", AMOUNT, "{reported} × (1 + loss trend) ^ {trend_period}"),
            losses.DEVELOPMENT_FACTOR,
            Column("reported_share", "Share reported", formula="1 / {development_factor}"),
            Column("used_loss_costs", "Used loss costs", AMOUNT, "{loss_costs} × {reported_share}"),
        ],
        coverage=calc.coverage(part.key),
        note="Used loss costs are the part of the loss costs whose losses should have been reported by now.",
        row_heading="Year ending",
    )
    for period in part.experience:
        line = period_row(exhibit, period)
        loss_costs = line.put("loss_costs", part.need("loss_costs", period, "for every part of a Cape Cod segment"))
        reported = line.put("reported", part.need("losses", period, "for every part of a Cape Cod segment"))
        years = line.put("trend_period", trend_period(calc, segment.key, period))
        line.put("trended", reported * (1 + trend) ** years)
        share = line.put("reported_share", 1 / line.put("development_factor", development.factor(part.key, period)))
        line.put("used_loss_costs", loss_costs * share)
    development.stand_in_for_triangle(calc, part.key, exhibit.column("development_factor"))
    for column in ("loss_costs", "reported", "trended", "used_loss_costs"):
        exhibit.summary_row().put(column, fn.total(period_row(exhibit, period)[column] for period in kept))
    return exhibit
