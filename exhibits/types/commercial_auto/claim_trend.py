"""Physical damage severity and frequency at fixed deductibles, measured from claims."""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Column, Step
from exhibits.figures.findings import InputError
from exhibits.figures.formats import AMOUNT, CENTS, decimals
from exhibits.figures.formula import ZERO, Expr, Solved
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.rows import DataRow, grouped
from exhibits.inputs.table import Table
from exhibits.methods.support.arrays import Floats
from exhibits.methods.support.dates import period_row
from exhibits.methods.support.records import distinct, is_among, numbers
from exhibits.methods.trend.trend import Points
from exhibits.types.commercial_auto.loss_trend import trend_deductibles

_CLAIMS, _EXPOSURES = "physical_damage_claims", "physical_damage_exposures"


@dataclass(frozen=True)
class Severities:
    """By period."""

    claims: Floats
    raw: Floats
    at_constant_mix: Floats


def claim_trend_series(calc: Calculation) -> dict[str, Points]:
    """The series that the claims give, by name."""
    claims, exposures = calc.table(_CLAIMS), grouped(calc.rows(_EXPOSURES), "segment")
    if claims is None:
        if exposures:
            calc.warn(
                "Without physical damage claims, these exposures are not used.",
                "Upload them.",
                code="rows-not-used",
                table=_EXPOSURES,
            )
        return {}
    periods = {segment: sorted({row.date() for row in rows}) for segment, rows in exposures.items()}
    deductibles = {segment: trend_deductibles(calc, segment) for segment in exposures}
    series: dict[str, Points] = {}
    for (segment, deductible), measured in calc.reduce(measure_severities, claims, periods, deductibles).items():
        series |= _exhibit(calc, segment, deductible, exposures[segment], measured)
    return series


def measure_severities(
    claims: Table, periods: Mapping[str, Sequence[dt.date]], deductibles: Mapping[str, Sequence[int]]
) -> dict[tuple[str, int], Severities]:
    segments = distinct(claims.frame["segment"])
    if unmatched := sorted(set(segments) ^ set(periods)):
        lacking = _EXPOSURES if unmatched[0] in segments else _CLAIMS
        message = f"Trend from claims needs both claims and exposures, and this table has none for '{unmatched[0]}'."
        raise InputError(message, "Add them, or take the segment out of the other table.", table=lacking)
    measured = {}
    for segment in segments:
        frame = claims.frame[claims.frame["segment"] == segment]
        frame = frame[~is_among(frame["loss_type"], "wind", "water")]
        for deductible in deductibles[segment]:
            measured[segment, deductible] = _at_deductible(frame, deductible, periods[segment])
    return measured


def _at_deductible(frame: pd.DataFrame, deductible: int, periods: Sequence[dt.date]) -> Severities:
    written, loss = numbers(frame, "deductible"), numbers(frame, "loss")
    restated = np.where(numbers(frame, "waived") == 1, loss, loss + written - deductible)
    counted = (written <= deductible) & (restated > 0)
    amounts = (restated / (numbers(frame, "class_factor") * numbers(frame, "age_factor")))[counted]
    types, dates = frame["loss_type"].cat.codes.to_numpy()[counted], frame["accident_date"].to_numpy()[counted]
    counts, sums = np.zeros((2, len(periods), len(frame["loss_type"].cat.categories)))
    for position, period in enumerate(periods):
        after = pd.Timestamp(period) + pd.Timedelta(days=1)
        within = (dates >= after - pd.DateOffset(years=1)) & (dates < after)
        counts[position] = np.bincount(types[within], minlength=counts.shape[1])
        sums[position] = np.bincount(types[within], amounts[within], counts.shape[1])
    claims = counts.sum(axis=1)
    with np.errstate(invalid="ignore"):
        # A type that a period lacks has no weight in it, and dividing by the rest rescales them.
        shares = np.nansum(counts / claims[:, None], axis=0) * (counts > 0)
        at_constant_mix = np.nansum(shares * sums / counts, axis=1) / shares.sum(axis=1)
        return Severities(claims, sums.sum(axis=1) / claims, at_constant_mix)


def _exhibit(
    calc: Calculation, segment: str, deductible: int, rows: list[DataRow], measured: Severities
) -> dict[str, Points]:
    exhibit = calc.exhibit(
        f"claim-trend.{segment}.{deductible}",
        f"{calc.name(segment)}, claims at a deductible of {deductible:,}",
        Step.TREND,
        [
            Column("exposures", "Car years", AMOUNT),
            Column("claims", "Claims", AMOUNT),
            Column("raw_severity", "Severity as it stands", CENTS),
            Column("severity", "Severity at a constant mix", CENTS),
            Column("frequency", "Frequency", decimals(4), "100 × {claims} / {exposures}"),
        ],
        coverage=calc.coverage(segment),
        note="Claims other than wind and water, restated to one deductible and to the base class and age. Holding the "
        "mix of loss types constant keeps a shift toward glass claims from passing for a fall in cost.",
        row_heading="Year ending",
    )
    severity: dict[dt.date, Expr] = {}
    frequency: dict[dt.date, Expr] = {}
    for position, period in enumerate(sorted({row.date() for row in rows})):
        line = period_row(exhibit, period)
        written = [row["exposures"] for row in rows if row.date() == period and row.whole("deductible") <= deductible]
        exposures = line.put("exposures", fn.total(written or [ZERO]))
        claims = line.put("claims", Solved(measured.claims[position], "count of claims"))
        line.put("raw_severity", Solved(measured.raw[position], "mean of restated claims"))
        severity[period] = line.put("severity", Solved(measured.at_constant_mix[position], "mean of restated claims"))
        frequency[period] = line.put("frequency", 100 * claims / exposures)
    return {f"{segment}-severity-{deductible}": severity, f"{segment}-frequency-{deductible}": frequency}
