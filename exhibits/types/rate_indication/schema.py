"""The input tables of a rate indication. All are optional."""

from exhibits.inputs.plausible import A_RATE_CHANGE, A_RELATIVITY, ERRATIC, Plausible
from exhibits.inputs.schema import (
    A_CHANGE,
    NOT_NEGATIVE,
    POSITIVE,
    SEGMENT,
    Field,
    Kind,
    TableSpec,
    code,
    number,
    period_end,
    whole,
)
from exhibits.methods.loads.expenses import EXPENSES
from exhibits.methods.trend.on_level import IN_FORCE, WRITTEN
from exhibits.methods.trend.trend import TREND_POINTS
from exhibits.types.rate_indication.adjustments.inputs import A_PERIOD, BENEFIT_CHANGES, INDEXES
from exhibits.types.rate_indication.classes.inputs import LOSS_SIZES
from exhibits.types.rate_indication.costs.inputs import EXPENSE_CATEGORIES, PROVISIONS
from exhibits.types.rate_indication.development import inputs as development
from exhibits.types.rate_indication.losses.inputs import EXCESS
from exhibits.types.rate_indication.rating.inputs import RATING_BANDS
from exhibits.types.rate_indication.records import inputs as records

_YEAR = whole("year", "The calendar year.")

TABLES = (
    TableSpec(
        "experience",
        "Experience",
        "Premium, exposures, losses and claims by year. Give what you have.",
        (
            code("segment", "A coverage, state or program that is priced apart."),
            period_end("The last day of the period."),
            number("premium", "Earned premium as it was charged.", optional=True),
            number("exposures", "Earned exposures.", optional=True),
            number("losses", "Reported, with ALAE and without catastrophes; if empty, the triangle's.", optional=True),
            number("claims", "The number of claims; if empty, the triangle's.", NOT_NEGATIVE, optional=True),
            number(
                "months",
                "The length of the period, if it is not the usual one.",
                POSITIVE,
                optional=True,
                plausible=A_PERIOD,
            ),
            number("written_premium", "For a two-step premium trend, in the latest period.", optional=True),
            number("written_exposures", "The exposures that go with the written premium.", optional=True),
            *development.EXPERIENCE_FIELDS,
            EXCESS,
        ),
        key=("segment", "period_end"),
    ),
    *records.TABLES,
    TableSpec(
        "rate_changes",
        "Past rate changes",
        "The changes that bring earned premium to today's rate level.",
        (
            SEGMENT,
            Field("effective_date", Kind.DATE, "Policies written from this day have the change."),
            number("change", "As a fraction: +5% is 0.05.", A_CHANGE, plausible=A_RATE_CHANGE),
            code(
                "applies_to",
                "'in-force' if all premium earned from the date has the change, as after a law change. If empty, "
                "'written'.",
                optional=True,
                choices=(WRITTEN, IN_FORCE),
            ),
        ),
        key=("segment", "effective_date", "applies_to"),
        sparse=True,
    ),
    BENEFIT_CHANGES,
    INDEXES,
    *development.TABLES,
    TREND_POINTS,
    EXPENSES,
    TableSpec(
        "large_losses",
        "Large losses",
        "Ground-up amounts that are part of the reported losses. Their excess is replaced by a long-run load.",
        (
            SEGMENT,
            period_end(),
            number("losses", "The reported amount."),
            number("claims", "How many claims the row stands for; 1 if empty.", POSITIVE, optional=True),
        ),
        sparse=True,
    ),
    TableSpec(
        "catastrophes",
        "Catastrophe history",
        "A long history, from which the catastrophe load is taken.",
        (
            SEGMENT,
            _YEAR,
            number("catastrophe_losses", "Losses from catastrophes.", plausible=ERRATIC),
            number(
                "other_losses", "All other losses, unless the amount insured is given.", NOT_NEGATIVE, optional=True
            ),
            number("amount_insured", "The amount of insurance, in every year or none.", POSITIVE, optional=True),
        ),
        key=("segment", "year"),
        sparse=True,
    ),
    PROVISIONS,
    EXPENSE_CATEGORIES,
    TableSpec(
        "underwriting_expenses",
        "Underwriting expenses",
        "Amounts by year, whose ratios to premium are averaged.",
        (
            SEGMENT,
            _YEAR,
            number("premium", "The premium that the expenses belong to.", NOT_NEGATIVE),
            number(
                "fixed",
                "Expenses that do not vary with premium.",
                optional=True,
                plausible=Plausible(0, 0.5, least=0.005, per="premium"),
            ),
            number(
                "variable",
                "Expenses that do, such as commission and premium tax.",
                optional=True,
                plausible=Plausible(0, 0.6, least=0.01, per="premium"),
            ),
        ),
        key=("segment", "year"),
        sparse=True,
    ),
    TableSpec(
        "rating_factors",
        "Rating factors",
        "The manual in force. A rate is the base rate times one factor for each variable.",
        (
            SEGMENT,
            code("variable", "The rating variable, such as territory."),
            code("level", "One of its levels."),
            number("current", "The factor in force.", POSITIVE, plausible=A_RELATIVITY),
            number(
                "proposed",
                "A factor to select, in place of the indicated.",
                POSITIVE,
                optional=True,
                plausible=A_RELATIVITY,
            ),
        ),
        key=("segment", "variable", "level"),
        sparse=True,
    ),
    RATING_BANDS,
    LOSS_SIZES,
    TableSpec(
        "rating_cells",
        "Rating cells",
        "Exposures and losses by combination of levels. Add a column for each rating variable, named for it.",
        (
            SEGMENT,
            number("exposures", "Exposures. They may be empty if premium is given.", NOT_NEGATIVE, optional=True),
            number("losses", "Losses, which are taken as they are.", optional=True),
            number("claims", "The number of claims, for credibility.", NOT_NEGATIVE, optional=True),
            number("premium", "Premium at current rates.", NOT_NEGATIVE, optional=True),
            Field("period_end", Kind.PERIOD_END, "The last day of the cell's period, for a GLM.", optional=True),
        ),
        key=("segment", "period_end"),
        or_variables=("premium", "period_end"),
        open_columns=True,
        sparse=True,
    ),
    TableSpec(
        "bureau_loss_costs",
        "Bureau loss costs",
        "For a segment whose rates are a bureau's loss costs times a multiplier.",
        (
            SEGMENT,
            code("class", "The class or territory."),
            number("exposures", "Your exposures in it.", NOT_NEGATIVE),
            number("current", "Your rate in force.", POSITIVE),
            number(
                "loss_cost",
                "The bureau's, with all LAE. Leave it empty to adopt it later.",
                POSITIVE,
                blank=True,
                plausible=Plausible(0.1, 5, per="current"),
            ),
        ),
        key=("segment", "class"),
        sparse=True,
        adopts=("class", "loss_cost"),
    ),
    TableSpec(
        "policies",
        "Policies in force",
        "For the effect on policyholders. Add a column for each rating variable, or 'class' with bureau loss costs.",
        (
            code("policy", "The policy's number. Its rows are added up."),
            SEGMENT,
            number("premium", "At current rates. A credit may be negative."),
            number("proposed_premium", "At the new rates, if it was re-rated elsewhere.", optional=True),
        ),
        records=True,
        open_columns=True,
        sparse=True,
    ),
)
