"""Link ratios from one age to the next, and their average."""

from collections.abc import Sequence
from dataclasses import dataclass

from exhibits.figures import functions as fn
from exhibits.figures.figure import Figure
from exhibits.figures.formula import BLANK, Expr
from exhibits.inputs.calculation import Calculation
from exhibits.methods.support.averages import trimmed_average


@dataclass(frozen=True)
class Link:
    """One period's step from an age to the next."""

    losses: Expr
    next_losses: Expr
    ratio: Figure


def link_ratio(losses: Expr, next_losses: Expr) -> Expr:
    """Blank unless the divisor is positive."""
    return fn.when(losses > 0, next_losses / losses, BLANK)


def links_averaged(calc: Calculation, segment: str, links: Sequence[Link]) -> list[Link]:
    """The latest of the links, which are oldest first, without those that are excluded."""
    periods = calc.assumptions.value("development_periods", segment)
    return [link for link in (links if periods == "all" else links[-periods:]) if link.ratio.kept]


def average_link(calc: Calculation, segment: str, links: Sequence[Link]) -> Expr:
    """The average that the segment's assumptions ask for, over links that are oldest first."""
    periods = calc.assumptions.value("development_periods", segment)
    window = links_averaged(calc, segment, links)
    drop_from = {"keep": None, "drop-from-3": 3, "drop": periods if periods in (3, 4) else 5}[
        calc.assumptions.value("development_high_low", segment)
    ]
    if calc.assumptions.value("development_average", segment) == "simple":
        return trimmed_average([link.ratio for link in window], drop_from)
    if drop_from is not None and len(window) >= drop_from:
        window = _without_low_and_high(calc, window, drop_from)
    developed = [link.losses * link.ratio if calc.moved([link.ratio]) else link.next_losses for link in window]
    return link_ratio(fn.total(link.losses for link in window), fn.total(developed))


def _without_low_and_high(calc: Calculation, window: list[Link], drop_from: int) -> list[Link]:
    """Drop one lowest and then one highest, each the oldest of those tied. A blank ratio is neither."""
    what = "which link ratios are the lowest and highest"
    if not calc.decide(fn.count(link.ratio for link in window) >= drop_from, what):
        return window
    for extreme in (fn.lowest, fn.highest):
        value = extreme(link.ratio for link in window)
        tied = (link for link in window if calc.decide(fn.or_else(fn.equal(link.ratio, value), 0), what))
        dropped = next(tied)
        window = [link for link in window if link is not dropped]
    return window
