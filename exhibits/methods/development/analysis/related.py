"""The triangles of one segment and scope, which follow from each other: reported losses are paid plus case."""

from exhibits.figures import functions as fn
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.diagonals import full_period_ends
from exhibits.methods.development.analysis.berquist_sherman import adjusted_reported
from exhibits.methods.development.analysis.diagnostics import AVERAGE_CASE, DIAGNOSTICS, SEVERITIES, show_diagnostics
from exhibits.methods.development.measures import (
    ADJUSTED,
    CASE,
    CLAIMS,
    CLOSED,
    MULTISTATE,
    OPEN,
    PAID,
    REPORTED,
    SEVERITY,
    STATE,
    WORDS,
)
from exhibits.methods.development.triangles import Cells, Triangle, Triangles, show_triangle
from exhibits.methods.support.agreement import Fact, compare_inputs
from exhibits.methods.support.dates import end_month

_SUMS = ((REPORTED, PAID, CASE), (CLAIMS, CLOSED, OPEN))
"""The first of each is the sum of the other two."""


def show_triangles(calc: Calculation, loaded: dict[str, Triangles], segment: str) -> None:
    """Show a segment's triangles and their diagnostics. Those that follow from the others are added to ``loaded``."""
    for scope in (MULTISTATE, STATE):
        family = {}
        for measure in (REPORTED, PAID, CASE, CLAIMS, CLOSED, OPEN):
            if scope in loaded[measure].get(segment, {}):
                family[measure] = loaded[measure][segment][scope]
                show_triangle(calc, family[measure])
        given = dict(family)
        for measures in _SUMS:
            _complete(calc, family, measures)
        diagnostics = show_diagnostics(calc, family)
        made = {
            SEVERITY: _without_blanks(calc, diagnostics.get(SEVERITIES, {})),
            ADJUSTED: adjusted_reported(calc, family, diagnostics.get(AVERAGE_CASE, {})),
        }
        for measure, cells in made.items():
            if cells:
                family[measure] = Triangle(segment, scope, cells, measure=measure)
        for measure, triangle in family.items():
            loaded[measure].setdefault(segment, {})[scope] = triangle
        _warn_of_valuations(calc, list(given.values()))
        _warn_of_idle(calc, given, family)


def _complete(calc: Calculation, family: dict[str, Triangle], measures: tuple[str, str, str]) -> None:
    """Add the one of three measures that is not given, or check all three against each other."""
    lacking = [measure for measure in measures if measure not in family]
    if not lacking:
        _compare(calc, *(family[measure] for measure in measures))
    if len(lacking) != 1:
        return
    first, second = (family[measure] for measure in measures if measure in family)
    is_sum = lacking[0] == measures[0]
    cells: Cells = {}
    for cell, amount in first.losses.items():
        if cell in second.losses:
            cells[cell] = amount + second.losses[cell] if is_sum else amount - second.losses[cell]
    if cells:
        triangle = family[lacking[0]] = Triangle(first.segment, first.scope, cells, measure=lacking[0])
        how = f"{WORDS[first.measure]} {'plus' if is_sum else 'less'} the {WORDS[second.measure]}"
        show_triangle(calc, triangle, f"They are the {how}.")


def _compare(calc: Calculation, whole: Triangle, part: Triangle, rest: Triangle) -> None:
    """Name the first cell in which the parts do not add up to the whole."""
    for cell in sorted(whole.losses.keys() & part.losses.keys() & rest.losses.keys()):
        period, age = cell
        if compare_inputs(
            calc,
            f"the {WORDS[whole.measure]} of '{calc.name(whole.segment)}' for {period} at {age} months",
            Fact(whole.losses[cell], f"their {whole.scope} triangle"),
            Fact(part.losses[cell] + rest.losses[cell], f"the {WORDS[part.measure]} plus the {WORDS[rest.measure]}"),
            "Correct the triangle that is wrong, or remove one of the three: it then follows from the other two.",
            within=0.01,
            allowing=1,
            table="triangles",
            column="losses",
        ):
            return


def _without_blanks(calc: Calculation, severities: Cells) -> Cells:
    """A period that has no claims yet has no severity, which is a gap in the triangle."""
    calc.pin(fn.count(severities.values()), "which cells have claims")
    return {cell: severity for cell, severity in severities.items() if not severity.blank}


def _warn_of_valuations(calc: Calculation, given: list[Triangle]) -> None:
    if len(given) < 2:
        return
    valuations = {triangle.measure: _latest_valuation(triangle) for triangle in given}
    earliest, latest = min(valuations, key=valuations.__getitem__), max(valuations, key=valuations.__getitem__)
    if months := valuations[latest] - valuations[earliest]:
        calc.warn(
            f"The {given[0].scope} triangle of {WORDS[earliest]} of '{given[0].segment}' ends {months} months before "
            f"that of its {WORDS[latest]}. A method that uses both would mix two valuations.",
            "Bring both triangles to one valuation date.",
            code="dates-disagree",
            table="triangles",
            column="age_months",
        )


def _latest_valuation(triangle: Triangle) -> int:
    """As a count of months, which is good only for comparing two triangles."""
    months = {period: round(end_month(period)) for period in triangle.periods}
    full = full_period_ends(months.values())
    return max(full[months[period]] + age for period, age in triangle.losses)


def _warn_of_idle(calc: Calculation, given: dict[str, Triangle], family: dict[str, Triangle]) -> None:
    """Reserves and counts of open or closed claims are not developed, so each needs a second triangle to be of use."""
    for measure in (CASE, OPEN, CLOSED):
        if measure not in given:
            continue
        pairs = [*_SUMS, *((each.amount, each.divisor) for each in DIAGNOSTICS.values())]
        partners = {other for pair in pairs if measure in pair for other in pair} - {measure}
        if partners.isdisjoint(family):
            triangle = given[measure]
            calc.warn(
                f"The {triangle.scope} triangle of {WORDS[measure]} of '{triangle.segment}' is not used by itself.",
                f"Add one of these triangles in the same scope: {', '.join(sorted(partners))}. Otherwise remove it.",
                code="rows-not-used",
                table="triangles",
                column="measure",
            )
