"""Parquet files."""

import json
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet

from exhibits.figures.findings import InputError
from exhibits.inputs.schema import Kind
from exhibits.intake.base import limits
from exhibits.intake.base.cells import Cells, Gathering, as_text
from exhibits.intake.base.read_log import Reading
from exhibits.intake.columns.numbers import settled
from exhibits.intake.formats.base import Body
from exhibits.intake.layout.header_row import HEAD_ROWS
from exhibits.intake.layout.placement import Layout, Placed


def _values(table: pa.Table, placed: Placed) -> pa.ChunkedArray:
    """The table's one column. Periods of pandas are stored as counts from 1970, which would pass for Excel's dates."""
    column, field = table.column(0), table.schema.field(0)
    about = field.metadata or {}
    if getattr(field.type, "extension_name", "") == "pandas.period":
        periods = pd.PeriodIndex(column.to_pandas())
    elif about.get(b"ARROW:extension:name") == b"pandas.period":
        unit = json.loads(about[b"ARROW:extension:metadata"])["freq"]
        periods = pd.PeriodIndex.from_ordinals(column.fill_null(pd.NaT.value).to_numpy(), freq=unit)
    else:
        return column
    places, distinct = pd.factorize(periods)
    texts = [str(each.end_time.date() if placed.field.kind == Kind.PERIOD_END else each) for each in distinct]
    return pa.chunked_array([pa.array(texts, pa.string()).take(pa.array(places, mask=places < 0))])


class Parquet:
    def __init__(self, path: Path, reading: Reading) -> None:
        self._path, self._reading = path, reading
        try:
            with pyarrow.parquet.ParquetFile(path) as file:
                about, self._names = file.metadata, file.schema_arrow.names
        except (pa.ArrowException, OSError, ValueError):
            raise self._damaged() from None
        unpacked = sum(about.row_group(group).total_byte_size for group in range(about.num_row_groups))
        limits.check_rows(about.num_rows, reading.spec)
        limits.check_columns(about.num_columns, reading.spec.name)
        limits.check_bytes(unpacked, limits.PARQUET_UNPACKED_BYTES, "Unpacked, the file is", reading.spec.name)
        self._count = about.num_rows
        self.head = [["" if name.startswith("__index_level_") else name for name in self._names]]
        self.head += self._first_rows()
        if reading.options.header_row > 1 or reading.options.range:
            message = "A Parquet file has its own header, and no cells to mark."
            raise reading.error(message, "Remove the reading options header_row and range.")
        reading.note("The file is Parquet; its first record counts as row 2.")

    def _first_rows(self) -> list[list[str]]:
        try:
            with pyarrow.parquet.ParquetFile(self._path) as file:
                batch = next(file.iter_batches(HEAD_ROWS), None)
            columns = [] if batch is None else [column.to_pylist() for column in batch.columns]
        except (pa.ArrowException, OSError, ValueError, OverflowError):
            raise self._damaged() from None
        return [["" if cell is None else as_text(cell) for cell in row] for row in zip(*columns, strict=True)]

    def _damaged(self) -> InputError:
        return self._reading.error("The Parquet file is damaged or incomplete.", "Export it again.")

    def body(self, layout: Layout) -> Body:
        columns: dict[int, Cells] = {}
        try:
            with pyarrow.parquet.ParquetFile(self._path, read_dictionary=self._texts()) as file:
                for each in layout.placed:
                    column = Gathering()
                    for chunk in _values(file.read([self._names[each.position]]), each).chunks:
                        column.add(self._plain(chunk, each), self._count)
                    columns[each.position] = column.cells()
                    self._reading.progress(len(columns) / len(layout.placed))
        except (pa.ArrowException, OSError, ValueError):
            raise self._damaged() from None
        return Body(pd.RangeIndex(2, self._count + 2), columns)

    def _texts(self) -> list[str]:
        schema = pyarrow.parquet.read_schema(self._path)
        return [each.name for each in schema if each.type in (pa.string(), pa.large_string())]

    def _plain(self, chunk: pa.Array, placed: Placed) -> pa.Array:
        """As floats or as text."""
        numeric, kind = placed.field.is_numeric, chunk.type
        if pa.types.is_nested(kind):
            message = "The column holds lists or records."
            raise self._reading.error(message, "Give it one value a row.", column=placed.name)
        if pa.types.is_dictionary(kind):
            is_text = kind.value_type in (pa.string(), pa.large_string())
            return chunk if is_text and not numeric else self._plain(chunk.dictionary_decode(), placed)
        if pa.types.is_timestamp(kind):
            chunk = (pc.local_timestamp(chunk) if kind.tz else chunk).cast(pa.date32(), safe=False)
        elif numeric and (kind == pa.float64() or pa.types.is_integer(kind) or pa.types.is_boolean(kind)):
            return chunk.cast(pa.float64(), safe=False)
        elif numeric and (pa.types.is_floating(kind) or pa.types.is_decimal(kind)):
            return chunk.cast(pa.string()).cast(pa.float64())  # by way of text, so that a single's 0.1 stays 0.1
        elif pa.types.is_floating(kind):
            chunk = pc.if_else(pc.is_nan(chunk), None, chunk)
        if numeric:
            return settled(chunk.cast(pa.string()).fill_null(""), self._reading)
        if pa.types.is_null(kind):
            return chunk.cast(pa.string())
        encoded = chunk.dictionary_encode()
        return pa.DictionaryArray.from_arrays(encoded.indices, encoded.dictionary.cast(pa.string()))
