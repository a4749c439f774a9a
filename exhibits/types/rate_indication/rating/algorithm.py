"""The rating algorithm: rate = max(minimum premium, base rate × factor + expense fee).

The factor is the product of the variables' factors, but the variables of an additive group enter it together, as
1 + Σ (factor − 1). `Manual` rates one risk on figures, and `Tariff` rates many at once on their values.
"""

import operator
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import reduce
from typing import TypeVar

import numpy as np

from exhibits.figures import functions as fn
from exhibits.figures.findings import InputError
from exhibits.figures.formula import ONE, Expr
from exhibits.inputs.calculation import Calculation
from exhibits.methods.support.arrays import Floats, values_of
from exhibits.types.rate_indication.rating.levels import Classes, Positions, read_classes

Factors = Mapping[str, Mapping[str, Expr]]
"""By variable and level."""
_Number = TypeVar("_Number", Expr, Floats)
_GROUP_REMEDY = "Enter a 5% discount as 0.95, and check which variables share the 'additive_group'."
_CRUMB = 1e-12  # discounts that add up to exactly 100% leave this much in floating point


def _terms(factors: Mapping[str, _Number], groups: Mapping[str, str]) -> dict[tuple[str, str], _Number]:
    """What is multiplied: each additive group under (its name, ""), and each other variable under ("", its name)."""
    terms: dict[tuple[str, str], _Number] = {}
    for variable, factor in factors.items():
        key = (groups[variable], "") if variable in groups else ("", variable)
        terms[key] = terms[key] + (factor - 1) if key in terms else factor
    return terms


def _not_positive(group: str, levels: Mapping[str, str], groups: Mapping[str, str]) -> str:
    own = ", ".join(f"{variable} '{level}'" for variable, level in levels.items() if groups.get(variable) == group)
    return f"The discounts of the additive group '{group}' come to 100% or more for {own}."


@dataclass(frozen=True)
class Tariff:
    """A manual's values. They are plain, so a reduction can take them."""

    classes: Classes
    factors: dict[str, Floats]
    """By variable, in the order of its levels."""
    groups: dict[str, str]
    base_rate: float
    fee: float
    minimum: float

    def factor(self, positions: Positions, count: int) -> Floats:
        """Of each of ``count`` rows, whose levels `Classes.classify` gives."""
        product = np.ones(count)
        own = {variable: factors[positions[variable]] for variable, factors in self.factors.items()}
        for (group, _), term in _terms(own, self.groups).items():
            if group and (term <= _CRUMB).any():
                levels = self.classes.named(positions, int(term.argmin()))
                raise InputError(_not_positive(group, levels, self.groups), _GROUP_REMEDY, table="rating_factors")
            product *= term
        return product

    def rate(self, positions: Positions, count: int) -> Floats:
        return np.maximum(self.minimum, self.base_rate * self.factor(positions, count) + self.fee)


@dataclass(frozen=True)
class Manual:
    """A segment's rates. For proposed ones, use `dataclasses.replace` on those in force."""

    classes: Classes
    factors: Factors
    groups: dict[str, str]
    """For each variable that is in an additive group, the group's name."""
    base_rate: Expr | None
    """Where there is none, 1 stands in for it."""
    fee: Expr | None
    minimum: Expr | None

    def factor(self, levels: Mapping[str, str], without: Collection[str] = ()) -> Expr:
        """Of a risk that has these levels, by variable."""
        terms = self._terms(levels, without)
        return reduce(operator.mul, terms.values()) if terms else ONE

    def rate(self, levels: Mapping[str, str]) -> Expr:
        return self.rate_at(self.factor(levels))

    def rate_at(self, factor: Expr) -> Expr:
        """The rate of a risk whose factor is known."""
        rate = factor if self.base_rate is None else self.base_rate * factor
        if self.fee is not None:
            rate += self.fee
        return rate if self.minimum is None else fn.greater(self.minimum, rate)

    def check(self, calc: Calculation, levels: Mapping[str, str]) -> None:
        """Stop with an error unless each additive group leaves a risk with these levels a positive factor."""
        if not self.groups:
            return
        for (group, _), term in self._terms(levels, ()).items():
            if group:
                message = _not_positive(group, levels, self.groups)
                calc.require(term > _CRUMB, message, _GROUP_REMEDY, table="rating_factors")

    def figures(self) -> tuple[Expr, ...]:
        """The inputs of whatever is solved from `tariff`."""
        amounts = [amount for amount in (self.base_rate, self.fee, self.minimum) if amount is not None]
        return (*amounts, *(factor for by_level in self.factors.values() for factor in by_level.values()))

    def tariff(self) -> Tariff:
        factors = {}
        for variable, levels in self.classes.levels.items():
            factors[variable] = values_of(self.factors[variable][level] for level in levels)
        base_rate, fee, minimum = _value(self.base_rate, 1), _value(self.fee, 0), _value(self.minimum, 0)
        return Tariff(self.classes, factors, self.groups, base_rate, fee, minimum)

    def _terms(self, levels: Mapping[str, str], without: Collection[str]) -> dict[tuple[str, str], Expr]:
        own = {}
        for variable, by_level in self.factors.items():
            if variable not in without:
                own[variable] = by_level[levels[variable]]
        return _terms(own, self.groups)


def _value(amount: Expr | None, otherwise: float) -> float:
    return otherwise if amount is None or amount.value is None else amount.value


def read_manual(calc: Calculation, segment: str) -> Manual:
    """The manual in force. A segment without rating factors has a manual with no variables."""
    assumptions = calc.assumptions
    factors: dict[str, dict[str, Expr]] = {}
    for row in calc.rows_of("rating_factors", segment):
        factors.setdefault(row.text("variable"), {})[row.text("level")] = row["current"]
    groups = {}
    for variable in factors:
        if group := assumptions.optional("additive_group", f"{segment}.{variable}"):
            groups[variable] = group
    base_rate = assumptions.optional_number("base_rate", segment)
    fee = assumptions.optional_number("expense_fee", segment)
    minimum = assumptions.optional_number("minimum_premium", segment)
    if base_rate is None and (fee is not None or minimum is not None):
        raise assumptions.missing("base_rate", segment)
    return Manual(read_classes(calc, segment), factors, groups, base_rate, fee, minimum)
