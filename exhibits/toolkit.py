"""What a review type is written with. Every name in ``__all__`` is public, and keeps working in later releases."""

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import TOTAL, Chart, Column, Exhibit, Line, Series, Step
from exhibits.figures.figure import Figure, figures_in, kept
from exhibits.figures.findings import InputError
from exhibits.figures.formats import AMOUNT, CENTS, CHANGE, PERCENT, RATIO, decimals
from exhibits.figures.formula import BLANK, ONE, ZERO, Expr, Solved
from exhibits.figures.pages import LinePages, PageCell, page_cells
from exhibits.figures.result import SUMMARY
from exhibits.inputs.assumption_spec import ALL as ALL_KEYS
from exhibits.inputs.assumption_spec import Assumption, Takes
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.optional_parts import OptionalPart
from exhibits.inputs.plausible import A_FACTOR, A_TREND, ERRATIC, Neighbors, Plausible
from exhibits.inputs.review import ReviewType, name_remedy
from exhibits.inputs.rows import DataRow, grouped
from exhibits.inputs.schema import (
    A_CHANGE,
    DISPLAY_NAME,
    NOT_NEGATIVE,
    POSITIVE,
    SHARE,
    Bounds,
    Field,
    Kind,
    TableSpec,
    code,
    number,
    period_end,
    whole,
)
from exhibits.methods.credibility.buhlmann_straub import GROUP_COLUMNS as BUHLMANN_GROUP_COLUMNS
from exhibits.methods.credibility.buhlmann_straub import RISK_COLUMNS as BUHLMANN_RISK_COLUMNS
from exhibits.methods.credibility.buhlmann_straub import describe_risk, estimate_k
from exhibits.methods.credibility.credibility import (
    CREDIBILITY_K,
    FULL_CREDIBILITY,
    blend,
    ratio_rule,
    square_root_rule,
)
from exhibits.methods.credibility.credibility import STEPS as CREDIBILITY_STEPS
from exhibits.methods.development.development import ASSUMPTIONS as DEVELOPMENT_ASSUMPTIONS
from exhibits.methods.development.development import TABLES as DEVELOPMENT_TABLES
from exhibits.methods.development.development import develop
from exhibits.methods.indication.background import PART as BACKGROUND_PART
from exhibits.methods.indication.background import TABLES as BACKGROUND_TABLES
from exhibits.methods.indication.background import show_background
from exhibits.methods.indication.indication import (
    INDICATION_COLUMNS,
    change_to_spread,
    credible_change,
    select_change,
    start_indication,
    weigh_years,
)
from exhibits.methods.indication.summary import CHANGE_COLUMNS as SUMMARY_CHANGES
from exhibits.methods.indication.summary import CHANGES_CHART as SUMMARY_CHART
from exhibits.methods.indication.summary import LOSS_COSTS as SUMMARY_LOSS_COSTS
from exhibits.methods.indication.summary import ROUND_SUBTOTALS, SummaryLine, summarize
from exhibits.methods.indication.year_weights import ASSUMPTIONS as INDICATION_ASSUMPTIONS
from exhibits.methods.indication.year_weights import review_years
from exhibits.methods.rates.capped_rounding import round_within_caps
from exhibits.methods.rates.loss_costs import cell_columns as loss_cost_columns
from exhibits.methods.rates.loss_costs import if_no_change
from exhibits.methods.rates.loss_costs import indicate as indicate_loss_cost
from exhibits.methods.rates.loss_costs import put_current as put_current_loss_cost
from exhibits.methods.rates.loss_costs import revise as revise_loss_cost
from exhibits.methods.rates.loss_costs import start_page as start_loss_costs
from exhibits.methods.rates.rebalancing import Movable as LimitedFactor
from exhibits.methods.rates.rebalancing import multiplier_for as rebalancing_multiplier
from exhibits.methods.relativities.cell_fit import MinimumBiasFit, RatingCell, fit_minimum_bias
from exhibits.methods.relativities.relativities import by_power as blend_by_power
from exhibits.methods.support.agreement import Fact, compare_inputs, compare_part
from exhibits.methods.support.dates import EFFECTIVE_DATE, period_row
from exhibits.methods.support.guards import above_zero as require_above_zero
from exhibits.methods.support.guards import not_negative as require_not_negative
from exhibits.methods.trend.trend import ASSUMPTIONS as TREND_ASSUMPTIONS
from exhibits.methods.trend.trend import TREND_POINTS, fit_trends

__all__ = [
    "ALL_KEYS",
    "AMOUNT",
    "A_CHANGE",
    "A_FACTOR",
    "A_TREND",
    "BACKGROUND_PART",
    "BACKGROUND_TABLES",
    "BLANK",
    "BUHLMANN_GROUP_COLUMNS",
    "BUHLMANN_RISK_COLUMNS",
    "CENTS",
    "CHANGE",
    "CREDIBILITY_K",
    "CREDIBILITY_STEPS",
    "DEVELOPMENT_ASSUMPTIONS",
    "DEVELOPMENT_TABLES",
    "DISPLAY_NAME",
    "EFFECTIVE_DATE",
    "ERRATIC",
    "FULL_CREDIBILITY",
    "INDICATION_ASSUMPTIONS",
    "INDICATION_COLUMNS",
    "NOT_NEGATIVE",
    "ONE",
    "PERCENT",
    "POSITIVE",
    "RATIO",
    "ROUND_SUBTOTALS",
    "SHARE",
    "SUMMARY",
    "SUMMARY_CHANGES",
    "SUMMARY_CHART",
    "SUMMARY_LOSS_COSTS",
    "TOTAL",
    "TREND_ASSUMPTIONS",
    "TREND_POINTS",
    "ZERO",
    "Assumption",
    "Bounds",
    "Calculation",
    "Chart",
    "Column",
    "DataRow",
    "Exhibit",
    "Expr",
    "Fact",
    "Field",
    "Figure",
    "InputError",
    "Kind",
    "LimitedFactor",
    "Line",
    "LinePages",
    "MinimumBiasFit",
    "Neighbors",
    "OptionalPart",
    "PageCell",
    "Plausible",
    "RatingCell",
    "ReviewType",
    "Series",
    "Solved",
    "Step",
    "SummaryLine",
    "TableSpec",
    "Takes",
    "blend",
    "blend_by_power",
    "change_to_spread",
    "code",
    "compare_inputs",
    "compare_part",
    "credible_change",
    "decimals",
    "describe_risk",
    "develop",
    "estimate_k",
    "figures_in",
    "fit_minimum_bias",
    "fit_trends",
    "fn",
    "grouped",
    "if_no_change",
    "indicate_loss_cost",
    "kept",
    "loss_cost_columns",
    "name_remedy",
    "number",
    "page_cells",
    "period_end",
    "period_row",
    "put_current_loss_cost",
    "ratio_rule",
    "rebalancing_multiplier",
    "require_above_zero",
    "require_not_negative",
    "review_years",
    "revise_loss_cost",
    "round_within_caps",
    "select_change",
    "show_background",
    "square_root_rule",
    "start_indication",
    "start_loss_costs",
    "summarize",
    "weigh_years",
    "whole",
]
