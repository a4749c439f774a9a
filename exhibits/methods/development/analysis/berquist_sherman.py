"""Reported losses restated at today's adequacy of case reserves (Berquist and Sherman, 1977).

The latest average case reserve at each age is trended back to the earlier periods. Times their open claims, plus their
paid losses, it gives the triangle that today's claim department would have reported.
"""

from exhibits.figures import functions as fn
from exhibits.figures.formula import Constant, Expr
from exhibits.inputs.calculation import Calculation
from exhibits.methods.development.measures import ADJUSTED, OPEN, PAID
from exhibits.methods.development.settings import CASE_ADEQUACY_TREND, Subject
from exhibits.methods.development.triangles import Cells, Triangle, age_columns, fill
from exhibits.methods.support.dates import end_month


def adjusted_reported(calc: Calculation, family: dict[str, Triangle], average_case: Cells) -> Cells:
    """Show the restated triangles of one segment and scope. Nothing if an input is lacking."""
    if not average_case or PAID not in family:
        return {}
    paid, open_claims = family[PAID], family[OPEN]
    trend = Subject(calc, paid.segment, ADJUSTED).numbers(CASE_ADEQUACY_TREND.name)
    if not trend:
        return {}
    reserves = _trended_back(average_case, trend[0])
    note = (
        "The latest period's average case reserve at each age, taken back to each earlier period at the selected trend."
    )
    _show(calc, paid, "adjusted-case", "adjusted average case reserve", reserves, note)
    adjusted: Cells = {}
    for cell, reserve in reserves.items():
        if cell in paid.losses:
            adjusted[cell] = paid.losses[cell] + fn.or_else(open_claims.losses[cell] * reserve, 0)
    note = (
        "Paid losses, plus the open claims times the adjusted average case reserve. This is Berquist and Sherman's "
        "adjustment for a change in the adequacy of case reserves."
    )
    if adjusted:
        _show(calc, paid, "adjusted-reported", "adjusted reported losses", adjusted, note)
    return adjusted


def _trended_back(average_case: Cells, trend: Expr) -> Cells:
    latest = {age: period for period, age in sorted(average_case)}
    reserves = {}
    for period, age in average_case:
        years = Constant((end_month(latest[age]) - end_month(period)) / 12)
        reserves[period, age] = average_case[latest[age], age] / (1 + trend) ** years
    return reserves


def _show(calc: Calculation, source: Triangle, method: str, title: str, cells: Cells, note: str) -> None:
    columns = age_columns(sorted({age for _, age in cells}))
    exhibit = Subject(calc, source.segment).exhibit(
        method, f"{source.scope} {title}", columns, note=note, rows="Year ending", scope=source.scope
    )
    fill(exhibit, cells)
