"""Keeping a rounded base rate within the caps that must hold after rounding."""

from collections.abc import Mapping

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Exhibit
from exhibits.figures.figure import Figure
from exhibits.figures.formula import BLANK, Expr
from exhibits.methods.rates.capped_rounding import held_limits, round_down, round_up
from exhibits.types.rate_indication.classes.plan import Plan
from exhibits.types.rate_indication.pricing.premium import base_rate_for
from exhibits.types.rate_indication.rating.algorithm import Manual

_ROUNDING = 0.002
"""The most that rounding its factor to three decimals moves a level's premium, for a factor of 0.25 or more."""


def within_caps(
    rate: Expr, digits: int, plan: Plan, seed: Manual, pages: Mapping[str, Exhibit], selected: Figure, premium: Figure
) -> Expr:
    """The base rate is rounded last, so it gives way where rounding would pass a cap on the whole or on a level.

    It gives no more than rounding can have cost. A level that other variables take past its cap draws a finding.
    """
    groups = [(selected, premium, plan.cells)]
    for variable, page in pages.items():
        for level, cells in plan.cells_by_level(variable).items():
            if cells:
                groups.append((page[level]["selected_change"], page[level]["aggregate"], cells))

    floors, ceilings = [], []
    for change, current, cells in groups:
        least, most = held_limits(change)
        if least is not None:
            floor = round_up(base_rate_for(current * (1 + least), cells, seed), digits)
            floors.append(fn.when(floor <= rate * (1 + _ROUNDING) + 1 / 10**digits, floor, rate))
        if most is not None:
            ceiling = round_down(base_rate_for(current * (1 + most), cells, seed), digits)
            ceilings.append(fn.when(ceiling >= rate * (1 - _ROUNDING) - 1 / 10**digits, ceiling, BLANK))
    raised = fn.greater(rate, *floors)
    return fn.lowest([raised, *ceilings]) if ceilings else raised
