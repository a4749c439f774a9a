"""Consistency of factors by limit: more cover costs more, and each further dollar of it costs no more than the last."""

from collections.abc import Callable, Sequence
from itertools import pairwise

from exhibits.figures import functions as fn
from exhibits.figures.formula import ONE, Expr

Name = Callable[[int, Expr], Expr]
"""Names the result at a position, so that later steps refer to it."""


def consistent_steps(limits: Sequence[int], factors: Sequence[Expr], anchor: int, name: Name) -> list[Expr]:
    """Spread factors, in whole hundredths and by rising limit, just enough to make them consistent.

    The one at position ``anchor`` stays. Those above it rise by at least their least step, and those below fall by
    at least theirs.

    >>> from exhibits.figures.formula import Constant
    >>> factors = [Constant(each) for each in (116, 119, 121, 121, 121, 121, 121)]
    >>> spread = consistent_steps([200, 300, 500, 600, 1000, 1500, 2000], factors, 3, lambda _, expr: expr)
    >>> [int(each.value) for each in spread]
    [116, 118, 120, 121, 122, 123, 124]
    """
    widths = [upper - lower for lower, upper in pairwise(limits)]
    least = _least_steps(widths)
    spread = {anchor: name(anchor, factors[anchor])}
    for place in range(anchor + 1, len(limits)):
        spread[place] = name(place, fn.greater(factors[place], spread[place - 1] + least[place - 1]))
    for place in reversed(range(anchor)):
        step: Expr = ONE
        if place + 1 < len(widths):
            next_step = spread[place + 2] - spread[place + 1]
            step = fn.greater(1, fn.ceiling(next_step * widths[place] / widths[place + 1]))
        spread[place] = name(place, fn.lesser(factors[place], spread[place + 1] - step))
    return [spread[place] for place in range(len(limits))]


def _least_steps(widths: Sequence[int]) -> list[int]:
    """One hundredth over the top gap, and over each lower gap the fewest that keep its slope up to the next one's."""
    steps = [1]
    for next_width, width in pairwise(reversed(widths)):
        steps.append(-(-steps[-1] * width // next_width))
    return steps[::-1]


def falls(lower: Expr, upper: Expr) -> Expr:
    """Whether the factor for the higher of two limits is the smaller."""
    return upper < lower


def steepens(limits: Sequence[int], factors: Sequence[Expr]) -> Expr:
    """Whether, of the two steps between three limits, the second costs more for each dollar of limit."""
    (low, middle, high), (first, second, third) = limits, factors
    # Equal steps differ by binary noise once subtracted.
    return fn.rounded(third - second, 9) * (middle - low) > fn.rounded(second - first, 9) * (high - middle)
