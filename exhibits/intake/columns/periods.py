"""How long a table's periods are, and periods that are named for their start."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from exhibits.inputs.diagonals import full_period_ends
from exhibits.inputs.schema import Kind, TableSpec
from exhibits.intake.base.cells import Mask, Parsed
from exhibits.intake.base.read_log import Reading, quoted
from exhibits.intake.columns.dates import names_month

Months = NDArray[np.int64]

_SAYS_END = re.compile(r"end|through|\bto\b|close", re.IGNORECASE)
_SAYS_START = re.compile(r"start|begin|\bfrom\b", re.IGNORECASE)
_CHOICES = {"start": "the start of each period", "end": "the end of each period"}


def months_of(dates: Any) -> Months:
    """Counted from January 1970."""
    return np.asarray(dates).astype("datetime64[M]").astype(np.int64)


def key_codes(spec: TableSpec) -> list[str]:
    """The columns that tell one series of periods, or one triangle, from another."""
    return [field.name for field in spec.fields if field.kind == Kind.CODE and field.name in spec.key]


def period_lengths(months: Months, codes: list[Any]) -> Months:
    """For each row, the months between the closest two periods that have its codes; a year at most.

    A short last period has its own length.
    """

    def lengths(series: pd.Series) -> pd.Series:
        ends = full_period_ends(series.unique().tolist())
        usual = int(np.diff(list(ends.values())).min(initial=12))
        return usual - (series.map(ends) - series)

    groups = [pd.factorize(np.asarray(column, object))[0] for column in codes] or [np.zeros(len(months), np.int64)]
    return pd.Series(months).groupby(groups).transform(lengths).to_numpy(np.int64)


def move_starts_to_ends(columns: Mapping[str, Parsed], name: str, header: str, keep: Mask, reading: Reading) -> None:
    """Where a period is named for its first month or day, as 2024-01 is for the year 2024, give it its last day."""
    column = columns[name]
    dated = keep & ~np.isnat(column.values)
    if column.bare_years is not None:
        dated &= ~column.bare_years
    if not dated.any():
        return
    example = column.cells.text(int(dated.argmax()))
    if not reading.options.periods and not _look_like_starts(column.values[dated], example, header):
        return
    text = f"Under {quoted(header)}, does {quoted(example)} name the start of a period or its end?"
    if reading.ask("periods", text, _CHOICES, assumed="start", column=name) == "end":
        return
    starts = months_of(column.values[dated])
    codes = [columns[code].values[dated] for code in key_codes(reading.spec) if code in columns]
    next_starts = (starts + period_lengths(starts, codes)).astype("datetime64[M]")
    column.values[dated] = next_starts.astype("datetime64[D]") - np.timedelta64(1, "D")
    column.faults = [fault for fault in column.faults if not fault.warning]  # none ends within a month now
    column.how += "; each names the start of its period"


def _look_like_starts(dates: Any, example: str, header: str) -> bool:
    """Years and quarters start in January, April, July or October, and hardly ever end then."""
    if _SAYS_START.search(header):
        return True
    if _SAYS_END.search(header):
        return False
    is_first_day = dates[0] == dates[0].astype("datetime64[M]")
    if not is_first_day and not names_month(example):
        return False
    return bool((months_of(np.unique(dates)) % 3 == 0).all())
