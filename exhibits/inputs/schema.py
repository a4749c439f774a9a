"""Declarations of input tables. Readers, upload pages and the blank workbook follow from them."""

from __future__ import annotations

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import TYPE_CHECKING

from exhibits.figures.formats import GENERAL, Format
from exhibits.inputs.plausible import Neighbors, Plausible

if TYPE_CHECKING:
    import pandas as pd

    from exhibits.figures.result import Result
    from exhibits.inputs.review import Review


class Kind(StrEnum):
    """What a column holds. The comments give its type in a table's frame."""

    CODE = "code"  # category: a name that addresses use
    TEXT = "text"  # str
    DATE = "date"  # datetime64
    PERIOD_END = "period end"  # datetime64: the last day of a period, which a bare year or quarter can stand for
    WHOLE = "whole number"  # float64, so that an empty cell is NaN
    NUMBER = "number"  # float64


@dataclass(frozen=True)
class Bounds:
    """The range that a number must lie in."""

    at_least: float | None = None
    above: float | None = None
    at_most: float | None = None
    below: float | None = None

    def limits(self) -> list[tuple[str, float]]:
        """Each comparison that must hold, as an operator and a number."""
        limits = ((">=", self.at_least), (">", self.above), ("<=", self.at_most), ("<", self.below))
        return [(operator, limit) for operator, limit in limits if limit is not None]

    def __str__(self) -> str:
        words = {">=": "at least", ">": "above", "<=": "at most", "<": "below"}
        return " and ".join(f"{words[operator]} {limit:,.12g}" for operator, limit in self.limits())


ANY = Bounds()
POSITIVE = Bounds(above=0)
NOT_NEGATIVE = Bounds(at_least=0)
SHARE = Bounds(at_least=0, at_most=1)
A_CHANGE = Bounds(above=-1)


@dataclass(frozen=True)
class Field:
    """A column of an input table."""

    name: str
    kind: Kind
    help: str
    blank: bool = False
    """Its cells may be empty."""
    optional: bool = False
    """Its cells may be empty, and the file may lack it."""
    bounds: Bounds = ANY
    choices: tuple[str, ...] = ()
    format: Format = GENERAL
    refers_to: str = ""
    """For a code that other tables have under another heading, that heading: a ``base`` is a ``segment``."""
    plausible: Plausible | Neighbors | None = None
    """What a number must be like to pass without a check."""
    if_empty: str = ""
    """For an optional code in the key: the one that an empty cell stands for. Rows are named without it."""

    @property
    def may_be_empty(self) -> bool:
        return self.blank or self.optional

    @property
    def is_numeric(self) -> bool:
        return self.kind in (Kind.WHOLE, Kind.NUMBER)

    @property
    def label(self) -> str:
        return self.name.replace("_", " ").capitalize()


@dataclass(frozen=True)
class TableSpec:
    name: str
    title: str
    help: str
    fields: tuple[Field, ...]
    key: tuple[str, ...] = ()
    """The columns that tell rows apart. Without any, rows may repeat and are numbered from 1."""
    required: bool = False
    records: bool = False
    """Rows are single claims, policies or exposures. There may be millions, so they never become figures."""
    open_columns: bool = False
    """Undeclared columns are kept, as codes: one for each rating variable. They join the key, if there is one."""
    wide: tuple[str, str] | None = None
    """For a triangle: the column whose values can head the columns of a wide layout, and the one that fills them."""
    sparse: bool = False
    """It has rows for only some codes, and may add its own, so reading does not compare them with other tables'."""
    multistate: bool = False
    """It is the same in every state, so it goes along when a review is copied to another."""

    adopts: tuple[str, str] | None = None
    """If a filed review's manual page can fill it: the column that names the page's rows, and the one to fill."""
    from_filed: Callable[[Review, Result], pd.DataFrame] | None = None
    """If a review's filed pages can fill it in the next review: the function that gives its rows, which may be none."""

    balances: tuple[str, ...] = ()
    """For triangles: the codes of those that hold a balance, as case reserves do, and not a total so far."""
    holds_ratios: bool = False
    """For triangles: their cells are link ratios, and not amounts."""

    or_variables: tuple[str, ...] = ()
    """With open columns: optional ones whose names a rating variable may have. Holding levels, they are open ones."""

    def without(self, names: Collection[str]) -> TableSpec:
        fields = tuple(field for field in self.fields if field.name not in names)
        return replace(self, fields=fields, key=tuple(name for name in self.key if name not in names))

    def field(self, name: str) -> Field | None:
        return next((field for field in self.fields if field.name == name), None)


def code(
    name: str,
    help: str,
    *,
    blank: bool = False,
    optional: bool = False,
    choices: tuple[str, ...] = (),
    refers_to: str = "",
) -> Field:
    return Field(name, Kind.CODE, help, blank, optional, choices=choices, refers_to=refers_to)


def number(
    name: str,
    help: str,
    bounds: Bounds = ANY,
    *,
    blank: bool = False,
    optional: bool = False,
    plausible: Plausible | Neighbors | None = None,
) -> Field:
    return Field(name, Kind.NUMBER, help, blank, optional, bounds, plausible=plausible)


def whole(name: str, help: str, bounds: Bounds = ANY, *, blank: bool = False, optional: bool = False) -> Field:
    return Field(name, Kind.WHOLE, help, blank, optional, bounds)


def period_end(help: str = "The last day of the twelve-month period.", name: str = "period_end") -> Field:
    return Field(name, Kind.PERIOD_END, help)


SEGMENT = code("segment", "The segment that the row belongs to.")
DISPLAY_NAME = Field("name", Kind.TEXT, "What to call it on the exhibits.", optional=True)
