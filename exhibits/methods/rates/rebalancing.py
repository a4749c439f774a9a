"""One multiplier that brings the weighted mean of factors to a target, while each stays within its own limits."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from exhibits.figures import functions as fn
from exhibits.figures.formula import ONE, Expr, Operand
from exhibits.figures.ledger import Ledger


@dataclass(frozen=True)
class Movable:
    """A positive factor, its weight, and the limits that it is kept within."""

    factor: Expr
    weight: Expr
    low: Expr
    high: Expr

    def scaled(self, multiplier: Operand) -> Expr:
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
    weights = [*(each.weight for each in movable), *(weight for _, weight in fixed)]

    def mean(factors: list[Expr]) -> Expr:
        return fn.mean([*factors, *(factor for factor, _ in fixed)], weights)

    what = "which factors stop at a limit when they are rebalanced"
    at_top = ledger.decide(target >= mean([each.high for each in movable]), what)
    at_bottom = ledger.decide(target <= mean([each.low for each in movable]), what)
    if at_top and at_bottom:
        return ONE
    if at_top:
        return fn.greater(*(each.high / each.factor for each in movable))
    if at_bottom:
        return fn.lesser(*(each.low / each.factor for each in movable))

    # The mean rises along straight lines, which bend where a factor meets a limit.
    bends = sorted((limit / each.factor).value or 0.0 for each in movable for limit in (each.low, each.high))
    reaching = (pair for pair in pairwise(bends) if (mean([each.scaled(pair[1]) for each in movable]) >= target).value)
    inside = sum(next(reaching, bends[-2:])) / 2
    free = [each for each in movable if fn.equal(each.scaled(inside), each.factor * inside).value]
    stopped = [
        (each.high if (each.factor * inside > each.high).value else each.low, each.weight)
        for each in movable
        if each not in free
    ]
    needed = target * fn.total(weights)
    if others := [*fixed, *stopped]:
        needed -= fn.sumproduct([factor for factor, _ in others], [weight for _, weight in others])
    multiplier = needed / fn.sumproduct([each.factor for each in free], [each.weight for each in free])
    ledger.decide(fn.equal(mean([each.scaled(multiplier) for each in movable]), target), what)
    return multiplier
