"""One multiplier that brings the weighted mean of factors to a target, while each stays within its own limits."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from exhibits.figures import functions as fn
from exhibits.figures.formula import ONE, Expr, Operand
from exhibits.figures.ledger import Ledger

_Fixed = Sequence[tuple[Expr, Expr]]
"""Factors that the multiplier does not move, each with its weight."""
_WHICH_STOP = "which factors stop at a limit when they are rebalanced"


@dataclass(frozen=True)
class Movable:
    """A positive factor, its weight, and the limits that it is kept within."""

    factor: Expr
    weight: Expr
    low: Expr
    high: Expr

    def scaled(self, multiplier: Operand) -> Expr:
        """The factor times the multiplier, kept within its limits."""
        return fn.lesser(self.high, fn.greater(self.low, self.factor * multiplier))


def multiplier_for(
    ledger: Ledger, target: Expr, movable: Sequence[Movable], fixed: Sequence[tuple[Expr, Expr]]
) -> Expr:
    """The multiplier at which the mean of the scaled factors and the ``fixed`` (factor, weight) pairs is the target.

    If none reaches it, the result puts every movable factor at the limit nearer to it. The weights must add up to
    more than 0. Which factors stop at a limit is settled here; given that, the multiplier is a formula.

    >>> from exhibits.figures.formula import Constant as C
    >>> factors = [Movable(C(factor), C(1), C(0.5), C(1.5)) for factor in (1.0, 1.4)]
    >>> round(multiplier_for(Ledger(), C(1.35), factors, []).value, 9)
    1.2
    """
    highest_mean = _mean([each.high for each in movable], movable, fixed)
    lowest_mean = _mean([each.low for each in movable], movable, fixed)
    at_top = ledger.decide(target >= highest_mean, _WHICH_STOP)
    at_bottom = ledger.decide(target <= lowest_mean, _WHICH_STOP)
    if at_top and at_bottom:
        return ONE  # the limits leave the mean no room to move
    if at_top:
        return fn.greater(*(each.high / each.factor for each in movable))
    if at_bottom:
        return fn.lesser(*(each.low / each.factor for each in movable))

    trial = _trial_multiplier(target, movable, fixed)
    free, stopped = _free_and_stopped(movable, trial)

    # The free factors must supply what the others leave of the target:
    # multiplier = (target × all weights − Σ other factor × weight) / Σ free factor × weight
    needed = target * fn.total(_weights(movable, fixed))
    others = [*fixed, *stopped]
    if others:
        needed -= _weighted_sum(others)
    multiplier = needed / _weighted_sum([(each.factor, each.weight) for each in free])

    # An edit of the workbook may stop other factors. The formula then misses the target, which this check shows.
    ledger.decide(fn.equal(_mean_at(multiplier, movable, fixed), target), _WHICH_STOP)
    return multiplier


def _trial_multiplier(target: Expr, movable: Sequence[Movable], fixed: _Fixed) -> float:
    """A multiplier that stops the same factors as the one that reaches the target.

    As the multiplier grows, the mean rises along straight lines, which bend where a factor meets a limit. Between
    two bends the same factors are stopped, so the middle of the stretch that reaches the target will do.
    """
    bends = []
    for each in movable:
        for limit in (each.low, each.high):
            bends.append((limit / each.factor).value or 0.0)
    bends.sort()

    for start, end in pairwise(bends):
        reaches_target = _mean_at(end, movable, fixed) >= target
        if reaches_target.value:
            return (start + end) / 2
    # Rounding can leave the mean at the last bend just short of the target.
    return (bends[-2] + bends[-1]) / 2


def _free_and_stopped(movable: Sequence[Movable], multiplier: float) -> tuple[list[Movable], _Fixed]:
    """The factors that stay within their limits at this multiplier, and the limit and weight of each other one."""
    free = []
    stopped = []
    for each in movable:
        unlimited = each.factor * multiplier
        if fn.equal(each.scaled(multiplier), unlimited).value:
            free.append(each)
        elif (unlimited > each.high).value:
            stopped.append((each.high, each.weight))
        else:
            stopped.append((each.low, each.weight))
    return free, stopped


def _mean_at(multiplier: Operand, movable: Sequence[Movable], fixed: _Fixed) -> Expr:
    return _mean([each.scaled(multiplier) for each in movable], movable, fixed)


def _mean(moved: list[Expr], movable: Sequence[Movable], fixed: _Fixed) -> Expr:
    """The weighted mean of all factors, with ``moved`` in the place of the movable ones."""
    factors = moved + [factor for factor, _ in fixed]
    return fn.mean(factors, _weights(movable, fixed))


def _weights(movable: Sequence[Movable], fixed: _Fixed) -> list[Expr]:
    return [each.weight for each in movable] + [weight for _, weight in fixed]


def _weighted_sum(pairs: Sequence[tuple[Expr, Expr]]) -> Expr:
    factors = [factor for factor, _ in pairs]
    weights = [weight for _, weight in pairs]
    return fn.sumproduct(factors, weights)
