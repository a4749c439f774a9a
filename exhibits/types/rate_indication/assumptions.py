"""The assumptions of a rate indication."""

from dataclasses import replace

from exhibits.figures.formats import GENERAL, Format
from exhibits.inputs.assumption_spec import Assumption, Takes
from exhibits.inputs.plausible import A_FACTOR, A_LOAD, A_RATE_CHANGE, A_TREND, Plausible, fraction
from exhibits.inputs.schema import A_CHANGE, NOT_NEGATIVE, POSITIVE, Bounds
from exhibits.methods.credibility import credibility
from exhibits.methods.indication import summary, year_weights
from exhibits.methods.rates.decimals import MOST_DECIMALS
from exhibits.methods.support import dates
from exhibits.methods.trend import trend
from exhibits.types.rate_indication.adjustments import inputs as adjustments
from exhibits.types.rate_indication.classes import inputs as classes
from exhibits.types.rate_indication.costs import inputs as costs
from exhibits.types.rate_indication.development import inputs as development
from exhibits.types.rate_indication.indication import inputs as indication
from exhibits.types.rate_indication.losses import inputs as losses
from exhibits.types.rate_indication.pricing import inputs as pricing
from exhibits.types.rate_indication.rating import inputs as rating
from exhibits.types.rate_indication.records import inputs as records

POLICY_YEAR = "policy-year"
LOSS_RATIO, PURE_PREMIUM = "loss-ratio", "pure-premium"
_OF_PREMIUM = Bounds(above=-1, below=1)
_PERCENT = Format("percent", 2)


def _zero(
    name: str,
    label: str,
    help: str,
    bounds: Bounds,
    group: str,
    format: Format = _PERCENT,
    plausible: Plausible | None = None,
    if_unset: str = "",
) -> Assumption:
    return Assumption(
        name, label, help, default=0, bounds=bounds, group=group, format=format, plausible=plausible, if_unset=if_unset
    )


def _choice(name: str, label: str, help: str, choices: tuple[str, ...], group: str) -> Assumption:
    return Assumption(name, label, help, Takes.TEXT, choices[0], choices=choices, group=group)


ASSUMPTIONS = (
    *dates.ASSUMPTIONS,
    _choice(
        "experience_basis",
        "Experience basis",
        "Accident years with calendar-year premium, or policy years.",
        ("accident-year", POLICY_YEAR),
        "Dates",
    ),
    adjustments.PERIOD_MONTHS,
    *records.ASSUMPTIONS,
    *development.ASSUMPTIONS,
    adjustments.PART_PERIOD,
    losses.ULTIMATE_METHOD,
    *losses.WEIGHTING_ASSUMPTIONS,
    Assumption(
        "expected_loss_ratio",
        "Expected loss ratio",
        "For Bornhuetter-Ferguson, to earned premium as charged. It too can be set for one year.",
        bounds=NOT_NEGATIVE,
        group="Development",
        format=_PERCENT,
        plausible=fraction(0.1, 2),
    ),
    *losses.A_PRIORI_ASSUMPTIONS,
    _zero(
        "loss_trend",
        "Loss trend",
        "Annual, per exposure. Used if there is no series to fit.",
        A_CHANGE,
        "Trend",
        plausible=A_TREND,
    ),
    _zero(
        "premium_trend",
        "Premium trend",
        "Annual, per exposure and at one rate level.",
        A_CHANGE,
        "Trend",
        plausible=A_TREND,
        if_unset="premium is not trended",
    ),
    _zero(
        "exposure_trend",
        "Exposure trend",
        "Annual inflation in the unit, such as payroll.",
        A_CHANGE,
        "Trend",
        plausible=A_TREND,
    ),
    Assumption(
        "trend_break_date",
        "Trend break date",
        "Where past trends give way to future ones: unset, the trend date.",
        Takes.DATE,
        group="Trend",
    ),
    *adjustments.PREMIUM_TREND,
    losses.EXPERIENCE_SERIES,
    *trend.ASSUMPTIONS,
    _zero(
        "large_loss_load",
        "Large loss load",
        "To losses. Used without a table of them.",
        NOT_NEGATIVE,
        "Loads",
        plausible=fraction(0, 1, least=0.003),
    ),
    Assumption(
        "large_loss_threshold",
        "Large loss threshold",
        "Where a claim's excess begins, at the future cost level.",
        bounds=POSITIVE,
        group="Loads",
        plausible=Plausible(10_000, 20_000_000),
    ),
    *losses.LARGE_LOSS_ASSUMPTIONS,
    _zero(
        "catastrophe_load",
        "Catastrophe load",
        "To losses. Used without a history.",
        NOT_NEGATIVE,
        "Loads",
        plausible=fraction(0, 1.5, least=0.003),
    ),
    _zero(
        "ulae_ratio",
        "ULAE ratio",
        "To losses. Used without a table of expenses.",
        NOT_NEGATIVE,
        "Expenses",
        plausible=A_LOAD,
        if_unset="losses are not loaded for unallocated adjustment expense",
    ),
    _zero(
        "fixed_expense_ratio",
        "Fixed expense ratio",
        "To premium. Used without amounts.",
        _OF_PREMIUM,
        "Expenses",
        plausible=fraction(0, 0.5, least=0.005),
        if_unset="the rates provide for no fixed expenses as a share of premium",
    ),
    _zero(
        "variable_expense_ratio",
        "Variable expense ratio",
        "To premium, likewise.",
        _OF_PREMIUM,
        "Expenses",
        plausible=fraction(0, 0.6, least=0.01),
        if_unset="the rates provide for no commission, tax or other variable expense",
    ),
    _zero(
        "profit_ratio",
        "Profit and contingencies",
        "To premium.",
        _OF_PREMIUM,
        "Expenses",
        plausible=fraction(-0.2, 0.35, least=0.003),
        if_unset="the rates provide for no profit",
    ),
    _zero(
        "fixed_expense_per_exposure",
        "Fixed expense per exposure",
        "Further fixed costs, at the future cost level.",
        Bounds(),
        "Expenses",
        GENERAL,
    ),
    *costs.ASSUMPTIONS,
    _choice(
        "indication_method",
        "Indication method",
        "Losses against premium, or against exposures.",
        (LOSS_RATIO, PURE_PREMIUM),
        "Indication",
    ),
    *losses.COMPONENT_ASSUMPTIONS,
    adjustments.REVIEW_PERIODS,
    *year_weights.ASSUMPTIONS,
    _zero(
        "prior_indicated_change",
        "Last indicated change",
        "At the last revision.",
        A_CHANGE,
        "Indication",
        plausible=fraction(-0.65, 2),
    ),
    _zero(
        "prior_filed_change",
        "Last filed change",
        "At the last revision.",
        A_CHANGE,
        "Indication",
        plausible=A_RATE_CHANGE,
    ),
    replace(credibility.FULL_CREDIBILITY, help="The claims that earn full credibility. Unset, it is computed."),
    *credibility.COMPUTED_STANDARD,
    credibility.MIN_CREDIBILITY,
    *credibility.STEPS,
    *indication.ASSUMPTIONS,
    classes.METHOD,
    *classes.METHOD_ASSUMPTIONS,
    *classes.SIZE_ASSUMPTIONS,
    Assumption(
        "base_level",
        "Base level",
        "Under the key <segment>.<variable>: the level whose factor stays. Unset, the first at 1, or else the first.",
        Takes.TEXT,
        group="Rates",
    ),
    Assumption(
        "base_rate",
        "Base rate",
        "The one in force. Without it or the cells' premium there are relativities, but no rates.",
        bounds=POSITIVE,
        group="Rates",
    ),
    *rating.ASSUMPTIONS,
    *pricing.PROPOSED_AMOUNTS,
    *pricing.RENEWAL_CAPS,
    pricing.FACTOR_DIGITS,
    Assumption(
        "rate_decimals",
        "Decimals of a rate",
        "What revised rates are rounded to. Unset, as many as the rates in force have, and at least two.",
        Takes.WHOLE,
        bounds=Bounds(at_least=0, at_most=MOST_DECIMALS),
        group="Rates",
    ),
    Assumption(
        "loss_cost_modification",
        "Loss cost modification",
        "Your factor on the bureau's loss costs.",
        default=1,
        bounds=POSITIVE,
        group="Rates",
        plausible=A_FACTOR,
    ),
    Assumption(
        "impact_bands",
        "Impact bands",
        "The edges of the histogram of policyholders' changes, in rising order.",
        Takes.NUMBERS,
        (-0.2, -0.1, -0.05, 0, 0.05, 0.1, 0.2),
        on=(),
        group="Summary",
    ),
    summary.GROUPS,
    summary.ROUND_SUBTOTALS,
)
