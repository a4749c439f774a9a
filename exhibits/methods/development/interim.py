"""A latest valuation that is off the cycle of the others, such as a September after a run of Decembers.

It enters no link ratio. Its factor to ultimate is interpolated: the share of the ultimate losses that has emerged,
which is 1 over the factor, runs in a straight line from one regular age to the next, starting from 0 at age 0.
"""

import datetime as dt
from collections.abc import Iterable, Mapping
from dataclasses import replace

from exhibits.figures.exhibit import Column, Exhibit, Line, Step
from exhibits.figures.formats import AMOUNT
from exhibits.figures.formula import Expr
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.diagonals import full_period_ends, interim_cells
from exhibits.methods.development.triangles import Triangle
from exhibits.methods.support.dates import end_month, period_row

_COLUMNS = (
    Column("age", "Age in months", AMOUNT),
    Column("earlier", "Factor at the age before"),
    Column("later", "Factor at the age after"),
    Column("elapsed", "Share of the interval"),
    Column("share", "Share of a whole year"),
    Column("factor", "To ultimate", formula="1 / ((1 − {elapsed}) / {earlier} + {elapsed} / {later})"),
)


def _month(period: dt.date) -> int:
    return round(end_month(period))


def _full_ends(periods: Iterable[dt.date]) -> dict[dt.date, int]:
    months = {period: _month(period) for period in periods}
    full = full_period_ends(months.values())
    return {period: full[month] for period, month in months.items()}


def on_cycle(triangle: Triangle) -> Triangle:
    """The triangle without its latest diagonal, if that is off the cycle."""
    ends = _full_ends(triangle.periods)
    interim = interim_cells([(ends[period], age) for period, age in triangle.losses])
    regular = {cell: losses for cell, losses in triangle.losses.items() if (ends[cell[0]], cell[1]) not in interim}
    return replace(triangle, losses=regular)


def interpolate(calc: Calculation, segment: str, latest_ages: Mapping[dt.date, int], factors: Line) -> Exhibit | None:
    """The exhibit ``interim.<segment>``, if some period's latest age is not among those of the ``factors``."""
    ages = [int(age) for age in factors.exhibit.columns]
    between = {period: age for period, age in latest_ages.items() if age not in ages}
    if not between:
        return None
    exhibit = calc.exhibit(
        f"interim.{segment}",
        f"{calc.name(segment)}, factors at the latest valuation",
        Step.DEVELOPMENT,
        _COLUMNS,
        coverage=calc.coverage(segment),
        note="The latest valuation falls between the regular ones. The share of ultimate losses that has emerged is "
        "interpolated in a straight line, from 0 at the start of a period. Past the last age, the tail factor applies.",
        row_heading="Year ending",
    )
    full_ends = _full_ends(latest_ages)
    for period, age in between.items():
        line = period_row(exhibit, period)
        line.show("age", str(age))
        factor = _factor_at(line, age, ages, factors)
        months_short = full_ends[period] - _month(period)
        if age < ages[0] and 0 < months_short < 12:
            # The factors develop a whole year, and this period stops short of one.
            factor = factor * line.put("share", (12 - months_short) / 12)
        line.put("factor", factor, judgment=True)
    youngest = min(between.values())
    calc.warn(
        f"The last valuation of '{segment}' is off the cycle of the others, from the age of {youngest} months. "
        "It is in no link ratio, and its factors to ultimate are interpolated.",
        "Select other factors if the losses do not emerge evenly, or value every diagonal in the same month. "
        "A year that is not yet over is developed to a whole year, so give it a whole year's premium.",
        code="interim-valuation",
        figure=exhibit.column("factor")[-1].address,
    )
    return exhibit


def _factor_at(line: Line, age: int, ages: list[int], factors: Line) -> Expr:
    before = max((each for each in ages if each < age), default=0)
    after = min((each for each in ages if each > age), default=0)
    if not after:
        return line.put("earlier", factors[str(before)])
    elapsed = line.put("elapsed", (age - before) / (after - before))
    emerged = elapsed / line.put("later", factors[str(after)])
    if before:
        emerged += (1 - elapsed) / line.put("earlier", factors[str(before)])
    return 1 / emerged
