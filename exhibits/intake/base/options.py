"""Answers to what a file alone leaves open."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any

from exhibits.figures.findings import InputError
from exhibits.inputs.review import name_remedy
from exhibits.intake.base.cell_range import CellRange

CHOICES = {
    "delimiter": ("comma", "semicolon", "tab", "bar"),
    "decimal": ("point", "comma"),
    "dash": ("zero", "missing"),
    "padding": ("missing", "zero"),
    "totals": ("leave-out", "data"),
    "century": ("1950-2049", "1900s", "2000s"),
    "ages": ("months", "quarters", "years"),
    "amounts": ("cumulative", "incremental"),
    "periods": ("start", "end"),
    "others": ("keep", "remove"),
    "date_order": ("month-first", "day-first", "year-first"),
    "scale": ("as-written", "percent", "thousands", "millions"),
}
_BY_COLUMN = ("columns", "constants", "date_order", "scale")


@dataclass(frozen=True)
class ReadOptions:
    """An empty value leaves the matter to the file. An option that goes by column is named ``scale.losses``."""

    year_end_month: int = field(default=12, compare=False)
    """How to show bare years until the review is calculated, when they follow its assumption. It is never stored."""
    sheet: str = ""
    header_row: int = 0
    encoding: str = ""
    delimiter: str = ""
    decimal: str = ""
    dash: str = ""
    padding: str = ""
    """What zeros beyond a wide triangle's latest diagonal are."""
    totals: str = ""
    century: str = ""
    ages: str = ""
    others: str = ""
    """When the file replaces a table of triangles, what becomes of those that it lacks."""
    columns: Mapping[str, str] = field(default_factory=dict)
    """By header in the file, the table's column; an empty name leaves it out."""
    constants: Mapping[str, str] = field(default_factory=dict)
    """By column that the file lacks, its value on every row."""
    date_order: Mapping[str, str] = field(default_factory=dict)
    scale: Mapping[str, str] = field(default_factory=dict)
    range: str = ""
    """The cells that hold the table and its header, such as ``B3:H12``."""
    amounts: str = ""
    """Whether a triangle holds the totals so far or their increments."""
    periods: str = ""
    """Whether a month or a date names the start of its period or the end."""
    merge: bool = False
    """Whether the file's rows join the table in use by their key, and do not replace it."""

    @property
    def area(self) -> CellRange:
        return CellRange.parse(self.range)

    def get(self, option: str) -> str:
        name, _, column = option.partition(".")
        value = getattr(self, name)
        return str((value.get(column) if name in _BY_COLUMN else value) or "")

    def answer(self, option: str, value: object) -> ReadOptions:
        """These options and one more, or `InputError`.

        >>> ReadOptions().answer("scale.change", "percent").to_json()
        {'scale': {'change': 'percent'}}
        """
        name, _, column = option.partition(".")
        if name == "year_end_month":
            raise InputError("'year_end_month' is not a reading option.", "Set it as an assumption of the review.")
        if name not in _NAMES:
            raise InputError(f"'{name}' is not a reading option.", name_remedy(name, _NAMES))
        if bool(column) != (name in _BY_COLUMN):
            shape = f"{name}.<column>" if name in _BY_COLUMN else name
            raise InputError(f"The reading option '{option}' has the wrong form.", f"Write it as {shape}.")
        checked = _checked(name, value)
        change: dict[str, Any] = {name: {**getattr(self, name), column: checked} if column else checked}
        return replace(self, **change)

    def answers(self) -> Iterator[tuple[str, str | int]]:
        """Each option that is set, as `answer` takes it."""
        for name, value in self.to_json().items():
            if name in _BY_COLUMN:
                yield from ((f"{name}.{column}", each) for column, each in value.items())
            else:
                yield name, value

    def to_json(self) -> dict[str, Any]:
        values = {name: getattr(self, name) for name in _NAMES}
        return {name: dict(value) if name in _BY_COLUMN else value for name, value in values.items() if value}

    @classmethod
    def from_json(cls, written: object) -> ReadOptions:
        """From what `to_json` gives, or a ``[reading.<table>]`` section. Raises `InputError`."""
        if not isinstance(written, Mapping):
            raise InputError("The reading options are not names with values.", 'Write them as {"dash": "zero"}.')
        options = cls()
        for name, value in written.items():
            if name in _BY_COLUMN and isinstance(value, Mapping):
                for column, each in value.items():
                    options = options.answer(f"{name}.{column}", each)
            else:
                options = options.answer(str(name), value)
        return options


_NAMES = tuple(each.name for each in fields(ReadOptions) if each.compare)


def _checked(name: str, value: object) -> str | int:
    if name == "merge":
        if str(value).lower() not in ("true", "false", ""):
            raise InputError(f"The reading option 'merge' is {value!r}.", "Give true or false.")
        return str(value).lower() == "true"
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        raise InputError(f"The reading option '{name}' is {value!r}.", "Give it a word or a number.")
    text = str(value) if name == "sheet" else str(value).strip()
    if name == "header_row":
        if text and not (text.isascii() and text.isdigit() and len(text) < 8):
            raise InputError(f"The reading option 'header_row' is '{text}'.", "Give the number of a row, from 1.")
        return int(text or 0)
    if text and name in CHOICES and text not in CHOICES[name]:
        raise InputError(f"The reading option '{name}' is '{text}'.", f"Use one of: {', '.join(CHOICES[name])}.")
    if name == "range":
        CellRange.parse(text)
    if text and name == "encoding":
        try:
            "a".encode(text).decode(text, "replace")
        except (LookupError, ValueError):
            raise InputError(f"'{text}' is not an encoding.", "Use a name such as utf-8 or cp1250.") from None
    return text
