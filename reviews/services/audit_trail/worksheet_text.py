"""A change to a worksheet in words: only what differs, and formulas with the figures' names."""

from collections.abc import Mapping
from typing import Any

from exhibits import Exhibit, Worksheet
from exhibits.figures.address import address_of
from exhibits.figures.exhibit import TOTAL
from exhibits.figures.language.words import formula_in_words
from exhibits.figures.selection import EVERY_ROW
from exhibits.inputs.worksheet import STEPS

Definition = dict[str, Any] | None


def worksheet_change(before: Definition, after: Definition, named: Mapping[str, Exhibit]) -> tuple[str, str, str]:
    """The worksheet's title, what it had that is gone, and what is new."""
    old, new = _facts(before, named), _facts(after, named)
    gone = [text for key, text in old.items() if key not in new]
    came = [text for key, text in new.items() if key not in old]
    return Worksheet.from_fields(after or before).heading, "; ".join(gone), "; ".join(came)


def _facts(definition: Definition, named: Mapping[str, Exhibit]) -> dict[tuple[str, ...], str]:
    """Each fact in words, under a key of what is stored."""
    if definition is None:
        return {}
    worksheet = Worksheet.from_fields(definition)
    source = named.get(worksheet.rows)
    settings = {
        "Title": worksheet.heading,
        "Step": str(STEPS[worksheet.step]),
        "Rows": source.title if source else worksheet.rows,
        "Coverage": worksheet.coverage,
        "Note": worksheet.note,
    }
    facts: dict[tuple[str, ...], str] = {(name, text): f"{name}: {text}" for name, text in settings.items() if text}
    for place, column in enumerate(worksheet.columns, 1):
        number = f"Column {place}"
        facts[number, column.key, column.label, column.format] = f"{number}: {column.heading} ({column.format})"
        for row, text, prefix in ((EVERY_ROW, column.formula, ""), (TOTAL, column.total, "Total of ")):
            if text:
                words = formula_in_words(text, address_of(worksheet.exhibit_name, row, column.key), named)
                facts[row, column.key, text] = f"{prefix}{column.heading} = {words}"
    return facts
