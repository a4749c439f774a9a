"""Minimum bias: a factor for each level of any number of variables, whose products fit the cells' ratios.

Summing over a level's cells, with W their weights, r their ratios and o the product of their other factors::

    bailey          x = Σ W r / Σ W o
    least-squares   x = Σ W² r o / Σ W² o²

The start and the order of the sweeps decide how the overall scale divides between the variables.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from exhibits.figures.ledger import Ledger
from exhibits.methods.support.arrays import Floats

Codes = NDArray[np.integer]
Method = Literal["bailey", "least-squares"]

MAX_SWEEPS = 10_000
_SETTLED, _ACCEPTABLE = 1e-12, 1e-6


@dataclass(frozen=True)
class Variable:
    """Each row's level, as a number from 0, and how many levels there are."""

    codes: Codes
    levels: int

    def sum(self, amounts: Floats) -> Floats:
        return np.bincount(self.codes, amounts, self.levels).astype(np.float64, copy=False)


@dataclass(frozen=True)
class Fit:
    factors: list[Floats]
    """For each variable, by level."""
    last_move: float

    @property
    def converged(self) -> bool:
        return self.last_move <= _ACCEPTABLE

    def warn_unless_converged(self, ledger: Ledger, what: str) -> None:
        if not self.converged:
            ledger.warn(
                f"The minimum bias fit of {what} had not settled after {MAX_SWEEPS:,} sweeps.",
                "Look for levels that share no cells with the rest, and combine them or select their relativities.",
                code="not-converged",
            )


def fit(variables: Sequence[Variable], weights: Floats, ratios: Floats, method: Method = "bailey") -> Fit:
    """Fit rows of weights and ratios. Rows may repeat a cell.

    >>> sex, zone = Variable(np.array([0, 0, 1, 1]), 2), Variable(np.array([0, 1, 0, 1]), 2)
    >>> x, y = fit([sex, zone], np.ones(4), np.array([1.0, 3.0, 2.0, 6.0])).factors
    >>> float(round(x[1] / x[0], 9)), float(round(y[1] / y[0], 9))
    (2.0, 3.0)
    """
    with np.errstate(all="ignore"):  # an overflow ends as a factor that is not finite
        amounts = [weights, weights * ratios]
        if method == "least-squares":
            amounts += [weights * amount for amount in amounts]
    cells, (weight, weighted, *squared) = _by_cell(variables, amounts)
    margins = [variable.sum(weighted) for variable in cells]
    return _sweep(cells, weight, margins, (squared[0], squared[1]) if squared else None)


def fit_to_margins(variables: Sequence[Variable], weights: Floats, margins: Sequence[Floats]) -> Fit:
    """Bailey's form from each level's total alone. The margins are scaled to the total weight."""
    scaled = []
    for variable, margin in zip(variables, margins, strict=True):
        weighted = np.where(variable.sum(weights) > 0, margin, 0.0)
        scaled.append(weighted * (weights.sum() / weighted.sum()) if weighted.sum() else weighted)
    return _sweep(variables, weights, scaled, None)


def normalized(factors: Floats, weights: Floats) -> Floats:
    """Factors over their weighted mean, or over their plain mean if there is no weight."""
    mean = float(np.average(factors, weights=weights) if weights.sum() else factors.mean())
    return factors / mean if mean else np.full_like(factors, np.nan)


def _by_cell(variables: Sequence[Variable], amounts: list[Floats]) -> tuple[Sequence[Variable], list[Floats]]:
    """Add up the rows of each cell once, so that a sweep costs by cells and not by rows."""
    shape = tuple(variable.levels for variable in variables)
    if math.prod(shape) >= len(amounts[0]):
        return variables, amounts
    cell = Variable(np.ravel_multi_index([variable.codes for variable in variables], shape), math.prod(shape))
    codes = np.indices(shape).reshape(len(shape), -1)
    return [Variable(*pair) for pair in zip(codes, shape, strict=True)], [cell.sum(amount) for amount in amounts]


def _sweep(
    variables: Sequence[Variable], weights: Floats, margins: Sequence[Floats], squared: tuple[Floats, Floats] | None
) -> Fit:
    """``squared`` holds W² and W² r for least squares. The last variable goes first, and then the others in order."""
    factors = [_quotient(margin, variable.sum(weights)) for variable, margin in zip(variables, margins, strict=True)]
    order = [len(variables) - 1, *range(len(variables) - 1)]
    move = math.inf
    with np.errstate(all="ignore"):
        for _ in range(MAX_SWEEPS):
            before = np.concatenate(factors)
            for index in order:
                variable, others = variables[index], np.ones_like(weights)
                for other in order:
                    if other != index:
                        others *= factors[other][variables[other].codes]
                if squared is None:
                    factors[index] = _quotient(margins[index], variable.sum(weights * others))
                else:
                    factors[index] = _quotient(variable.sum(squared[1] * others), variable.sum(squared[0] * others**2))
            move = float(np.abs(np.concatenate(factors) - before).max(initial=0))
            if move < _SETTLED or not math.isfinite(move):
                break
    return Fit(factors, move)


def _quotient(numerator: Floats, denominator: Floats) -> Floats:
    """1 where the denominator is 0."""
    quotient: Floats = np.divide(numerator, denominator, out=np.ones_like(numerator), where=denominator != 0)
    return quotient
