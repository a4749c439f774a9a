"""Finding each row's level of each rating variable, through bands and two-way tables."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from exhibits.figures.findings import InputError
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.review import name_remedy
from exhibits.inputs.rows import DataRow, grouped
from exhibits.inputs.table import Table
from exhibits.methods.support.arrays import Floats, Indices

UNKNOWN = "unknown"
"""The level of an empty cell."""
BY = ":"
"""Joins the sides of a two-way table, as in the variable ``age:sex`` and its level ``16-24:m``."""
_MOST_LISTED = 8

Positions = dict[str, Indices]
"""By variable, each row's place among that variable's levels."""


@dataclass(frozen=True)
class Classes:
    """A segment's variables and their levels. It holds plain values, so a reduction can take it."""

    levels: dict[str, tuple[str, ...]]
    """By variable, in the order of the manual."""
    bands: dict[str, dict[str, float]]
    """By column and level, where each band begins, from the lowest."""

    def classify(self, table: Table, rows: pd.DataFrame) -> Positions:
        """The levels of some rows of a table. A value that has no level is an error."""
        return {variable: self.positions_of(table, rows, variable) for variable in self.levels}

    def levels_of(self, table: Table, rows: Sequence[DataRow]) -> list[dict[str, str]]:
        """As `classify`, for rows of a small table: each row's level by variable."""
        positions = self.classify(table, table.frame.loc[[row.number for row in rows]])
        return [self.named(positions, place) for place in range(len(rows))]

    def named(self, positions: Positions, place: int) -> dict[str, str]:
        """One row's level by variable."""
        return {variable: levels[positions[variable][place]] for variable, levels in self.levels.items()}

    def positions_of(self, table: Table, rows: pd.DataFrame, variable: str) -> Indices:
        columns = columns_for(rows, variable)
        if columns is None:
            sides = " and ".join(f"'{side}'" for side in variable.split(BY))
            other_way = f", or the columns {sides}" if BY in variable else ""
            raise InputError(
                f"The table has no column for the rating variable '{variable}'.",
                f"Add a column '{variable}' with each row's level{other_way}.",
                table=table.name,
                column=variable,
            )
        first, *others = columns
        codes, names = self._read(rows[columns[first]], first)
        for side in others:
            side_codes, side_names = self._read(rows[columns[side]], side)
            codes, pairs = pd.factorize(codes * len(side_names) + side_codes)
            names = [names[pair // len(side_names)] + BY + side_names[pair % len(side_names)] for pair in pairs]
        positions: Indices = _places(names, self.levels[variable])[codes]
        if (positions < 0).any():
            counts = np.bincount(codes[positions < 0])
            strays: Counter[str] = Counter()
            for code in np.flatnonzero(counts):
                strays[names[code]] += int(counts[code])
            row = int(rows.index[int(positions.argmin())])
            raise self._no_level(variable, strays, table=table.name, row=row, column=columns[first])
        return positions

    def _read(self, column: "pd.Series[Any]", name: str) -> tuple[Indices, list[str]]:
        """Each row's place in a list of names. A number in a banded column has the name of its band."""
        if not isinstance(column.dtype, pd.CategoricalDtype):
            column = column.astype("category")
        values = column.cat.categories
        codes = column.cat.codes.to_numpy().astype(np.intp)
        codes[codes < 0] = len(values)
        if name not in self.bands:
            return codes, [*map(_as_text, values), UNKNOWN]
        bands = self.bands[name]
        amounts = as_amounts(values)
        band = np.searchsorted(list(bands.values()), amounts, side="right") - 1
        outside = np.isnan(amounts) | (band < 0)
        band[outside] = len(bands) + np.arange(outside.sum())
        names = [*bands, *map(_as_text, values[outside]), UNKNOWN]
        return np.append(band, len(names) - 1)[codes], names

    def _no_level(self, variable: str, strays: Counter[str], **where: Any) -> InputError:
        listed = []
        for name, count in strays.most_common(_MOST_LISTED):
            listed.append(f"'{name}' ({count:,} {'row' if count == 1 else 'rows'})")
        if len(strays) > _MOST_LISTED:
            listed.append(f"and {len(strays) - _MOST_LISTED:,} more")
        commonest = strays.most_common(1)[0][0]
        if UNKNOWN in commonest.split(BY):
            remedy = f"Fill in the empty cells, or give the manual a factor for the level '{commonest}'."
        elif variable in self.bands:
            remedy = "Let a band begin at or below each number, and give each band a factor."
        else:
            remedy = name_remedy(commonest, self.levels[variable])
        message = f"The manual has no level of '{variable}' for {', '.join(listed)}."
        return InputError(message, remedy, **where)


def read_classes(calc: Calculation, segment: str) -> Classes:
    levels = {}
    for variable, rows in grouped(calc.rows_of("rating_factors", segment), "variable").items():
        levels[variable] = tuple(row.text("level") for row in rows)
    columns = {side for variable in levels for side in (variable, *variable.split(BY))}
    bands = {}
    for column, rows in grouped(calc.rows_of("rating_bands", segment), "variable").items():
        if column in columns:
            bands[column] = _read_bands(calc, rows)
        else:
            message = f"'{segment}' has no rating variable that reads '{column}', so its bands are not used."
            calc.warn(message, name_remedy(column, columns), code="rows-not-used", **rows[0].where("variable"))
    return Classes(levels, bands)


def _read_bands(calc: Calculation, rows: list[DataRow]) -> dict[str, float]:
    by_start: dict[float, str] = {}
    for row, named in zip(rows, as_amounts(row.text("level") for row in rows), strict=True):
        level = row.text("level")
        start = calc.pin(row.need("from", "for every band"), "where a rating band begins") or 0.0
        calc.supporting.append(row["from"])  # it sorts the rows, although no formula reads it
        if start in by_start:
            message = f"The bands '{by_start[start]}' and '{level}' both begin at {start:,.12g}."
            raise row.error("from", message, "Give each band its own lowest number.")
        if not np.isnan(named) and named != start:
            message = (
                f"The band '{level}' begins at {start:,.12g}, so the value {level} could mean either of two bands."
            )
            raise row.error("level", message, f"Name it '{start:.12g}', or give it a name that is not a number.")
        by_start[start] = level
    return {by_start[start]: start for start in sorted(by_start)}


def columns_for(rows: pd.DataFrame, variable: str) -> dict[str, str] | None:
    """The column that a variable reads, or that each side of a two-way table reads. None if one is lacking."""
    headings = {_plain(heading): heading for heading in rows.columns}
    own = variable if variable in rows else headings.get(_plain(variable))
    sides = {side: headings.get(_plain(side), "") for side in variable.split(BY)}
    # A table that several segments share may have the two-way column for the sake of another segment.
    if BY in variable and all(sides.values()) and (own is None or rows[own].isna().all()):
        return sides
    return None if own is None else {variable: own}


def as_amounts(values: Iterable[Any]) -> Floats:
    """Codes read as numbers, with NaN for any that is not one.

    >>> as_amounts(["$1,500", "2.5", "1,5", "low"]).tolist()
    [1500.0, 2.5, nan, nan]
    """
    texts = pd.Series(values if isinstance(values, pd.Index) else list(values)).astype("str").str.removeprefix("$")
    has_thousands = texts.str.fullmatch(r"-?\d{1,3}(,\d{3})+(\.\d*)?")
    texts = texts.where(~has_thousands, texts.str.replace(",", ""))
    is_number = texts.str.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")
    return np.asarray(texts.where(is_number).astype("float64"), dtype=np.float64)


def _as_text(value: object) -> str:
    return f"{value:.15g}" if isinstance(value, float) else str(value)


def _plain(heading: str) -> str:
    return re.sub(r"[\s_-]+", "", heading.casefold())


def _places(names: Sequence[str], levels: Sequence[str]) -> Indices:
    """Each name's place among the levels, or -1. Capitals and leading zeros count only where levels differ in them."""
    exact = {level: place for place, level in enumerate(levels)}
    loose: dict[str, int] = {}
    for place, level in enumerate(levels):
        loose[_loosely(level)] = -1 if _loosely(level) in loose else place
    places = [exact[name] if name in exact else loose.get(_loosely(name), -1) for name in names]
    return np.array(places, dtype=np.intp)


def _loosely(level: str) -> str:
    sides = [re.sub(r"^0*(\d+)(\.0+)?$", r"\1", side.strip()) for side in level.casefold().split(BY)]
    return BY.join(sides)
