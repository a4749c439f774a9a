"""Passing figures to methods that run in NumPy."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from exhibits.figures.formula import Expr

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Flags = NDArray[np.bool_]


def values_of(exprs: Iterable[Expr]) -> Floats:
    """Their values, with NaN for a blank. Name the expressions as inputs of the `Solved` that comes of them."""
    return np.array([expr.value for expr in exprs], dtype=np.float64)


def numbered(names: Iterable[str]) -> dict[str, int]:
    """Each name's position, in the order of first appearance."""
    return {name: number for number, name in enumerate(dict.fromkeys(names))}


def ratio_or(numerator: Floats, denominator: Floats, fallback: Floats | float) -> Floats:
    """The ratio where the denominator is positive, and the fallback elsewhere."""
    positive = denominator > 0
    return np.where(positive, numerator / np.where(positive, denominator, 1), fallback)
