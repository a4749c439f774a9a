"""Which trend series and expenses a segment takes, where the table of segments leaves that open."""

import re
from collections.abc import Collection

from exhibits.inputs.calculation import Calculation
from exhibits.inputs.rows import grouped
from exhibits.types.commercial_auto.schema import CAPE_COD, POOLED, WEIGHTED
from exhibits.types.commercial_auto.segments import Part, Segment

_SERIES_COLUMNS = ("severity", "state_severity", "frequency", "ocn")
_OF_CLAIMS = re.compile("severity|frequency|ocn|premium")
_AMOUNT = re.compile(r"-\d+$")


def link_by_name(calc: Calculation, segments: Collection[Segment]) -> None:
    """Fill an empty cell with the series ``<segment>-severity`` and the like, or with the segment's own expenses."""
    series = grouped(calc.rows("trend_points"), "series").keys() - _named_series(calc)
    expenses = grouped(calc.rows("expenses"), "segment")
    for segment in segments:
        for part in [segment] if segment.method == CAPE_COD else segment.parts:
            _link(calc, part, "expense_segment", part.key, expenses)
        if segment.method == WEIGHTED:
            _link(calc, segment, "ocn", f"{segment.key}-ocn", series)
        # Pooled losses are often supplied trended, beside a series that only documents the trend.
        if segment.method != POOLED:
            for part in segment.parts:
                _link(calc, part, "severity", f"{part.key}-severity", series)
                _link(calc, part, "frequency", f"{part.key}-frequency", series)


def _link(calc: Calculation, part: Part, column: str, name: str, known: Collection[str]) -> None:
    if part.row.has(column) or name not in known:
        return
    part.row.fill(column, name)
    message = f"The cell is empty, so '{part.key}' takes '{name}', which is named for it."
    remedy = "Write the name in the cell to confirm it."
    calc.warn(message, remedy, code="linked-by-name", weight="note", **part.row.where(column))


def _named_series(calc: Calculation) -> set[str]:
    named: set[str] = set()
    for row in calc.rows("segments"):
        named.update(row.peek(column) for column in _SERIES_COLUMNS)
    return named - {""}


def _claim_trends(calc: Calculation, segments: Collection[Segment]) -> set[str]:
    """The series that uninsured motorists claims are trended by."""
    series = set()
    for segment in segments:
        for part in segment.parts:
            if f"um-claims.{part.key}" in calc.exhibits:
                series.add(calc.assumptions.value("claim_trend", part.key))
    return series


def documented_trend(calc: Calculation, segment: Segment) -> str:
    """The series that records the trend already in a pooled segment's losses: ``um-severity`` for ``ttt-um``."""
    series = f"{segment.key.partition('-')[2]}-severity"
    if segment.method == POOLED and f"trend.{series}" in calc.exhibits and series not in _named_series(calc):
        return series
    return ""


def support_comparisons(calc: Calculation, segments: Collection[Segment]) -> None:
    """Declare the series that inform a selection: a price index, or a used series at another deductible or limit."""
    trending_claims = _claim_trends(calc, segments)
    named = _named_series(calc) | trending_claims
    stems = {_AMOUNT.sub("", series) for series in named}
    for name in calc.exhibits:
        series = name.removeprefix("trend.")
        if series == name or series in named:
            continue
        if _AMOUNT.sub("", series) in stems or (named and not _OF_CLAIMS.search(series)):
            calc.support(name)
    for segment in segments:
        series = documented_trend(calc, segment)
        if series and series not in trending_claims:
            calc.support(
                f"trend.{series}",
                because="the series only records the trend that the supplied losses already have",
                remedy=f"To apply it, name the series as the severity of '{segment.key}'.",
            )
