"""Loss costs at current level by extension of exposures: each record is rated again at the loss costs in force."""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Column, Exhibit, Line, Step
from exhibits.figures.figure import Figure
from exhibits.figures.formats import AMOUNT, CENTS
from exhibits.figures.formula import ONE, Expr, Solved
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.review import name_remedy
from exhibits.inputs.rows import DataRow, grouped
from exhibits.inputs.table import Table
from exhibits.methods.support.dates import period_row
from exhibits.methods.support.records import numbers, refuse_first
from exhibits.types.commercial_auto.segments import Segment

SOURCE = "the exposure records"
_METHOD = "sum of exposure records"


class Sums(NamedTuple):
    """Car years: as they are, times their rating factors, and times their limit factors too."""

    exposures: float
    rated: float
    at_limits: float


@dataclass(frozen=True)
class SummedRecords:
    """One segment's records."""

    by_period: dict[dt.date, dict[str, Sums]]
    """Oldest first, and then by territory."""
    has_limit_factors: bool


@dataclass(frozen=True)
class Extension:
    by_period: Exhibit
    by_territory: Exhibit
    has_limit_factors: bool

    def exposures(self, territory: str, period: dt.date) -> Figure | None:
        """None if the territory has no records in that period."""
        return self.by_territory[territory].get(_working_column("exposures", period))

    def period(self, period: dt.date) -> Line | None:
        key = period.isoformat()
        return self.by_period[key] if key in self.by_period.rows else None


def extend_exposures(calc: Calculation, segments: Mapping[str, Segment]) -> dict[str, Extension]:
    """By segment. Each period's loss costs take the place of those in its experience."""
    records = calc.table("exposures")
    if records is None:
        return {}
    territories = grouped(calc.rows("territories"), "segment")
    codes = {}
    for key, rows in territories.items():
        codes[key] = [row.text("territory") for row in rows]
    extensions = {}
    for key, summed in calc.reduce(sum_records, records, codes).items():
        if key not in segments:
            message = f"'{key}' is not reviewed, so its exposure records are not used."
            remedy = "Give it a method and experience if they should count."
            calc.warn(message, remedy, code="rows-not-used", table="exposures", column="segment")
            continue
        extension = extensions[key] = _extend(calc, key, territories[key], summed)
        loss_costs = {period: period_row(extension.by_period, period)["loss_costs"] for period in summed.by_period}
        segments[key].replace(calc, "loss_costs", loss_costs, SOURCE)
    return extensions


def sum_records(records: Table, territories: Mapping[str, Sequence[str]]) -> dict[str, SummedRecords]:
    """``territories`` has those of each segment. The loss costs stay out, so that new ones do not repeat this."""
    frame = records.frame
    segments, places = frame["segment"].cat, frame["territory"].cat
    period, periods = pd.factorize(frame["period_end"].to_numpy())
    # One whole number for each segment, period and territory lets a single pass add up each column.
    shape = (len(segments.categories), len(periods), len(places.categories))
    combined = (segments.codes.to_numpy().astype(np.int64) * shape[1] + period) * shape[2] + places.codes.to_numpy()
    cell, cells = pd.factorize(combined)

    exposures, limit_factors = numbers(frame, "exposures"), numbers(frame, "limit_factor")
    rating_factors = numbers(frame, "rating_factor")
    has_limit = ~np.isnan(limit_factors)
    rated = exposures * np.where(np.isnan(rating_factors), 1, rating_factors)
    at_limits = rated * np.where(has_limit, limit_factors, 1)
    totals = [np.bincount(cell, amounts) for amounts in (exposures, rated, at_limits)]
    limit_counts = np.bincount(cell, has_limit)

    by_segment: dict[str, dict[dt.date, dict[str, Sums]]] = {}
    with_limits = set()
    for position, (at_segment, at_period, at_place) in enumerate(zip(*np.unravel_index(cells, shape), strict=True)):
        segment, territory = str(segments.categories[at_segment]), str(places.categories[at_place])
        if territory not in territories.get(segment, ()):
            _refuse(records, segment, territory, territories)
        by_territory = by_segment.setdefault(segment, {}).setdefault(pd.Timestamp(periods[at_period]).date(), {})
        by_territory[territory] = Sums(*(float(total[position]) for total in totals))
        if limit_counts[position]:
            with_limits.add(segment)

    summed = {}
    for segment in territories:
        if segment in by_segment:
            summed[segment] = SummedRecords(dict(sorted(by_segment[segment].items())), segment in with_limits)
    return summed


def _refuse(records: Table, segment: str, territory: str, territories: Mapping[str, Sequence[str]]) -> None:
    frame = records.frame
    in_segment = (frame["segment"] == segment).to_numpy()
    if segment not in territories:
        problem = "is not a segment in the table 'territories'"
        refuse_first(records, frame, in_segment, "segment", problem, name_remedy(segment, territories))
    faulty = in_segment & (frame["territory"] == territory).to_numpy()
    problem = f"is not a territory of '{segment}'"
    refuse_first(records, frame, faulty, "territory", problem, name_remedy(territory, territories[segment]))


def _working_column(name: str, period: dt.date) -> str:
    return f"{name}_{period:%Y_%m_%d}"


def _extend(calc: Calculation, segment: str, rows: list[DataRow], summed: SummedRecords) -> Extension:
    by_territory = _start_territories(calc, segment, rows)
    by_period = calc.exhibit(
        f"extension.{segment}",
        f"{calc.name(segment)}, loss costs at current level",
        Step.ADJUSTMENTS,
        [
            Column("exposures", "Car years", AMOUNT),
            Column("loss_costs", "Loss costs", AMOUNT, "Σ car years × the territory's loss cost × rating factor"),
            Column("total_limits", "At total limits", AMOUNT, "The same sum, with each record times its limit factor"),
        ],
        coverage=calc.coverage(segment),
        note="Every exposure record is rated again at the loss costs and factors now in force.",
        row_heading="Year ending",
    )
    for period, sums in summed.by_period.items():
        exposures = _put_sums(by_territory, period, sums, "exposures")
        rated = _put_sums(by_territory, period, sums, "rated")
        at_limits = _put_sums(by_territory, period, sums, "at_limits") if summed.has_limit_factors else rated
        current = [by_territory[territory]["current"] for territory in sums]
        line = period_row(by_period, period)
        line.put("exposures", fn.total(exposures))
        line.put("loss_costs", fn.rounded(fn.sumproduct(rated, current), 0))
        line.put("total_limits", fn.rounded(fn.sumproduct(at_limits, current), 0))
    return Extension(by_period, by_territory, summed.has_limit_factors)


def _start_territories(calc: Calculation, segment: str, rows: list[DataRow]) -> Exhibit:
    exhibit = calc.exhibit(
        f"extension.{segment}.territory",
        f"{calc.name(segment)}, average loss costs by territory",
        Step.ADJUSTMENTS,
        [
            Column("current", "Loss cost in force", AMOUNT),
            Column("exposures", "Car years", AMOUNT),
            Column("rated", "Car years × rating factors", AMOUNT),
            Column("ocn_factor", "OCN trend factor"),
            Column("average_loss_cost", "Average loss cost", CENTS, "{current} × {rated} × {ocn_factor} / {exposures}"),
        ],
        coverage=calc.coverage(segment),
        note="The latest year's exposure records, rated at the loss costs now in force.",
        row_heading="Territory",
    )
    for row in rows:
        exhibit.row(row.text("territory")).show("current", row.need("current", "in every row"))
    return exhibit


def _put_sums(exhibit: Exhibit, period: dt.date, sums: Mapping[str, Sums], name: str) -> list[Figure]:
    """Name one of the three sums of each territory that has records in the period, as working figures."""
    labels = {"exposures": "Car years", "rated": "Rated car years", "at_limits": "Rated car years at total limits"}
    column = Column(_working_column(name, period), f"{labels[name]}, {period}", CENTS, helper=True)
    exhibit.add_columns([column])
    figures = []
    for territory, amounts in sums.items():
        figures.append(exhibit[territory].put(column.key, Solved(getattr(amounts, name), _METHOD)))
    return figures


def latest_ocn_factor(calc: Calculation, segment: str) -> Expr:
    """Of the latest experience period; 1 where the segment's method has none."""
    factors = calc.exhibits[f"indication.{segment}"].column("ocn_factor")
    return factors[-1] if factors else ONE


def latest_year(calc: Calculation, segment: Segment, extension: Extension, territory: str) -> Line | None:
    """Name a territory's ``exposures`` and ``average_loss_cost``; None if it has no records in the latest period."""
    latest = max(segment.experience, default=None)
    if latest is None or (exposures := extension.exposures(territory, latest)) is None:
        return None
    line = extension.by_territory[territory]
    exposures = line.put("exposures", exposures)
    rated = line.put("rated", line[_working_column("rated", latest)])
    factor = line.put("ocn_factor", latest_ocn_factor(calc, segment.key))
    line.put("average_loss_cost", fn.rounded(line["current"] * rated * factor / exposures, 2))
    return line


def total_limits_weight(calc: Calculation, segment: Segment, extension: Extension) -> Expr | None:
    """The summary's weight, if the records say which limits were written."""
    latest = extension.period(max(segment.experience)) if segment.experience else None
    if latest is None or not extension.has_limit_factors:
        return None
    return fn.rounded(latest["total_limits"] * latest_ocn_factor(calc, segment.key), 0)
