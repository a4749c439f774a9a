"""The exhibit ``development.<segment>.<scope>``: link ratios, their averages, the selection and factors to ultimate."""

from dataclasses import dataclass
from itertools import pairwise

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Chart, Column, Exhibit, Series
from exhibits.figures.findings import InputError
from exhibits.figures.formats import AMOUNT
from exhibits.figures.formula import BLANK, ONE, ZERO, Expr
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.plausible import A_DEVELOPMENT_FACTOR, A_WEIGHT
from exhibits.methods.credibility.credibility import blend, ratio_rule
from exhibits.methods.development.checks import check_factors, check_ratios_from_zero, check_tail
from exhibits.methods.development.link_ratios import Link, average_used, comparison_label, comparisons, link_ratio
from exhibits.methods.development.measures import REPORTED, SEVERITY, WORDS
from exhibits.methods.development.patterns import Pattern
from exhibits.methods.development.settings import TRIANGLE_WEIGHT, VOLUME, Subject
from exhibits.methods.development.tails.curves import fitted_tail
from exhibits.methods.development.tails.later_ages import refuse_selected_ages, with_selected_ages
from exhibits.methods.development.triangles import Triangle
from exhibits.methods.support.averages import latest_average, latest_average_row
from exhibits.methods.support.dates import period_row

TO_ULTIMATE = "to-ultimate"


@dataclass(frozen=True)
class Factors:
    """A development exhibit, with the triangle that it was made from."""

    triangle: Triangle
    exhibit: Exhibit
    links: dict[int, list[Link]]
    """By starting age, oldest period first."""


def own_factors(calc: Calculation, triangle: Triangle, pattern: Pattern | None, reported_tail: Expr | None) -> Factors:
    """For a multistate triangle, or a state one that stands alone.

    ``reported_tail`` is given for paid losses, which should have a tail if the reported losses have one.
    """
    triangle = with_selected_ages(calc, triangle)
    factors = _link_ratios(calc, triangle, triangle.ages)
    subject, exhibit = triangle.subject(calc), factors.exhibit
    given_tail: Expr | None
    if pattern is None:
        _select_links(calc, exhibit, triangle)
        given_tail = fitted_tail(calc, triangle, exhibit)
    else:
        _blend_pattern(subject, exhibit, triangle, pattern)
        given_tail = pattern.at(triangle.ages[-1])
    if given_tail is None:
        assumed = subject.numbers("tail_factor")
        _chain(subject, exhibit, triangle, assumed[0] if assumed else ONE)
        if not subject.is_chosen("tail_factor"):
            check_tail(subject, exhibit[TO_ULTIMATE], reported_tail)
    else:
        _chain(subject, exhibit, triangle, given_tail)
    _check(calc, exhibit)
    return factors


def _check(calc: Calculation, exhibit: Exhibit) -> None:
    check_factors(calc, exhibit[TO_ULTIMATE])
    calc.expect([figure for figure in exhibit.figures() if figure.row == "selected"], A_DEVELOPMENT_FACTOR)


def _link_ratios(calc: Calculation, triangle: Triangle, ages: list[int]) -> Factors:
    """Start a triangle's exhibit, as far as its averages. Columns are starting ages."""
    subject, ends = triangle.subject(calc), dict(pairwise(triangle.ages))
    amounts = "losses" if triangle.measure == REPORTED else WORDS[triangle.measure]
    those = "that" if triangle.measure == SEVERITY else "those"
    exhibit = subject.exhibit(
        "development",
        f"{triangle.scope} development",
        [Column(str(age), f"{age} to {ends.get(age, 'ultimate')}", excludable=True) for age in ages],
        note=f"Each link ratio is a period's {amounts} at the later age over {those} at the earlier one, in months. "
        "A factor to ultimate multiplies the selected ratios from that age on.",
        rows="Year ending",
        scope=triangle.scope,
    )
    links: dict[int, list[Link]] = {age: [] for age in ends}
    digits = subject.digits("links")
    for period in triangle.periods:
        for age, next_age in ends.items():
            if (period, age) in triangle.ratios:
                losses: Expr = BLANK
                next_losses: Expr = BLANK
                formula = triangle.ratios[period, age]
            elif (period, age) in triangle.losses and (period, next_age) in triangle.losses:
                losses, next_losses = triangle.losses[period, age], triangle.losses[period, next_age]
                formula = link_ratio(losses, next_losses)
            else:
                continue
            ratio = period_row(exhibit, period).put(str(age), fn.rounded(formula, digits))
            links[age].append(Link(losses, next_losses, ratio))
    if links:
        _averages(subject, exhibit, links)
        exhibit.charts.append(Chart("Link ratios", tuple(Series(str(age)) for age in list(ends)[:3]), "Link ratio"))
    return Factors(triangle, exhibit, links)


def _averages(subject: Subject, exhibit: Exhibit, links: dict[int, list[Link]]) -> None:
    calc, digits = subject.calc, subject.digits("averages")
    for periods in (3, 5):
        line = latest_average_row(exhibit, periods)
        for age, at_age in links.items():
            line.put(str(age), fn.rounded(latest_average([link.ratio for link in at_age], periods), digits))
    used = average_used(subject)
    for name, average in {**comparisons(subject), "average": used}.items():
        label = "Average used" if average is used else comparison_label(name)
        line = exhibit.summary_row(name, label, formula=average.in_words)
        for age, at_age in links.items():
            line.put(str(age), fn.rounded(average.of(calc, at_age), digits))
    if used.kind != VOLUME:
        for at_age in links.values():
            check_ratios_from_zero(calc, used.window(at_age))


def _select_links(calc: Calculation, exhibit: Exhibit, triangle: Triangle) -> None:
    for age in map(str, triangle.ages[:-1]):
        average = exhibit["average"][age]
        selected = exhibit.summary_row("selected").put(age, fn.or_else(average, 1))
        if average.blank and not selected.selections:
            calc.warn(
                f"'{selected.label}' has no link ratio to average, so it is 1.",
                "Select a value if losses still develop at that age.",
                code="no-link-ratio",
                figure=selected.address,
            )


def _blend_pattern(subject: Subject, exhibit: Exhibit, triangle: Triangle, pattern: Pattern) -> None:
    """Weigh each average against the benchmark's link for the same ages."""
    steps = list(pairwise(triangle.ages))
    if not steps:
        return
    benchmarks = exhibit.summary_row("pattern", "Benchmark", formula="The pattern at this age / at the next")
    weights = exhibit.summary_row("weight", "Weight of the average")
    selected = exhibit.summary_row("selected", formula="Weight × average + (1 − weight) × benchmark")
    for (age, next_age), assumed in zip(steps, _triangle_weights(subject, len(steps)), strict=True):
        column, average = str(age), exhibit["average"][str(age)]
        benchmark = benchmarks.put(column, pattern.at(age) / pattern.at(next_age))
        weight = weights.put(column, fn.when(fn.is_number(average), assumed, 0))
        selected.put(column, blend(weight, fn.or_else(average, benchmark), benchmark))
        subject.calc.expect([weight], A_WEIGHT)


def _triangle_weights(subject: Subject, links: int) -> list[Expr]:
    name = TRIANGLE_WEIGHT.name
    if not subject.is_chosen(name):
        raise InputError(
            f"{subject.in_words} has both its own link ratios and a benchmark pattern, and no '{name}' to blend them.",
            f"Set '{name}' under '{subject.key}' or 'all', to a number from 0 to 1 or to a list of them by link.",
            table="assumptions",
            column=name,
        )
    weights: list[Expr] = [*subject.numbers(name)]
    if not subject.is_list(name):
        return weights * links
    return [*weights, *[ZERO] * links][:links]


def _chain(subject: Subject, exhibit: Exhibit, triangle: Triangle, tail: Expr) -> None:
    line = exhibit.summary_row(TO_ULTIMATE, "To ultimate", formula="Product of the selected ratios and the tail factor")
    *earlier, last = map(str, triangle.ages)
    chained = subject.digits("chain")
    digits = chained or subject.digits("to-ultimate")
    product: Expr = line.put(last, tail)
    for age in reversed(earlier):
        product = exhibit["selected"][age] * product
        factor = line.put(age, fn.rounded(product, digits))
        if chained or digits is None or subject.calc.moved([factor]):
            product = factor


def blended_factors(calc: Calculation, state: Triangle, multistate: Factors) -> Factors:
    """Weigh the state's link ratios against the multistate ones, which also give the later ages."""
    subject, complement = state.subject(calc), multistate.exhibit
    ages, all_ages = state.ages, multistate.triangle.ages
    if ages != all_ages[: len(ages)]:
        raise InputError(
            f"The state triangle of {subject.in_words} has the ages {ages}, and the multistate one {all_ages}.",
            "Make the state's ages the first of the multistate ages.",
            table="triangles",
            column="age_months",
        )
    refuse_selected_ages(calc, state)
    factors = _link_ratios(calc, state, all_ages)
    exhibit = factors.exhibit
    constants = subject.numbers("development_k")
    linked = subject.value("development_volume") == "linked"
    for position, (age, next_age) in enumerate(pairwise(ages)):
        column, average = str(age), exhibit["average"][str(age)]
        periods = state.periods_with(age, next_age) if linked else state.periods_with(age)
        losses = fn.total(state.losses[period, age] for period in periods[-3:]) if periods else ZERO
        volume = exhibit.summary_row("volume", formula="Losses of the latest three periods")
        weight: Expr = ZERO
        losses = volume.put(column, losses, format=AMOUNT)
        if position < len(constants):
            weight = fn.when(fn.is_number(average), ratio_rule(calc, state.segment, losses, constants[position]), 0)
        if subject.optional("development_all_years"):
            yearly = [state.losses[period, age] for period in periods[-3:]]
            has_all_years = fn.lesser(*yearly) > 0 if len(yearly) == 3 else ZERO
            weight = fn.when(has_all_years, weight, 0)
        weight = exhibit.summary_row("credibility", formula="Volume / (volume + K)").put(column, weight)
        other = complement["selected"][column]
        exhibit.summary_row("multistate", "Multistate selected").show(column, other)
        blended = blend(weight, fn.rounded(fn.or_else(average, 1), 3), fn.rounded(other, 3))
        selected = exhibit.summary_row("selected", formula="Credibility × average + (1 − credibility) × multistate")
        selected.put(column, fn.rounded(blended, 3))
    line = exhibit.summary_row(TO_ULTIMATE, "To ultimate", formula="Selected ratio × the next factor; then multistate")
    for age in all_ages[len(ages) - 1 :]:
        line.put(str(age), complement[TO_ULTIMATE][str(age)])
    for age, next_age in reversed(list(pairwise(ages))):
        line.put(str(age), fn.rounded(exhibit["selected"][str(age)] * line[str(next_age)], 3))
    _check(calc, exhibit)
    return factors
