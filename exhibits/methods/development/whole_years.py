"""The checks for a review type whose methods take each period to be a whole year that is over."""

import datetime as dt
from collections.abc import Collection, Iterable

from exhibits.figures.formula import Constant
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.rows import grouped
from exhibits.methods.development.development import Development
from exhibits.methods.support.periods import Period, warn_if_incomplete, warn_of_overlap


def check_whole_years(
    calc: Calculation, development: Development, years: Collection[dt.date], tables: Iterable[str]
) -> None:
    """Warn of periods in the triangles and ``tables`` that overlap, and of ``years`` that are valued before they end.

    The rows of a table belong together by the code in its first column.
    """
    for table in tables:
        owner = calc.review_type.table(table).fields[0].name
        for name, rows in grouped(calc.rows(table), owner).items():
            _warn_of_overlap(calc, table, name, {row.date() for row in rows})
    for segment, scopes in development.triangles.items():
        for triangle in scopes.values():
            _warn_of_overlap(calc, "triangles", segment, triangle.periods)
        for end in sorted(years):
            age = development.greatest_age(segment, end)
            if age is not None:
                remedy = "Leave the year out, or give years that end at the valuation date."
                warn_if_incomplete(
                    calc, f"'{segment}'", Period(end), Constant(age), remedy, table="triangles", column="age_months"
                )


def _warn_of_overlap(calc: Calculation, table: str, name: str, ends: Iterable[dt.date]) -> None:
    remedy = "Add the periods up to twelve-month years that all end in the same month."
    warn_of_overlap(calc, f"'{name}'", [Period(end) for end in sorted(ends)], remedy, table=table, column="period_end")
