"""Declarations of assumptions: the constants and options of the methods."""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Any

from exhibits.figures.findings import InputError
from exhibits.figures.formats import GENERAL, Format
from exhibits.figures.operations import evaluate
from exhibits.figures.selection import is_finite_number
from exhibits.inputs.plausible import Plausible
from exhibits.inputs.schema import ANY, Bounds

ALL = "all"


class Takes(StrEnum):
    """The kind of value that an assumption takes, given as ``Assumption(..., takes=Takes.DATE)``.

    It settles how a typed value is read and checked. The plural members are lists of the singular ones. Each member's
    text completes the remedy for a value of the wrong kind: "Make it a whole number."
    """

    NUMBER = "a number"
    WHOLE = "a whole number"
    DATE = "a date such as 2019-02-01"
    TEXT = "text"
    BOOLEAN = "true or false"
    NUMBERS = "a list of numbers"
    WHOLES = "a list of whole numbers"
    TEXTS = "a list of names"
    DATES = "a list of dates such as 2019-12-31"


ITEM_OF = {Takes.NUMBERS: Takes.NUMBER, Takes.WHOLES: Takes.WHOLE, Takes.TEXTS: Takes.TEXT, Takes.DATES: Takes.DATE}


@dataclass(frozen=True)
class Assumption:
    name: str
    label: str
    help: str
    takes: Takes = Takes.NUMBER
    default: Any = None
    bounds: Bounds = ANY
    choices: tuple[str, ...] = ()
    """For text, the only words allowed; for numbers, words that may stand in their place."""
    on: tuple[str, ...] = ("segment",)
    """The data columns whose values are the usual keys, besides ``all``. Empty: it is read on ``all`` alone."""
    group: str = "General"
    """Its heading in a form, and its step when a change in the indication is traced to causes."""
    format: Format = GENERAL
    if_unset: str = ""
    """For a default that only stands in for a missing input, what follows from it: "losses are not trended". The
    review then warns while a filed figure rests on the default, until the analyst sets a value."""
    plausible: Plausible | None = None
    """The range in which a number passes without a check."""
    or_single: bool = False
    """For a list: one item may stand in its place, and is then kept apart from a list of one."""
    revised_at: str = ""
    """For one that describes the last revision or what is in force: the address, with ``*`` for the key, of the
    figures that the next review takes it from."""

    @property
    def is_year(self) -> bool:
        """A calendar year, which moves on with the dates when a review is rolled forward."""
        return self.takes == Takes.WHOLE and self.name.endswith("_year")

    @property
    def expected(self) -> str:
        """What it takes, in words."""
        if self.or_single:
            return f"{replace(self, takes=ITEM_OF[self.takes], or_single=False).expected}, or a list of them"
        words = ", ".join(f"'{choice}'" for choice in self.choices)
        if self.choices and self.takes in (Takes.TEXT, Takes.TEXTS):
            return f"one of {words}" if self.takes == Takes.TEXT else f"a list drawn from {words}"
        return " ".join(part for part in (self.takes, str(self.bounds), words and f"or {words}") if part)

    def check(self, value: object, key: str = ALL) -> Any:
        """The value as the engine holds it, or `InputError`. A date may come as ISO text, as it does in JSON."""
        try:
            if self.takes != Takes.TEXTS and isinstance(value, str) and value in self.choices:
                return value
            if self.takes not in ITEM_OF:
                return self._item(self.takes, value)
            if self.or_single and not isinstance(value, list | tuple):
                return self._item(ITEM_OF[self.takes], value)
            if not isinstance(value, list | tuple):
                raise ValueError(value)
            return [self._item(ITEM_OF[self.takes], item) for item in value]
        except ValueError:
            raise InputError(
                f"The assumption '{self.name}' under '{key}' is {value!r}.",
                f"Make it {self.expected}.",
                table="assumptions",
                column=self.name,
            ) from None

    def _item(self, takes: Takes, value: Any) -> Any:
        if takes == Takes.DATE:
            value = dt.date.fromisoformat(value) if isinstance(value, str) else value
            if isinstance(value, dt.datetime) and value.time() == dt.time():
                return value.date()
            fits = type(value) is dt.date and 1800 < value.year < 2300
        elif takes == Takes.BOOLEAN:
            fits = isinstance(value, bool)
        elif takes == Takes.TEXT:
            fits = isinstance(value, str) and (not self.choices or value in self.choices)
        else:
            fits = is_finite_number(value) and (takes == Takes.NUMBER or value == int(value))
            fits = fits and all(evaluate(operator, [value, limit]) for operator, limit in self.bounds.limits())
        if not fits:
            raise ValueError(value)
        return int(value) if takes == Takes.WHOLE else value


NAME = Assumption("name", "Display name", "What the exhibits call this key.", Takes.TEXT)
YEAR_END_MONTH = Assumption(
    "year_end_month",
    "Month that years end in",
    "From 1 to 12. It dates a period that is written as a year alone, and sorts transactions into accident years.",
    Takes.WHOLE,
    12,
    Bounds(at_least=1, at_most=12),
    group="Dates",
)
