"""Where cells are, and how a formula refers to them. Rows and columns count from 0."""

import re
from collections.abc import Iterable, Sequence
from functools import cache
from typing import NamedTuple

from xlsxwriter.utility import xl_col_to_name

_NEEDS_NO_QUOTES = re.compile("(?!TRUE$|FALSE$)[A-Z]{4,}", re.ASCII | re.IGNORECASE)


class Place(NamedTuple):
    sheet: str
    row: int
    column: int

    def seen_from(self, sheet: str) -> str:
        """
        >>> Place("Trend", 4, 1).seen_from("Trend"), Place("Owner's risk", 4, 1).seen_from("Trend")
        ('B5', "'Owner''s risk'!B5")
        """
        return f"{_prefix(self.sheet, sheet)}{_letters(self.column)}{self.row + 1}"


class Area(NamedTuple):
    """A rectangle of cells, by its top left and bottom right corners."""

    first: Place
    last: Place

    @property
    def shape(self) -> tuple[int, int]:
        return self.last.row - self.first.row + 1, self.last.column - self.first.column + 1

    def seen_from(self, sheet: str) -> str:
        start = self.first.seen_from(sheet)
        return start if self.first == self.last else f"{start}:{self.last.seen_from(self.last.sheet)}"

    def fixed(self) -> str:
        """With its sheet and dollar signs, as a chart needs it."""
        return _prefix(self.first.sheet, "") + ":".join(f"${_letters(each.column)}${each.row + 1}" for each in self)


def runs(places: Iterable[Place]) -> list[Area]:
    """The places in their order, with those that follow each other down a column or along a row joined."""
    areas: list[Area] = []
    for place in places:
        if areas and _continues(areas[-1], place):
            areas[-1] = Area(areas[-1].first, place)
        else:
            areas.append(Area(place, place))
    return areas


def paired_runs(first: Sequence[Place], second: Sequence[Place]) -> list[tuple[Area, Area]]:
    """Two lists of one length, cut wherever either breaks, so that the areas of a pair have one shape."""
    pairs: list[tuple[Area, Area]] = []
    for one, other in zip(first, second, strict=True):
        if pairs and _continues(pairs[-1][0], one) and _continues(pairs[-1][1], other):
            longer = Area(pairs[-1][0].first, one), Area(pairs[-1][1].first, other)
            if longer[0].shape == longer[1].shape:
                pairs[-1] = longer
                continue
        pairs.append((Area(one, one), Area(other, other)))
    return pairs


def _continues(area: Area, place: Place) -> bool:
    first, last = area
    down = first.column == last.column == place.column and place.row == last.row + 1
    along = first.row == last.row == place.row and place.column == last.column + 1
    return place.sheet == last.sheet and (down or along)


@cache
def _letters(column: int) -> str:
    return str(xl_col_to_name(column))


def _prefix(sheet: str, seen_from: str) -> str:
    if sheet == seen_from:
        return ""
    return f"{sheet}!" if _NEEDS_NO_QUOTES.fullmatch(sheet) else "'" + sheet.replace("'", "''") + "'!"
