"""Columns that may be in percent or in thousands without saying so in their cells."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow.compute as pc

from exhibits.figures.formats import GENERAL
from exhibits.inputs.schema import A_CHANGE, Field, Kind
from exhibits.intake.base.cells import Floats, Mask, Parsed, mask
from exhibits.intake.base.read_log import Reading, quoted
from exhibits.intake.columns.numbers import shifted

AS_WRITTEN = "as-written"
_POWERS = {"percent": -2, "thousands": 3, "millions": 6}
_LABELS = {
    AS_WRITTEN: "the numbers as they are written",
    "percent": "percentages (6.8 is 6.8%)",
    "thousands": "thousands",
    "millions": "millions",
}
UNITS = {
    "percent": re.compile(r"%|\bpercent\b|\bpct\b", re.IGNORECASE),
    "thousands": re.compile(r"(?<![\d,.])000'?s?\b|\bthousands\b|\$k\b|\(k\)", re.IGNORECASE),
    "millions": re.compile(r"\bmillions\b|\$mm?\b", re.IGNORECASE),
}


def is_fraction(field: Field) -> bool:
    """Whether people think of its numbers as percentages."""
    named = field.name.rpartition("_")[2] in ("change", "trend") or field.name == "ratio"
    named = named and field.format == GENERAL  # a declared format says more than a name does
    capped = 1 in (field.bounds.at_most, field.bounds.below)
    return field.kind == Kind.NUMBER and (named or capped or field.bounds == A_CHANGE or field.format.is_percentage)


def large_fractions(values: Floats, field: Field) -> Floats:
    """The numbers of a column of fractions that are 100% or more, unless the column is a share that may be 1."""
    sizes = np.abs(values)
    if not is_fraction(field):
        return values[:0]
    return values[sizes > 1] if field.bounds.at_most == 1 or field.format.style == "percent" else values[sizes >= 1]


@dataclass(frozen=True)
class _Doubt:
    """A question on whether a column is in some unit or as written."""

    text: str
    unit: str
    assumed: str = ""
    """The answer that holds until the analyst gives one. Empty if the numbers must wait for it."""
    row: int | None = None


def rescale(parsed: Parsed, field: Field, header: str, title: str, rows: Any, reading: Reading) -> None:
    """Ask about the column's unit if its header, the file's title or its numbers raise a doubt, and apply it."""
    option = f"scale.{field.name}"
    given = reading.options.get(option)
    header_unit = _unit_named(header, UNITS)
    title_unit = _unit_named(title, ("thousands", "millions"))
    if not (header_unit or title_unit or given or is_fraction(field)):
        return

    # The nearest evidence goes first.
    bare = _bare_numbers(parsed)
    doubt = (
        _doubt_from_header(header, header_unit, parsed.values[bare], field)
        or _doubt_from_size(parsed, bare, field, rows)
        or _doubt_from_title(title_unit, field)
        or _doubt_from_option(given, field)
    )
    if doubt is None:
        return
    choices = {AS_WRITTEN: _LABELS[AS_WRITTEN], doubt.unit: _LABELS[doubt.unit]}
    answer = reading.ask(option, doubt.text, choices, assumed=doubt.assumed, row=doubt.row, column=field.name)
    _apply_unit(parsed, bare, answer)


def _unit_named(text: str, units: Iterable[str]) -> str:
    for unit in units:
        if UNITS[unit].search(text):
            return unit
    return ""


def _bare_numbers(parsed: Parsed) -> Mask:
    """The rows whose number has no unit of its own: no percent sign, and no percent format in a workbook."""
    has_percent_sign = parsed.cells.rows_with(mask(pc.match_substring(parsed.cells.words, "%")))
    bare: Mask = ~has_percent_sign & np.isfinite(parsed.values)
    if parsed.cells.percentages is not None:
        bare &= ~parsed.cells.percentages
    return bare


def _look_like_percentages(values: Floats, field: Field) -> bool:
    """Whether the typical number would be 150% or more as a fraction. One large number alone may be true."""
    if len(large_fractions(values, field)) == 0:
        return False
    return float(np.median(np.abs(values[values != 0]))) >= 1.5


def _doubt_from_header(header: str, unit: str, values: Floats, field: Field) -> _Doubt | None:
    if not unit or not values.any():
        return None
    text = f"The header {quoted(header)} names a unit. What do the cells hold?"
    if unit == "percent" and _look_like_percentages(values, field):
        return _Doubt(text, unit, assumed=unit)
    return _Doubt(text, unit)


def _doubt_from_size(parsed: Parsed, bare: Mask, field: Field, rows: Any) -> _Doubt | None:
    values = parsed.values[bare]
    large = large_fractions(values, field)
    if len(large) == 0:
        return None
    example = large[0]
    position = (bare & (parsed.values == example)).argmax()
    text = f"{field.label} is {example:g}, which as a fraction means {example:.0%}. What does the column hold?"
    assumed = "" if _look_like_percentages(values, field) else AS_WRITTEN
    return _Doubt(text, "percent", assumed, int(rows[position]))


def _doubt_from_title(unit: str, field: Field) -> _Doubt | None:
    """A title's "in thousands" may be meant for any column of amounts, or for none."""
    if not unit or field.kind != Kind.NUMBER or is_fraction(field):
        return None
    text = f"The lines above the header speak of {unit}. What does the column {field.name} hold?"
    return _Doubt(text, unit, assumed=AS_WRITTEN)


def _doubt_from_option(unit: str, field: Field) -> _Doubt | None:
    """A unit that the analyst gave unasked is put as a question too, so that it shows and can be changed."""
    if not unit:
        return None
    return _Doubt(f"What does the column {field.name} hold?", unit)


def _apply_unit(parsed: Parsed, bare: Mask, unit: str) -> None:
    if not unit:
        # The question is open, so the numbers stay missing rather than be guessed.
        parsed.values = np.where(bare, np.nan, parsed.values)
    elif unit != AS_WRITTEN:
        parsed.values = np.where(bare, shifted(parsed.values, _POWERS[unit]), parsed.values)
        parsed.how += f"; in {_LABELS[unit]}"
