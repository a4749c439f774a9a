"""Warnings for what is entered on a segment that does not use it, and would otherwise be missed in silence."""

from collections.abc import Collection

from exhibits.inputs.calculation import Calculation
from exhibits.inputs.rows import grouped
from exhibits.types.commercial_auto.loss_trend import named_trend
from exhibits.types.commercial_auto.schema import CAPE_COD, WEIGHTED
from exhibits.types.commercial_auto.segments import Part, Segment, pass_over

_LOSS_TRENDS = ("severity", "state_severity", "frequency")
_EXPENSE, _OCN = "expense_segment", "ocn"


def warn_of_unused(calc: Calculation, segments: Collection[Segment]) -> None:
    for segment in segments:
        for column in (*_LOSS_TRENDS, _EXPENSE, _OCN):
            _check_column(calc, segment, column)
    adjusted = {part.key for segment in segments if segment.method != CAPE_COD for part in segment.parts}
    for key, rows in grouped(calc.rows("wind_water"), "segment").items():
        if key not in adjusted:
            pass_over(calc, rows[0], "supplies no losses to a weighted or pooled indication")


def _readers(segment: Segment, column: str) -> list[Part]:
    """Those whose cell in a column of ``segments`` counts."""
    if column == _OCN:
        return [segment] if segment.method == WEIGHTED else []
    return [segment] if column == _EXPENSE and segment.method == CAPE_COD else segment.parts


def _check_column(calc: Calculation, segment: Segment, column: str) -> None:
    readers = _readers(segment, column)
    for each in (segment, *segment.parts):
        name = each.row.text(column)
        if not name or (readers and all(reader.row.text(column) == name for reader in readers)):
            continue
        if each.key not in [reader.key for reader in readers]:
            if column != _EXPENSE:
                named_trend(calc, each.row, column)  # a series with no points is an error wherever it is named
            keys = " and ".join(f"'{reader.key}'" for reader in readers)
            remedy = f"Name it in the row of {keys}." if readers else "Empty this cell."
            calc.warn(
                f"'{name}' has no effect in the row of '{each.key}'.",
                remedy,
                code="cell-not-used",
                **each.row.where(column),
            )
