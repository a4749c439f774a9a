"""The weights of the limits and of the tables, from the basic limit losses of recent occurrences."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Column, Exhibit, Step
from exhibits.figures.formats import AMOUNT, decimals
from exhibits.figures.formula import Expr, Solved
from exhibits.inputs.calculation import Calculation
from exhibits.methods.support.agreement import replacing
from exhibits.methods.support.arrays import Floats
from exhibits.types.increased_limits.occurrences.counts import ByPolicyLimit
from exhibits.types.increased_limits.segments import Segment, limit_row, require_weight, rows_of, start_exhibit

_WEIGHT = decimals(4)
_SOURCE = "the occurrences"
_COLUMNS = (
    Column("losses", "Basic limit losses", AMOUNT),
    Column("loss_weight", "Loss weight", _WEIGHT, "{losses} / their total; in total, the table's share of all tables"),
)


def weigh_segments(
    calc: Calculation,
    segments: Sequence[Segment],
    losses: ByPolicyLimit,
    years: Sequence[int],
    inputs: tuple[Expr, ...],
) -> list[Segment]:
    """The segments with the weights of their exhibits ``weights.<segment>``. ``years`` are those of the losses."""
    exhibits = []
    for segment, amounts in zip(segments, losses.amounts, strict=True):
        with calc.apart(segment.key):
            exhibits.append(_weigh_limits(calc, segment, _by_limit(segment, losses.limits, amounts), years, inputs))
    all_tables = fn.total(exhibit.summary_row()["losses"] for exhibit in exhibits)
    entered_total = fn.total_present(segment.row["loss_weight"] for segment in segments)
    weighted = []
    for segment, exhibit in zip(segments, exhibits, strict=True):
        total = exhibit.summary_row()
        share = total.put("loss_weight", total["losses"] / all_tables)
        # Entered weights may be on any scale, so each is compared at the scale of their sum.
        replacing(calc, segment.row.get("loss_weight"), share * entered_total, _SOURCE, format=_WEIGHT)
        weights = {int(line.key): line["loss_weight"] for line in exhibit.details()}
        weighted.append(replace(segment, loss_weight=share, weights=weights))
    return weighted


def _by_limit(segment: Segment, policy_limits: Floats, amounts: Floats) -> dict[int, float]:
    """A policy counts at the greatest limit with a current factor that is not above its own, or else at the lowest."""
    limits = sorted(segment.current)
    places = (np.searchsorted(limits, policy_limits, side="right") - 1).clip(min=0)
    sums = np.bincount(places, amounts, len(limits))
    return {limit: float(sums[place]) for place, limit in enumerate(limits)}


def _weigh_limits(
    calc: Calculation, segment: Segment, losses: dict[int, float], years: Sequence[int], inputs: tuple[Expr, ...]
) -> Exhibit:
    span = f"{years[0]} to {years[-1]}" if len(years) > 1 else str(years[0])
    exhibit = start_exhibit(
        calc,
        "weights",
        segment.key,
        "loss weights",
        Step.DATA,
        _COLUMNS,
        note=f"The state's occurrences of {span} without a deductible, untrended and held to the basic limit. Each "
        "counts at the greatest limit with a factor in force that is not above its policy limit.",
    )
    for limit, amount in losses.items():
        limit_row(exhibit, limit).put("losses", Solved(amount, "sum of the occurrences", inputs))
    total = exhibit.summary_row().put("losses", fn.total(exhibit.column("losses")))
    calc.require(
        total > 0,
        f"'{segment.key}' has no weights: it needs a current factor, and an occurrence of the state in {span}.",
        "Fill in its current factors, or raise 'loss_weight_years', or unset that and enter the weights.",
        table="assumptions",
        column="loss_weight_years",
    )
    for line in exhibit.details():
        line.put("loss_weight", line["losses"] / total)
    require_weight(calc, exhibit.column("loss_weight"), f"the limits of '{segment.key}'", figure=total.address)
    _compare_entered(calc, segment, exhibit)
    return exhibit


def _compare_entered(calc: Calculation, segment: Segment, exhibit: Exhibit) -> None:
    rows = rows_of(calc, "limits", segment.key)
    entered_total = fn.total_present(row["loss_weight"] for row in rows)
    for row in rows:
        limit = row.text("limit")
        weight = exhibit[limit]["loss_weight"] if limit in exhibit.rows else 0
        replacing(calc, row.get("loss_weight"), entered_total * weight, _SOURCE, format=_WEIGHT)
