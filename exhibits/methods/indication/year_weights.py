"""Which periods an indication uses, and the weight of each."""

import datetime as dt
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from exhibits.figures import functions as fn
from exhibits.figures.findings import InputError
from exhibits.figures.formula import Constant, Expr
from exhibits.inputs.assumption_spec import Assumption, Takes
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.plausible import Plausible
from exhibits.inputs.schema import NOT_NEGATIVE
from exhibits.methods.support.agreement import check_shares

_GROUP = "Indication"
YEAR_WEIGHTS = Assumption(
    "year_weights",
    "Year weights",
    "By 'volume', 'equal', a list from the oldest year, or 'by-claims': two, three or five years, as claims allow.",
    Takes.NUMBERS,
    "volume",
    NOT_NEGATIVE,
    choices=("volume", "equal", "by-claims"),
    group=_GROUP,
)
YEAR_WEIGHTS_WITHOUT_CLAIMS = replace(
    YEAR_WEIGHTS, help="By 'volume', 'equal', or a list with the oldest year first.", choices=("volume", "equal")
)
THREE_YEAR_CLAIMS = Assumption(
    "three_year_claims",
    "Claims for three years",
    "With weights by claims: three years are enough if they average more claims than this.",
    bounds=NOT_NEGATIVE,
    group=_GROUP,
    plausible=Plausible(20, 20_000),
)
ROUND_YEAR_PRODUCTS = Assumption(
    "round_year_products",
    "Round each year's product",
    "Round each year's ratio times its weight to three decimals before adding them up.",
    Takes.BOOLEAN,
    False,
    group=_GROUP,
)
ASSUMPTIONS = (YEAR_WEIGHTS, THREE_YEAR_CLAIMS, ROUND_YEAR_PRODUCTS)

_TWO_YEARS, _THREE_YEARS, _FIVE_YEARS = (0.3, 0.7), (0.2, 0.3, 0.5), (0.10, 0.15, 0.20, 0.25, 0.30)


@dataclass(frozen=True)
class ReviewYears:
    periods: Sequence[dt.date]
    """Oldest first."""
    weights: Sequence[Expr] | None = None
    """None where each year counts by its share of the base."""


def review_years(
    calc: Calculation, key: str, periods: Iterable[dt.date], claims: Mapping[dt.date, Expr] | None = None
) -> ReviewYears:
    """The review years among some periods, by the key's ``year_weights``. Only ``by-claims`` reads the claims."""
    ordered = sorted(periods)
    weights: Sequence[Expr] = calc.assumptions.numbers("year_weights", key)
    check_shares(calc, "The year weights", weights, table="assumptions", column="year_weights")
    if not weights:
        rule = calc.assumptions.value("year_weights", key)
        if rule == "volume":
            return ReviewYears(ordered)
        if rule == "equal":
            return ReviewYears(ordered, [Constant(1) / len(ordered)] * len(ordered))
        if rule != "by-claims":
            message = f"The year weights of '{key}' are an empty list."
            raise InputError(message, "Give a weight for each year.", table="assumptions", column="year_weights")
        weights = [Constant(weight) for weight in _by_claims(calc, key, ordered, claims or {})]
    if len(ordered) < len(weights):
        calc.warn(
            f"'{calc.name(key)}' has {len(weights)} year weights but {len(ordered)} periods; the last ones are used.",
            "Add the older periods, or set weights for the periods that there are.",
            code="year-weights-do-not-fit",
        )
    length = min(len(ordered), len(weights))
    return ReviewYears(ordered[len(ordered) - length :], weights[len(weights) - length :])


def _by_claims(calc: Calculation, key: str, periods: list[dt.date], claims: Mapping[dt.date, Expr]) -> Sequence[float]:
    # The threshold belongs to this rule even when two years prove enough.
    calc.supporting += calc.assumptions.numbers("three_year_claims", key)
    for weights, threshold in ((_TWO_YEARS, "full_credibility"), (_THREE_YEARS, "three_year_claims")):
        latest = periods[-len(weights) :]
        if lacking := [period for period in latest if period not in claims or claims[period].blank]:
            raise InputError(
                f"Year weights by claims need the claims of '{key}' for the period ending {lacking[0]}.",
                "Fill them in, or choose other year weights.",
                table="experience",
                column="claims",
            )
        enough = fn.average(claims[period] for period in latest) > calc.assumptions.number(threshold, key)
        if calc.decide(enough, f"the review years of {calc.name(key)}"):
            return weights
    return _FIVE_YEARS
