"""Cells and periods that are missing from a triangle."""

from collections.abc import Iterator
from itertools import islice, pairwise

import pandas as pd

from exhibits.inputs.diagonals import interim_cells
from exhibits.intake.base.read_log import Reading
from exhibits.intake.columns.validation import cell_text
from exhibits.intake.triangles.cells import Positions, TriangleColumns, each_triangle

_MOST = 10
_FILL_FIRST = "Fill in the total at that age, which is 0 only if the period had no losses yet."
_FILL_LATER = "Fill in the total so far at that age. If nothing changed, repeat the amount at the age before."


def report_gaps(frame: pd.DataFrame, reading: Reading) -> None:
    names = TriangleColumns.of(reading.spec)
    if names is None or reading.spec.holds_ratios:
        return
    for message, remedy, position, column in islice(_gaps(frame, names, reading), _MOST):
        reading.warn(message, remedy, code="triangle-gap", row=int(frame.index[position]), column=column)


def _gaps(frame: pd.DataFrame, names: TriangleColumns, reading: Reading) -> Iterator[tuple[str, str, int, str]]:
    periods = frame[names.period]
    for name, triangle in each_triangle(frame, reading.spec).items():
        opening = f"The triangle {name} has a gap:"
        for row, lacking in _missing_ages(triangle):
            first = row[min(row)]
            period = cell_text(periods.iloc[first])
            before = [age for age in lacking if age < min(row)]
            for ages, remedy in ((before, _FILL_FIRST), (lacking[len(before) :], _FILL_LATER)):
                if ages:
                    listed = ", ".join(f"{age:g}" for age in ages)
                    yield f"{opening} {period} has no {names.amount} at {listed} months.", remedy, first, names.amount
        for first in _periods_after_gaps(triangle):
            message = f"{opening} a period is missing before {cell_text(periods.iloc[first])}."
            yield message, "Add its rows, with 0 at each age if it had no losses.", first, names.period


def _missing_ages(triangle: Positions) -> Iterator[tuple[dict[float, int], list[float]]]:
    """Each period's row, and the ages that it lacks between the triangle's first valuation and its latest."""
    cells = {(month, int(age)) for month, row in triangle.items() for age in row}
    interim = interim_cells(cells)
    regular = cells - interim
    every_age = sorted({age for _, age in regular})
    valuations = [month + age for month, age in regular]
    earliest, latest = min(valuations), max(valuations)
    interim_valuation = max((month + age for month, age in interim), default=None)
    for month, row in triangle.items():
        due: list[float] = [age for age in every_age if earliest <= month + age <= latest]
        if interim_valuation is not None and interim_valuation - month < every_age[-1]:
            due.append(interim_valuation - month)
        yield row, [age for age in due if age not in row]


def _periods_after_gaps(triangle: Positions) -> Iterator[int]:
    """The first cell of each period that follows a missing one. Periods are a year apart, or as the closest two are."""
    closest = min((later - earlier for earlier, later in pairwise(triangle)), default=0)
    period_months = min(closest, 12)
    for earlier, later in pairwise(triangle):
        if later - earlier > period_months:
            row = triangle[later]
            yield row[min(row)]
