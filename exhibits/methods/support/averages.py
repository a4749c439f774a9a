"""Averages of yearly ratios, from which an analyst selects."""

from collections.abc import Sequence

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Exhibit, Line
from exhibits.figures.figure import Figure, kept
from exhibits.figures.formula import Expr


def latest_average(ratios: Sequence[Figure], periods: int) -> Expr:
    """The plain mean of the kept among the latest ratios. No older one takes the place of an excluded one."""
    return fn.average(kept(ratios[-periods:]))


def latest_average_row(exhibit: Exhibit, periods: int) -> Line:
    return exhibit.summary_row(f"average-{periods}", f"Average of latest {periods}")


def trimmed_average(ratios: Sequence[Expr], drop_from: int | None) -> Expr:
    """The plain mean, without one highest and one lowest when at least ``drop_from`` are not blank.

    >>> from exhibits.figures.formula import Constant
    >>> round(trimmed_average([Constant(x) for x in (1.1, 1.2, 1.2, 1.5, 1.5)], 5).value, 9)
    1.3
    """
    if drop_from is None or len(ratios) < drop_from:
        return fn.average(ratios)
    trimmed = (fn.total_present(ratios) - fn.lowest(ratios) - fn.highest(ratios)) / (fn.count(ratios) - 2)
    return fn.when(fn.count(ratios) >= drop_from, trimmed, fn.average(ratios))
