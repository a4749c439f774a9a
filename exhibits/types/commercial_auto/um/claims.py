"""Uninsured motorists losses from claims: each is trended, and only then cut to the basic split limit."""

import datetime as dt
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Column, Exhibit, Step
from exhibits.figures.figure import Figure
from exhibits.figures.formats import AMOUNT
from exhibits.figures.formula import ZERO, Solved
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.table import Table
from exhibits.methods.support.agreement import Fact, compare_part
from exhibits.methods.support.dates import period_row
from exhibits.methods.support.records import numbers
from exhibits.methods.trend.trend import checked_trend, selected_trend
from exhibits.types.commercial_auto.losses import TREND_PERIOD, trend_years
from exhibits.types.commercial_auto.segments import Part, Segment, part_named

_TABLE = "um_claims"
_SOURCE = "the uninsured motorists claims"


class Reported(NamedTuple):
    """A period's claims as they stand."""

    losses: float
    """With ALAE."""
    claims: int


class SegmentClaims(NamedTuple):
    first_row: int
    by_period: dict[dt.date, Reported]


def trend_claims(calc: Calculation, segments: Mapping[str, Segment]) -> None:
    """Give each segment that has claims its exhibit, whose losses and claims replace those in its experience."""
    claims = calc.table(_TABLE)
    if claims is None:
        return
    for key, own in calc.reduce(sum_reported, claims).items():
        with calc.apart(key):
            if found := part_named(calc, segments, key, table=_TABLE, row=own.first_row, column="segment"):
                segment, part = found
                _refuse_second_trend(part)
                exhibit = _trend_and_limit(calc, claims, segment, part, own.by_period)
                _replace_experience(calc, part, exhibit)


def sum_reported(claims: Table) -> dict[str, SegmentClaims]:
    frame = claims.frame
    amounts = pd.DataFrame({"losses": frame["loss"] + frame["alae"].fillna(0), "claims": frame["loss"] > 0})
    summed = {}
    for segment, own in amounts.groupby(frame["segment"], observed=True, sort=False):
        totals = own.groupby(frame["period_end"]).sum()
        by_period = {}
        for period, losses, count in zip(totals.index, totals["losses"], totals["claims"], strict=True):
            by_period[period.date()] = Reported(float(losses), int(count))
        summed[str(segment)] = SegmentClaims(int(own.index[0]), by_period)
    return summed


def sum_limited(
    claims: Table, segment: str, factors: Mapping[dt.date, float], per_person: float, per_occurrence: float
) -> dict[dt.date, float]:
    """By period: the trended losses within both limits, plus the trended ALAE."""
    frame = claims.frame[claims.frame["segment"] == segment]
    sums = {}
    for period, factor in factors.items():
        own = frame[frame["period_end"] == pd.Timestamp(period)]
        persons = np.minimum(numbers(own, "loss") * factor, per_person)
        occurrence, _ = pd.factorize(own["occurrence"].cat.codes)
        occurrences = np.minimum(np.bincount(occurrence, persons), per_occurrence)
        sums[period] = float(occurrences.sum() + np.nansum(numbers(own, "alae")) * factor)
    return sums


def _refuse_second_trend(part: Part) -> None:
    for column in ("severity", "state_severity"):
        if part.row.has(column):
            message = f"The claims of '{part.key}' are trended one by one, so a severity series would trend them twice."
            raise part.row.error(column, message, "Empty this cell, and name the series in 'claim_trend' alone.")


def _trend_and_limit(
    calc: Calculation, claims: Table, segment: Segment, part: Part, reported: Mapping[dt.date, Reported]
) -> Exhibit:
    series = calc.assumptions.value("claim_trend", part.key)
    trend = checked_trend(calc, selected_trend(calc, series, table="assumptions", column="claim_trend"))
    per_person, per_occurrence = _limits(calc, part.key)
    exhibit = calc.exhibit(
        f"um-claims.{part.key}",
        f"{calc.name(part.key)}, claims trended and limited",
        Step.ADJUSTMENTS,
        [
            Column("claims", "Claims", AMOUNT),
            Column("reported", "Reported losses with ALAE", AMOUNT),
            TREND_PERIOD,
            Column("trend_factor", "Trend factor", formula="(1 + claim trend) ^ {trend_period}"),
            Column("losses", "Trended and limited", AMOUNT, "Σ each loss × {trend_factor}, within the limits, + ALAE"),
        ],
        coverage=calc.coverage(part.key),
        note="Each injured person's loss is trended and cut to the limit per person. Each occurrence's sum is then cut "
        "to the limit per occurrence. ALAE is trended alike, and is not limited.",
        row_heading="Year ending",
    )
    factors = {}
    for period, sums in reported.items():
        line = period_row(exhibit, period)
        line.put("claims", Solved(sums.claims, "count of positive losses"))
        line.put("reported", Solved(sums.losses, "sum of claims"))
        years = line.put("trend_period", trend_years(calc, segment.key, period))
        factors[period] = line.put("trend_factor", fn.rounded((1 + trend) ** years, 3))
        calc.require(fn.is_number(factors[period]), f"'{trend.label}' cannot be computed.", "Select a trend for it.")

    values = {period: factor.value or 0 for period, factor in factors.items()}
    limited = calc.reduce(sum_limited, claims, part.key, values, per_person.value or 0, per_occurrence.value or 0)
    for period, factor in factors.items():
        inputs = (factor, per_person, per_occurrence)
        losses = Solved(limited[period], "sum of claims, trended and limited one by one", inputs)
        period_row(exhibit, period).put("losses", fn.rounded(losses, 0))
    return exhibit


def _limits(calc: Calculation, key: str) -> tuple[Figure, Figure]:
    per_person = calc.assumptions.number("per_person_limit", key)
    per_occurrence = calc.assumptions.number("per_occurrence_limit", key)
    compare_part(
        calc,
        f"the basic split limit of '{calc.name(key)}'",
        Fact(per_person, "a person"),
        Fact(per_occurrence, "an occurrence"),
        "Check that the two limits are not swapped.",
        table="assumptions",
        column="per_person_limit",
    )
    return per_person, per_occurrence


def _replace_experience(calc: Calculation, part: Part, exhibit: Exhibit) -> None:
    lines = {dt.date.fromisoformat(line.key): line for line in exhibit.details()}
    for column in ("losses", "claims"):
        part.replace(calc, column, {period: line[column] for period, line in lines.items()}, _SOURCE)
    for period, row in part.experience.items():
        if period not in lines and not row.has("losses"):
            part.computed["losses", period] = ZERO
            part.computed.setdefault(("claims", period), row["claims"] if row.has("claims") else ZERO)
            message = f"'{part.key}' has no claims for the period ending {period}, so its losses are 0."
            calc.warn(message, "Add its claims, or enter 0.", code="year-without-claims", **row.where("losses"))
    if left_out := [str(period) for period in lines if period not in part.experience]:
        message = f"The claims of '{part.key}' for {', '.join(left_out)} are left out, as its experience lacks them."
        remedy = "Add those periods to the experience if they should count."
        calc.warn(message, remedy, code="records-left-out", table=_TABLE, column="period_end")
