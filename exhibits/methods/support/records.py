"""Reading the columns of a record-level table, and naming its faulty rows."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from exhibits.figures.findings import InputError
from exhibits.inputs.table import Table
from exhibits.methods.support.arrays import Flags, Floats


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
        content = "An empty cell" if pd.isna(cell) else f"{cell:g}" if isinstance(cell, float) else f"'{cell}'"
        others = f" So it is in {count:,} rows." if count > 1 else ""
        row = int(frame.index[position])
        raise InputError(f"{content} {problem}.{others}", remedy, table=table.name, row=row, column=column)
