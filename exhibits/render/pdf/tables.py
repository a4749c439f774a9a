"""Tables, and fitting them to the page: by narrower columns, smaller type, and last by panels of columns."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal, NamedTuple

from exhibits.render.pdf.measure import ems, line_count, longest_word

Block = dict[str, Any]
"""What the template sets: plain data, with a ``kind``."""

_SIZES = (8.5, 8.0, 7.5)  # of type, in points
_PADDING = 1.1  # of a column, in ems, as are the widths below
_NARROWEST_TEXT = 10
_MOST_AIR = 2.4
_BOLD = 1.1
_LONGEST_UNBROKEN_CELL = 600  # letters: a row with more may run over to the next page


class Cell(NamedTuple):
    text: str = ""
    mark: str = ""
    """Signs that follow the text, and that a note explains."""
    style: Literal["", "selected", "excluded", "entered", "revised"] = ""
    old: str = ""
    """A value that this one replaces, to print struck out."""


class Head(NamedTuple):
    label: str = ""
    numeric: bool = True
    number: str = ""


class Row(NamedTuple):
    cells: Sequence[Cell]
    kind: Literal["detail", "summary", "total", "group", "more"] = "detail"
    """A group has one cell, which heads the rows after it. "more" carries on the row before."""


class _Widths(NamedTuple):
    least: float
    easy: float
    """With the text on one line, or the heading of numbers on two."""
    slot: float
    """Of the new values, where old ones stand beside them."""


@dataclass(frozen=True)
class Table:
    """The first column names the rows."""

    heads: Sequence[Head]
    rows: Sequence[Row]

    @cached_property
    def _widths(self) -> list[_Widths]:
        return [self._measure(index, head) for index, head in enumerate(self.heads)]

    def _measure(self, index: int, head: Head) -> _Widths:
        cells = [(row.cells[index], row.kind) for row in self.rows if row.kind != "group"]
        scaled = [(cell, _BOLD if kind == "total" or cell.style else 1) for cell, kind in cells]
        full = max((ems(cell.text) * scale + 0.4 * len(cell.mark[1:]) for cell, scale in scaled), default=0)
        label, word = ems(head.label) * _BOLD, longest_word(head.label) * _BOLD
        if head.numeric:
            old = max((ems(cell.old) + 0.6 for cell, _ in cells if cell.old), default=0)
            least = max(full + old, word, label / 4, ems(head.number))
            return _Widths(least + _PADDING, max(least, label * 0.62) + _PADDING, full if old else 0)
        word = max([word, *(longest_word(cell.text) * scale for cell, scale in scaled)])
        least = max(word, min(full, _NARROWEST_TEXT))
        padding = _PADDING + self._indent(index)
        return _Widths(least + padding, max(least, full, label * 0.62) + padding, 0)

    def _indent(self, index: int) -> float:
        """Text that follows numbers would otherwise run into them."""
        return 1 if index and self.heads[index - 1].numeric and not self.heads[index].numeric else 0

    @property
    def easy_width(self) -> float:
        """In points, with little wrapping."""
        return sum(width.easy for width in self._widths) * _SIZES[0]

    def fits(self, width: float) -> bool:
        return sum(each.least for each in self._widths) * _SIZES[-1] <= width

    def panels(self, width: float) -> list[Table]:
        """The table in as few runs of columns as fit the width, about equally wide, each with the rows' names."""
        if self.fits(width):
            return [self]
        first, *others = (each.least * _SIZES[1] for each in self._widths)
        room = width - first
        runs = _runs(others, room)
        limits = (room * share / 20 for share in range(10, 21))
        even = next(even for limit in limits if len(even := _runs(others, limit)) == len(runs))
        return [self._only([0, *(index + 1 for index in run)]) for run in even]

    def _only(self, columns: list[int]) -> Table:
        rows = [row if row.kind == "group" else Row([row.cells[n] for n in columns], row.kind) for row in self.rows]
        filled = [row for row in rows if row.kind == "group" or any(cell.text or cell.old for cell in row.cells[1:])]
        return Table([self.heads[index] for index in columns], filled)

    def folded(self, parts: int) -> list[Table]:
        """The rows in so many runs, to stand side by side."""
        length = math.ceil(len(self.rows) / parts)
        pieces = [replace(self, rows=self.rows[start : start + length]) for start in range(0, len(self.rows), length)]
        for piece in pieces:
            vars(piece)["_widths"] = self._widths
        return pieces

    def block(self, width: float, *, fill: bool = False) -> Block:
        """Set within a width in points, which a narrow table takes up only if asked to ``fill`` it."""
        least = sum(each.least for each in self._widths)
        size = next((size for size in _SIZES if least * size <= width), width / least)
        widths = self._share(width / size, fill)
        return {
            "kind": "table",
            "size": size,
            "widths": [round(each * size, 2) for each in widths],
            "slots": [each.slot * size for each in self._widths],
            "indents": [self._indent(index) for index in range(len(self.heads))],
            "heads": [head._asdict() for head in self.heads],
            "rows": [_as_data(row) for row in self.rows],
            "whole_rows": all(len(cell.text) < _LONGEST_UNBROKEN_CELL for row in self.rows for cell in row.cells),
            "height": self._height(widths) * size,
            "whole": False,
            "sticky": False,
        }

    def _share(self, room: float, fill: bool) -> list[float]:
        """Each column gets its least, then a share of what is left until it is at ease, then some air."""
        widths = [each.least for each in self._widths]
        wants = [each.easy - each.least for each in self._widths]
        spare = room - sum(widths)
        if sum(wants) > spare:
            for numeric in (False, True):  # a wrapped heading costs one line, but wrapped text one in every row
                group = {n: want for n, want in enumerate(wants) if want > 0 and self.heads[n].numeric == numeric}
                for index, given in _portions(group, room - sum(widths)).items():
                    widths[index] += given
            return widths
        air = (spare - sum(wants)) / len(widths)
        if not fill and (air - _MOST_AIR) * len(widths) > 0.2 * room:
            air = _MOST_AIR
        return [each.easy + air for each in self._widths]

    def _height(self, widths: list[float]) -> float:
        rooms = [width - _PADDING - self._indent(index) + 0.01 for index, width in enumerate(widths)]

        def lines(texts: Sequence[str]) -> int:
            return max(map(line_count, texts, rooms))

        body = sum(1 if row.kind == "group" else lines([cell.text for cell in row.cells]) for row in self.rows)
        padding = 0.2 if all(head.numeric for head in self.heads[1:]) else 0.38
        return 1.15 * (body + lines([head.label for head in self.heads]) + 1) + padding * len(self.rows) + 2


def _portions(wants: dict[int, float], spare: float) -> dict[int, float]:
    """Share by the root of each want, so that one long text does not squeeze all the others."""
    order, given = sorted(wants, key=wants.__getitem__), {}
    for place, index in enumerate(order):
        share = math.sqrt(wants[index]) / sum(math.sqrt(wants[other]) for other in order[place:])
        given[index] = min(wants[index], spare * share)
        spare -= given[index]
    return given


def _runs(widths: list[float], room: float) -> list[list[int]]:
    runs: list[list[int]] = [[]]
    for index, width in enumerate(widths):
        if runs[-1] and sum(widths[each] for each in runs[-1]) + width > room:
            runs.append([])
        runs[-1].append(index)
    return runs


def _as_data(row: Row) -> Block:
    """Most cells are bare text, which the template sets fastest."""
    cells = [cell._asdict() if cell.mark or cell.style or cell.old else cell.text for cell in row.cells]
    return {"kind": row.kind, "cells": cells, "plain": all(isinstance(cell, str) for cell in cells)}


def text_row(*texts: str) -> Row:
    return Row([Cell(text) for text in texts])
