"""On-level premium by the parallelogram method: policies are taken to be written evenly through time."""

from exhibits.figures import functions as fn
from exhibits.figures.formula import Constant, Expr


def share_of_calendar_year(months_before_end: float, term_months: Expr) -> Expr:
    """The share of a year's earned premium that was written on or after a date, some months before the year's end.

    >>> share_of_calendar_year(6, Constant(12)).value, share_of_calendar_year(6, Constant(6)).value
    (0.125, 0.25)
    """

    def corner(months: Expr | float) -> Expr:
        return fn.greater(0, months) ** 2 / 2

    x = months_before_end
    return (corner(x) - corner(x - 12) - corner(x - term_months) + corner(x - 12 - term_months)) / (12 * term_months)


def share_of_policy_year(months_before_end: float) -> Expr:
    return fn.lesser(1, fn.greater(0, Constant(months_before_end) / 12))
