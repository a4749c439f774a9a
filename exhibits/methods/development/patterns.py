"""Benchmark patterns: factors to ultimate that come from elsewhere, to use alone or to blend with a triangle's."""

from dataclasses import dataclass, replace
from itertools import pairwise

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Exhibit, Line
from exhibits.figures.figure import Figure
from exhibits.figures.formats import RATIO
from exhibits.figures.formula import Constant, Expr
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.plausible import A_DEVELOPMENT_FACTOR, Plausible
from exhibits.inputs.rows import DataRow
from exhibits.inputs.schema import POSITIVE, SEGMENT, TableSpec, number, whole
from exhibits.methods.development.interim import factor_between
from exhibits.methods.development.measures import measure_field
from exhibits.methods.development.settings import Subject
from exhibits.methods.development.triangles import age_columns, measure_of
from exhibits.methods.support.guards import above_zero

# The first payments of a long-tailed line may be a few hundredths of the whole.
FACTORS_TO_ULTIMATE = Plausible(0.7, 500, hint="Give the factor, not the share that has emerged: 80% emerged is 1.25.")
PATTERNS = TableSpec(
    "patterns",
    "Development patterns",
    "A benchmark from a bureau or a larger book. Each age gives its link ratio or its factor to ultimate, and the last "
    "age its factor to ultimate.",
    (
        SEGMENT,
        whole("age_months", "Months from the start of a period.", POSITIVE),
        number("link", "The ratio from this age to the next.", POSITIVE, optional=True, plausible=A_DEVELOPMENT_FACTOR),
        number(
            "to_ultimate",
            "The factor from this age to ultimate.",
            POSITIVE,
            optional=True,
            plausible=FACTORS_TO_ULTIMATE,
        ),
    ),
    key=("segment", "age_months"),
    sparse=True,
)
MEASURED_PATTERNS = replace(
    PATTERNS,
    fields=(SEGMENT, measure_field("What develops: reported or paid losses, or claims."), *PATTERNS.fields[1:]),
    key=(*PATTERNS.key, "measure"),
)
"""In place of `PATTERNS`, for a type whose methods use more than reported losses."""


@dataclass(frozen=True)
class Pattern:
    subject: Subject
    factors: dict[int, Figure]
    """To ultimate, by age, youngest first."""

    def at(self, age: int) -> Expr:
        """The factor to ultimate at any positive age. Past the last age it stays."""
        if age in self.factors:
            return self.factors[age]
        before = max((each for each in self.factors if each < age), default=0)
        after = min((each for each in self.factors if each > age), default=0)
        if not after:
            return self.factors[before]
        return factor_between(self.factors.get(before), self.factors[after], Constant(age - before) / (after - before))

    def warn_if_outrun(self, age: int) -> None:
        """``age`` is that of a period whose factor rests on the pattern."""
        last = max(self.factors)
        if age <= last:
            return
        factor = self.factors[last]
        self.subject.calc.warn_if(
            fn.unequal(factor, 1),
            lambda: (
                f"The pattern of {self.subject.in_words} ends at {last} months with a factor of {factor.text}. "
                "Periods that are older than that keep the same factor, however old they are."
            ),
            "Extend the pattern to the age of the oldest period, or to an age whose factor is 1.",
            code="pattern-too-short",
            quoting=[factor],
            table=PATTERNS.name,
            column="age_months",
        )


Patterns = dict[tuple[str, str], Pattern]
"""By segment and measure."""


def read_patterns(calc: Calculation) -> Patterns:
    """Give every pattern its exhibit ``pattern.<segment>``, used or not."""
    groups: dict[tuple[str, str], dict[int, DataRow]] = {}
    for row in calc.rows(PATTERNS.name):
        groups.setdefault((row.text("segment"), measure_of(row)), {})[row.whole("age_months")] = row
    patterns = {}
    for (segment, measure), rows in groups.items():
        with calc.apart(segment):
            patterns[segment, measure] = _pattern(Subject(calc, segment, measure), dict(sorted(rows.items())))
    return patterns


def _pattern(subject: Subject, rows: dict[int, DataRow]) -> Pattern:
    _check_rows(subject, rows)
    exhibit = subject.exhibit(
        "pattern",
        "benchmark pattern",
        age_columns(rows, RATIO),
        note="Each age's factor to ultimate is its link ratio times the next age's factor. Between two ages, the share "
        "of ultimate that has emerged is interpolated in a straight line, from 0 at the start of a period.",
    )
    links = exhibit.summary_row("link", "Link ratio")
    to_ultimate = exhibit.summary_row("to-ultimate", "To ultimate")
    last = max(rows)
    factors = {last: to_ultimate.put(str(last), rows[last]["to_ultimate"])}
    for age, next_age in reversed(list(pairwise(rows))):
        factors[age] = _put_age(subject.calc, links, to_ultimate, rows[age], factors[next_age])
    _check_figures(subject.calc, exhibit)
    return Pattern(subject, dict(sorted(factors.items())))


def _put_age(calc: Calculation, links: Line, to_ultimate: Line, row: DataRow, later: Figure) -> Figure:
    column = row.text("age_months")
    if row.has("link"):
        return to_ultimate.put(column, links.put(column, row["link"]) * later)
    # A selected link moves its factor, whichever of the two was given.
    if calc.selections_on(links.exhibit.name, links.key, column, detail=False):
        return to_ultimate.put(column, links.put(column, row["to_ultimate"] / later) * later)
    factor = to_ultimate.put(column, row["to_ultimate"])
    calc.hold([links.put(column, factor / later)], "the factor to ultimate that follows from a selected link")
    return factor


def _check_rows(subject: Subject, rows: dict[int, DataRow]) -> None:
    for age, row in rows.items():
        if row.has("link") == row.has("to_ultimate"):
            given = "both a link and" if row.has("link") else "neither a link nor"
            message = f"The pattern of {subject.in_words} has {given} a factor to ultimate at {age} months."
            raise row.error("link", message, "Give one of the two at each age, and 'to_ultimate' at the last.")
    last = max(rows)
    if rows[last].has("link"):
        message = f"The pattern of {subject.in_words} ends with a link at {last} months, so it has no tail."
        remedy = "Add a row for the next age with its 'to_ultimate', which is 1 if development ends there."
        raise rows[last].error("to_ultimate", message, remedy)


def _check_figures(calc: Calculation, exhibit: Exhibit) -> None:
    figures = exhibit.figures()
    above_zero(calc, figures)
    for figure in figures:
        if figure.final is not figure.formula:  # the table's own numbers are checked as they are read
            calc.expect([figure], A_DEVELOPMENT_FACTOR if figure.row == "link" else FACTORS_TO_ULTIMATE)
