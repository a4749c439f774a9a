"""The assumptions of an increased limits review."""

from dataclasses import replace

from exhibits.figures.formats import Format
from exhibits.inputs.assumption_spec import Assumption, Takes
from exhibits.inputs.plausible import Plausible, fraction
from exhibits.inputs.schema import NOT_NEGATIVE, POSITIVE, Bounds
from exhibits.methods.credibility import credibility
from exhibits.methods.development import development
from exhibits.methods.development.transactions import EVALUATION_DATE
from exhibits.methods.severity import risk_load
from exhibits.methods.severity.mixed_exponential import GREATEST_MEAN, LEAST_MEAN
from exhibits.methods.support import dates
from exhibits.methods.trend import trend
from exhibits.types.increased_limits.schema import A_LIMIT, A_YEAR

LAMBDA = Format("scientific", 4)
_THOUSANDS = (1, 1.5, 2, 2.5, 3, 4, 5, 7.5, 10, 12.5, 15, 20, 25, 30, 40, 50, 60, 75)
_HUNDRED_THOUSANDS = (1, 1.25, 1.5, 1.75, 2, 2.5, 3, 3.5, 4, 4.5, 5, 6, 7, 7.5, 8, 9)
_MILLIONS = (1, 1.25, 1.5, 1.75, 2, 2.25, 2.5, 2.75, 3, 3.5, 4, 4.5, 5, 6, 7, 8, 9)
_TEN_MILLIONS = (1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 7.5, 10)
STANDARD_BOUNDS = (
    *(10, 25, 50, 100, 250, 500, 750),
    *(round(each * 1_000) for each in _THOUSANDS),
    *(round(each * 100_000) for each in _HUNDRED_THOUSANDS),
    *(round(each * 1_000_000) for each in _MILLIONS),
    *(round(each * 10_000_000) for each in _TEN_MILLIONS),
)

# The evaluation date belongs to transactions, which this type does not take.
DEVELOPMENT = tuple(each for each in development.ASSUMPTIONS if each is not EVALUATION_DATE)

_LIMITS, _SEVERITY = "Limits", "Severity from occurrences"


def _dollars(name: str, label: str, help: str) -> Assumption:
    return Assumption(name, label, help, Takes.WHOLE, bounds=A_LIMIT, on=(), group=_LIMITS)


def _payment_year(name: str, label: str, help: str) -> Assumption:
    return Assumption(name, label, help, Takes.WHOLE, bounds=A_YEAR, on=(), group=_SEVERITY)


ASSUMPTIONS = (
    *(replace(each, on=()) for each in dates.TREND_DATES),
    _dollars("basic_limit", "Basic limit", "The occurrence limit whose factor is 1."),
    _dollars(
        "basic_aggregate", "Basic aggregate", "On the manual pages, the aggregate that goes with the basic limit."
    ),
    Assumption(
        "anchor_multiple",
        "Anchor multiple",
        "On a manual page the aggregate nearest to this many occurrence limits keeps its model factor.",
        default=3,
        bounds=POSITIVE,
        group=_LIMITS,
        plausible=Plausible(1, 10),
    ),
    _dollars(
        "refer_above_limit",
        "Refer occurrence limits above",
        "Factors for higher occurrence limits print apart, to be referred to the company before use.",
    ),
    _dollars(
        "refer_above_aggregate",
        "Refer aggregates above",
        "Factors for higher aggregates print apart, to be referred to the company before use.",
    ),
    *trend.ASSUMPTIONS,
    Assumption(
        "trend_series",
        "Series that trends the occurrences",
        "Unset, it is the last series in the table of trend points.",
        Takes.TEXT,
        on=(),
        group="Trend",
    ),
    Assumption(
        "alae_years",
        "Years of ALAE ratios",
        "How many of the latest ratios are averaged.",
        Takes.WHOLE,
        7,
        Bounds(at_least=1),
        group="Expenses",
    ),
    *DEVELOPMENT,
    Assumption(
        "risk_lambda",
        "Scale of the risk load (lambda)",
        "Unset, it is solved to meet the target risk ratio.",
        bounds=NOT_NEGATIVE,
        on=(),
        group=risk_load.GROUP,
        format=LAMBDA,
    ),
    Assumption(
        "target_risk_ratio",
        "Target risk ratio",
        "The average factor with risk load over the average factor without it.",
        default=1.06,
        bounds=POSITIVE,
        on=(),
        group=risk_load.GROUP,
        plausible=Plausible(1, 1.5, hint="A risk load that adds 6% is 1.06."),
    ),
    *risk_load.ASSUMPTIONS,
    _payment_year(
        "first_payment_year", "First payment year", "When observation began; unset, the earliest in the data."
    ),
    _payment_year("last_payment_year", "Last payment year", "When observation ended; unset, the latest in the data."),
    Assumption(
        "loss_weight_years",
        "Years of loss weights",
        "Take the weights of the limits and tables from the state's occurrences of this many latest accident years.",
        Takes.WHOLE,
        bounds=Bounds(at_least=1),
        on=(),
        group=_SEVERITY,
    ),
    Assumption(
        "layer_bounds",
        "Layer bounds",
        "The tops of the layers that survival is estimated in; unset, 68 bounds from 10 to 100,000,000.",
        Takes.WHOLES,
        bounds=A_LIMIT,
        on=(),
        group=_SEVERITY,
    ),
    Assumption(
        "allocation_k",
        "Steadying constant for unknown tables",
        "In sharing out occurrences of unknown table, each table's survival leans this many claims toward all tables'.",
        default=30,
        bounds=NOT_NEGATIVE,
        on=(),
        group=_SEVERITY,
    ),
    Assumption(
        "truncation_point",
        "Truncation point",
        "The size from which a Pareto tail takes the place of the experience.",
        default=2_500_000,
        bounds=POSITIVE,
        group=_SEVERITY,
        plausible=Plausible(100_000, 50_000_000),
    ),
    Assumption(
        "tail_fit_from",
        "Start of the tail's fit",
        "The tail is fitted to the layers from this fraction of the truncation point upward.",
        default=0.8,
        bounds=POSITIVE,
        group=_SEVERITY,
        plausible=fraction(0.05, 1),
    ),
    Assumption(
        "max_mean",
        "Greatest mean",
        "The greatest mean that a fitted exponential may have.",
        default=100_000_000,
        bounds=Bounds(at_least=LEAST_MEAN, at_most=GREATEST_MEAN),
        group=_SEVERITY,
    ),
    replace(credibility.CREDIBILITY_K, help="The occurrences at risk in a layer that earn the state half the weight."),
    *credibility.STEPS,
    Assumption(
        "illustration_bounds",
        "Layer bounds of the illustration",
        "The tops of the layers that the illustrative occurrences are counted in.",
        Takes.WHOLES,
        bounds=A_LIMIT,
        on=(),
        group="Illustration",
    ),
)
