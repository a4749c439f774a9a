"""The part of a sheet that holds a table, written as in Excel."""

from __future__ import annotations

import re
from dataclasses import dataclass

from exhibits.figures.findings import InputError

_RANGE = re.compile(r"([A-Z]{0,3})([1-9]\d{0,6})?:([A-Z]{0,3})([1-9]\d{0,6})?")


@dataclass(frozen=True)
class CellRange:
    """Rows and columns count from 1, and both ends are included. None leaves an end open."""

    top: int = 1
    left: int = 1
    bottom: int | None = None
    right: int | None = None

    @classmethod
    def parse(cls, text: str) -> CellRange:
        """From cells (B3:H12), whole rows (3:12) or whole columns (B:H). No text is the whole sheet.

        >>> CellRange.parse("b3:$H$12")
        CellRange(top=3, left=2, bottom=12, right=8)
        """
        if not text:
            return cls()
        match = _RANGE.fullmatch(re.sub(r"[$ ]", "", text.upper()))
        if match and (match[1] or match[2]) and (match[3] or match[4]):
            bottom = int(match[4]) if match[4] else None
            found = cls(int(match[2] or 1), _column_number(match[1]) or 1, bottom, _column_number(match[3]) or None)
            if found.top <= (found.bottom or found.top) and found.left <= (found.right or found.left):
                return found
        remedy = "Give the table's first and last cell with its header, such as B3:H12, or its rows, such as 3:12."
        raise InputError(f"The reading option 'range' is '{text}'.", remedy)

    def cut(self, rows: list[list[str]]) -> list[list[str]]:
        """A file's first rows with nothing outside the range. Every cell keeps its place."""
        above: list[list[str]] = [[] for _ in rows[: self.top - 1]]
        return above + [self.cut_row(cells) for cells in rows[self.top - 1 : self.bottom]]

    def cut_row(self, cells: list[str]) -> list[str]:
        return [""] * min(self.left - 1, len(cells)) + cells[self.left - 1 : self.right]


def _column_number(letters: str) -> int:
    number = 0
    for letter in letters:
        number = 26 * number + ord(letter) - ord("A") + 1
    return number


def column_letters(position: int) -> str:
    """What a spreadsheet calls the column at a position counted from 0.

    >>> column_letters(0), column_letters(27)
    ('A', 'AB')
    """
    earlier, last = divmod(position, 26)
    return (column_letters(earlier - 1) if earlier else "") + chr(ord("A") + last)
