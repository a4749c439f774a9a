"""Link ratios from one age to the next, and their averages."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from exhibits.figures import functions as fn
from exhibits.figures.figure import Figure
from exhibits.figures.findings import InputError
from exhibits.figures.formula import BLANK, Expr
from exhibits.inputs.calculation import Calculation
from exhibits.methods.development.settings import COMPARISONS, GEOMETRIC, MEDIAL, SIMPLE, VOLUME, Subject
from exhibits.methods.support.averages import trimmed_average

_MEANS = {SIMPLE: "Mean", VOLUME: "Volume-weighted mean", GEOMETRIC: "Geometric mean"}
_COMPARISON = re.compile(rf"({SIMPLE}|{VOLUME}|{GEOMETRIC}|{MEDIAL})-(all|[1-9][0-9]{{0,3}})")


@dataclass(frozen=True)
class Link:
    """One period's step from an age to the next. A ratio that was given as such has blanks for its losses."""

    losses: Expr
    next_losses: Expr
    ratio: Figure


def link_ratio(losses: Expr, next_losses: Expr) -> Expr:
    """Blank unless the divisor is positive."""
    return fn.when(losses > 0, next_losses / losses, BLANK)


@dataclass(frozen=True)
class Average:
    """A way to average the link ratios of one age."""

    kind: str
    """Simple, volume or geometric."""
    periods: int | None
    """The window: how many of the latest periods count. None for all."""
    drop_from: int | None = None
    """The number of ratios from which the highest and the lowest are dropped. None keeps them."""

    @property
    def in_words(self) -> str:
        window = "all" if self.periods is None else f"the latest {self.periods}"
        trimming = "" if self.drop_from is None else ", less the highest and lowest where there are enough"
        return f"{_MEANS[self.kind]} of {window} ratios{trimming}"

    def window(self, links: Sequence[Link]) -> list[Link]:
        """The latest of the links, which are oldest first, without those that are excluded."""
        latest = links if self.periods is None else links[-self.periods :]
        return [link for link in latest if link.ratio.kept]

    def of(self, calc: Calculation, links: Sequence[Link]) -> Expr:
        window = self.window(links)
        if self.kind == SIMPLE:
            return trimmed_average([link.ratio for link in window], self.drop_from)
        if self.drop_from is not None and len(window) >= self.drop_from:
            window = _without_low_and_high(calc, window, self.drop_from)
        if self.kind == VOLUME:
            return volume_average(calc, window)
        ratios = [link.ratio for link in window]
        return fn.when(fn.lowest(ratios) > 0, fn.product(ratios) ** (1 / fn.count(ratios)), BLANK)


def average_used(subject: Subject) -> Average:
    """The average that the assumptions ask for."""
    periods = subject.value("development_periods")
    drop_from = {"keep": None, "drop-from-3": 3, "drop": periods if periods in (3, 4) else 5}
    return Average(
        subject.value("development_average"),
        None if periods == "all" else periods,
        drop_from[subject.value("development_high_low")],
    )


def comparisons(subject: Subject) -> dict[str, Average]:
    """The further averages that the analyst wants to see, by the names of their rows."""
    averages = {}
    for name in subject.optional(COMPARISONS.name):
        match = _COMPARISON.fullmatch(name)
        if match is None:
            raise InputError(
                f"The assumption '{COMPARISONS.name}' lists '{name}', which is not the name of an average.",
                "Write simple, volume, geometric or medial, then a hyphen, and then a number of periods or 'all', as "
                "in volume-3.",
                table="assumptions",
                column=COMPARISONS.name,
            )
        kind, window = match.groups()
        periods = None if window == "all" else int(window)
        averages[name] = Average(SIMPLE, periods, drop_from=3) if kind == MEDIAL else Average(kind, periods)
    return averages


def comparison_label(name: str) -> str:
    """
    >>> comparison_label("volume-3"), comparison_label("medial-all")
    ('Volume, latest 3', 'Medial, all')
    """
    kind, _, window = name.partition("-")
    return f"{kind.capitalize()}, {window if window == 'all' else f'latest {window}'}"


def volume_average(calc: Calculation, links: Sequence[Link]) -> Expr:
    """Σ next losses / Σ losses. Where a selection has moved a ratio, the next losses follow it."""
    developed = [link.losses * link.ratio if calc.moved([link.ratio]) else link.next_losses for link in links]
    return link_ratio(fn.total(link.losses for link in links), fn.total(developed))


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
