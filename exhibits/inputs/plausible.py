"""What is plausible for a number. One outside its `Bounds` is refused; an implausible one only draws a check."""

import math
from dataclasses import dataclass

_AS_FRACTION = "5% is 0.05 in a file, and 5 in a box marked %."


@dataclass(frozen=True)
class Plausible:
    """The range in which an actuary would accept a number without a question."""

    low: float = -math.inf
    high: float = math.inf
    least: float = 0
    """A number other than 0 that is smaller in size than this has probably been divided by 100 twice."""
    per: str = ""
    """For a column of amounts: the range is that of its ratio to this other column of the row."""
    hint: str = ""
    """A sentence on the usual slip, for the remedy."""


@dataclass(frozen=True)
class Neighbors:
    """For a column of amounts with no natural range: each is compared with the rows next to it.

    Amounts in a table by period or by year are compared from one to the next without any declaration.
    """

    along: str = ""
    """The key column in which neighbors differ, if that is not the period or the year."""
    times: float = 20
    """How many times larger or smaller than its neighbors an amount may be."""


ERRATIC = Neighbors(times=math.inf)
"""For amounts that may be of any size from one period to the next, as catastrophes are."""

A_TREND = Plausible(-0.25, 0.3, least=0.001, hint=_AS_FRACTION)
A_RATE_CHANGE = Plausible(-0.5, 0.75, least=0.001, hint="Give a change, not a factor: a decrease of 5% is -0.05.")
AN_INDICATION = Plausible(-0.65, 2, hint="Check that losses and their base are in the same unit.")
A_LOAD = Plausible(0, 0.6, least=0.003, hint=_AS_FRACTION)
A_LOSS_RATIO = Plausible(0.05, 3, hint="Check that losses and their base are in the same unit.")
A_FACTOR = Plausible(0.2, 5, hint="A factor that adds 3% is 1.03.")
A_RELATIVITY = Plausible(0.05, 20, hint="A factor that adds 3% is 1.03.")
# Development has its own finding for a factor of 0 or less.
A_DEVELOPMENT_FACTOR = Plausible(high=30, least=0.3, hint="A factor that adds 3% is 1.03.")
A_WEIGHT = Plausible(0, 1, hint="A weight of 40% is 0.40.")


def fraction(low: float, high: float, least: float = 0) -> Plausible:
    """The range of a number that people think of as a percentage."""
    return Plausible(low, high, least, hint=_AS_FRACTION)
