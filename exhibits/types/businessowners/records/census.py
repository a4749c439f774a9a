"""What the claim and the exposure records have in common: counting them, and saying which are left out."""

import datetime as dt
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from exhibits.inputs.calculation import Calculation
from exhibits.inputs.review import name_remedy
from exhibits.inputs.table import Table
from exhibits.methods.support.records import refuse_first


@dataclass(frozen=True)
class Tally:
    """Some records of a table: how many, and the first one's row in the file."""

    rows: int = 0
    first: int | None = None

    @classmethod
    def of(cls, index: pd.Index, chosen: NDArray[np.bool_]) -> "Tally":
        return cls(int(chosen.sum()), int(index[int(chosen.argmax())])) if chosen.any() else cls()

    @classmethod
    def sum(cls, tallies: Iterable["Tally"]) -> "Tally":
        found = [(tally.rows, tally.first) for tally in tallies if tally.first is not None]
        return cls(sum(rows for rows, _ in found), min((first for _, first in found), default=None))

    def warn(self, calc: Calculation, table: str, column: str, what: str, remedy: str, *, code: str) -> None:
        """Say, if there are any, ``what`` is the matter with them."""
        if self.rows:
            extent = "this one row" if self.rows == 1 else f"{self.rows:,} rows, of which this is the first"
            calc.warn(f"{what} ({extent}).", remedy, code=code, table=table, row=self.first, column=column)


Census = dict[tuple[str, dt.date], Tally]


def take_census(calc: Calculation, name: str) -> Census:
    """A record table's rows by segment and period; none if the review lacks the table."""
    table = calc.table(name)
    needed = [field.name for field in calc.review_type.table(name).fields if not field.may_be_empty]
    return {} if table is None else calc.reduce(_census, table, needed)


def _census(table: Table, needed: Sequence[str]) -> Census:
    frame = table.frame
    for column in needed:
        refuse_first(table, frame, frame[column].isna().to_numpy(), column, "is not allowed here", "Fill it in.")
    rows = frame[["segment", "period_end"]].assign(number=frame.index.to_numpy())
    groups = rows.groupby(["segment", "period_end"], observed=True)["number"].agg(["size", "min"])
    return {
        (segment, period.date()): Tally(size, first)
        for segment, period, size, first in groups.reset_index().itertuples(index=False)
    }


def segments_with_records(
    calc: Calculation, table: str, census: Census, segments: Collection[str], periods: Sequence[dt.date]
) -> list[str]:
    """The segments that have records in a review year. Warns of all other records."""
    for key in sorted({key for key, _ in census}.difference(segments)):
        unknown = Tally.sum(tally for (segment, _), tally in census.items() if segment == key)
        what = f"'{key}' is not a segment of the table 'loss_costs', so its records are left out"
        unknown.warn(calc, table, "segment", what, name_remedy(key, segments), code="records-left-out")
    outside = [(period, tally) for (key, period), tally in census.items() if key in segments and period not in periods]
    older = Tally.sum(tally for period, tally in outside if period.year < periods[0].year)
    what = f"Records from before the first review year, which ends {periods[0]}, are left out"
    older.warn(
        calc,
        table,
        "period_end",
        what,
        "To use them, add weights to 'year_weights' and experience for them.",
        code="records-left-out",
    )
    stray = Tally.sum(tally for period, tally in outside if period.year >= periods[0].year)
    remedy = f"If they belong to one, give them its last day: {', '.join(map(str, periods))}."
    stray.warn(
        calc,
        table,
        "period_end",
        "Records whose period is not a review year are left out",
        remedy,
        code="records-left-out",
    )
    return [key for key in segments if any((key, period) in census for period in periods)]


def positions(column: pd.Series, names: Mapping[str, int]) -> NDArray[np.int32]:
    """The number that ``names`` has for each row's code, or -1."""
    by_code = [names.get(category, -1) for category in column.cat.categories]
    return np.array([*by_code, -1], dtype=np.int32)[column.cat.codes.to_numpy()]
