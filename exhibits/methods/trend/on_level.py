"""A period's average level of rates or benefits, by the parallelogram method.

Policies are taken to be written evenly through time. Changes for policies written from a date form one ladder of
levels, and changes for all policies in force form another. The level at any point is the product of the two.
"""

import datetime as dt
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Column, Exhibit
from exhibits.figures.formats import CHANGE, decimals
from exhibits.figures.formula import ONE, Expr
from exhibits.methods.support.dates import end_month, month_of, period_row
from exhibits.methods.support.periods import Period

WRITTEN, IN_FORCE = "written", "in-force"
LEVEL = decimals(4)
LADDER_COLUMNS = (
    Column("change", "Change", CHANGE),
    Column("level", "Level", LEVEL, "The level before × (1 + {change})"),
    Column("rise", "Rise in level", LEVEL),
)


@dataclass(frozen=True)
class Region:
    """The business that is written on or after one date and earned on or after another. None stands for always."""

    written: dt.date | None
    in_force: dt.date | None
    rise: Expr
    """What its level has over that of the business before it."""

    @property
    def key(self) -> str:
        written = [str(self.written)] if self.written else []
        in_force = [f"{IN_FORCE}.{self.in_force}"] if self.in_force else []
        return ".".join([*written, *in_force])

    @property
    def label(self) -> str:
        if self.in_force is None:
            return f"From {self.written}"
        if self.written is None:
            return f"In force from {self.in_force}"
        return f"From {self.written}, in force from {self.in_force}"


@dataclass(frozen=True)
class Ladders:
    current: Expr
    regions: list[Region]

    def average(self, shares: Iterable[Expr]) -> Expr:
        """The average level of a period that has these shares in the regions."""
        return 1 + fn.sumproduct(shares, [region.rise for region in self.regions])


def climb(exhibit: Exhibit, written: Mapping[dt.date, Expr], in_force: Mapping[dt.date, Expr]) -> Ladders:
    """Give each change a row in an exhibit that has the `LADDER_COLUMNS`."""
    written_level, written_rises = _ladder(exhibit, written, "", "")
    in_force_level, in_force_rises = _ladder(exhibit, in_force, f"{IN_FORCE}.", ", on policies in force")
    regions = [Region(date, None, rise) for date, rise in written_rises.items()]
    for in_force_date, in_force_rise in in_force_rises.items():
        regions.append(Region(None, in_force_date, in_force_rise))
        for date, rise in written_rises.items():
            regions.append(Region(date, in_force_date, rise * in_force_rise))
    return Ladders(written_level * in_force_level if in_force else written_level, regions)


def _ladder(
    exhibit: Exhibit, changes: Mapping[dt.date, Expr], prefix: str, suffix: str
) -> tuple[Expr, dict[dt.date, Expr]]:
    """The last level, and each change's rise in level."""
    before: Expr = ONE
    rises: dict[dt.date, Expr] = {}
    for date in sorted(changes):
        line = exhibit.row(f"{prefix}{date}", f"{date}{suffix}")
        level = line.put("level", before * (1 + line.put("change", changes[date])))
        rises[date] = line.put("rise", level - before)
        before = level
    return before, rises


def average_levels(
    exhibit: Exhibit, ladders: Ladders, periods: Iterable[Period], term: Expr, *, by_policy: bool
) -> dict[dt.date, Expr]:
    """Fill an exhibit with each period's share in each region, and return the periods' average levels."""
    exhibit.add_columns(Column(region.key, region.label, LEVEL) for region in ladders.regions)
    share = policy_share if by_policy else accident_share
    averages = {}
    for period in periods:
        line = period_row(exhibit, period.end)
        shares = [line.put(region.key, share(period, region, term)) for region in ladders.regions]
        averages[period.end] = ladders.average(shares)
    return averages


def accident_share(period: Period, region: Region, term: Expr) -> Expr:
    """The share of a calendar or accident period that lies in a region, with policies of ``term`` months.

    >>> from exhibits.figures.formula import Constant
    >>> year, from_july = Period(dt.date(2020, 12, 31)), Region(dt.date(2020, 7, 1), None, ONE)
    >>> accident_share(year, from_july, Constant(12)).value, accident_share(year, from_july, Constant(6)).value
    (0.125, 0.25)
    """
    span = _months_within(period, region.in_force)
    if region.written is None:
        return span / period.months
    since = _months_before_end(period, region.written)
    return (_earned(since, term) - _earned(since - span, term)) / (period.months * term)


def policy_share(period: Period, region: Region, term: Expr) -> Expr:
    """The share of the policies written in a period that lies in a region."""
    span = _months_within(period, region.written)
    if region.in_force is None:
        return span / period.months
    until_expiry = _months_before_end(period, region.in_force) + term
    return (_earned(until_expiry, term) - _earned(until_expiry - span, term)) / (period.months * term)


def _months_before_end(period: Period, date: dt.date) -> float:
    return end_month(period.end) - month_of(date)


def _months_within(period: Period, date: dt.date | None) -> Expr:
    """How many of a period's months come after a date."""
    if date is None:
        return period.months
    return fn.lesser(period.months, max(0, _months_before_end(period, date)))


def _earned(months: Expr | float, term: Expr) -> Expr:
    """The policy months earned in the first ``months`` of writing one policy a month."""
    return (fn.greater(0, months) ** 2 - fn.greater(0, months - term) ** 2) / 2
