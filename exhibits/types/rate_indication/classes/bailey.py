"""Bailey's minimum bias over some of a plan's variables."""

import numpy as np

from exhibits.figures.formula import Solved
from exhibits.methods.relativities import minimum_bias
from exhibits.methods.support.arrays import values_of
from exhibits.types.rate_indication.classes.plan import Plan
from exhibits.types.rate_indication.rating.algorithm import Factors
from exhibits.types.rate_indication.segment import Book


def bailey_relativities(book: Book, plan: Plan, variables: list[str]) -> Factors:
    """One fit over these variables, with the others held at their current factors."""
    if not variables:
        return {}
    weights = values_of(cell.exposures * plan.manual.factor(cell.levels, without=variables) for cell in plan.cells)
    losses = values_of(cell.row["losses"] for cell in plan.cells)
    losses[np.isnan(losses)] = 0
    # Ratios around 1 let the fit's absolute tolerance mean the same for any currency.
    ratios = losses / weights * (weights.sum() / losses.sum())
    fit = book.calc.reduce(minimum_bias.fit, [plan.coded(variable) for variable in variables], weights, ratios)
    fit.warn_unless_converged(book.calc, f"'{book.key}'")

    amounts = [amount for cell in plan.cells for amount in (cell.exposures, cell.row["losses"])]
    inputs = (*amounts, *plan.factors_but(variables))
    relativities = {}
    for variable, factors in zip(variables, fit.factors, strict=True):
        pairs = zip(plan.manual.classes.levels[variable], factors.tolist(), strict=True)
        relativities[variable] = {level: Solved(factor, "Bailey's minimum bias", inputs) for level, factor in pairs}
    return relativities
