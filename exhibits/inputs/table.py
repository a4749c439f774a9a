"""A parsed input table, known by its content."""

from __future__ import annotations

import hashlib
from collections.abc import Callable
from functools import cached_property
from typing import IO

import pandas as pd

from exhibits.figures.findings import Finding
from exhibits.inputs.schema import Kind, TableSpec

ROW = "row"
BARE_YEARS = "bare_years"
"""In a frame's ``attrs``: by column, the rows whose period was written as a year alone, or `EVERY_ROW`."""
EVERY_ROW = "all"
_DTYPES = {
    Kind.CODE: "category",
    Kind.TEXT: "str",
    Kind.DATE: "datetime64[s]",
    Kind.PERIOD_END: "datetime64[s]",
    Kind.WHOLE: "float64",
    Kind.NUMBER: "float64",
}


class Table:
    """Checked rows. ``frame`` has every declared column, and is indexed by the row of the uploaded file.

    Given a function for the frame and a ``digest`` (any hash that changes with the content), a table is read only
    when its rows are needed: a calculation whose reductions are cached never loads the records.
    """

    def __init__(
        self,
        name: str,
        frame: pd.DataFrame | Callable[[], pd.DataFrame],
        *,
        digest: str = "",
        findings: tuple[Finding, ...] = (),
    ) -> None:
        self.name = name
        self.findings = findings  # warnings from reading it
        self._source = frame
        self._digest = digest

    @cached_property
    def frame(self) -> pd.DataFrame:
        return self._source if isinstance(self._source, pd.DataFrame) else self._source()

    @property
    def digest(self) -> str:
        if not self._digest:
            rows = pd.util.hash_pandas_object(self.frame, index=True).to_numpy()
            shape = repr((list(self.frame.columns), self.frame.attrs.get(BARE_YEARS)))
            self._digest = hashlib.sha256(shape.encode() + rows.tobytes()).hexdigest()
        return self._digest

    def write_parquet(self, file: IO[bytes]) -> None:
        """Store the frame; `read_parquet` gives it back."""
        frame = self.frame.copy(deep=False)
        frame.attrs = {**frame.attrs, "dtypes": {name: str(dtype) for name, dtype in frame.dtypes.items()}}
        frame.to_parquet(file, compression="zstd")

    @staticmethod
    def read_parquet(file: IO[bytes]) -> pd.DataFrame:
        """A stored frame with its own types: Parquet alone changes those of dates and of empty columns of codes."""
        frame = pd.read_parquet(file)
        dtypes = frame.attrs.pop("dtypes")
        return frame.astype(dtypes)

    @classmethod
    def from_frame(cls, spec: TableSpec, frame: pd.DataFrame) -> Table:
        """From rows made in memory, which are given their types but not checked."""
        types = {field.name: _DTYPES[field.kind] for field in spec.fields}
        if spec.open_columns:
            types |= {name: _DTYPES[Kind.CODE] for name in frame.columns if name not in types}
        typed = frame.reindex(columns=list(types)).astype(types)
        return cls(spec.name, typed.set_axis(pd.RangeIndex(2, len(typed) + 2, name=ROW)))


def with_declared_columns(spec: TableSpec, frame: pd.DataFrame) -> pd.DataFrame:
    """A frame that was stored before some of its table's columns were declared, with those added empty."""
    added = {field.name: _DTYPES[field.kind] for field in spec.fields if field.name not in frame}
    if not added:
        return frame
    declared = [field.name for field in spec.fields]
    others = [name for name in frame.columns if name not in declared]
    return frame.reindex(columns=[*declared, *others]).astype(added)
