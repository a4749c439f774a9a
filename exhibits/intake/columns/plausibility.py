"""Warnings on a table that is valid but looks wrong: gaps in a triangle, thousandfold jumps, codes spelled two ways."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import islice, pairwise
from typing import Any

import numpy as np
import pandas as pd

from exhibits.inputs.schema import Kind, TableSpec
from exhibits.intake.base.read_log import Reading
from exhibits.intake.columns.codes import squashed
from exhibits.intake.columns.scale import is_fraction
from exhibits.intake.columns.validation import cell_text

JUMP = 500
"""A ratio that counts as thousandfold, leaving room for growth between the two numbers."""
_STEADY = 10  # how far the other numbers of a series may spread for a jump to stand out
_MOST = 10
_Oddity = tuple[str, str, dict[str, Any]]
_Triangle = dict[int, dict[float, int]]
"""The position in the table of each filled cell, by the month that its period ends in and then by age, both rising."""


def find_oddities(frame: pd.DataFrame, reading: Reading) -> None:
    spec = reading.spec
    _report(_spellings(frame), reading, code="similar-codes")
    if spec.records:
        return
    _report(_jumps(frame, spec), reading, code="thousandfold-jump")
    if spec.wide:
        _report(_gaps(frame, spec, *spec.wide), reading, code="triangle-gap")


def _report(oddities: Iterator[_Oddity], reading: Reading, *, code: str) -> None:
    for message, remedy, where in islice(oddities, _MOST):
        reading.warn(message, remedy, code=code, **where)


def _spellings(frame: pd.DataFrame) -> Iterator[_Oddity]:
    for name, dtype in frame.dtypes.items():
        if not isinstance(dtype, pd.CategoricalDtype) or len(dtype.categories) > 2000:
            continue
        seen: dict[str, str] = {}
        for code in dtype.categories.tolist():
            letters = squashed(code) if not any(map(str.isdigit, code)) else code.casefold()
            if letters and (other := seen.setdefault(letters, code)) != code:
                rarer = min((frame[name] == each for each in (code, other)), key=np.sum)
                message = f"'{other}' and '{code}' are taken as two different codes."
                yield (
                    message,
                    "If they are one, spell them alike.",
                    {"row": int(frame.index[int(rarer.argmax())]), "column": name},
                )


def _groups(frame: pd.DataFrame, names: list[str]) -> dict[tuple[Any, ...], list[int]]:
    groups: dict[tuple[Any, ...], list[int]] = defaultdict(list)
    columns = [frame[name].to_numpy(object, na_value="").tolist() for name in names]
    for position, key in enumerate(zip(*columns, strict=True) if names else [()] * len(frame)):
        groups[key].append(position)
    return groups


def _jumps(frame: pd.DataFrame, spec: TableSpec) -> Iterator[_Oddity]:
    """Numbers of a series that fall into two steady bands, a thousandfold apart."""
    key = [field for field in spec.fields if field.name in spec.key]
    codes = [field.name for field in key if field.kind == Kind.CODE]
    over_time = any(field.kind in (Kind.PERIOD_END, Kind.DATE) or field.name == "year" for field in key)
    groups = _groups(frame, codes if over_time or len(codes) < len(key) else codes[:-1])
    for field in spec.fields:
        if not key or field.kind != Kind.NUMBER or field in key or is_fraction(field):
            continue
        column = np.abs(frame[field.name].to_numpy())
        if not np.fmax.reduce(column, initial=0) >= JUMP / _STEADY * column[column > 0].min(initial=np.inf):
            continue
        for members in groups.values():
            positions = np.array(members)[column[members] > 0]
            positions = positions[np.argsort(column[positions], kind="stable")]
            if found := _odd_one(column[positions], least=2 if over_time else 4):
                odd, usual = positions[found[0]], positions[found[1]]
                amounts = frame[field.name].to_numpy()
                message = (
                    f"{field.label} is {amounts[odd]:,.12g}, against {amounts[usual]:,.12g} on row "
                    f"{frame.index[usual]}: a jump of about a thousandfold or more."
                )
                where = {"row": int(frame.index[odd]), "column": field.name}
                yield message, "Check whether some rows are in thousands.", where


def _odd_one(sizes: np.ndarray, least: int) -> tuple[int, int] | None:
    """In rising sizes, the places of a number from the smaller band and of one from the larger."""
    if len(sizes) < least:
        return None
    split = int((sizes[1:] / sizes[:-1]).argmax()) + 1
    low, high = sizes[:split], sizes[split:]
    step = high[0] / low[-1]
    steady = max(low[-1] / low[0], high[-1] / high[0]) <= _STEADY
    if not (step >= JUMP or (steady and step >= JUMP / _STEADY and np.median(high) / np.median(low) >= JUMP)):
        return None
    return (split - 1, split) if len(low) <= len(high) else (split, split - 1)


def _gaps(frame: pd.DataFrame, spec: TableSpec, across: str, filled: str) -> Iterator[_Oddity]:
    """Cells that are missing between others, or from the latest diagonal; and amounts that do not accumulate."""
    period = next((field.name for field in spec.fields if field.kind == Kind.PERIOD_END), None)
    if period is None:
        return
    months = frame[period].to_numpy().astype("datetime64[M]").astype(int).tolist()
    ages = frame[across].tolist()
    amounts = frame[filled].tolist()
    rows = frame.index.tolist()
    codes = [name for name in spec.key if name not in (period, across)]
    for key, members in _groups(frame, codes).items():
        name = f"The triangle {', '.join(key)}"
        triangle = _triangle(members, months, ages, amounts)
        for first, lacking in _missing_ages(triangle):
            listed = ", ".join(f"{age:g}" for age in lacking)
            message = f"{name} has a gap: {cell_text(frame[period].iloc[first])} has no {filled} at {listed} months."
            yield message, "Fill it in; write 0 if it is a true zero.", {"row": rows[first], "column": filled}
        for first in _periods_after_gaps(triangle):
            message = f"{name} has a gap: a period is missing before {cell_text(frame[period].iloc[first])}."
            yield message, "Add its rows.", {"row": rows[first], "column": period}
        if _looks_incremental(triangle, amounts):
            message = f"{name} falls steeply from age to age, as incremental amounts do."
            yield message, "Give cumulative amounts.", {"row": rows[members[0]], "column": filled}


def _triangle(positions: list[int], months: list[int], ages: list[float], amounts: list[float]) -> _Triangle:
    triangle: _Triangle = defaultdict(dict)
    for position in sorted(positions, key=lambda each: (months[each], ages[each])):
        if not math.isnan(amounts[position]):
            triangle[months[position]][ages[position]] = position
    return triangle


def _missing_ages(triangle: _Triangle) -> Iterator[tuple[int, list[float]]]:
    """For each period that lacks ages between its first and the latest diagonal: its first cell, and those ages."""
    every_age = sorted(set().union(*triangle.values()))
    latest_valuation = max((month + max(row) for month, row in triangle.items()), default=0)
    for month, row in triangle.items():
        first_age = min(row)
        age_reached = latest_valuation - month
        lacking = [age for age in every_age if first_age < age <= age_reached and age not in row]
        if lacking:
            yield row[first_age], lacking


def _periods_after_gaps(triangle: _Triangle) -> Iterator[int]:
    """The first cell of each period that follows a missing one. Periods are a year apart, or as the closest two are."""
    closest = min((later - earlier for earlier, later in pairwise(triangle)), default=0)
    period_months = min(closest, 12)
    for earlier, later in pairwise(triangle):
        if later - earlier > period_months:
            row = triangle[later]
            yield row[min(row)]


def _looks_incremental(triangle: _Triangle, amounts: list[float]) -> bool:
    """Whether over 60% of the link ratios are below 0.8, which cumulative amounts seldom are. It takes three."""
    links = 0
    steep_falls = 0
    for row in triangle.values():
        for earlier, later in pairwise(row.values()):
            links += 1
            if amounts[later] < 0.8 * amounts[earlier]:
                steep_falls += 1
    return links >= 3 and steep_falls > 0.6 * links
