"""Loss development: selected link ratios, factors to ultimate, and the methods that rest on them."""

import datetime as dt
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import pairwise

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Chart, Column, Exhibit, Series, Step
from exhibits.figures.figure import Figure
from exhibits.figures.findings import InputError
from exhibits.figures.formats import AMOUNT
from exhibits.figures.formula import BLANK, ONE, ZERO, Expr
from exhibits.inputs.assumption_spec import ALL, Assumption, Takes
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.plausible import A_DEVELOPMENT_FACTOR, Plausible
from exhibits.inputs.schema import NOT_NEGATIVE, POSITIVE
from exhibits.methods.credibility.credibility import blend, ratio_rule
from exhibits.methods.development import triangles
from exhibits.methods.development.checks import check_factors, check_ratios_from_zero
from exhibits.methods.development.interim import interpolate, on_cycle
from exhibits.methods.development.later_ages import refuse_selected_ages, with_selected_ages
from exhibits.methods.development.link_ratios import Link, average_link, link_ratio, links_averaged
from exhibits.methods.development.triangles import MULTISTATE, STATE, Triangle
from exhibits.methods.support.averages import latest_average, latest_average_row
from exhibits.methods.support.dates import period_row

_GROUP = "Development"
TABLES = triangles.TABLES
ASSUMPTIONS = (
    Assumption(
        "development_average",
        "Average of link ratios",
        "A simple mean of the ratios, or one weighted by the volume of losses.",
        Takes.TEXT,
        "simple",
        choices=("simple", "volume"),
        group=_GROUP,
    ),
    Assumption(
        "development_periods",
        "Periods averaged",
        "How many of the latest link ratios go into the average.",
        Takes.WHOLE,
        5,
        POSITIVE,
        choices=("all",),
        group=_GROUP,
    ),
    Assumption(
        "development_high_low",
        "Highest and lowest ratio",
        "'keep' them; 'drop' them once there are five ratios (or a full window of three or four); or 'drop-from-3'.",
        Takes.TEXT,
        "drop",
        choices=("keep", "drop", "drop-from-3"),
        group=_GROUP,
    ),
    Assumption(
        "development_rounding",
        "Rounded to three decimals",
        "Any of: each link ratio, the averages, each factor to ultimate once, or the chain of factors at every age.",
        Takes.TEXTS,
        (),
        choices=("links", "averages", "to-ultimate", "chain"),
        group=_GROUP,
    ),
    Assumption(
        "tail_factor",
        "Tail factor",
        "From the last age to ultimate.",
        default=1,
        bounds=POSITIVE,
        group=_GROUP,
        plausible=Plausible(0.7, 4, hint="A tail that adds 3% is 1.03."),
    ),
    Assumption(
        "development_k",
        "State development K",
        "The credibility constant for the state's first link, its second, and so on. A link without one has no weight.",
        Takes.NUMBERS,
        (),
        NOT_NEGATIVE,
        group=_GROUP,
    ),
    Assumption(
        "development_volume",
        "State development volume",
        "The state's credibility counts its latest three periods that have the next age ('linked') or not ('latest').",
        Takes.TEXT,
        "linked",
        choices=("linked", "latest"),
        group=_GROUP,
    ),
    *triangles.ASSUMPTIONS,
)
_TO_ULTIMATE = "to-ultimate"
_SETTLED = 0.02
"""Losses that move by no more than this in a triangle's last link are taken to have stopped developing."""


@dataclass(frozen=True)
class Development:
    """The triangles of a review, and their factors to ultimate."""

    triangles: dict[str, dict[str, Triangle]]
    exhibits: dict[str, Exhibit]
    """By segment: the state's if it has one."""
    interim: dict[str, Exhibit] = field(default_factory=dict)
    """The interpolated factors of each segment whose latest valuation is off the cycle."""

    def factor(self, segment: str, period: dt.date) -> Expr:
        """To ultimate from the period's greatest age in either scope; 1 for a segment with no triangle."""
        if segment not in self.triangles:
            return ONE
        age = self.greatest_age(segment, period)
        if age is None:
            raise InputError(
                f"The triangles of '{segment}' have no losses for the period ending {period}.",
                "Add that period to the triangle, or remove it from the experience.",
                table="triangles",
                column="period_end",
            )
        if str(age) not in self.exhibits[segment].columns:
            return self.interim[segment][str(period)]["factor"]
        return self.exhibits[segment][_TO_ULTIMATE][str(age)]

    def share_in_factor(self, segment: str, period: dt.date) -> Figure | None:
        """The share of a year that an interpolated factor has been scaled to, if its period is a short one."""
        exhibit = self.interim.get(segment)
        if exhibit is None or str(period) not in exhibit.rows:
            return None
        return exhibit[str(period)].get("share")

    def stand_in_for_triangle(self, calc: Calculation, segment: str, factors: Iterable[Figure]) -> None:
        """Say that these development factors are 1 for want of a triangle, if that is so."""
        if segment in self.triangles:
            return
        # A tail of 1 says that the losses are at ultimate, unless it was set for other segments' triangles.
        tail = calc.assumptions.number("tail_factor", segment)
        meant = calc.assumptions.is_chosen("tail_factor", segment) and (tail.row != ALL or not self.triangles)
        calc.stand_in(
            factors,
            f"'{segment}' has no triangle, so its losses are taken as fully developed.",
            f"Add its triangle. If its losses are already at ultimate, set 'tail_factor' to 1 under '{segment}'.",
            when=fn.unequal(tail, 1) if meant else ONE,
            code="no-triangle",
            table="triangles",
        )

    def greatest_age(self, segment: str, period: dt.date) -> int | None:
        ages = (triangle.latest_age(period) for triangle in self.triangles[segment].values())
        return max(filter(None, ages), default=None)

    def latest_losses(self, calc: Calculation, segment: str, period: dt.date) -> Expr:
        """A period's losses at its greatest age, in the state's triangle if there is one; blank without any."""
        scopes = self.triangles.get(segment, {})
        triangle = scopes.get(STATE) or scopes.get(MULTISTATE)
        age = triangle.latest_age(period) if triangle else None
        if triangle is None or age is None:
            return BLANK
        if age != (developed_from := self.greatest_age(segment, period)):
            calc.warn(
                f"The losses of '{segment}' for {period} are the state triangle's at {age} months, but are developed "
                f"from {developed_from} months, which the multistate triangle has reached.",
                "Give that period's latest losses in the experience.",
                code="age-mismatch",
                table="experience",
                column="losses",
            )
        return triangle.losses[period, age]


def develop(calc: Calculation, replacements: Iterable[Triangle] = ()) -> Development:
    """Give every triangle its exhibit ``development.<segment>.<scope>``, used or not."""
    loaded = triangles.load_triangles(calc, replacements)
    exhibits = {}
    interim = {}
    for segment, scopes in loaded.items():
        with calc.apart(segment):
            first = with_selected_ages(calc, _shown(calc, scopes.get(MULTISTATE) or scopes[STATE]))
            exhibit = exhibits[segment] = _link_ratios(calc, first, first.ages)
            _select_links(calc, exhibit, first)
            _chain(calc, exhibit, first)
            check_factors(calc, exhibit[_TO_ULTIMATE])
            if len(scopes) > 1:
                exhibits[segment] = _blend_state(calc, _shown(calc, scopes[STATE]), first, exhibit)
                check_factors(calc, exhibits[segment][_TO_ULTIMATE])
            for each in (exhibit, exhibits[segment]):
                calc.expect([figure for figure in each.figures() if figure.row == "selected"], A_DEVELOPMENT_FACTOR)
            latest_ages = _latest_ages(scopes.values())
            if interpolated := interpolate(calc, segment, latest_ages, exhibits[segment][_TO_ULTIMATE]):
                interim[segment] = interpolated
    return Development(loaded, exhibits, interim)


def _shown(calc: Calculation, triangle: Triangle) -> Triangle:
    """Show a whole triangle, and return the part of it that gives link ratios."""
    triangles.show_triangle(calc, triangle)
    return on_cycle(triangle)


def _latest_ages(scopes: Iterable[Triangle]) -> dict[dt.date, int]:
    """Each period's greatest age in any scope."""
    return dict(sorted(cell for triangle in scopes for cell in triangle.losses))


def _digits(calc: Calculation, triangle: Triangle, what: str) -> int | None:
    return 3 if what in calc.assumptions.value("development_rounding", triangle.segment) else None


def _link_ratios(calc: Calculation, triangle: Triangle, ages: list[int]) -> Exhibit:
    """Start a triangle's exhibit, as far as its averages. Columns are starting ages."""
    ends = dict(pairwise(triangle.ages))
    exhibit = calc.exhibit(
        f"development.{triangle.segment}.{triangle.scope}",
        f"{calc.name(triangle.segment)}, {triangle.scope} development",
        Step.DEVELOPMENT,
        [Column(str(age), f"{age} to {ends.get(age, 'ultimate')}", excludable=True) for age in ages],
        coverage=calc.coverage(triangle.segment),
        note="Each link ratio is a period's losses at the later age over those at the earlier one, in months. "
        "A factor to ultimate multiplies the selected ratios from that age on.",
        row_heading="Year ending",
    )
    links: dict[int, list[Link]] = {age: [] for age in ends}
    for period in triangle.periods:
        for age, next_age in ends.items():
            if (period, age) in triangle.losses and (period, next_age) in triangle.losses:
                losses, next_losses = triangle.losses[period, age], triangle.losses[period, next_age]
                formula = fn.rounded(link_ratio(losses, next_losses), _digits(calc, triangle, "links"))
                links[age].append(Link(losses, next_losses, period_row(exhibit, period).put(str(age), formula)))
    digits = _digits(calc, triangle, "averages")
    for age, at_age in links.items():
        for periods in (3, 5):
            plain = latest_average([link.ratio for link in at_age], periods)
            latest_average_row(exhibit, periods).put(str(age), fn.rounded(plain, digits))
        average = exhibit.summary_row("average", "Average used", formula=_average_in_words(calc, triangle.segment))
        average.put(str(age), fn.rounded(average_link(calc, triangle.segment, at_age), digits))
        if calc.assumptions.value("development_average", triangle.segment) == "simple":
            check_ratios_from_zero(calc, links_averaged(calc, triangle.segment, at_age))
    if ends:
        exhibit.charts.append(Chart("Link ratios", tuple(Series(str(age)) for age in list(ends)[:3]), "Link ratio"))
    return exhibit


def _average_in_words(calc: Calculation, segment: str) -> str:
    value = calc.assumptions.value
    periods, high_low = value("development_periods", segment), value("development_high_low", segment)
    kind = "Mean" if value("development_average", segment) == "simple" else "Volume-weighted mean"
    trimming = "" if high_low == "keep" else ", less the highest and lowest where there are enough"
    return f"{kind} of {'all' if periods == 'all' else f'the latest {periods}'} ratios{trimming}"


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


def _chain(calc: Calculation, exhibit: Exhibit, triangle: Triangle) -> None:
    line = exhibit.summary_row(
        _TO_ULTIMATE, "To ultimate", formula="Product of the selected ratios and the tail factor"
    )
    *earlier, last = map(str, triangle.ages)
    chained = _digits(calc, triangle, "chain")
    digits = chained or _digits(calc, triangle, "to-ultimate")
    product: Expr = line.put(last, calc.assumptions.number("tail_factor", triangle.segment))
    if not calc.assumptions.is_chosen("tail_factor", triangle.segment):
        _stand_in_for_tail(calc, exhibit, triangle)
    for age in reversed(earlier):
        product = exhibit["selected"][age] * product
        factor = line.put(age, fn.rounded(product, digits))
        if chained or digits is None or calc.moved([factor]):
            product = factor


def _stand_in_for_tail(calc: Calculation, exhibit: Exhibit, triangle: Triangle) -> None:
    *earlier, last = map(str, triangle.ages)
    tail = exhibit[_TO_ULTIMATE][last]
    developing: Expr = ONE
    evidence, quoted = "it has only one age", []
    if earlier:
        link = exhibit["selected"][earlier[-1]]
        developing = fn.absolute(link - 1) > _SETTLED
        evidence, quoted = f"its last link ratio is {link.text}", [link]
    calc.stand_in(
        [tail],
        f"The triangle of '{triangle.segment}' has no tail factor, so development stops at {last} months, although "
        f"{evidence}.",
        "Set 'tail_factor', to 1 if the losses develop no further.",
        when=fn.all_of(developing, fn.equal(tail, 1)),
        quoting=quoted,
        code="no-tail",
        table="assumptions",
        column="tail_factor",
    )


def _blend_state(calc: Calculation, state: Triangle, multistate: Triangle, complement: Exhibit) -> Exhibit:
    """Weigh the state's link ratios against the multistate ones, which also give the later ages."""
    ages, all_ages = state.ages, multistate.ages
    if ages != all_ages[: len(ages)]:
        raise InputError(
            f"The state triangle of '{state.segment}' has the ages {ages}, and the multistate one {all_ages}.",
            "Make the state's ages the first of the multistate ages.",
            table="triangles",
            column="age_months",
        )
    refuse_selected_ages(calc, state)
    exhibit = _link_ratios(calc, state, all_ages)
    constants = calc.assumptions.numbers("development_k", state.segment)
    linked = calc.assumptions.value("development_volume", state.segment) == "linked"
    for position, (age, next_age) in enumerate(pairwise(ages)):
        column, average = str(age), exhibit["average"][str(age)]
        periods = state.periods_with(age, next_age) if linked else state.periods_with(age)
        losses = fn.total(state.losses[period, age] for period in periods[-3:]) if periods else ZERO
        volume = exhibit.summary_row("volume", formula="Losses of the latest three periods")
        weight: Expr = ZERO
        losses = volume.put(column, losses, format=AMOUNT)
        if position < len(constants):
            weight = fn.when(fn.is_number(average), ratio_rule(calc, state.segment, losses, constants[position]), 0)
        weight = exhibit.summary_row("credibility", formula="Volume / (volume + K)").put(column, weight)
        other = complement["selected"][column]
        exhibit.summary_row("multistate", "Multistate selected").show(column, other)
        blended = blend(weight, fn.rounded(fn.or_else(average, 1), 3), fn.rounded(other, 3))
        selected = exhibit.summary_row("selected", formula="Credibility × average + (1 − credibility) × multistate")
        selected.put(column, fn.rounded(blended, 3))
    line = exhibit.summary_row(_TO_ULTIMATE, "To ultimate", formula="Selected ratio × the next factor; then multistate")
    for age in all_ages[len(ages) - 1 :]:
        line.put(str(age), complement[_TO_ULTIMATE][str(age)])
    for age, next_age in reversed(list(pairwise(ages))):
        line.put(str(age), fn.rounded(exhibit["selected"][str(age)] * line[str(next_age)], 3))
    return exhibit


def bornhuetter_ferguson(losses: Expr, expected: Expr, development_factor: Expr) -> Expr:
    """Ultimate losses: those reported, plus the share of the expected ones that is still to come."""
    return losses + expected * (1 - 1 / development_factor)


def cape_cod_ratio(trended_losses: Iterable[Expr], used_bases: Iterable[Expr]) -> Expr:
    """The expected ratio that the experience implies. A used base is the base over its development factor."""
    return fn.total(trended_losses) / fn.total(used_bases)
