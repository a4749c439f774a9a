"""A column of a file, before and after it is interpreted. Each text is judged once, however many rows have it."""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

Mask = NDArray[np.bool_]
Floats = NDArray[np.float64]

NOT_AVAILABLE = "#N/A"
UNCALCULATED = "#UNCALCULATED!"
"""Stands for a formula that was saved without its value."""
SPREADSHEET_ERROR = r"^#([A-Z/0]+[!?]|#+|N/A)$"
_SPACE = " \t\r\n\x00\x1a\u00a0\u2007\u2009\u200b\u202f\u3000\ufeff"


@dataclass
class Cells:
    size: int
    words: pa.Array
    """The texts, trimmed. They may repeat."""
    which: NDArray[np.int32] | None
    """For each row its place in ``words``, or -1. None if no row has text."""
    numbers: Floats | None = None
    """For each row the number that the file stores, or NaN. None if no row has one."""
    percentages: Mask | None = None
    """The rows that a workbook shows as percentages, where that was looked up."""

    @classmethod
    def of_values(cls, values: Sequence[Any], *, numeric: bool) -> Cells:
        """From a spreadsheet's cells. In a column of numbers, those stored as numbers are not made text."""
        stored = [numeric and type(value) in (int, float) for value in values]
        places = np.flatnonzero(np.logical_not(stored))
        which = np.full(len(values), -1, np.int32)
        which[places] = np.arange(len(places))
        words = trimmed(pa.array([as_text(values[place]) for place in places.tolist()], pa.large_string()))
        numbers = [value if is_stored else np.nan for value, is_stored in zip(values, stored, strict=True)]
        return cls(len(values), words, which, np.array(numbers, np.float64) if any(stored) else None)

    @classmethod
    def constant(cls, text: str, size: int) -> Cells:
        return cls(size, pa.array([text], pa.large_string()), np.zeros(size, np.int32))

    def spread(self, by_word: NDArray[Any], otherwise: Any) -> NDArray[Any]:
        """For each row, what its text has in ``by_word``."""
        table = np.append(by_word, np.array([otherwise], by_word.dtype))
        return np.full(self.size, table[-1]) if self.which is None else table[self.which]

    def rows_with(self, by_word: Mask) -> Mask:
        return self.spread(by_word, False) if by_word.any() else np.zeros(self.size, bool)

    def text(self, position: int) -> str:
        if self.which is not None and self.which[position] >= 0:
            return str(self.words[self.which[position]].as_py())
        if self.numbers is None or np.isnan(self.numbers[position]):
            return ""
        return as_text(float(self.numbers[position]))


class Gathering:
    """A column while it is read. Each run of rows is copied once, so that the parser's memory is used again."""

    def __init__(self) -> None:
        self._size = self._word_count = 0
        self._words = [pa.array([], pa.large_string())]
        self._which: NDArray[Any] | None = None
        self._numbers: NDArray[Any] | None = None

    def add(self, run: pa.Array, expected_rows: int) -> None:
        """``run`` has floats, strings, or strings in a dictionary. ``expected_rows`` guesses the column's length."""
        numbers: Any = np.nan
        places: Any = -1
        rows = slice(self._size, self._size + len(run))
        if is_stored := pa.types.is_floating(run.type):
            numbers = run.to_numpy(zero_copy_only=False)
        else:
            words, places = _words_and_places(run, self._word_count)
            self._words.append(words.cast(pa.large_string()))
            self._word_count += len(words)
        if is_stored or self._numbers is not None:
            self._numbers = _with_room(self._numbers, rows, expected_rows, np.float64(np.nan))
            self._numbers[rows] = numbers
        if not is_stored or self._which is not None:
            self._which = _with_room(self._which, rows, expected_rows, np.int32(-1))
            self._which[rows] = places
        self._size = rows.stop

    def cells(self) -> Cells:
        which, numbers = (None if each is None else each[: self._size] for each in (self._which, self._numbers))
        return Cells(self._size, trimmed(pa.concat_arrays(self._words)), which, numbers)


def _with_room(values: NDArray[Any] | None, rows: slice, expected_rows: int, nothing: np.generic) -> NDArray[Any]:
    if values is not None and len(values) >= rows.stop:
        return values
    larger = np.empty(int(1.25 * max(rows.stop, expected_rows)), nothing.dtype)  # the unused part is never touched
    larger[: rows.start] = nothing if values is None else values[: rows.start]
    return larger


def _words_and_places(chunk: pa.Array, first: int) -> tuple[pa.Array, NDArray[Any]]:
    if not pa.types.is_dictionary(chunk.type):
        return chunk, np.arange(first, first + len(chunk))
    places = chunk.indices.cast(pa.int32())
    return chunk.dictionary, (places.fill_null(-1 - first) if places.null_count else places).to_numpy() + first


@dataclass(frozen=True)
class Fault:
    rows: Mask
    message: str
    """With ``{cell}`` for the cell's text."""
    remedy: str
    warning: bool = False


@dataclass
class Parsed:
    """A column's values. A cell that could not be read has no value, yet is not ``empty``."""

    cells: Cells
    values: Any
    empty: Mask
    how: str
    faults: list[Fault] = field(default_factory=list)
    bare_years: Mask | None = None
    dashes: Mask | None = None
    """The rows with a lone dash for a number."""

    def refuse(self, by_word: Mask, message: str, remedy: str) -> None:
        if by_word.any():
            self.faults.append(Fault(self.cells.rows_with(by_word), message, remedy))


def as_text(value: Any) -> str:
    """A spreadsheet's cell as a clean CSV file would have it."""
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() and abs(value) < 1e16 else repr(value)
    if isinstance(value, dt.datetime):
        return value.date().isoformat()
    return str(value).upper() if isinstance(value, bool) else str(value)


def trimmed(words: pa.Array) -> pa.Array:
    return pc.utf8_trim(words.fill_null("") if words.null_count else words, _SPACE)


def mask(booleans: pa.Array) -> Mask:
    found: Mask = booleans.to_numpy(zero_copy_only=False)
    return found


def matches(words: pa.Array, pattern: str) -> Mask:
    return mask(pc.match_substring_regex(words, pattern)) if len(words) else np.zeros(0, bool)


def is_ascii(words: pa.Array) -> bool:
    return bool(mask(pc.string_is_ascii(words)).all())


def distinct(words: pa.Array) -> tuple[list[str], NDArray[np.int32]]:
    """The different texts, and the place of each word among them."""
    encoded = words.dictionary_encode()
    return encoded.dictionary.to_pylist(), encoded.indices.to_numpy()
