"""Each table's severity curve, and how it compares with the experience."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Chart, Column, Exhibit, Series, Step
from exhibits.figures.findings import InputError
from exhibits.figures.formats import AMOUNT, decimals
from exhibits.figures.formula import Expr
from exhibits.inputs.calculation import Calculation
from exhibits.methods.severity.mixed_exponential import GREATEST_MEAN, Mixture
from exhibits.methods.severity.payment_lags import RATIOS, lag_weights, start_lags
from exhibits.methods.support.guards import above_zero
from exhibits.types.increased_limits.segments import Segment, limit_row, require_weight, rows_of, start_exhibit

_POOR_FIT = 0.05


@dataclass(frozen=True)
class Severity:
    mixture: Mixture
    empirical_las: Mapping[int, Expr]
    given: bool
    average: Expr | None = None
    """The mean indemnity at the limits that recent occurrences were insured for, where there are any."""


def given_severity(calc: Calculation, segment: str) -> Severity:
    """From the tables ``severity``, ``lag_parameters`` and ``empirical_las``."""
    for row in rows_of(calc, "lag_parameters", segment):
        exhibit = start_lags(
            calc,
            f"lags.{segment}",
            f"{calc.name(segment)}, payment lags",
            coverage=calc.coverage(segment),
            note="The share of an accident year's occurrences that is paid in each year, the first being lag 1. The "
            "severity parameters already allow for these weights, so they feed nothing here.",
        )
        lag_weights(calc, exhibit, [row[name] for name in RATIOS], entered=True)
    rows = sorted(rows_of(calc, "severity", segment), key=lambda row: row["mean"].value or 0)
    if not rows:
        message = f"The segment '{segment}' has no severity parameters."
        raise InputError(message, "Add its means and weights, or take it out of the table 'tables'.", table="severity")
    mixture = name_mixture(calc, segment, [(row["mean"], row["weight"]) for row in rows], given=True)
    return Severity(mixture, {row.whole("limit"): row["las"] for row in rows_of(calc, "empirical_las", segment)}, True)


def name_mixture(calc: Calculation, segment: str, components: Sequence[tuple[Expr, Expr]], *, given: bool) -> Mixture:
    """The exhibit ``severity.<segment>``, from each component's mean and weight."""
    source = (
        "They were supplied, already trended and at ultimate." if given else "They are fitted to the survival curve."
    )
    exhibit = start_exhibit(
        calc,
        "severity",
        segment,
        "severity parameters",
        Step.MODELS,
        [
            Column("mean", "Mean", AMOUNT),
            Column("weight", "Weight", decimals(6)),
            Column("share", "Weight over the sum of the weights", decimals(6), helper=True),
        ],
        note=f"The size of an occurrence is a mixture of exponential distributions with these means and weights. "
        f"{source} Different parameters can give nearly the same curve, so compare curves by their limited averages.",
        row_heading="Component",
    )
    for number, (mean, weight) in enumerate(components, 1):
        line = exhibit.row(str(number))
        line.put("mean", mean, entered=given)
        line.put("weight", weight, entered=given)
    means, weights = exhibit.column("mean"), exhibit.column("weight")
    above_zero(calc, means)
    message, remedy = f"A mean of '{segment}' is above {GREATEST_MEAN:,.0f}.", "Select a smaller one."
    calc.require(fn.greater(*means) <= GREATEST_MEAN, message, remedy, figure=means[-1].address)
    require_weight(calc, weights, f"the severity parameters of '{segment}'", figure=weights[0].address)
    in_all = exhibit.summary_row().put("share", fn.total(weights))
    shares = [line.put("share", line["weight"] / in_all) for line in exhibit.details()]
    require_weight(calc, shares, f"the severity parameters of '{segment}'", figure=in_all.address)
    return Mixture(means, shares)


def compare_fit(calc: Calculation, segment: Segment, severity: Severity, factors: Exhibit) -> None:
    """The exhibit ``fit.<segment>``, if any limit has an empirical limited average severity."""
    limits = [limit for limit in segment.limits if limit in severity.empirical_las]
    if not limits:
        return
    exhibit = start_exhibit(
        calc,
        "fit",
        segment.key,
        "fitted and empirical severity",
        Step.MODELS,
        [
            Column("empirical_las", "Empirical limited average severity", AMOUNT),
            Column("las", "Fitted limited average severity", AMOUNT),
            Column("difference", "Difference", decimals(4), "{las} / {empirical_las} − 1"),
        ],
        note="A check on the curve: the mean occurrence at each limit as the experience gives it, and as the mixed "
        "exponential does. The factors use the fitted figure.",
    )
    series = (Series("empirical_las", "points", "Empirical"), Series("las", label="Fitted"))
    exhibit.charts.append(Chart("Limited average severity", series, "Dollars", x_scale="log"))
    for limit in limits:
        line, fitted = limit_row(exhibit, limit), factors[str(limit)]["las"]
        empirical = line.put("empirical_las", fn.rounded(severity.empirical_las[limit], 0), entered=severity.given)
        line.show("las", fitted)
        line.put("difference", fitted / empirical - 1)
    worst = max(exhibit.column("difference"), key=lambda figure: abs(figure.value or 0))
    if abs(worst.value or 0) > _POOR_FIT:
        causes = "the severity parameters" if severity.given else "'max_mean', the tail and the excluded points"
        calc.warn(
            f"The severity curve of '{segment.key}' is {abs(worst.value or 0):.1%} away from the experience at the "
            f"limit of {exhibit[worst.row].label}.",
            f"Check {causes}, and any selections on them.",
            code="poor-fit",
            figure=worst.address,
        )
