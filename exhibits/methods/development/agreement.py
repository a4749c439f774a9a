"""A segment's experience against its triangle, which holds the same years' losses."""

import datetime as dt
from collections.abc import Collection, Sequence
from typing import Any

from exhibits.figures import functions as fn
from exhibits.figures.formula import Expr
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.rows import DataRow
from exhibits.methods.development.development import Development
from exhibits.methods.development.measures import REPORTED, STATE, WORDS
from exhibits.methods.support.agreement import Fact, compare_inputs

_REMEDY = "Check that both are paid or both reported, in one unit and at one valuation date."


def compare_with_triangle(
    calc: Calculation,
    development: Development,
    segment: str,
    rows: Sequence[DataRow],
    *,
    each_year: float = 0.1,
    in_total: float = 0.05,
    capped: Collection[dt.date] = (),
    column: str = "losses",
) -> None:
    """``rows`` have a ``period_end`` and a ``column``, which may differ from the triangle's by these fractions.

    A multistate triangle holds other states' losses too, so only its dates are compared. Nor are the amounts of
    the ``capped`` periods, whose large losses the triangle may leave out.
    """
    triangles = development.triangles.get(segment)
    given = [row for row in rows if row.has(column) and row.date() not in capped]
    if not triangles or not given:
        return
    latest = max(rows, key=DataRow.date)
    compare_latest_period(calc, development, segment, latest.date(), **latest.where("period_end"))
    if STATE not in triangles:
        return
    diagonal: dict[DataRow, Expr] = {}
    for row in given:
        age = triangles[STATE].latest_age(row.date())
        # A state triangle may stop at an early age, and then says nothing of a period's latest losses.
        if age is not None and age == development.greatest_age(segment, row.date()):
            diagonal[row] = triangles[STATE].losses[row.date(), age]

    amounts = "losses" if development.measure == REPORTED else WORDS[development.measure]
    subject = f"the {amounts} of '{calc.name(segment)}'"
    for row, losses in diagonal.items():
        facts = _facts(row[column], losses)
        where = row.where(column)
        if compare_inputs(calc, f"{subject} for {row.date()}", *facts, _REMEDY, within=each_year, allowing=1, **where):
            return
    facts = _facts(fn.total(row[column] for row in diagonal), fn.total(diagonal.values()))
    subject += " in the years that both have"
    compare_inputs(calc, subject, *facts, _REMEDY, within=in_total, allowing=1, table="experience", column=column)


def _facts(experience: Expr, triangle: Expr) -> tuple[Fact, Fact]:
    return Fact(experience, "the experience"), Fact(triangle, "the triangle's latest diagonal")


def compare_latest_period(
    calc: Calculation, development: Development, segment: str, latest: dt.date, **where: Any
) -> None:
    """Draw a check if the segment has a triangle that runs past ``latest``, the last period of its experience."""
    triangles = development.triangles.get(segment, {}).values()
    triangle_end = max((triangle.periods[-1] for triangle in triangles), default=latest)
    if triangle_end > latest:
        calc.warn(
            f"The triangle of '{calc.name(segment)}' runs to {triangle_end}, but its experience only to "
            f"{latest}. Losses from an earlier valuation would be developed too little.",
            "Bring both to one valuation date.",
            code="dates-disagree",
            **where,
        )
