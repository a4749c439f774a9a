"""The diagonals of a triangle. A cell is the month in which its full period ends, and its age."""

import math
from collections.abc import Collection, Iterable
from itertools import pairwise

Cell = tuple[int, int]


def full_period_ends(months: Iterable[int]) -> dict[int, int]:
    """Where each period would end at full length. Ages count from the start, so a short last period must be moved.

    >>> full_period_ends([0, 12, 24, 33])
    {0: 0, 12: 12, 24: 24, 33: 36}
    """
    ends = {month: month for month in sorted(months)}
    if len(ends) >= 3:
        *earlier, last = ends
        usual = min(12, *(later - sooner for sooner, later in pairwise(earlier)))
        ends[last] = max(last, earlier[-1] + usual)
    return ends


def interim_cells(cells: Collection[Cell]) -> set[Cell]:
    """The latest diagonal, if it is off the cycle of the others, as a September after a run of Decembers is.

    >>> sorted(interim_cells([(0, 12), (0, 24), (0, 33), (12, 12), (12, 21)]))
    [(0, 33), (12, 21)]
    """
    latest = max((month + age for month, age in cells), default=0)
    diagonal = {(month, age) for month, age in cells if month + age == latest}
    earlier = [month + age for month, age in cells if month + age != latest]
    if len(diagonal) < 2 or not earlier:
        return set()
    periods = [month for month, _ in cells]
    between_valuations = [valuation - earlier[0] for valuation in earlier]
    between_periods = [month - periods[0] for month in periods]
    cycle = math.gcd(*between_valuations, *between_periods)
    if (latest - earlier[0]) % cycle == 0:
        return set()
    return diagonal
