"""The tables and assumptions for periods, benefit changes, indexes and two-step premium trend."""

from exhibits.inputs.assumption_spec import Assumption, Takes
from exhibits.inputs.plausible import A_FACTOR, A_RATE_CHANGE, A_WEIGHT, Plausible
from exhibits.inputs.schema import A_CHANGE, POSITIVE, SEGMENT, SHARE, Field, Kind, TableSpec, code, number
from exhibits.methods.trend.on_level import IN_FORCE, WRITTEN

RATE_LEVEL, PREMIUM, EXPOSURES, LOSSES = "rate-level", "premium", "exposures", "losses"
TWO_STEP, AS_IS = "two-step", "as-is"
A_PERIOD = Plausible(1, 60)

BENEFIT_CHANGES = TableSpec(
    "benefit_changes",
    "Benefit changes",
    "Changes in the law or in coverage, which bring past losses to today's benefit level.",
    (
        SEGMENT,
        Field("effective_date", Kind.DATE, "The first day of the change."),
        number("change", "Its effect on losses, as a fraction: +5% is 0.05.", A_CHANGE, plausible=A_RATE_CHANGE),
        code(
            "applies_to",
            "'written' for policies written from the date, or 'in-force' for all accidents from it.",
            choices=(WRITTEN, IN_FORCE),
        ),
    ),
    key=("segment", "effective_date", "applies_to"),
    sparse=True,
)
INDEXES = TableSpec(
    "indexes",
    "Indexes",
    "Adjustments that you bring ready-made, such as on-level factors or wage changes. Each fills one of the columns "
    "factor, level and change.",
    (
        SEGMENT,
        code("index", "The name of the index."),
        code("applies_to", "What it adjusts.", choices=(RATE_LEVEL, PREMIUM, EXPOSURES, LOSSES)),
        Field("period_end", Kind.PERIOD_END, "The last day of the period; empty for the future.", optional=True),
        code("part", "Tells apart the rows of one period, which are added up by their shares.", optional=True),
        number("factor", "The factor that adjusts the period.", POSITIVE, optional=True, plausible=A_FACTOR),
        number("level", "The level of the index in the period.", POSITIVE, optional=True),
        number("change", "The change from the period before.", A_CHANGE, optional=True, plausible=A_RATE_CHANGE),
        number("share", "The weight of the row in its period; 1 if empty.", SHARE, optional=True, plausible=A_WEIGHT),
    ),
    key=("segment", "index", "period_end", "part"),
    sparse=True,
)

# None of these has a default value, so a review that does without them does not list them.
PERIOD_MONTHS = Assumption(
    "period_months",
    "Months in a period",
    "The length of each period of the experience that does not give its own. Unset, 12.",
    bounds=POSITIVE,
    group="Dates",
    plausible=A_PERIOD,
)
REVIEW_PERIODS = Assumption(
    "review_periods",
    "Periods in the indication",
    "How many of the latest periods the indication uses. Unset, all.",
    Takes.WHOLE,
    bounds=POSITIVE,
    choices=("all",),
    group="Indication",
)
PART_PERIOD = Assumption(
    "part_period",
    "Factor of a short period",
    "A short, young period takes its share of a whole period's factor to ultimate ('scale'), or all of it ('as-is'). "
    "Unset, its share.",
    Takes.TEXT,
    choices=("scale", AS_IS),
    group="Development",
)
PREMIUM_TREND = (
    Assumption(
        "premium_trend_method",
        "Premium trend method",
        "'two-step' brings each period to the latest average written premium, and trends from there. Unset, one step.",
        Takes.TEXT,
        choices=("one-step", TWO_STEP),
        group="Trend",
    ),
    Assumption(
        "written_months",
        "Months in a point of written premium",
        "For two steps from the premium series: 3 if each point is a quarter's average. Unset, 12.",
        bounds=POSITIVE,
        group="Trend",
        plausible=A_PERIOD,
    ),
)
