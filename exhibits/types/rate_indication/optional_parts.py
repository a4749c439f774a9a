"""The parts of a rate indication that a simple review does without."""

from exhibits.inputs.optional_parts import OptionalPart

PARTS = (
    OptionalPart(
        "periods",
        "Periods other than years",
        "Quarters, half years or a short last period, and an indication on the latest periods only.",
        columns=("experience.months",),
        assumptions=("period_months", "review_periods", "part_period"),
    ),
    OptionalPart(
        "law-changes",
        "Law changes and indexes",
        "Rate changes on policies in force, benefit changes, and adjustment factors that you bring ready-made.",
        tables=("benefit_changes", "indexes"),
        columns=("rate_changes.applies_to",),
    ),
    OptionalPart(
        "two-step-trend",
        "Two-step premium trend",
        "Bring each period to the latest average written premium, and trend it from there.",
        columns=("experience.written_premium", "experience.written_exposures"),
        assumptions=("premium_trend_method", "written_months"),
    ),
    OptionalPart(
        "paid-losses",
        "Paid losses",
        "Triangles of paid losses, case reserves and claim counts, their diagnostics, and Berquist-Sherman.",
        columns=("triangles.measure", "experience.paid", "experience.paid_development_factor"),
        assumptions=("case_adequacy_trend",),
    ),
    OptionalPart(
        "patterns",
        "Benchmark patterns",
        "Development that you bring ready-made: a pattern, link ratios, or each period's factor to ultimate.",
        tables=("patterns", "link_ratios"),
        columns=("experience.development_factor",),
        assumptions=("triangle_weight",),
    ),
    OptionalPart(
        "tails",
        "Fitted tails and more averages",
        "Further averages of the link ratios side by side, a tail from a fitted curve, and Mack's standard error.",
        assumptions=("development_comparisons", "tail_curve", "tail_fit_months", "tail_end_months", "mack"),
    ),
    OptionalPart(
        "large-loss-options",
        "Large loss options",
        "A capped triangle, a threshold that is not trended, or each year's excess in place of a list of claims.",
        assumptions=("triangle_basis",),
    ),
    OptionalPart(
        "rate-rounding",
        "Rounding of rates",
        "Round the revised rates to other decimals than the rates in force have.",
        assumptions=("rate_decimals",),
    ),
)
