"""Selections: an analyst's judgment on a computed figure."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict, dataclass, field, replace
from typing import Any, NamedTuple

from exhibits.figures.address import address_of, parts_of
from exhibits.figures.findings import InputError
from exhibits.figures.formula import ZERO, Constant, Expr
from exhibits.figures.functions import greater, lesser
from exhibits.figures.language.syntax import parse

VALUE, CAP, EXCLUDE, NO_CHANGE = "value", "cap", "exclude", "no-change"
FORMULA = "formula"
_FIELDS_OF_KIND = {VALUE: ("value",), CAP: ("min", "max"), EXCLUDE: (), NO_CHANGE: (), FORMULA: ()}
KINDS = tuple(_FIELDS_OF_KIND)
REPLACING = (VALUE, FORMULA, NO_CHANGE)
"""The kinds that put something in the place of the computed value."""
EVERY_ROW = EVERY_COLUMN = "*"


@dataclass(frozen=True)
class Selection:
    """One judgment on the figure at an address. Making one whose fields do not fit its kind raises `InputError`."""

    figure: str
    kind: str
    value: float | None = None
    min: float | None = None
    max: float | None = None
    reason: str = ""
    after_rounding: bool = False
    """For a cap on a change: whether the loss costs, rates or factors under it are rounded so as to stay within it."""
    formula: str | None = None
    """For the kind ``formula``: its text, such as ``{@/average-3/@}``."""

    def __post_init__(self) -> None:
        if not isinstance(self.figure, str) or self.figure.count("/") < 2:
            raise InputError(f"'{self.figure}' is not a figure's address.", "Write it as exhibit/row/column.")
        object.__setattr__(self, "figure", address_of(*parts_of(self.figure)))  # one spelling for a slash in a code
        if self.kind not in KINDS:
            raise self._error(f"'{self.kind}' is not a kind of selection.", f"Use one of: {', '.join(KINDS)}.")
        if not isinstance(self.reason, str):
            raise self._error("The reason is not text.", "Put it in quotes.")
        if not isinstance(self.after_rounding, bool):
            raise self._error(f"'after_rounding' is {self.after_rounding!r}.", "Write true or false.")
        if self.after_rounding and self.kind != CAP:
            raise self._error(f"A selection of kind '{self.kind}' takes no 'after_rounding'.", "Remove that field.")
        self._check_numbers()
        self._check_formula()

    def _check_formula(self) -> None:
        if self.kind != FORMULA:
            if self.formula is not None:
                raise self._error(f"A selection of kind '{self.kind}' takes no 'formula'.", "Remove that field.")
            return
        if not isinstance(self.formula, str):
            raise self._error("A selection of kind 'formula' needs a formula.", "Give formula, as text in quotes.")
        try:
            parse(self.formula)
        except InputError as error:
            raise InputError.of(replace(finding, figure=self.figure) for finding in error.findings) from None

    @property
    def reads_computed(self) -> bool:
        """Whether this is a formula that uses the value that the figure had before it."""
        return self.formula is not None and parse(self.formula).computed is not None

    def _check_numbers(self) -> None:
        allowed = _FIELDS_OF_KIND[self.kind]
        given = {name: getattr(self, name) for name in ("value", "min", "max") if getattr(self, name) is not None}
        for name, number in given.items():
            if name not in allowed:
                raise self._error(f"A selection of kind '{self.kind}' takes no '{name}'.", "Remove that field.")
            if not is_finite_number(number):
                raise self._error(f"'{name}' is {number!r}, not a number.", "Write a plain number: 5% is 0.05.")
        if allowed and not given:
            raise self._error(f"A selection of kind '{self.kind}' needs a number.", f"Give {' or '.join(allowed)}.")
        if self.min is not None and self.max is not None and self.min > self.max:
            raise self._error(f"The cap's min, {self.min:g}, is above its max, {self.max:g}.", "Swap or correct them.")

    def _error(self, message: str, remedy: str) -> InputError:
        return InputError(message, remedy, figure=self.figure)

    @classmethod
    def from_fields(cls, fields: Mapping[str, Any]) -> Selection:
        """From the fields of a selection as ``review.toml`` has them."""
        known = cls.__dataclass_fields__
        if unknown := [name for name in fields if name not in known]:
            raise InputError(f"A selection has no field '{unknown[0]}'.", f"Use only: {', '.join(known)}.")
        if missing := [name for name in ("figure", "kind") if name not in fields]:
            raise InputError(f"A selection lacks its '{missing[0]}'.", "Add it.")
        return cls(**fields)

    def fields(self) -> dict[str, Any]:
        """As ``review.toml`` has them, without those that are not set."""
        return {name: value for name, value in asdict(self).items() if value is not None and value is not False}


@dataclass(frozen=True, kw_only=True)
class PlacedFormula(Selection):
    """A formula selection at one figure, with its references looked up. Only in this form can it be applied."""

    written: Selection
    build: Callable[[Expr], Expr] = field(compare=False)
    """Gives the formula's expression, from the one that COMPUTED stands for."""

    @classmethod
    def of(cls, written: Selection, build: Callable[[Expr], Expr]) -> PlacedFormula:
        return cls(
            written.figure, FORMULA, reason=written.reason, formula=written.formula, written=written, build=build
        )


def as_written(selection: Selection) -> Selection:
    return selection.written if isinstance(selection, PlacedFormula) else selection


def takes_the_place_of(new_kind: str, old_kind: str) -> bool:
    """Whether a new selection replaces one at the same address: a cap a cap, and any of `REPLACING` another."""
    return new_kind == old_kind or (new_kind in REPLACING and old_kind in REPLACING)


def is_finite_number(value: object) -> bool:
    return (
        isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e300 and not math.isnan(value)
    )


class Limits(NamedTuple):
    """The least and the most that caps allow; None where they set no limit."""

    least: float | None = None
    most: float | None = None


def limits_of(selections: Iterable[Selection], *, after_rounding: bool = False) -> Limits:
    """The limits that stand once selections have applied in order: of all caps, or of those that hold after rounding.

    A value, a formula or an N.C. is an exception to the caps before it, and a later cap overrules an earlier one.

    >>> caps = [Selection("a/b/c", CAP, min=-0.1, max=0.2), Selection("a/b/c", CAP, max=0.15)]
    >>> limits_of(caps)
    Limits(least=-0.1, most=0.15)
    """
    least, most = -math.inf, math.inf
    for selection in selections:
        if selection.kind in REPLACING:
            least, most = -math.inf, math.inf
        elif selection.kind == CAP:
            low = -math.inf if selection.min is None else selection.min
            high = math.inf if selection.max is None else selection.max
            if most < low:
                most = math.inf
            if least > high:
                least = -math.inf
            if selection.after_rounding or not after_rounding:
                least, most = max(least, low), min(most, high)
    return Limits(least if math.isfinite(least) else None, most if math.isfinite(most) else None)


class Outcome(NamedTuple):
    """What selections make of a formula."""

    final: Expr
    excluded: bool
    frozen: bool


def apply_selections(formula: Expr, selections: Iterable[Selection]) -> Outcome:
    """Apply selections in order. The result is not rounded again.

    >>> cap = Selection("summary/total/selected_change", CAP, max=0.35)
    >>> apply_selections(Constant(0.673), [cap]).final.value
    0.35
    """
    final, excluded, frozen = formula, False, False
    for selection in selections:
        if selection.kind == VALUE:
            final, frozen = Constant(selection.value), False
        elif selection.kind == FORMULA:
            if not isinstance(selection, PlacedFormula):
                raise TypeError("Take a formula selection from Ledger.selections_on, which looks up its references.")
            final, frozen = selection.build(final), False
        elif selection.kind == NO_CHANGE:
            final, frozen = ZERO, True
        elif selection.kind == EXCLUDE:
            excluded = True
        else:
            if selection.min is not None:
                final = greater(final, selection.min)
            if selection.max is not None:
                final = lesser(final, selection.max)
            frozen = frozen and final.value == 0
    return Outcome(ZERO if frozen else final, excluded, frozen)
