"""A latest valuation that is off the cycle of the others, such as a September after a run of Decembers.

It enters no link ratio. Its factor to ultimate is interpolated: the share of the ultimate losses that has emerged,
which is 1 over the factor, runs in a straight line from one regular age to the next, starting from 0 at age 0.
"""

import datetime as dt
from collections.abc import Iterable, Mapping
from dataclasses import replace

from exhibits.figures.exhibit import Column, Exhibit, Line
from exhibits.figures.formats import AMOUNT
from exhibits.figures.formula import Expr, Operand
from exhibits.inputs.diagonals import full_period_ends, interim_cells
from exhibits.methods.development.measures import SEVERITY
from exhibits.methods.development.settings import Subject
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


def interpolate(subject: Subject, latest_ages: Mapping[dt.date, int], factors: Line) -> Exhibit | None:
    """The exhibit ``interim.<segment>``, if some period's latest age is not among those of the ``factors``."""
    ages = [int(age) for age in factors.exhibit.columns]
    between = {period: age for period, age in latest_ages.items() if age not in ages}
    if not between:
        return None
    exhibit = subject.exhibit(
        "interim",
        "factors at the latest valuation",
        list(_COLUMNS),
        note="The latest valuation falls between the regular ones. The share of ultimate losses that has emerged is "
        "interpolated in a straight line, from 0 at the start of a period. Past the last age, the tail factor applies.",
        rows="Year ending",
    )
    full_ends = _full_ends(latest_ages)
    for period, age in between.items():
        line = period_row(exhibit, period)
        line.show("age", str(age))
        if age < ages[0] and subject.measure == SEVERITY:
            # An average does not grow from nothing, nor with the length of the period.
            line.put("factor", line.put("later", factors[str(ages[0])]), judgment=True)
            continue
        factor = _factor_at(line, age, ages, factors)
        months_short = full_ends[period] - _month(period)
        if age < ages[0] and 0 < months_short < 12:
            # The factors develop a whole year, and this period stops short of one.
            factor = factor * line.put("share", (12 - months_short) / 12)
        line.put("factor", factor, judgment=True)
    youngest = min(between.values())
    subject.calc.warn(
        f"The last valuation of {subject.in_words} is off the cycle of the others, from the age of {youngest} months. "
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
    later = line.put("later", factors[str(after)])
    return factor_between(line.put("earlier", factors[str(before)]) if before else None, later, elapsed)


def factor_between(earlier: Expr | None, later: Expr, elapsed: Operand) -> Expr:
    """The factor to ultimate when a share of the time between two ages has elapsed. ``earlier`` is None for age 0.

    >>> from exhibits.figures.formula import Constant
    >>> factor_between(None, Constant(2), 0.5).value
    4.0
    """
    emerged = elapsed / later
    if earlier is not None:
        emerged += (1 - elapsed) / earlier
    return 1 / emerged
