"""Minimum bias over cells of figures: named levels go in, and relativities that know their inputs come out."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from exhibits.figures.figure import figures_in
from exhibits.figures.formula import Expr, Solved
from exhibits.figures.ledger import Ledger
from exhibits.methods.relativities import minimum_bias
from exhibits.methods.relativities.aliasing import warn_of_aliasing
from exhibits.methods.support.arrays import Floats, numbered, values_of

_DESCRIPTIONS = {
    "bailey": "minimum bias fit by Bailey's method",
    "least-squares": "minimum bias fit by least squares",
}


@dataclass(frozen=True)
class RatingCell:
    """A cell's level of each variable, its weight, and the ratio that the product of its relativities should fit."""

    levels: Mapping[str, str]
    weight: Expr
    ratio: Expr


@dataclass(frozen=True)
class MinimumBiasFit:
    relativities: Mapping[tuple[str, str], Expr]
    """By variable and level."""
    _fit: minimum_bias.Fit
    _variables: Mapping[str, minimum_bias.Variable]
    _weights: Floats

    def warn_unless_converged(self, calc: Ledger, what: str) -> None:
        """Warn unless the fit has settled, on an answer that is the only one."""
        self._fit.warn_unless_converged(calc, what)
        warn_of_aliasing(calc, what, self._variables, self._weights)


def fit_minimum_bias(
    levels: Mapping[str, Sequence[str]],
    cells: Sequence[RatingCell],
    method: minimum_bias.Method = "bailey",
    *,
    scale: float = 1.0,
    normalize: bool = False,
) -> MinimumBiasFit:
    """Fit a relativity for each of the ``levels`` of each variable. `minimum_bias` gives the formulas.

    Every ratio is first multiplied by ``scale``. With ``normalize``, each variable's relativities are then divided by
    their mean, weighted as the cells are.
    """
    description = _DESCRIPTIONS[method]
    weights = [cell.weight for cell in cells]
    ratios = [cell.ratio for cell in cells]
    variables = {name: _variable(name, levels[name], cells) for name in levels}

    weight_values = values_of(weights)
    fit = minimum_bias.fit(list(variables.values()), weight_values, values_of(ratios) * scale, method)

    # Every relativity depends on every cell, so all of them name the same inputs.
    inputs = tuple(figures_in([*weights, *ratios]))
    relativities: dict[tuple[str, str], Expr] = {}
    for name, fitted in zip(variables, fit.factors, strict=True):
        factors = fitted
        if normalize:
            factors = minimum_bias.normalized(fitted, variables[name].sum(weight_values))
        for level, factor in zip(levels[name], factors.tolist(), strict=True):
            relativities[name, level] = Solved(factor, description, inputs)
    return MinimumBiasFit(relativities, fit, variables, weight_values)


def _variable(name: str, levels: Sequence[str], cells: Sequence[RatingCell]) -> minimum_bias.Variable:
    positions = numbered(levels)
    codes = [positions[cell.levels[name]] for cell in cells]
    return minimum_bias.Variable(np.array(codes), len(levels))
