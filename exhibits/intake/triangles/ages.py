"""A triangle's ages in months, from a file that counts years or quarters, or gives the date of each valuation."""

from itertools import pairwise

import numpy as np
import pandas as pd

from exhibits.inputs.schema import TableSpec
from exhibits.intake.base.cells import Floats, Mask
from exhibits.intake.base.read_log import Reading
from exhibits.intake.columns.periods import key_codes, months_of, period_lengths
from exhibits.intake.triangles.cells import TriangleColumns, each_triangle

MONTHS_IN = {"months": 1, "quarters": 3, "years": 12}
UNITS = {unit: unit for unit in MONTHS_IN}
_OLDEST_FIRST_AGE = 120


def with_ages_in_months(frame: pd.DataFrame, reading: Reading, *, is_wide: bool, by_year: bool) -> pd.DataFrame:
    """``by_year`` says that the valuations, if the file has them in place of ages, are years alone."""
    names = TriangleColumns.of(reading.spec)
    if names is None or frame.empty:
        return frame
    if frame[names.age].dtype.kind == "M":
        ages = _from_valuations(frame, names, reading, by_year=by_year)
    else:
        # A wide triangle's unit was settled with its headers.
        unit = 1 if is_wide else _months_per_step(frame, names, reading)
        ages = _counted_from_one(np.round(frame[names.age].to_numpy() * unit, 6), frame, names, reading)
    frame = frame.assign(**{names.age: ages})
    # A rectangle of periods by valuations has cells from before a period began.
    frame = frame[(ages > 0) | _has_amount(frame, names)]
    _check_ages(frame, names, reading)
    return frame


def _has_amount(frame: pd.DataFrame, names: TriangleColumns) -> Mask:
    found: Mask = frame[names.amount].fillna(0).to_numpy() != 0
    return found


def _from_valuations(frame: pd.DataFrame, names: TriangleColumns, reading: Reading, *, by_year: bool) -> Floats:
    ends = months_of(frame[names.period])
    lengths = period_lengths(ends, [frame[code] for code in key_codes(reading.spec)])
    # To the nearest end of a month, so that January 1 counts as December 31.
    valued = months_of(frame[names.age] - pd.Timedelta(days=15))
    if by_year:
        closing_months = np.where(lengths == 12, ends % 12, 11)
        valued = valued // 12 * 12 + closing_months
        if (closing_months != 11).any():
            reading.warn(
                "The valuations are years alone, so each is taken to be in the month in which the periods end.",
                "If they are in another month, write their dates.",
                code="doubtful-ages",
                column=names.age,
            )
    reading.note("Each age is the months from the start of its period to the valuation that the file gives.")
    ages: Floats = (valued - ends + lengths).astype(np.float64)
    return ages


def _months_per_step(frame: pd.DataFrame, names: TriangleColumns, reading: Reading) -> int:
    likely = likely_unit(frame, reading.spec)
    if likely == "months" and not reading.options.ages:
        return 1
    listed = ", ".join(f"{age:g}" for age in np.unique(frame[names.age])[:3])
    text = f"The ages are {listed}. What do they count?"
    return MONTHS_IN[reading.ask("ages", text, UNITS, assumed=likely, column=names.age)]


def likely_unit(frame: pd.DataFrame, spec: TableSpec) -> str:
    """Ages that rise by 1 count periods. How long those are shows in how far the latest age falls from row to row."""
    names = TriangleColumns.of(spec)
    if names is None:
        return "months"
    steps = np.diff(np.unique(frame[names.age]))
    if not len(steps) or np.median(steps) > 1:
        return "months"
    months_per_step = []
    for triangle in each_triangle(frame, spec).values():
        for earlier, later in pairwise(triangle):
            fall = max(triangle[earlier]) - max(triangle[later])
            if fall > 0:
                months_per_step.append((later - earlier) / fall)
    typical = np.median(months_per_step) if months_per_step else 12
    return min(MONTHS_IN, key=lambda unit: abs(MONTHS_IN[unit] - typical))


def _counted_from_one(ages: Floats, frame: pd.DataFrame, names: TriangleColumns, reading: Reading) -> Floats:
    """Losses at age 0 show that the ages count from the first valuation, and not from the start of the period."""
    if not (_has_amount(frame, names) & (ages == 0)).any() or not (ages > 0).any():
        return ages
    step = ages[ages > 0].min()
    if not reading.options.ages:
        reading.warn(
            f"The triangle has losses at age 0, so its ages are taken to be {step:g} months more than it says.",
            "Count the ages from the start of each period.",
            code="doubtful-ages",
            column=names.age,
        )
    shifted: Floats = ages + step
    return shifted


def _check_ages(frame: pd.DataFrame, names: TriangleColumns, reading: Reading) -> None:
    ages = frame[names.age]
    for row in frame.index[ages <= 0].unique()[:10]:
        message = "The row has losses at a valuation before its period began."
        remedy = "Correct the period or the age. Periods go down the side of a triangle, and ages or valuations across."
        reading.fault(message, remedy, row=int(row), column=names.age)
    for row, age in ages[ages % 1 != 0].head(10).items():
        message = f"The age of {age:g} months is not a whole number."
        reading.fault(message, "Round it to whole months.", row=row, column=names.age)
    if ages.min() > _OLDEST_FIRST_AGE:
        reading.warn(
            f"The youngest age is {ages.min():,g} months, which is too old for the first valuation of a period.",
            "Give the ages in months, or the date of each valuation. Check the reading option ages, if it is set.",
            code="doubtful-ages",
            column=names.age,
        )
