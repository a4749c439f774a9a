"""The standard error of the chain ladder reserve (Mack, 1993).

At each age, f is the volume average of the kept links, S their losses, and v the variance of the links about f. With
D the product of the f from an age on, a period whose ultimate is U has the variance

    Σ (v / f²) (|U| × D + U² / S)      over the ages from its latest on.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Column, Exhibit, Line
from exhibits.figures.figure import Figure
from exhibits.figures.formats import AMOUNT, CENTS
from exhibits.figures.formula import ZERO, Expr
from exhibits.inputs.calculation import Calculation
from exhibits.methods.development.factors import Factors
from exhibits.methods.development.link_ratios import Link, volume_average
from exhibits.methods.development.settings import MACK, Subject
from exhibits.methods.development.triangles import Triangle
from exhibits.methods.support.dates import period_row
from exhibits.methods.support.guards import above_zero, not_negative

_COLUMNS = [
    Column("latest", "Latest losses", AMOUNT),
    Column("ultimate", "Ultimate losses", AMOUNT, "{latest} × the Mack factors still to come"),
    Column("reserve", "Reserve", AMOUNT, "{ultimate} − {latest}"),
    Column("standard_error", "Standard error", AMOUNT, "From the Mack variances still to come"),
    Column("process_variance", "Process variance", AMOUNT, helper=True),
    Column("parameter_variance", "Parameter variance", AMOUNT, helper=True),
]
_NOTE = (
    "Mack's standard error of the chain ladder reserve. It rests on the volume average of all kept link ratios, and "
    "ignores the window, the selected factors and the tail, so these ultimates may differ from those of the indication."
)


@dataclass(frozen=True)
class _Step:
    """What Mack's formula needs of one age."""

    age: int
    volume: Expr
    spread: Expr
    """v / f²"""
    to_last: Expr
    """D"""


def show_standard_error(calc: Calculation, factors: Factors) -> None:
    """Add Mack's rows to a development exhibit, and show ``mack.<segment>``; or warn that it cannot be done."""
    triangle, subject = factors.triangle, factors.triangle.subject(calc)
    ages = sorted({age for _, age in triangle.losses})
    links = {age: _usable(calc, factors.links[age]) for age, _ in pairwise(ages)}
    if obstacle := _obstacle(calc, links):
        calc.warn(
            f"Mack's standard error of {subject.in_words} is not shown, because {obstacle}.",
            f"Give more periods or exclude fewer ratios, or set '{MACK.name}' to false under "
            f"'{subject.segment}.{subject.measure}'.",
            code="no-standard-error",
            table="assumptions",
            column=MACK.name,
        )
        return
    _show(subject, triangle, _steps(calc, factors.exhibit, links))


def _usable(calc: Calculation, links: list[Link]) -> list[Link]:
    return [link for link in links if link.ratio.kept and calc.decide(link.losses > 0, "which losses are positive")]


def _obstacle(calc: Calculation, links: dict[int, list[Link]]) -> str:
    if not links:
        return "its triangle has only one age"
    for position, (age, at_age) in enumerate(links.items()):
        if not at_age:
            return f"it has no kept link ratio from positive losses at {age} months"
        if len(at_age) == 1 and position < 2:
            return f"it has one link ratio at {age} months, and no two earlier variances to extend to that age"
        if not calc.decide(volume_average(calc, at_age) > 0, "whether Mack's factors are positive"):
            return f"its average link ratio at {age} months is not positive"
    return ""


def _steps(calc: Calculation, exhibit: Exhibit, links: dict[int, list[Link]]) -> list[_Step]:
    factor_row = exhibit.summary_row("mack-factor", formula="Volume-weighted mean of all kept ratios")
    variance_row = exhibit.summary_row("mack-variance", formula="Σ losses × (ratio − Mack factor)² / (ratios − 1)")
    factors: list[Figure] = []
    variances: list[Figure] = []
    for age, at_age in links.items():
        factors.append(factor_row.put(str(age), volume_average(calc, at_age)))
        variances.append(variance_row.put(str(age), _variance(at_age, factors[-1], variances), format=CENTS))
    above_zero(calc, factors)
    not_negative(calc, variances)
    steps = []
    for position, (age, at_age) in enumerate(links.items()):
        volume = fn.total(link.losses for link in at_age)
        steps.append(_Step(age, volume, variances[position] / factors[position] ** 2, fn.product(factors[position:])))
    return steps


def _variance(links: list[Link], factor: Figure, earlier: list[Figure]) -> Expr:
    if len(links) > 1:
        return fn.total(link.losses * (link.ratio - factor) ** 2 for link in links) / (len(links) - 1)
    # One ratio has no spread, so Mack carries on the decline of the two variances before it.
    first, second = earlier[-2:]
    return fn.when(first > 0, fn.lesser(first, second, second**2 / first), 0)


def _show(subject: Subject, triangle: Triangle, steps: list[_Step]) -> None:
    exhibit = subject.exhibit("mack", "standard error of the reserve", _COLUMNS, note=_NOTE, rows="Year ending")
    developing: dict[int, list[Figure]] = {step.age: [] for step in steps}
    for period, age in dict(sorted(triangle.losses)).items():
        to_come = [step for step in steps if step.age >= age]
        line = period_row(exhibit, period)
        latest = line.put("latest", triangle.losses[period, age])
        ultimate = line.put("ultimate", latest * to_come[0].to_last if to_come else latest)
        line.put("reserve", ultimate - latest)
        process = fn.absolute(ultimate) * _sum([step.spread * step.to_last for step in to_come])
        _put_error(line, process, ultimate**2 * _sum([step.spread / step.volume for step in to_come]))
        for step in to_come:
            developing[step.age].append(ultimate)
    total = exhibit.summary_row()
    for column in ("latest", "ultimate", "reserve"):
        total.put(column, fn.total(exhibit.column(column)))
    # The periods share each estimated factor, so their errors from it add up before they are squared.
    shared = [step.spread * _sum(developing[step.age]) ** 2 / step.volume for step in steps]
    _put_error(total, fn.total(exhibit.column("process_variance")), fn.total(shared))


def _put_error(line: Line, process: Expr, parameter: Expr) -> None:
    variance = line.put("process_variance", process) + line.put("parameter_variance", parameter)
    line.put("standard_error", fn.sqrt(variance))


def _sum(terms: Sequence[Expr]) -> Expr:
    return fn.total(terms) if terms else ZERO
