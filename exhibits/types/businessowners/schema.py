"""The input tables of a businessowners review."""

from dataclasses import replace

from exhibits.inputs.plausible import ERRATIC, Neighbors, Plausible
from exhibits.inputs.schema import (
    NOT_NEGATIVE,
    POSITIVE,
    SEGMENT,
    SHARE,
    Field,
    Kind,
    TableSpec,
    code,
    number,
    period_end,
    whole,
)
from exhibits.methods.development import development
from exhibits.methods.development.patterns import PATTERNS
from exhibits.methods.loads import excess
from exhibits.methods.loads.expenses import EXPENSES
from exhibits.methods.trend import price_index
from exhibits.methods.trend.exposure_trend import EXPOSURE_CHANGES
from exhibits.methods.trend.renewals import RENEWALS
from exhibits.methods.trend.trend import TREND_POINTS
from exhibits.types.businessowners.filed_pages import filed_loss_costs

VARIABLES = ("territory", "coverage")
MEASURES = ("loss_costs", "losses", "risks")

_TERRITORY = code("territory", "The rating territory.")
_COVERAGE = code("coverage", "The coverage, such as buildings or contents.")
_LOSS_TYPE = code("loss_type", "The type of loss, such as fire or liability.")
_LOSS_COSTS = "Aggregate loss costs at current level, with exposure trend."
_LOSSES = "Losses with every adjustment: trend, smoothing, development and expense."
_RISKS = "Earned risks, for credibility."

_CORE = (
    TableSpec(
        "loss_costs",
        "Current loss costs",
        "The loss costs in force. This table says which segments, territories and coverages the review has.",
        (
            SEGMENT,
            _TERRITORY,
            _COVERAGE,
            number("current", "The loss cost in force.", POSITIVE, plausible=Neighbors(along="territory")),
            number("aggregate", "The cell's latest year of loss costs at current level.", NOT_NEGATIVE, optional=True),
            number(
                "current_credit",
                "The credit in force for excluding wind and hail.",
                NOT_NEGATIVE,
                optional=True,
                plausible=Plausible(0, 1, per="current"),
            ),
        ),
        key=("segment", "territory", "coverage"),
        required=True,
        from_filed=filed_loss_costs,
    ),
    TableSpec(
        "components",
        "Components",
        "The parts of each segment's losses that have a trend of their own.",
        (
            code("component", "Its name. Its trend series add -severity, -normal-severity and -frequency to this."),
            SEGMENT,
            _LOSS_TYPE,
            code("coverage", "The one coverage that it is for; all of them if empty.", optional=True),
            code("index", "The price index among the trend points that its claim sizes follow.", optional=True),
            code("exposure_series", "The series by which its exposures grow.", optional=True),
            code("expense_segment", "Its segment in the table of expenses.", optional=True),
            number("losses", "Its adjusted losses of all review years, as a weight.", optional=True),
        ),
        key=("component",),
        required=True,
    ),
    TableSpec(
        "experience",
        "Experience",
        "Loss costs and adjusted losses by year. Every segment needs them, unless exposures and claims give them.",
        (
            SEGMENT,
            period_end(),
            number("loss_costs", _LOSS_COSTS, NOT_NEGATIVE, blank=True),
            number("losses", _LOSSES, blank=True),
            number("claims", "The number of claims, for reference only.", NOT_NEGATIVE, optional=True),
        ),
        key=("segment", "period_end"),
    ),
)
_DETAIL = (
    TableSpec(
        "margins",
        "Experience by territory and by coverage",
        "Totals of the review years for each territory and each coverage, from which the relative changes come.",
        (
            SEGMENT,
            code("variable", "What the level is.", choices=VARIABLES),
            code("level", "The territory or the coverage."),
            number("loss_costs", _LOSS_COSTS, NOT_NEGATIVE, blank=True),
            number("losses", _LOSSES, blank=True, plausible=Plausible(-1, 10, least=0.03, per="loss_costs")),
            number("risks", _RISKS, NOT_NEGATIVE, blank=True),
        ),
        key=("segment", "variable", "level"),
        sparse=True,
    ),
    TableSpec(
        "cells",
        "Experience by cell",
        "Totals of the review years for each coverage within each territory. A column filled in here takes the place "
        "of that column of the margins.",
        (
            SEGMENT,
            _TERRITORY,
            _COVERAGE,
            number("loss_costs", _LOSS_COSTS, NOT_NEGATIVE, optional=True),
            number("losses", _LOSSES, optional=True, plausible=Plausible(-3, 30, per="loss_costs")),
            number("risks", _RISKS, NOT_NEGATIVE, optional=True),
        ),
        key=("segment", "territory", "coverage"),
        sparse=True,
    ),
    TableSpec(
        "losses_by_type",
        "Losses by type",
        "Each year's adjusted losses by type, which the indication shows as partial ratios.",
        (SEGMENT, period_end(), _LOSS_TYPE, number("losses", _LOSSES, plausible=ERRATIC)),
        key=("segment", "period_end", "loss_type"),
        sparse=True,
    ),
    TableSpec(
        "wind_losses",
        "Wind and hail losses",
        "Adjusted wind and hail losses of all review years, which set the credits for excluding those perils.",
        (SEGMENT, _COVERAGE, number("losses", "Adjusted losses from wind and hail.")),
        key=("segment", "coverage"),
        sparse=True,
    ),
    TableSpec(
        "other_loss_costs",
        "Other loss costs",
        "Entries that the loss cost pages reprint exactly as they are written here.",
        (
            Field("table", Kind.TEXT, "The title of the table on the page."),
            Field("row", Kind.TEXT, "The heading of the entry's row."),
            Field("column", Kind.TEXT, "The heading of its column."),
            Field("current", Kind.TEXT, "The entry."),
        ),
    ),
)
CLAIMS = TableSpec(
    "claims",
    "Claims",
    "Unadjusted claims. For their segment they take the place of the losses in every other table.",
    (
        SEGMENT,
        code("occurrence", "The same on all rows that one event caused."),
        period_end("The last day of the accident year."),
        code("territory", "The rating territory; empty for another state.", optional=True),
        _COVERAGE,
        _LOSS_TYPE,
        number("loss", "Incurred indemnity, net of the deductible."),
        number("alae", "Allocated adjustment expense of a liability claim.", optional=True),
        number("deductible", "The deductible of a property claim.", NOT_NEGATIVE, optional=True),
        whole("wind", "1 for wind or hail, else 0.", SHARE, optional=True),
        whole("interruption", "1 for a business interruption loss, else 0.", SHARE, optional=True),
    ),
    records=True,
)
MULTISTATE_CLAIMS = replace(
    CLAIMS,
    name="multistate_claims",
    title="Multistate claims",
    help="Unadjusted claims of all states. They give the credibility standards and the excess factors, and enter no "
    "indication.",
    multistate=True,
)
_PROPERTY_HISTORY = TableSpec(
    "property_history",
    "Property premium and losses",
    "Unadjusted premium and losses of all property loss types together. They give each type its share of the premium "
    "in the excess history by year.",
    (
        period_end(),
        number("premium", "Earned premium.", NOT_NEGATIVE),
        number("losses", "Incurred losses of all types.", plausible=Plausible(high=20, per="premium")),
    ),
    key=("period_end",),
)
_EXPENSE_PARTS = TableSpec(
    "expense_parts",
    "Adjustment expenses by kind of insurer",
    "Losses and the expense of adjusting them, by kind of insurer. A year's sums take the place of that year of the "
    "adjustment expenses.",
    (*EXPENSES.fields[:2], code("part", "The kind of insurer, such as agency or direct."), *EXPENSES.fields[2:]),
    key=("segment", "year", "part"),
    multistate=True,
)
# A year that the parts give may be empty here.
_EXPENSES = replace(
    EXPENSES,
    fields=tuple(replace(each, blank=each.name in ("losses", "expense")) for each in EXPENSES.fields),
)
EXPOSURES = TableSpec(
    "exposures",
    "Exposures",
    "Earned exposures, which are rated at the current loss costs. For their segment they take the place of the "
    "aggregate loss costs and risks in every other table.",
    (
        SEGMENT,
        period_end(),
        code("territory", "The rating territory.", blank=True),
        _COVERAGE,
        number("exposures", "Earned exposure, in the unit that the loss cost is for."),
        number("rating_factor", "The product of the risk's rating factors; 1 if empty.", NOT_NEGATIVE, optional=True),
        number("risks", _RISKS, optional=True),
        number("current", "The loss cost in force, only on rows of other states.", POSITIVE, optional=True),
    ),
    records=True,
)
TABLES = (
    *_CORE,
    TREND_POINTS,
    *price_index.TABLES,
    EXPOSURE_CHANGES,
    RENEWALS,
    *development.TABLES,
    PATTERNS,
    _EXPENSES,
    _EXPENSE_PARTS,
    *excess.TABLES,
    _PROPERTY_HISTORY,
    *_DETAIL,
    CLAIMS,
    EXPOSURES,
    MULTISTATE_CLAIMS,
)
