"""Medical payments triangles and losses from claims, each restated at its own and every lower limit."""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from exhibits.figures.exhibit import Exhibit
from exhibits.figures.findings import InputError
from exhibits.figures.formula import Expr, Solved
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.table import Table
from exhibits.methods.development.triangles import MULTISTATE, Triangle
from exhibits.methods.support.records import distinct, is_among, looked_up, numbers, refuse_first
from exhibits.methods.trend.trend import checked_trend
from exhibits.types.commercial_auto.medpay.medpay import MedpaySegment, Reported

_TABLE = "medpay_claims"
_METHOD = "sum of claims, limited and trended one by one"
_DAYS_A_YEAR = 365.25

Cells = dict[tuple[dt.date, int], tuple[float, float]]
"""Losses and the number of positive ones, by period and age."""


@dataclass(frozen=True)
class Shifted:
    by_segment: dict[str, Cells]
    left_out: dict[str, list[str]]
    """By column: the codes whose claims count nowhere."""


def from_claims(
    calc: Calculation, segments: Sequence[MedpaySegment], trends: Exhibit | None
) -> tuple[list[Triangle], Reported]:
    claims = calc.table(_TABLE)
    if claims is None:
        return [], {}
    if trends is None:
        message = "Medical payments claims need the trend and the loss date of their states."
        raise InputError(message, "Upload this table.", table="medpay_trends")
    inputs = tuple(checked_trend(calc, trend) for trend in trends.column("weighted"))
    states = {
        row.text("jurisdiction"): (trend.value or 0, row.date("loss_date"))
        for row, trend in zip(calc.rows("medpay_trends"), inputs, strict=True)
    }
    shifted = calc.reduce(
        shift_limits, claims, states, {each.key: (each.row.text("base"), each.limit) for each in segments}
    )
    for column, codes in shifted.left_out.items():
        partner = "medpay_trends" if column == "jurisdiction" else "medpay_segments"
        message = f"The claims of {', '.join(codes)} are left out, as the table '{partner}' does not have them."
        calc.warn(message, "Add them there if they should count.", code="records-left-out", table=_TABLE, column=column)
    triangles = _triangles(segments, shifted, inputs)
    reported: dict[tuple[str, dt.date], tuple[Expr, Expr]] = {}
    for segment in segments:
        if not shifted.by_segment[segment.key]:
            message = f"No claim counts in '{segment.key}', so its losses are those of 'medpay_experience'."
            calc.warn(message, "Check the claims' bases and limits.", code="no-losses", table=_TABLE)
            continue
        triangle = triangles[segment.row.text("triangle")]
        for period in triangle.periods:
            losses, count = shifted.by_segment[segment.key].get((period, triangle.latest_age(period) or 0), (0, 0))
            reported[segment.key, period] = Solved(losses, _METHOD, inputs), Solved(count, "count of claims", inputs)
    return list(triangles.values()), reported


def _triangles(segments: Sequence[MedpaySegment], shifted: Shifted, inputs: tuple[Expr, ...]) -> dict[str, Triangle]:
    sums: dict[str, dict[tuple[dt.date, int], float]] = {}
    for segment in segments:
        for cell, (losses, _) in shifted.by_segment[segment.key].items():
            triangle = sums.setdefault(segment.row.text("triangle"), {})
            triangle[cell] = triangle.get(cell, 0) + losses
    return {
        name: Triangle(name, MULTISTATE, {cell: Solved(losses, _METHOD, inputs) for cell, losses in cells.items()})
        for name, cells in sums.items()
    }


def shift_limits(
    claims: Table, states: Mapping[str, tuple[float, dt.date]], segments: Mapping[str, tuple[str, float]]
) -> Shifted:
    """``states`` has each one's trend and loss date, and ``segments`` each one's base and limit."""
    frame = claims.frame
    repeated = frame.duplicated(["claim", "base", "jurisdiction", "period_end", "age_months"]).to_numpy()
    refuse_first(claims, frame, repeated, "claim", "has a second row at one age", "Keep one row a claim and age.")
    trend = looked_up(frame["jurisdiction"], {state: trend for state, (trend, _) in states.items()})
    epoch = dt.date(1970, 1, 1)
    loss_day = looked_up(frame["jurisdiction"], {state: (date - epoch).days for state, (_, date) in states.items()})
    accident_day = frame["accident_date"].to_numpy().astype("datetime64[D]").astype(np.float64)
    factor = (1 + trend) ** ((loss_day - accident_day) / _DAYS_A_YEAR)
    loss, alae, written = numbers(frame, "loss"), np.nan_to_num(numbers(frame, "alae")), numbers(frame, "limit")
    cell, cells = pd.MultiIndex.from_frame(frame[["period_end", "age_months"]]).factorize()
    by_segment = {}
    for segment, (base, limit) in segments.items():
        counts = is_among(frame["base"], base) & (written >= limit) & ~np.isnan(factor)
        amounts = np.minimum(np.minimum(loss[counts], limit) * factor[counts], limit) + alae[counts]
        rows, sums, positive = (np.bincount(cell[counts], each, len(cells)) for each in (None, amounts, amounts > 0))
        by_segment[segment] = {
            (period.date(), int(age)): (float(sums[position]), float(positive[position]))
            for position, (period, age) in enumerate(cells)
            if rows[position]
        }
    left_out = {
        "jurisdiction": distinct(frame["jurisdiction"][np.isnan(trend)]),
        "base": distinct(frame["base"][~is_among(frame["base"], *(base for base, _ in segments.values()))]),
    }
    return Shifted(by_segment, {column: codes for column, codes in left_out.items() if codes})
