"""A tail factor from a curve through the selected link ratios.

ln(link − 1) is fitted by least squares on the age, for exponential decay, or on the logarithm of the age, for
Sherman's inverse power curve. The tail factor is the product of the fitted links past the triangle's last age.
"""

import math

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Chart, Column, Exhibit, Line, Series
from exhibits.figures.figure import Figure, kept
from exhibits.figures.findings import InputError
from exhibits.figures.formats import decimals
from exhibits.figures.formula import Constant
from exhibits.inputs.calculation import Calculation
from exhibits.methods.development.settings import EXPONENTIAL, NO_CURVE, TAIL_FACTORS, Subject
from exhibits.methods.development.triangles import Triangle

_LEAST_LINK = 1.00001  # a link of 1 or less has no logarithm, and one just above it would rule the fit
_MOST_FURTHER_LINKS = 200
_OTHERWISE = "or set 'tail_curve' to none and give 'tail_factor'"


def fitted_tail(calc: Calculation, triangle: Triangle, development: Exhibit) -> Figure | None:
    """The exhibit ``tail.<segment>`` and its tail factor; None if no curve is asked for."""
    subject = triangle.subject(calc)
    curve = subject.optional("tail_curve")
    if curve in (None, NO_CURVE):
        return None
    further_ages = _further_ages(subject, triangle)
    exhibit = _start(subject, curve)
    first_age = subject.optional("tail_fit_months") or 0
    for age in triangle.ages[:-1]:
        if age >= first_age:
            _age_row(exhibit, age, curve).put("link", development["selected"][str(age)])
    points = _points(subject, exhibit)
    further = [_age_row(exhibit, age, curve) for age in further_ages]

    fit = exhibit.summary_row("fit")
    logarithms = [line.put("logarithm", fn.ln(line["link"] - 1)) for line in points]
    xs = [line["x"] for line in points]
    intercept = fit.put("intercept", fn.intercept(logarithms, xs))
    slope = fit.put("slope", fn.slope(logarithms, xs))
    fit.put("r_squared", fn.r_squared(logarithms, xs))
    calc.require(
        slope < 0,
        f"The link ratios of {subject.in_words} do not fall with age, so the fitted tail would never settle.",
        f"Exclude the links that stand out, change 'tail_fit_months', {_OTHERWISE}.",
        figure=slope.address,
    )
    for line in exhibit.details():
        line.put("fitted", 1 + fn.exp(intercept + slope * line["x"]))
    tail = fit.put("tail_factor", fn.product(line["fitted"] for line in further), judgment=True)
    calc.expect([tail], TAIL_FACTORS)
    _warn_if_falling(subject, exhibit, tail)
    return tail


def _warn_if_falling(subject: Subject, exhibit: Exhibit, tail: Figure) -> None:
    """The fit cannot see links below 1, so it may add a tail to amounts that have begun to shrink."""
    last = kept(exhibit.column("link"))[-1]
    subject.calc.warn_if(
        fn.all_of(last < 1, tail > 1),
        lambda: (
            f"The last link ratio of {subject.in_words} is {last.text}, but the curve leaves out links below 1 and "
            f"gives a tail of {tail.text}."
        ),
        "Select the tail factor, or exclude that link if you expect growth to resume.",
        code="tail-after-decline",
        quoting=[last, tail],
        figure=tail.address,
    )


def _start(subject: Subject, curve: str) -> Exhibit:
    x = "age" if curve == EXPONENTIAL else "ln(age)"
    exhibit = subject.exhibit(
        "tail",
        "fitted tail",
        [
            Column("link", "Selected link", decimals(4), excludable=True),
            Column("fitted", "Fitted link", decimals(4), f"1 + e^({{intercept}} + {{slope}} × {x})"),
            Column("intercept", "Intercept", decimals(4)),
            Column("slope", "Slope", decimals(6)),
            Column("r_squared", "R²"),
            Column("tail_factor", "Tail factor", decimals(4), "Product of {fitted} past the triangle"),
            Column("x", "Age" if curve == EXPONENTIAL else "Logarithm of age", decimals(6), helper=True),
            Column("logarithm", "Logarithm of link − 1", decimals(6), helper=True),
        ],
        note=f"An {curve.replace('-', ' ')} curve: ln(link − 1) is fitted by least squares on {x}, over the kept links "
        "that are above 1. The tail factor multiplies the fitted links from the triangle's last age on.",
        rows="Starting age in months",
    )
    series = (Series("link", "points"), Series("fitted"))
    exhibit.charts.append(Chart("Selected and fitted link ratios", series, "Link ratio", x_scale="linear"))
    return exhibit


def _age_row(exhibit: Exhibit, age: int, curve: str) -> Line:
    line = exhibit.row(str(age))
    line.put("x", Constant(age) if curve == EXPONENTIAL else fn.ln(age))
    return line


def _points(subject: Subject, exhibit: Exhibit) -> list[Line]:
    points = []
    for line in exhibit.details():
        link = line["link"]
        if link.kept and subject.calc.decide(link > _LEAST_LINK, "which links the tail is fitted to"):
            points.append(line)
    if len(points) < 2:
        raise InputError(
            f"The tail of {subject.in_words} has fewer than two link ratios above 1 to be fitted to.",
            f"Lower 'tail_fit_months', exclude fewer links, {_OTHERWISE}.",
            table="assumptions",
            column="tail_curve",
        )
    return points


def _further_ages(subject: Subject, triangle: Triangle) -> range:
    last, step = triangle.ages[-1], triangle.last_step
    end, farthest = subject.value("tail_end_months"), last + step * _MOST_FURTHER_LINKS
    if not last < end <= farthest:
        raise InputError(
            f"The tail of {subject.in_words} is to end at {end:,g} months, and its triangle ends at {last}. A curve "
            f"must add from 1 to {_MOST_FURTHER_LINKS} links.",
            f"Set 'tail_end_months' under '{subject.key}' above {last}, and to {farthest:,} at most.",
            table="assumptions",
            column="tail_end_months",
        )
    return range(last, math.ceil(end), step)
