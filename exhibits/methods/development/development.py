"""Loss development: selected link ratios, factors to ultimate, and the methods that rest on them."""

import datetime as dt
from collections.abc import Iterable
from dataclasses import dataclass, field

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Exhibit
from exhibits.figures.figure import Figure
from exhibits.figures.findings import InputError
from exhibits.figures.formula import BLANK, ONE, Expr
from exhibits.inputs.assumption_spec import ALL
from exhibits.inputs.calculation import Calculation
from exhibits.methods.development import settings, triangles
from exhibits.methods.development.analysis.mack import show_standard_error
from exhibits.methods.development.analysis.related import show_triangles
from exhibits.methods.development.factors import TO_ULTIMATE, blended_factors, own_factors
from exhibits.methods.development.given_links import GivenLinks, check_link_ratios
from exhibits.methods.development.interim import interpolate, on_cycle
from exhibits.methods.development.measures import ADJUSTED, DEVELOPED, MULTISTATE, PAID, REPORTED, STATE
from exhibits.methods.development.patterns import Pattern, Patterns
from exhibits.methods.development.settings import Subject
from exhibits.methods.development.triangles import Triangle

TABLES = triangles.TABLES
ASSUMPTIONS = (*settings.FACTORS, settings.COMPARISONS, *settings.TAIL_CURVE, *triangles.ASSUMPTIONS)


@dataclass(frozen=True)
class Development:
    """The triangles of a review that hold one measure, and their factors to ultimate."""

    triangles: dict[str, dict[str, Triangle]]
    exhibits: dict[str, Exhibit]
    """By segment: the state's if it has one. A segment whose link ratios are given has this, and no triangle."""
    interim: dict[str, Exhibit] = field(default_factory=dict)
    """The interpolated factors of each segment whose latest valuation is off the cycle."""
    measure: str = REPORTED
    patterns: dict[str, Pattern] = field(default_factory=dict)
    """By segment."""
    others: dict[str, "Development"] = field(default_factory=dict)
    """In the development of reported losses: that of each other measure."""

    def of(self, measure: str) -> "Development":
        return self if measure == self.measure else self.others[measure]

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
        if segment in self.patterns:
            self.patterns[segment].warn_if_outrun(age)
        if str(age) not in self.exhibits[segment].columns:
            return self.interim[segment][str(period)]["factor"]
        return self.exhibits[segment][TO_ULTIMATE][str(age)]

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
                f"The losses of {Subject(calc, segment, self.measure).in_words} for {period} are the state triangle's "
                f"at {age} months, but are developed from {developed_from} months, which the multistate triangle has "
                "reached.",
                "Give that period's latest losses in the experience.",
                code="age-mismatch",
                table="experience",
                column="losses",
            )
        return triangle.losses[period, age]


def develop(
    calc: Calculation,
    replacements: Iterable[Triangle] = (),
    *,
    patterns: Patterns | None = None,
    link_ratios: GivenLinks | None = None,
    with_mack: bool = False,
    fallbacks: Iterable[Triangle] = (),
) -> Development:
    """Give every triangle its exhibit ``development.<segment>.<scope>``, used or not.

    A type that passes ``patterns`` declares the assumption ``triangle_weight``, and one that passes ``with_mack``
    declares ``mack``. Each of ``fallbacks`` is used unless its measure has a triangle or link ratios in the data.
    """
    given = link_ratios or {}
    fallbacks = [triangle for triangle in fallbacks if (triangle.segment, triangle.measure) not in given]
    loaded = triangles.load_triangles(calc, replacements, fallbacks)
    others = {measure: Development(loaded[measure], {}, measure=measure) for measure in DEVELOPED[1:]}
    reported = Development(loaded[REPORTED], {}, others=others)
    for (segment, measure), pattern in (patterns or {}).items():
        reported.of(measure).patterns[segment] = pattern
    segments = [segment for by_segment in loaded.values() for segment in by_segment]
    for segment in dict.fromkeys([*segments, *(segment for segment, _ in given)]):
        with calc.apart(segment):
            show_triangles(calc, loaded, segment)
            for measure in DEVELOPED:
                subject = Subject(calc, segment, measure)
                scopes = loaded[measure].get(segment, {})
                if (segment, measure) in given:
                    check_link_ratios(subject, has_triangle=bool(scopes))
                    scopes = {STATE: given[segment, measure]}
                if scopes:
                    _develop_measure(subject, scopes, reported, with_mack=with_mack)
    return reported


def _develop_measure(subject: Subject, scopes: dict[str, Triangle], reported: Development, *, with_mack: bool) -> None:
    calc, segment, development = subject.calc, subject.segment, reported.of(subject.measure)
    first = on_cycle(scopes.get(MULTISTATE) or scopes[STATE])
    if subject.measure == ADJUSTED and segment in reported.patterns:
        development.patterns[segment] = reported.patterns[segment]
    reported_tail = _reported_tail(reported, first) if subject.measure == PAID else None
    factors = own_factors(calc, first, development.patterns.get(segment), reported_tail)
    if len(scopes) > 1:
        factors = blended_factors(calc, on_cycle(scopes[STATE]), factors)
    development.exhibits[segment] = factors.exhibit
    if interpolated := interpolate(subject, _latest_ages(scopes.values()), factors.exhibit[TO_ULTIMATE]):
        development.interim[segment] = interpolated
    if with_mack and subject.measure in (REPORTED, PAID) and first.losses and subject.optional(settings.MACK.name):
        show_standard_error(calc, factors)


def _reported_tail(reported: Development, paid: Triangle) -> Expr | None:
    """The reported losses' last factor to ultimate, or their pattern's where the paid triangle ends."""
    if paid.segment in reported.exhibits:
        exhibit = reported.exhibits[paid.segment]
        return exhibit[TO_ULTIMATE][list(exhibit.columns)[-1]]
    if paid.segment in reported.patterns:
        return reported.patterns[paid.segment].at(paid.ages[-1])
    return None


def _latest_ages(scopes: Iterable[Triangle]) -> dict[dt.date, int]:
    """Each period's greatest age in any scope."""
    return dict(sorted(cell for triangle in scopes for cell in triangle.losses))


def bornhuetter_ferguson(losses: Expr, expected: Expr, development_factor: Expr) -> Expr:
    """Ultimate losses: those reported, plus the share of the expected ones that is still to come."""
    return losses + expected * (1 - 1 / development_factor)


def cape_cod_ratio(trended_losses: Iterable[Expr], used_bases: Iterable[Expr]) -> Expr:
    """The expected ratio that the experience implies. A used base is the base over its development factor."""
    return fn.total(trended_losses) / fn.total(used_bases)
