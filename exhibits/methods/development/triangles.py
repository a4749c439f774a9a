"""Triangles of cumulative losses: gathered from the data, and shown as actuaries keep them."""

import datetime as dt
from collections.abc import Iterable
from dataclasses import dataclass, field

from exhibits.figures.exhibit import Column, Step
from exhibits.figures.figure import Figure
from exhibits.figures.formats import AMOUNT
from exhibits.figures.formula import Constant, Expr
from exhibits.inputs.assumption_spec import Assumption
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.plausible import Neighbors
from exhibits.inputs.schema import POSITIVE, SEGMENT, TableSpec, number, period_end, whole
from exhibits.methods.development.scopes import MULTISTATE as MULTISTATE
from exhibits.methods.development.scopes import SCOPE
from exhibits.methods.development.scopes import STATE as STATE
from exhibits.methods.development.transactions import EVALUATION_DATE, TRANSACTIONS, transaction_triangles
from exhibits.methods.support.dates import period_row

TRIANGLES = TableSpec(
    "triangles",
    "Loss triangles",
    "Cumulative losses by period and age. A zero is data; leave a cell empty for a gap.",
    (
        SEGMENT,
        SCOPE,
        period_end(),
        whole("age_months", "Months from the start of the period to the valuation.", POSITIVE),
        number("losses", "Cumulative losses at that age.", blank=True, plausible=Neighbors(times=35)),
    ),
    key=("segment", "scope", "period_end", "age_months"),
    wide=("age_months", "losses"),
)
TABLES: tuple[TableSpec, ...] = (TRIANGLES, TRANSACTIONS)
ASSUMPTIONS: tuple[Assumption, ...] = (EVALUATION_DATE,)


@dataclass
class Triangle:
    segment: str
    scope: str
    losses: dict[tuple[dt.date, int], Expr] = field(default_factory=dict)
    """By period end and age in months; a gap has no entry."""
    later_ages: tuple[int, ...] = ()
    """Ages that no period has reached, to which selected link ratios carry the development."""

    @property
    def periods(self) -> list[dt.date]:
        return sorted({period for period, _ in self.losses})

    @property
    def ages(self) -> list[int]:
        return sorted({age for _, age in self.losses}.union(self.later_ages))

    def periods_with(self, *ages: int) -> list[dt.date]:
        return sorted(set.intersection(*({period for period, each in self.losses if each == age} for age in ages)))

    def latest_age(self, period: dt.date) -> int | None:
        return max((age for each, age in self.losses if each == period), default=None)


def load_triangles(calc: Calculation, replacements: Iterable[Triangle] = ()) -> dict[str, dict[str, Triangle]]:
    """Every triangle, by segment and scope. Those in ``replacements`` displace all of their segment's."""
    triangles: dict[str, dict[str, Triangle]] = {}
    for row in calc.rows(TRIANGLES.name):
        if row.has("losses"):
            segment, scope = row.text("segment"), row.text("scope")
            triangle = triangles.setdefault(segment, {}).setdefault(scope, Triangle(segment, scope))
            triangle.losses[row.date(), row.whole("age_months")] = row["losses"]
    _add_from_transactions(calc, triangles)
    made: dict[str, dict[str, Triangle]] = {}
    for triangle in replacements:
        made.setdefault(triangle.segment, {})[triangle.scope] = triangle
    return triangles | made


def _add_from_transactions(calc: Calculation, triangles: dict[str, dict[str, Triangle]]) -> None:
    """Each takes the place of the uploaded triangle of its segment and scope."""
    built = transaction_triangles(calc)
    for (segment, scope), amounts in built.items():
        scopes = triangles.setdefault(segment, {})
        if scopes.pop(scope, None):
            message = f"The {scope} triangle of '{segment}' is built from transactions; its rows here are not used."
            calc.warn(message, "Remove them, or its transactions.", code="rows-not-used", table=TRIANGLES.name)
        # A state triangle and a multistate one must start at the same age to be blended.
        first = min((each.ages[0] for other, each in scopes.items() if (segment, other) not in built), default=0)
        losses: dict[tuple[dt.date, int], Expr] = {
            cell: Constant(amount) for cell, amount in amounts.items() if cell[1] >= first
        }
        if losses:
            scopes[scope] = Triangle(segment, scope, losses)


def show_triangle(calc: Calculation, triangle: Triangle) -> None:
    """Lay a triangle out wide. Amounts that were summed from records get their addresses here."""
    exhibit = calc.exhibit(
        f"triangle.{triangle.segment}.{triangle.scope}",
        f"{calc.name(triangle.segment)}, {triangle.scope} losses by age",
        Step.DEVELOPMENT,
        [Column(str(age), f"{age} months", AMOUNT) for age in triangle.ages],
        coverage=calc.coverage(triangle.segment),
        note="Cumulative losses of each period at successive valuations.",
        row_heading="Year ending",
    )
    for period, age in sorted(triangle.losses):
        line, amount = period_row(exhibit, period), triangle.losses[period, age]
        if isinstance(amount, Figure):
            line.show(str(age), amount)
        else:
            triangle.losses[period, age] = line.put(str(age), amount)
