"""Columns that may be in percent or in thousands without saying so in their cells."""

import re
from typing import Any

import numpy as np
import pyarrow.compute as pc

from exhibits.inputs.schema import A_CHANGE, Field, Kind
from exhibits.intake.base.cells import Floats, Parsed, mask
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
    capped = 1 in (field.bounds.at_most, field.bounds.below)
    return field.kind == Kind.NUMBER and (named or capped or field.bounds == A_CHANGE or field.format.is_percentage)


def large_fractions(values: Floats, field: Field) -> Floats:
    """The numbers of a column of fractions that are 100% or more, unless the column is a share that may be 1."""
    sizes = np.abs(values)
    if not is_fraction(field):
        return values[:0]
    return values[sizes > 1] if field.bounds.at_most == 1 or field.format.style == "percent" else values[sizes >= 1]


def rescale(parsed: Parsed, field: Field, header: str, title: str, rows: Any, reading: Reading) -> None:
    """Ask about the column's unit if its header, the file's title or its numbers raise a doubt, and apply it."""
    option = f"scale.{field.name}"
    said = next((unit for unit, pattern in UNITS.items() if pattern.search(header)), "")
    titled = next((unit for unit in ("thousands", "millions") if UNITS[unit].search(title)), "")
    if not (said or titled or is_fraction(field) or reading.options.get(option)):
        return
    bare = ~parsed.cells.rows_with(mask(pc.match_substring(parsed.cells.words, "%"))) & np.isfinite(parsed.values)
    if parsed.cells.percentages is not None:
        bare &= ~parsed.cells.percentages
    values = parsed.values[bare]
    large = large_fractions(values, field)
    where: dict[str, Any] = {"column": field.name}
    in_percent = len(large) > 0 and float(np.median(np.abs(values[values != 0]))) >= 1.5
    if said and values.any():
        text = f"The header {quoted(header)} names a unit. What do the cells hold?"
        unit, assumed = said, said if said == "percent" and in_percent else ""
    elif len(large):
        text = f"{field.label} is {large[0]:g}, which as a fraction means {large[0]:.0%}. What does the column hold?"
        unit, assumed = "percent", "" if in_percent else AS_WRITTEN
        where["row"] = int(rows[(bare & (parsed.values == large[0])).argmax()])
    elif titled and field.kind == Kind.NUMBER and not is_fraction(field):
        text = f"The lines above the header speak of {titled}. What does the column {field.name} hold?"
        unit, assumed = titled, AS_WRITTEN
    elif unit := reading.options.get(option):
        text, assumed = f"What does the column {field.name} hold?", ""
    else:
        return
    choices = {each: _LABELS[each] for each in (AS_WRITTEN, unit)}
    answer = reading.ask(option, text, choices, assumed=assumed, **where)
    if answer != AS_WRITTEN:
        scaled = shifted(parsed.values, _POWERS[answer]) if answer else np.nan
        parsed.values = np.where(bare, scaled, parsed.values)
        parsed.how += f"; in {_LABELS[answer]}" if answer else ""
