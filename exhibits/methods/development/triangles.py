"""Triangles of cumulative losses: gathered from the data, and shown as actuaries keep them."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from exhibits.figures.exhibit import Column, Exhibit
from exhibits.figures.figure import Figure
from exhibits.figures.formats import AMOUNT, Format
from exhibits.figures.formula import Constant, Expr
from exhibits.inputs.assumption_spec import Assumption
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.plausible import Neighbors
from exhibits.inputs.rows import DataRow
from exhibits.inputs.schema import POSITIVE, SEGMENT, TableSpec, number, period_end, whole
from exhibits.methods.development import measures
from exhibits.methods.development.measures import MULTISTATE as MULTISTATE
from exhibits.methods.development.measures import REPORTED, SCOPE, measure_field
from exhibits.methods.development.measures import STATE as STATE
from exhibits.methods.development.settings import Subject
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
_MEASURE = measure_field(
    "What the triangle holds: reported or paid losses, case reserves, or a count of reported ('claims'), open or "
    "closed claims.",
    (REPORTED, measures.PAID, measures.CASE, measures.CLAIMS, measures.OPEN, measures.CLOSED),
)
MEASURED_TRIANGLES = replace(
    TRIANGLES,
    fields=(SEGMENT, SCOPE, _MEASURE, *TRIANGLES.fields[2:]),
    key=(*TRIANGLES.key, _MEASURE.name),
    balances=(measures.CASE, measures.OPEN),
)
"""In place of `TRIANGLES`, for a type whose methods use more than reported losses."""
TABLES: tuple[TableSpec, ...] = (TRIANGLES, TRANSACTIONS)
ASSUMPTIONS: tuple[Assumption, ...] = (EVALUATION_DATE,)


Cells = dict[tuple[dt.date, int], Expr]
"""By period end and age in months."""


@dataclass
class Triangle:
    segment: str
    scope: str
    losses: Cells = field(default_factory=dict)
    """By period end and age in months; a gap has no entry."""
    later_ages: tuple[int, ...] = ()
    """Ages that no period has reached, to which selected link ratios carry the development."""
    measure: str = REPORTED
    ratios: Cells = field(default_factory=dict)
    """Link ratios that are given in place of losses, by period end and starting age."""

    def subject(self, calc: Calculation) -> Subject:
        return Subject(calc, self.segment, self.measure)

    @property
    def periods(self) -> list[dt.date]:
        return sorted({period for period, _ in self.losses or self.ratios})

    @property
    def ages(self) -> list[int]:
        return sorted({age for _, age in self.losses or self.ratios}.union(self.later_ages))

    @property
    def last_step(self) -> int:
        """The months between the last two ages; a year if there is only one."""
        ages = self.ages
        return ages[-1] - ages[-2] if len(ages) > 1 else 12

    def periods_with(self, *ages: int) -> list[dt.date]:
        return sorted(set.intersection(*({period for period, each in self.losses if each == age} for age in ages)))

    def latest_age(self, period: dt.date) -> int | None:
        return max((age for each, age in self.losses if each == period), default=None)


Triangles = dict[str, dict[str, Triangle]]
"""Those of one measure, by segment and scope."""


def load_triangles(
    calc: Calculation, replacements: Iterable[Triangle] = (), fallbacks: Iterable[Triangle] = ()
) -> dict[str, Triangles]:
    """Every triangle, by measure.

    Those in ``replacements`` displace all of their segment's reported ones. Each of ``fallbacks`` yields to one
    of its own segment, scope and measure.
    """
    by_measure: dict[str, Triangles] = defaultdict(dict)
    for row in calc.rows(TRIANGLES.name):
        if not row.has("losses"):
            continue
        segment, scope, measure = row.text("segment"), row.text("scope"), measure_of(row)
        scopes = by_measure[measure].setdefault(segment, {})
        if scope not in scopes:
            scopes[scope] = Triangle(segment, scope, measure=measure)
        scopes[scope].losses[row.date(), row.whole("age_months")] = row["losses"]
    _add_from_transactions(calc, by_measure[REPORTED])
    for triangle in fallbacks:
        scopes = by_measure[triangle.measure].setdefault(triangle.segment, {})
        if triangle.scope not in scopes:
            # A state triangle and a multistate one must start at the same age to be blended.
            first = min((other.ages[0] for other in scopes.values()), default=0)
            triangle.losses = {cell: amount for cell, amount in triangle.losses.items() if cell[1] >= first}
            if triangle.losses:
                scopes[triangle.scope] = triangle
    made: Triangles = {}
    for triangle in replacements:
        made.setdefault(triangle.segment, {})[triangle.scope] = triangle
    by_measure[REPORTED] |= made
    return by_measure


def measure_of(row: DataRow) -> str:
    """A table without the column holds reported losses."""
    if _MEASURE.name not in row.columns:
        return REPORTED
    return row.text(_MEASURE.name) or REPORTED


def _add_from_transactions(calc: Calculation, triangles: Triangles) -> None:
    """Each takes the place of the uploaded triangle of its segment and scope."""
    built = transaction_triangles(calc)
    for (segment, scope), amounts in built.items():
        scopes = triangles.setdefault(segment, {})
        if scopes.pop(scope, None):
            message = f"The {scope} triangle of '{segment}' is built from transactions; its rows here are not used."
            calc.warn(message, "Remove them, or its transactions.", code="rows-not-used", table=TRIANGLES.name)
        # A state triangle and a multistate one must start at the same age to be blended.
        first = min((each.ages[0] for other, each in scopes.items() if (segment, other) not in built), default=0)
        losses: Cells = {cell: Constant(amount) for cell, amount in amounts.items() if cell[1] >= first}
        if losses:
            scopes[scope] = Triangle(segment, scope, losses)


def show_triangle(calc: Calculation, triangle: Triangle, note: str = "") -> None:
    """Lay a triangle out wide. Amounts that were summed from records or from other triangles get their addresses."""
    is_reported = triangle.measure == REPORTED
    amounts = "Cumulative losses" if is_reported else f"The {measures.WORDS[triangle.measure]}"
    exhibit = triangle.subject(calc).exhibit(
        "triangle",
        f"{triangle.scope} {'losses by age' if is_reported else 'triangle'}",
        age_columns(triangle.ages),
        note=f"{amounts} of each period at successive valuations. {note}".strip(),
        rows="Year ending",
        scope=triangle.scope,
    )
    fill(exhibit, triangle.losses)


def age_columns(ages: Iterable[int], format: Format = AMOUNT) -> list[Column]:
    return [Column(str(age), f"{age} months", format) for age in ages]


def fill(exhibit: Exhibit, cells: Cells) -> None:
    """Put cells in an exhibit with periods as rows and ages as columns. Each formula is replaced by its figure."""
    for period, age in sorted(cells):
        line, amount = period_row(exhibit, period), cells[period, age]
        if isinstance(amount, Figure):
            line.show(str(age), amount)
        else:
            cells[period, age] = line.put(str(age), amount)
