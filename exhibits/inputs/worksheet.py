"""Worksheets: exhibits that the analyst defines, from pasted values and formulas."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any

from exhibits.figures.exhibit import Step
from exhibits.figures.findings import InputError
from exhibits.figures.formats import AMOUNT, CENTS, CHANGE, PERCENT, RATIO
from exhibits.figures.language import syntax
from exhibits.figures.serialization.keys import STEP
from exhibits.inputs.plausible import ERRATIC
from exhibits.inputs.schema import Field, Kind, TableSpec, code

WORKSHEET_PREFIX = "worksheet."
ROW_KEY = "row"
MOST_WORKSHEETS = 200
MOST_FIGURES = 100_000
FORMATS = {"amount": AMOUNT, "cents": CENTS, "ratio": RATIO, "percent": PERCENT, "change": CHANGE}
STEPS: Mapping[str, Step] = STEP.members

# A name is part of addresses and of a file's name, and a key heads a column of that file.
_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9_-]{0,59}")
_NAME_REMEDY = "Use up to 60 letters, digits, hyphens and underscores, and begin with a letter or a digit."


@dataclass(frozen=True)
class WorksheetColumn:
    """Without a ``formula``, its values are read from the worksheet's table. It may also have only a ``total``."""

    key: str
    label: str = ""
    format: str = "ratio"
    """One of `FORMATS`."""
    formula: str = ""
    total: str = ""
    """The formula of its figure in the row ``total``."""

    @property
    def heading(self) -> str:
        return self.label or self.key.replace("_", " ").capitalize()


@dataclass(frozen=True)
class Worksheet:
    """Making one that is not well formed raises `InputError`. Its values are the table named `exhibit_name`."""

    name: str
    title: str = ""
    columns: Sequence[WorksheetColumn] = ()
    rows: str = ""
    """The exhibit whose detail rows it takes. Without one, its rows are those of its table."""
    step: str = "adjustments"
    """Where it prints: one of `STEPS`."""
    coverage: str = ""
    note: str = ""

    def __post_init__(self) -> None:
        object.__setattr__(self, "columns", tuple(self.columns))
        if not isinstance(self.name, str) or not _NAME.fullmatch(self.name):
            raise InputError(f"{self.name!r:.80} cannot be the name of a worksheet.", _NAME_REMEDY)
        self._check_texts(self)
        object.__setattr__(self, "step", self._step_key())
        keys = [ROW_KEY]
        for column in self.columns:
            self._check_column(column, keys)
            keys.append(_spelling(column.key))

    def _error(self, message: str, remedy: str, column: str = "") -> InputError:
        return InputError(message, remedy, table=self.exhibit_name, column=column)

    def _check_texts(self, part: Worksheet | WorksheetColumn, column: str = "") -> None:
        for name, value in vars(part).items():
            if name != "columns" and not isinstance(value, str):
                raise self._error(f"'{name}' is {value!r:.80}, not text.", "Put it in quotes.", column)

    def _step_key(self) -> str:
        """A step may be given by its key or its heading."""
        for key, step in STEPS.items():
            if _spelling(self.step) in (_spelling(key), _spelling(step)):
                return key
        raise self._error(f"'{self.step}' is not a step of a review.", f"Use one of: {', '.join(STEPS)}.")

    def _check_column(self, column: WorksheetColumn, taken: list[str]) -> None:
        if not isinstance(column.key, str) or not _NAME.fullmatch(column.key):
            raise self._error(f"{column.key!r:.80} cannot be the key of a column.", _NAME_REMEDY)
        self._check_texts(column, column.key)
        if _spelling(column.key) in taken:
            raise self._error(f"There is already a column '{column.key}'.", "Give this one another key.", column.key)
        if column.format not in FORMATS:
            raise self._error(f"'{column.format}' is not a format.", f"Use one of: {', '.join(FORMATS)}.", column.key)
        try:
            for text in filter(None, (column.formula, column.total)):
                _check_formula(text)
        except InputError as error:
            raise InputError.of([replace(error.findings[0], table=self.exhibit_name, column=column.key)]) from None

    @property
    def exhibit_name(self) -> str:
        return WORKSHEET_PREFIX + self.name

    @property
    def heading(self) -> str:
        return self.title or self.name.replace("-", " ").capitalize()

    def table_spec(self) -> TableSpec:
        """The table of its row names and entered values."""
        table_fields = [code(ROW_KEY, "The name of the row.")]
        for column in self.columns:
            if not column.formula:
                format = FORMATS[column.format]
                entered = Field(column.key, Kind.NUMBER, f"{column.heading}.", format=format, plausible=ERRATIC)
                table_fields.append(replace(entered, optional=True))
        title, about = f"{self.heading}, entered values", "The rows and entered values of your own worksheet."
        return TableSpec(self.exhibit_name, title, about, tuple(table_fields), key=(ROW_KEY,), sparse=True)

    def figure_count(self, rows: int) -> int:
        """The most that it has, with this many detail rows."""
        return rows * len(self.columns) + sum(1 for column in self.columns if column.total)

    @classmethod
    def from_fields(cls, written: object) -> Worksheet:
        """From the fields of a worksheet as ``review.toml`` has them."""
        given = _known_fields(cls, written, "worksheet")
        where = {"table": f"{WORKSHEET_PREFIX}{given['name']}"}
        columns = given.get("columns", [])
        if not isinstance(columns, list | tuple):
            raise InputError("The columns are not a list.", "Head each with [[worksheets.columns]].", **where)
        given["columns"] = [
            WorksheetColumn(**_known_fields(WorksheetColumn, each, "column", **where)) for each in columns
        ]
        return cls(**given)

    def fields(self) -> dict[str, Any]:
        """As ``review.toml`` has them, without those that are empty."""
        written = _filled(self)
        written["columns"] = [_filled(column) for column in self.columns]
        return written


def _check_formula(text: str) -> None:
    computed = syntax.parse(text).computed
    if computed is not None:
        remedy = "Only a selection has a computed value to start from. Refer to another column instead."
        raise syntax.error_at(text, computed.at, "of a worksheet uses COMPUTED", remedy)


def _spelling(name: str) -> str:
    """Headers and file names are matched whatever their case and punctuation, so those cannot tell two apart."""
    return re.sub(r"[^a-z0-9]", "", name.lower())


def _known_fields(cls: type[Any], written: object, what: str, **where: Any) -> dict[str, Any]:
    known = [each.name for each in fields(cls)]
    if not isinstance(written, Mapping) or known[0] not in written:
        raise InputError(f"A {what} lacks its '{known[0]}'.", "Add it.", **where)
    for name in written:
        if name not in known:
            raise InputError(f"A {what} has no field '{name}'.", f"Use only: {', '.join(known)}.", **where)
    return dict(written)


def _filled(part: Worksheet | WorksheetColumn) -> dict[str, Any]:
    return {name: value for name, value in vars(part).items() if value}


def check_worksheets(worksheets: Sequence[Worksheet]) -> None:
    """Raise `InputError` if there are too many, or two share a name."""
    if len(worksheets) > MOST_WORKSHEETS:
        message = f"The review has {len(worksheets):,} worksheets, and the limit is {MOST_WORKSHEETS}."
        remedy = "Remove some, or join those that have the same rows."
        raise InputError(message, remedy, code="formula-limit", table=worksheets[MOST_WORKSHEETS].exhibit_name)
    names = set()
    for worksheet in worksheets:
        if _spelling(worksheet.name) in names:
            message = f"There is already a worksheet named '{worksheet.name}'."
            raise InputError(message, "Give this one another name.", table=worksheet.exhibit_name)
        names.add(_spelling(worksheet.name))


def check_figure_count(sizes: Iterable[tuple[Worksheet, int]]) -> None:
    """Raise `InputError` if worksheets with these numbers of detail rows have too many figures."""
    count = 0
    for worksheet, rows in sizes:
        count += worksheet.figure_count(rows)
        if count > MOST_FIGURES:
            raise InputError(
                f"With '{worksheet.heading}' the worksheets have {count:,} figures, and the limit is {MOST_FIGURES:,}.",
                "Leave out rows or columns, or add up rows that belong together.",
                code="formula-limit",
                table=worksheet.exhibit_name,
            )
