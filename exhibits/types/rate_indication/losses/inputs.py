"""The columns and assumptions for ultimate losses, large losses and components."""

from dataclasses import replace

from exhibits.figures.formats import Format
from exhibits.inputs.assumption_spec import Assumption, Takes
from exhibits.inputs.plausible import A_TREND, ERRATIC
from exhibits.inputs.schema import A_CHANGE, NOT_NEGATIVE, number

CHAIN_LADDER, PAID_CHAIN_LADDER = "chain-ladder", "paid-chain-ladder"
BASIC_METHODS = (CHAIN_LADDER, "bornhuetter-ferguson", "cape-cod")
METHODS = (
    *BASIC_METHODS,
    "benktander",
    "expected",
    PAID_CHAIN_LADDER,
    "paid-bornhuetter-ferguson",
    "paid-benktander",
    "paid-cape-cod",
    "case",
    "frequency-severity",
    "berquist-sherman",
)
DEVELOPMENT_METHODS = (CHAIN_LADDER, PAID_CHAIN_LADDER, "case", "frequency-severity", "berquist-sherman")
"""Those that need no expected losses, so that an a priori can be derived from them."""

CAPPED, UNTRENDED = "capped", "untrended"
DEVELOPED, ULTIMATE = "developed", "ultimate"
LOSS_COMPONENTS, ALAE_COMPONENT = "loss_components", "alae_component"
_GROUP = "Development"
_BY_YEAR = "For one year alone, set it under the key <segment>.<period end>."

EXCESS = number(
    "excess",
    "The part of the losses above the large loss threshold, in place of a table of large losses.",
    NOT_NEGATIVE,
    optional=True,
    plausible=ERRATIC,
)

ULTIMATE_METHOD = Assumption(
    "ultimate_method",
    "Method for ultimate losses",
    f"One method, or several to be weighted together. {_BY_YEAR}",
    Takes.TEXTS,
    CHAIN_LADDER,
    choices=METHODS,
    group=_GROUP,
    or_single=True,
)
ONE_BASIC_METHOD = replace(ULTIMATE_METHOD, help=_BY_YEAR, takes=Takes.TEXT, choices=BASIC_METHODS, or_single=False)

# None of the rest has a default value, so a review that does without them does not list them.
WEIGHTING_ASSUMPTIONS = (
    Assumption(
        "ultimate_weights",
        "Weights of the methods",
        "One for each method, under the same key as the list of methods. They are scaled to add to 1. Unset, equal.",
        Takes.NUMBERS,
        bounds=NOT_NEGATIVE,
        group=_GROUP,
    ),
    Assumption(
        "ultimate_floor",
        "Floor on ultimate losses",
        f"With 'reported', they are at least the reported losses, capped. Unset, there is none. {_BY_YEAR}",
        Takes.TEXT,
        choices=("none", "reported"),
        group=_GROUP,
    ),
)
A_PRIORI_ASSUMPTIONS = (
    Assumption(
        "a_priori_years",
        "A priori years",
        "The ends of the periods from which the a priori ratio is derived, usually the mature ones.",
        Takes.DATES,
        group=_GROUP,
    ),
    Assumption(
        "a_priori_methods",
        "A priori methods",
        "The methods whose plain mean gives the ultimate losses of those years. Unset, the chain ladder.",
        Takes.TEXTS,
        choices=DEVELOPMENT_METHODS,
        group=_GROUP,
    ),
    Assumption(
        "a_priori_average",
        "A priori average",
        "A 'simple' mean of the years' ratios, or one weighted by 'volume'. Unset, simple.",
        Takes.TEXT,
        choices=("simple", "volume"),
        group=_GROUP,
    ),
    Assumption(
        "a_priori_ratio",
        "A priori ratio",
        "In place of the average: a loss ratio such as 0.65, or a pure premium if that is the indication's method.",
        bounds=NOT_NEGATIVE,
        group=_GROUP,
    ),
    Assumption(
        "a_priori_period",
        "Level of the a priori",
        "The end of the period at whose rate and cost level the ratio stands. Unset, it is at the future level.",
        Takes.DATE,
        group=_GROUP,
    ),
    Assumption(
        "a_priori_trend",
        "A priori trend",
        "The annual loss trend within the a priori. Unset, that of the indication.",
        bounds=A_CHANGE,
        group=_GROUP,
        format=Format("percent", 2),
        plausible=A_TREND,
    ),
)
EXPERIENCE_SERIES = Assumption(
    "experience_series",
    "Trend series from the experience",
    "Series of 'developed' losses set the loss trend, unless trend points are given. Series of the selected "
    "'ultimate' losses only support a selection. Unset, there are none.",
    Takes.TEXT,
    choices=("none", DEVELOPED, ULTIMATE),
    group="Trend",
)
LARGE_LOSS_ASSUMPTIONS = (
    Assumption(
        "large_loss_basis",
        "Basis of the large loss threshold",
        "Whether each claim is 'trended' before it is capped, or is capped as it stands. Unset, trended.",
        Takes.TEXT,
        choices=("trended", UNTRENDED),
        group="Loads",
    ),
    Assumption(
        "triangle_basis",
        "Basis of the triangle",
        "Whether the triangle is capped at the large loss threshold. It matters where the triangle gives the losses.",
        Takes.TEXT,
        choices=(CAPPED, "uncapped"),
        group="Loads",
    ),
)
COMPONENT_ASSUMPTIONS = (
    Assumption(
        LOSS_COMPONENTS,
        "Loss components",
        "Under a segment's own key: the segments, such as indemnity and medical, whose losses add up to its losses.",
        Takes.TEXTS,
        group="Indication",
    ),
    Assumption(
        ALAE_COMPONENT,
        "ALAE component",
        "Under a segment's own key: the segment whose losses are its allocated adjustment expense.",
        Takes.TEXT,
        group="Indication",
    ),
)


def column_of(method: str) -> str:
    """The column of ``losses.<segment>`` that holds a method's estimate."""
    return method.replace("-", "_")
