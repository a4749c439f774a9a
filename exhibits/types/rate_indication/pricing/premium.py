"""The premium of a plan's cells under a manual, and the base rate that gives a wanted premium."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from exhibits.figures import functions as fn
from exhibits.figures.formula import ONE, ZERO, Expr, Solved
from exhibits.methods.support.arrays import Floats, values_of
from exhibits.types.rate_indication.classes.plan import Cell, Plan
from exhibits.types.rate_indication.rating.algorithm import Manual


@dataclass(frozen=True)
class Premium:
    """Make one with `rate_plan`."""

    manual: Manual
    rated: str
    """The cells' column of exposures times this manual's factors."""
    named: str
    """The cells' column of premium, which they have only under a minimum."""

    def of(self, cells: Sequence[Cell]) -> Expr:
        if self.manual.minimum is None:
            return self.before_minimum(cells)
        return fn.total([cell.line[self.named] for cell in cells] or [ZERO])

    def before_minimum(self, cells: Sequence[Cell]) -> Expr:
        base_rate = ONE if self.manual.base_rate is None else self.manual.base_rate
        premium = base_rate * fn.total([cell.line[self.rated] for cell in cells] or [ZERO])
        return premium if self.manual.fee is None else premium + self.manual.fee * exposures_of(cells)


def rate_plan(plan: Plan, manual: Manual, rated: str, named: str) -> Premium:
    premium = Premium(manual, rated, named)
    if manual.minimum is not None:
        for cell in plan.cells:
            cell.line.put(named, fn.greater(manual.minimum * cell.exposures, premium.before_minimum([cell])))
    return premium


def exposures_of(cells: Sequence[Cell]) -> Expr:
    return fn.total([cell.exposures for cell in cells] or [ZERO])


def base_rate_for(premium: Expr, cells: Sequence[Cell], manual: Manual) -> Expr:
    """The rate at which cells that have their new factors pay this premium, with the manual's fee and minimum."""
    rated, fee = [cell.line["revised"] for cell in cells], ZERO if manual.fee is None else manual.fee
    if manual.minimum is None:
        return (premium if manual.fee is None else premium - fee * exposures_of(cells)) / fn.total(rated)
    exposures = [cell.exposures for cell in cells]
    wanted, fee_amount, minimum = values_of([premium, fee, manual.minimum]).tolist()
    rate = solve_base_rate(wanted, values_of(exposures), values_of(rated), fee_amount, minimum)
    method = "the base rate that gives the premium, minimum included"
    return Solved(rate, method, (premium, fee, manual.minimum, *exposures, *rated))


def solve_base_rate(premium: float, exposures: Floats, rated: Floats, fee: float, minimum: float) -> float:
    """The rate at which Σ max(minimum × exposures, rate × rated + fee × exposures) is ``premium``; 0 if none is.

    Each round holds at the minimum the cells that have fallen below it, and solves exactly for the others.

    >>> solve_base_rate(210, np.array([1.0, 1.0]), np.array([0.5, 1.0]), fee=0, minimum=80)
    130.0
    """
    is_held = np.zeros(len(exposures), dtype=bool)
    while rated[~is_held].sum() > 0:
        fixed = np.where(is_held, minimum, fee) @ exposures
        rate = float((premium - fixed) / rated[~is_held].sum())
        falls = ~is_held & (rate * rated + fee * exposures < minimum * exposures)
        if not falls.any():
            return rate
        is_held |= falls
    return 0.0
