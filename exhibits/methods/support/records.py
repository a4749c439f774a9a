"""Reading the columns of a record-level table, and naming its faulty rows."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from exhibits.figures.findings import InputError
from exhibits.inputs.table import Table
from exhibits.methods.support.arrays import Flags, Floats, Indices

NOT_AMONG = -2
"""The code that `recoded` gives a value that the other column lacks. An empty cell has -1."""


def segments_in(table: Table) -> list[str]:
    return [str(segment) for segment in table.frame["segment"].unique()]


def rows_of_segment(table: Table, segment: str) -> pd.DataFrame:
    own = (table.frame["segment"] == segment).to_numpy()
    return table.frame if own.all() else table.frame[own]


def codes_of(frame: pd.DataFrame, column: str) -> Indices:
    """Each record's place among the column's categories; -1 for an empty cell."""
    return frame[column].cat.codes.to_numpy().astype(np.intp)


def recoded(codes: "pd.Series[Any]", like: "pd.Series[Any]") -> Indices:
    """Each record's place among the categories of another column.

    A code that is not there may differ from just one in its capitals or leading zeros, which Excel drops.
    """
    own, other = (pa.array(each.cat.categories.astype("str"), pa.large_string()) for each in (codes, like))
    places = _places_among(own, other)
    lacking = np.flatnonzero(places == NOT_AMONG)
    if len(lacking):
        loose = _loosened(own.take(lacking)).dictionary_encode()
        places[lacking] = _places_among(loose.dictionary, _loosened(other))[loose.indices.to_numpy()]
    return np.append(places, -1)[codes.cat.codes.to_numpy()]


def _places_among(own: pa.Array, other: pa.Array) -> Indices:
    """For each of some distinct codes, its place among others, if it occurs there exactly once."""
    # Hashing the few codes of claims is much quicker than hashing a million policy numbers.
    found = pc.index_in(other, value_set=own).fill_null(-1).to_numpy()
    occurring = np.flatnonzero(found >= 0)
    places = np.full(len(own), NOT_AMONG)
    places[found[occurring]] = occurring
    places[np.bincount(found[occurring], minlength=len(own)) > 1] = NOT_AMONG
    return places


def _loosened(codes: pa.Array) -> pa.Array:
    return pc.replace_substring_regex(pc.utf8_lower(codes), r"^0*(\d+)(\.0+)?$", r"\1")


def combinations(*columns: Indices) -> Indices:
    """One number for each combination of some columns of numbers from 0 up. It sorts as the combinations do."""
    key = np.zeros(len(columns[0]), np.int64)
    for column in columns:
        size = int(column.max(initial=0)) + 1
        if (int(key.max(initial=0)) + 1) * size >= 2**63:
            key = pd.factorize(key, sort=True)[0]
        key = key * size + column
    return key


def numbers(frame: pd.DataFrame, column: str) -> Floats:
    return frame[column].to_numpy(dtype=np.float64)


def looked_up(codes: "pd.Series[Any]", values: Mapping[str, float]) -> Floats:
    """Each record's value for its code, whatever the case of the code; NaN where there is none."""
    known = {code.lower(): value for code, value in values.items()}
    by_category = [known.get(str(code).lower(), np.nan) for code in codes.cat.categories]
    found: Floats = np.array([*by_category, np.nan])[codes.cat.codes.to_numpy()]
    return found


def is_among(codes: "pd.Series[Any]", *names: str) -> Flags:
    return np.isfinite(looked_up(codes, dict.fromkeys(names, 1.0)))


def distinct(codes: "pd.Series[Any]") -> list[str]:
    return sorted(map(str, codes.dropna().unique()))


def rows_below_zero(table: Table, column: str) -> list[int]:
    return list(table.frame.index[numbers(table.frame, column) < 0].tolist())


def refuse_first(table: Table, frame: pd.DataFrame, faulty: Flags, column: str, problem: str, remedy: str) -> None:
    """Stop at the first faulty record, if there is one. ``problem`` follows the cell's content in the message."""
    if faulty.any():
        position, count = int(faulty.argmax()), int(faulty.sum())
        cell = frame[column].iloc[position]
        others = f" So it is in {count:,} rows." if count > 1 else ""
        row = int(frame.index[position])
        raise InputError(f"{_in_words(cell)} {problem}.{others}", remedy, table=table.name, row=row, column=column)


def _in_words(cell: Any) -> str:
    if pd.isna(cell):
        return "An empty cell"
    if isinstance(cell, pd.Timestamp):
        return str(cell.date())
    return f"{cell:g}" if isinstance(cell, float) else f"'{cell}'"
