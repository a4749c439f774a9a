"""Ratios of one triangle to another, which show whether payments, closings or case reserves have changed pace."""

from dataclasses import dataclass

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Chart, Exhibit, Series
from exhibits.figures.formats import AMOUNT, CHANGE, RATIO, Format
from exhibits.figures.formula import Constant, Expr
from exhibits.inputs.calculation import Calculation
from exhibits.methods.development.measures import CASE, CLAIMS, CLOSED, OPEN, PAID, REPORTED, WORDS
from exhibits.methods.development.settings import Subject
from exhibits.methods.development.triangles import Cells, Triangle, age_columns, fill
from exhibits.methods.support.dates import end_month


@dataclass(frozen=True)
class Diagnostic:
    title: str
    amount: str
    divisor: str
    format: Format
    reading: str
    """What it means when a column rises from one period to the next."""


PAID_TO_REPORTED, AVERAGE_CASE, SEVERITIES = "paid-to-reported", "average-case", "reported-severity"
DIAGNOSTICS = {
    PAID_TO_REPORTED: Diagnostic(
        "paid to reported losses", PAID, REPORTED, RATIO, "means faster payment or weaker case reserves"
    ),
    "closed-to-reported": Diagnostic("closed to reported claims", CLOSED, CLAIMS, RATIO, "means faster settlement"),
    AVERAGE_CASE: Diagnostic(
        "average case reserve", CASE, OPEN, AMOUNT, "that outruns paid severity means stronger case reserves"
    ),
    SEVERITIES: Diagnostic(
        "reported severity", REPORTED, CLAIMS, AMOUNT, "comes from inflation, or from stronger case reserves"
    ),
    "paid-severity": Diagnostic("paid severity", PAID, CLOSED, AMOUNT, "is the trend in the cost of settled claims"),
}
_AGES_IN_CHART = 4


def show_diagnostics(calc: Calculation, family: dict[str, Triangle]) -> dict[str, Cells]:
    """Show each diagnostic that the triangles of one segment and scope allow, and return their cells by name."""
    shown = {}
    for name, diagnostic in DIAGNOSTICS.items():
        if diagnostic.amount not in family or diagnostic.divisor not in family:
            continue
        amounts, divisors = family[diagnostic.amount], family[diagnostic.divisor].losses
        cells = {cell: amount / divisors[cell] for cell, amount in amounts.losses.items() if cell in divisors}
        if not cells:
            continue
        ages = sorted({age for _, age in cells})
        exhibit = Subject(calc, amounts.segment).exhibit(
            name,
            f"{amounts.scope} {diagnostic.title}",
            age_columns(ages, diagnostic.format),
            note=f"The {WORDS[diagnostic.amount]} over the {WORDS[diagnostic.divisor]}, by period and age. A rise down "
            f"a column {diagnostic.reading}.",
            rows="Year ending",
            scope=amounts.scope,
        )
        fill(exhibit, cells)
        _annual_changes(calc, exhibit, cells)
        if name == PAID_TO_REPORTED:
            series = tuple(Series(str(age)) for age in ages[:_AGES_IN_CHART])
            exhibit.charts.append(Chart("Paid to reported losses at each age", series, "Paid / reported"))
        shown[name] = cells
    return shown


def _annual_changes(calc: Calculation, exhibit: Exhibit, cells: Cells) -> None:
    """Fit an exponential trend down each column that has two positive cells."""
    periods = sorted({period for period, _ in cells})
    years = {period: Constant((end_month(period) - end_month(periods[0])) / 12) for period in periods}
    for age in map(int, exhibit.columns):
        logarithms: dict[Expr, Expr] = {}
        for period in periods:
            if (period, age) in cells:
                logarithms[years[period]] = fn.ln(cells[period, age])
        if len(logarithms) < 2:
            continue
        calc.pin(fn.count(logarithms.values()), "the cells that can be fitted")
        points = {year: logarithm for year, logarithm in logarithms.items() if not logarithm.blank}
        if len(points) >= 2:
            line = exhibit.summary_row("annual-change", formula="An exponential curve fitted to the positive cells")
            line.put(str(age), fn.exp(fn.slope(points.values(), points)) - 1, format=CHANGE)
