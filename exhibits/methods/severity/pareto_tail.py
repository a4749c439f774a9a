"""A Pareto tail in place of the thin experience of the highest layers."""

import math

from exhibits.figures import functions as fn
from exhibits.figures.formula import Expr


def endings(at_risk: Expr, csp: Expr) -> Expr:
    """The claims that end in a layer. The Pareto shape is their sum over the sum of `log_exposure`."""
    return at_risk * (1 - csp)


def log_exposure(at_risk: Expr, csp: Expr, bottom: float, top: float) -> Expr:
    """The mean number of claims still running in a layer, times its width on a logarithmic scale."""
    return at_risk * (1 + csp) / 2 * math.log(top / bottom)


def pareto_csp(shape: Expr, bottom: float, top: float) -> Expr:
    """The chance that a claim which reaches the bottom of a layer reaches its top."""
    return (top / bottom) ** -shape


def pareto_cost(shape: Expr, bottom: float, top: float) -> Expr:
    """The mean loss in a layer of a claim that reaches it.

    >>> from exhibits.figures.formula import Constant
    >>> [round(pareto_cost(Constant(shape), 100, 200).value, 4) for shape in (1, 2)]
    [69.3147, 50.0]
    """
    ratio = top / bottom
    return bottom * fn.when(fn.equal(shape, 1), math.log(ratio), (ratio ** (1 - shape) - 1) / (1 - shape))
