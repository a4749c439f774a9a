"""The parts of a rate indication that a simple review does without."""

from collections.abc import Iterable

from exhibits.inputs.assumption_spec import Assumption
from exhibits.inputs.optional_parts import OptionalPart
from exhibits.types.rate_indication.classes import inputs as classes
from exhibits.types.rate_indication.costs import inputs as costs
from exhibits.types.rate_indication.indication import inputs as indication
from exhibits.types.rate_indication.losses import inputs as losses
from exhibits.types.rate_indication.pricing import inputs as pricing
from exhibits.types.rate_indication.rating import inputs as rating
from exhibits.types.rate_indication.records import inputs as records


def _names(assumptions: Iterable[Assumption]) -> tuple[str, ...]:
    return tuple(spec.name for spec in assumptions)


PARTS = (
    OptionalPart(
        "records",
        "Policy and claim records",
        "Build the experience, triangles, rating cells and policies in force from extracts of policies and claims.",
        tables=("policy_records", "claim_records"),
        assumptions=_names(records.ASSUMPTIONS),
    ),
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
        assumptions=(
            "development_comparisons",
            "tail_curve",
            "tail_fit_months",
            "tail_end_months",
            "mack",
            "development_all_years",
        ),
    ),
    OptionalPart(
        "methods",
        "Several methods for ultimates",
        "Paid, Benktander, case, frequency-severity and other methods, with weights by year and a derived a priori.",
        assumptions=_names([*losses.WEIGHTING_ASSUMPTIONS, *losses.A_PRIORI_ASSUMPTIONS]),
        simpler=(losses.ONE_BASIC_METHOD,),
    ),
    OptionalPart(
        "own-trend",
        "Trend from your own experience",
        "Fit severity, frequency and pure premium trends to the segment's developed or ultimate losses.",
        assumptions=_names([losses.EXPERIENCE_SERIES]),
    ),
    OptionalPart(
        "large-loss-options",
        "Large loss options",
        "A capped triangle, a threshold that is not trended, or each year's excess in place of a list of claims.",
        columns=("experience.excess",),
        assumptions=_names(losses.LARGE_LOSS_ASSUMPTIONS),
    ),
    OptionalPart(
        "components",
        "Loss and ALAE components",
        "Develop and trend indemnity, medical or ALAE apart, and add them up against one premium.",
        assumptions=_names(losses.COMPONENT_ASSUMPTIONS),
    ),
    OptionalPart(
        "catastrophes",
        "Catastrophes and reinsurance",
        "Modeled catastrophe losses, a history by amount of insurance, and the net cost of reinsurance.",
        tables=("provisions",),
        columns=("catastrophes.amount_insured",),
        assumptions=_names(costs.PROVISION_ASSUMPTIONS),
    ),
    OptionalPart(
        "expense-categories",
        "Expenses by category",
        "Commission, taxes and other expenses, each with its own history and fixed share, and ALAE as a ratio.",
        tables=("expense_categories",),
        assumptions=_names([*costs.CATEGORY_ASSUMPTIONS, costs.ALAE_RATIO]),
    ),
    OptionalPart(
        "profit",
        "Profit from a target return",
        "Derive the profit provision from a return on surplus and the income on invested funds.",
        assumptions=_names(costs.PROFIT_ASSUMPTIONS),
    ),
    OptionalPart(
        "complement",
        "Credibility and its complement",
        "Credibility by exposures or premium, another complement than the present rates, or a given average premium.",
        assumptions=_names(
            [indication.AVERAGE_PREMIUM, *indication.CREDIBILITY_ASSUMPTIONS, *indication.COMPLEMENT_ASSUMPTIONS]
        ),
    ),
    OptionalPart(
        "multiplier",
        "Current loss cost multiplier",
        "Compare the indicated multiplier with the one in force, with or without a table of classes.",
        assumptions=_names(indication.MULTIPLIER_ASSUMPTIONS),
    ),
    OptionalPart(
        "rating-algorithm",
        "Bands, added discounts, fee and minimum",
        "A manual that is more than a base rate times factors.",
        tables=("rating_bands",),
        assumptions=_names([*rating.ASSUMPTIONS, *pricing.PROPOSED_AMOUNTS]),
    ),
    OptionalPart(
        "relativity-methods",
        "More methods for relativities",
        "Relativities by GLM, loss ratio or size of claim, credibility by exposures, and factors that you propose.",
        columns=("rating_cells.premium", "rating_cells.period_end", "rating_factors.proposed"),
        assumptions=_names(classes.METHOD_ASSUMPTIONS),
        simpler=(classes.BASIC_METHOD,),
    ),
    OptionalPart(
        "loss-sizes",
        "Limit and deductible factors",
        "Price limits and deductibles from the sizes of your own claims.",
        tables=("loss_sizes",),
        assumptions=_names(classes.SIZE_ASSUMPTIONS),
    ),
    OptionalPart(
        "renewal-caps",
        "Renewal caps",
        "Limit how far any one policy's premium moves at renewal.",
        assumptions=_names(pricing.RENEWAL_CAPS),
    ),
    OptionalPart(
        "rate-rounding",
        "Rounding of rates",
        "Choose the decimals that the revised rates and factors are rounded to.",
        assumptions=("rate_decimals", "factor_digits"),
    ),
)
