"""Risk loads by policy limit, in proportion to the variance that a policy adds to an insurer's book.

Process risk is the variance of an insurer's losses when the model is right. Parameter risk is what comes of not
knowing the scale of severity and of frequency, which all of its policies share.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Column, Exhibit, Step
from exhibits.figures.figure import Figure
from exhibits.figures.formats import AMOUNT, decimals
from exhibits.figures.formula import ONE, Expr
from exhibits.figures.rounding import round_half_up
from exhibits.inputs.assumption_spec import Assumption
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.plausible import Plausible
from exhibits.inputs.schema import NOT_NEGATIVE, Bounds
from exhibits.methods.severity.mixed_exponential import Mixture

GROUP = "Risk load"
GREATEST_LAMBDA = 0.001
AN_EXCESS_VARIANCE = Plausible(-1, 20)
_SIGNIFICANT_DIGITS = 5
ASSUMPTIONS = (
    Assumption(
        "risk_a",
        "Variance of the severity scale (a)",
        "How uncertain the overall level of claim sizes is.",
        bounds=Bounds(at_least=0, below=1 / 3),
        group=GROUP,
        plausible=Plausible(0, 0.05),
    ),
    Assumption(
        "risk_c",
        "Variance of the frequency scale (c)",
        "How uncertain the overall level of claim counts is.",
        bounds=NOT_NEGATIVE,
        group=GROUP,
        plausible=Plausible(0, 0.1),
    ),
    Assumption(
        "risk_d",
        "Excess variance of counts (d)",
        "The variance of a claim count over its mean, less 1. It is 0 for Poisson counts. Unset, the frequency "
        "parameters give it.",
        bounds=Bounds(at_least=-1),
        group=GROUP,
        plausible=AN_EXCESS_VARIANCE,
    ),
    Assumption(
        "nbar_a",
        "An insurer's occurrences in the table",
        "The number that an insurer expects in this table and group of states, which share one severity scale.",
        bounds=NOT_NEGATIVE,
        group=GROUP,
        plausible=Plausible(0, 4_000),
    ),
    Assumption(
        "nbar_c",
        "An insurer's occurrences in a state",
        "The number that an insurer expects in all tables in one state, which share one frequency scale.",
        bounds=NOT_NEGATIVE,
        group=GROUP,
        plausible=Plausible(0, 10_000),
    ),
)

# Three points with these chances have the mean, variance and kurtosis of a normal distribution.
_SCALES = ("low", "middle", "high")
_COLUMNS = (
    *(Column(f"mean_{each}", f"Limited mean, {each} scale", AMOUNT) for each in _SCALES),
    *(Column(f"square_{each}", f"Second moment, {each} scale", AMOUNT) for each in _SCALES),
    Column("process", "Process risk before lambda", AMOUNT, "E[second moment] + d × E[mean²]"),
    Column(
        "parameter",
        "Parameter risk before lambda",
        AMOUNT,
        "2 × (c × occurrences in a state × E[mean × book] + occurrences in the table × covariance of mean and book)",
    ),
    Column("scale_low", "Low scale", decimals(6), "1 − √(3a)"),
    Column("scale_middle", "Middle scale", decimals(6)),
    Column("scale_high", "High scale", decimals(6), "1 + √(3a)"),
)


@dataclass(frozen=True)
class Risk:
    """The risk loads at one limit for a lambda of 1."""

    process: Figure
    parameter: Figure


def risk_by_limit(
    calc: Calculation, segment: str, severity: Mixture, limits: Sequence[int], weights: Mapping[int, Expr], d: Expr
) -> dict[int, Risk]:
    """Work out the risk at each limit in ``moments.<segment>``. ``weights`` is the book's spread over the limits.

    ``d`` is the variance of a claim count over its mean, less 1.
    """
    exhibit = calc.exhibit(
        f"moments.{segment}",
        f"{calc.name(segment)}, moments for the risk load",
        Step.MODELS,
        _COLUMNS,
        coverage=calc.coverage(segment),
        note="The mean and second moment of a limited occurrence when all sizes are scaled down, left alone and scaled "
        "up. E is the average over the three, with chances of 1/6, 2/3 and 1/6. The book is the mean over all limits, "
        "by their loss weights.",
        row_heading="Limit",
    )
    a, c, nbar_a, nbar_c = (calc.assumptions.number(name, segment) for name in ("risk_a", "risk_c", "nbar_a", "nbar_c"))
    lines = {limit: exhibit.row(str(limit), AMOUNT.text(limit)) for limit in limits}
    book_line = exhibit.summary_row(label="Book")
    for name, formula in zip(_SCALES, (1 - fn.sqrt(3 * a), ONE, 1 + fn.sqrt(3 * a)), strict=True):
        scale = book_line.put(f"scale_{name}", formula)
        for limit, line in lines.items():
            line.put(f"mean_{name}", scale * severity.limited_mean(limit / scale))
            line.put(f"square_{name}", scale**2 * severity.second_moment(limit / scale))
        book_line.put(f"mean_{name}", fn.mean([lines[limit][f"mean_{name}"] for limit in weights], weights.values()))
    book = _at_scales(exhibit, book_line.key, "mean")
    risks = {}
    for limit, line in lines.items():
        means, squares = _at_scales(exhibit, line.key, "mean"), _at_scales(exhibit, line.key, "square")
        with_book = _expected([mean * each for mean, each in zip(means, book, strict=True)])
        covariance = with_book - _expected(means) * _expected(book)
        risks[limit] = Risk(
            line.put("process", _expected(squares) + d * _expected([mean**2 for mean in means])),
            line.put("parameter", 2 * (c * nbar_c * with_book + nbar_a * covariance)),
        )
    return risks


def _at_scales(exhibit: Exhibit, row: str, moment: str) -> list[Figure]:
    return [exhibit[row][f"{moment}_{name}"] for name in _SCALES]


def _expected(at_scales: Sequence[Expr]) -> Expr:
    low, middle, high = at_scales
    return (low + 4 * middle + high) / 6


def solve_lambda(mean_factor: Callable[[float], float], target: float) -> float | None:
    """The lambda, to five significant digits, that makes the mean factor ``target`` times what it is without risk.

    >>> solve_lambda(lambda scale: 1.5 + 700_000 * scale, 1.06), solve_lambda(lambda scale: 1.5, 1.06)
    (1.2857e-07, None)
    """
    goal = target * mean_factor(0)
    at_zero = mean_factor(0) - goal
    if at_zero == 0:
        return 0.0
    short, enough = 0.0, GREATEST_LAMBDA
    if not at_zero * (mean_factor(enough) - goal) <= 0:
        return None
    for _ in range(80):
        middle = (short + enough) / 2
        short, enough = (middle, enough) if at_zero * (mean_factor(middle) - goal) > 0 else (short, middle)
    return round_half_up(enough, _SIGNIFICANT_DIGITS - 1 - math.floor(math.log10(enough)))
