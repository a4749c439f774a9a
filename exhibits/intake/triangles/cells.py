"""The triangles in a table that has a row for each cell."""

from __future__ import annotations

import math
from collections import defaultdict
from dataclasses import dataclass

import pandas as pd

from exhibits.inputs.diagonals import full_period_ends
from exhibits.inputs.schema import Kind, TableSpec
from exhibits.intake.columns.periods import key_codes, months_of
from exhibits.intake.columns.validation import without_implied_codes

Positions = dict[int, dict[float, int]]
"""The position in the table of each filled cell, by the month that its period ends in and then by age, both rising."""


@dataclass(frozen=True)
class TriangleColumns:
    period: str
    age: str
    amount: str

    @classmethod
    def of(cls, spec: TableSpec) -> TriangleColumns | None:
        """None unless the table holds triangles."""
        period = next((field.name for field in spec.fields if field.kind == Kind.PERIOD_END), None)
        if not spec.wide or period is None:
            return None
        return cls(period, *spec.wide)


def triangle_names(frame: pd.DataFrame, spec: TableSpec) -> list[str]:
    """For each row, the name of its triangle, such as "trucks, state" or "trucks, state, paid"."""
    plain = without_implied_codes(frame, spec)
    codes = [plain[code].tolist() for code in key_codes(spec) if code in plain]
    if not codes:
        return [""] * len(frame)
    return [", ".join(code for code in row if isinstance(code, str)) for row in zip(*codes, strict=True)]


def each_triangle(frame: pd.DataFrame, spec: TableSpec) -> dict[str, Positions]:
    """By the names of `triangle_names`."""
    names = TriangleColumns.of(spec)
    if names is None:
        return {}
    months = months_of(frame[names.period]).tolist()
    ages = frame[names.age].tolist()
    amounts = frame[names.amount].tolist()
    owners = triangle_names(frame, spec)
    triangles: dict[str, Positions] = defaultdict(lambda: defaultdict(dict))
    for position in sorted(range(len(frame)), key=lambda each: (months[each], ages[each])):
        if not math.isnan(amounts[position]):
            triangles[owners[position]][months[position]][ages[position]] = position
    for name, triangle in triangles.items():
        triangles[name] = {full: triangle[month] for month, full in _full_ends(triangle).items()}
    return triangles


def _full_ends(triangle: Positions) -> dict[int, int]:
    """Two periods have no usual spacing to go by, but their latest ages show how far apart they start."""
    ends = full_period_ends(triangle)
    if len(ends) == 2:
        first, last = ends
        starts_apart = int(max(triangle[first]) - max(triangle[last]))
        if last - first < starts_apart <= 12:
            ends[last] = first + starts_apart
    return ends
