"""The tables and assumptions for provisions, expenses by category, and profit from a target return.

None of the assumptions has a default value, so a review that does without them does not list them.
"""

from exhibits.figures.formats import Format
from exhibits.inputs.assumption_spec import Assumption, Takes
from exhibits.inputs.plausible import A_LOAD, A_TREND, Plausible, fraction
from exhibits.inputs.schema import (
    A_CHANGE,
    ANY,
    NOT_NEGATIVE,
    POSITIVE,
    SEGMENT,
    SHARE,
    Bounds,
    Field,
    Kind,
    TableSpec,
    code,
    number,
    whole,
)

PER_EXPOSURE, OF_PREMIUM, INSURED, YEARS_TOTAL = "exposure", "premium", "insured", "total"
ADD_LAE = "add"
SIMPLE, WEIGHTED, LATEST = "simple", "weighted", "latest"
_PERCENT = Format("percent", 2)
_A_RATIO = Bounds(above=-1, below=1)
_BY_CATEGORY = "For one category alone, set it under the key <segment>.<category>."

PROVISIONS = TableSpec(
    "provisions",
    "Catastrophe and reinsurance provisions",
    "Costs that are not in the experience, at the future level. They are added after credibility.",
    (
        SEGMENT,
        code("provision", "Its name, such as hurricane or reinsurance."),
        code(
            "basis",
            "What the value is: an amount per 'exposure', a ratio to 'premium', an amount per unit 'insured', or a "
            "year's 'total'.",
            choices=(PER_EXPOSURE, OF_PREMIUM, INSURED, YEARS_TOTAL),
        ),
        number("value", "The cost, such as a modeled average annual loss or a ceded premium."),
        code(
            "lae",
            "'add' to load it for loss adjustment expense, or 'included' if it needs no load.",
            choices=(ADD_LAE, "included"),
        ),
        number("recoveries", "Expected recoveries, on the basis of the value.", NOT_NEGATIVE, optional=True),
        Field("effective_date", Kind.DATE, "For a total: the start of the one-year contract.", optional=True),
    ),
    key=("segment", "provision"),
    sparse=True,
)
PROVISION_ASSUMPTIONS = (
    Assumption(
        "exposure_growth",
        "Growth of the book",
        "Annual. It carries the latest year's premium or exposures to the term of a dated provision.",
        bounds=A_CHANGE,
        group="Loads",
        format=_PERCENT,
        plausible=fraction(-0.5, 0.75, least=0.001),
    ),
    Assumption(
        "insured_start",
        "Start of the amount insured",
        "Whether the amount of insurance is projected from its latest fitted or actual point. Unset, the fitted one.",
        Takes.TEXT,
        choices=("fitted", "actual"),
        group="Loads",
    ),
)

EXPENSE_CATEGORIES = TableSpec(
    "expense_categories",
    "Expenses by category",
    "Each category's amounts or ratios by year, or one ratio with no year. Not with underwriting expenses.",
    (
        SEGMENT,
        code("category", "Such as commission. Those named alae, ulae or lae are loss adjustment expense."),
        whole("year", "The calendar year; empty for a ratio that is taken as it is.", optional=True),
        number("amount", "The expense.", optional=True, plausible=Plausible(-0.1, 0.6, per="premium")),
        number("premium", "The premium that this expense belongs to.", NOT_NEGATIVE, optional=True),
        number("exposures", "Give them to carry the fixed part per exposure.", NOT_NEGATIVE, optional=True),
        number("ratio", "To premium, in place of the amount.", _A_RATIO, optional=True, plausible=fraction(-0.1, 0.6)),
        Field("basis", Kind.TEXT, "A label to print, such as 'countrywide written'.", optional=True),
    ),
    key=("segment", "category", "year"),
    sparse=True,
)
CATEGORY_ASSUMPTIONS = (
    Assumption(
        "fixed_share",
        "Fixed share of an expense",
        f"The part that does not vary with premium. {_BY_CATEGORY}",
        bounds=SHARE,
        group="Expenses",
        format=_PERCENT,
        plausible=fraction(0, 1, least=0.02),
    ),
    Assumption(
        "expense_average",
        "Average of an expense",
        f"The average that its selection starts from. Unset, the weighted one. {_BY_CATEGORY}",
        Takes.TEXT,
        choices=(WEIGHTED, SIMPLE, LATEST),
        group="Expenses",
    ),
    Assumption(
        "expense_trend",
        "Expense trend",
        "Annual, for fixed expenses per exposure.",
        bounds=A_CHANGE,
        group="Expenses",
        format=_PERCENT,
        plausible=A_TREND,
    ),
)
ALAE_RATIO = Assumption(
    "alae_ratio",
    "ALAE ratio",
    "To losses, where the experience leaves allocated adjustment expense out.",
    bounds=NOT_NEGATIVE,
    group="Expenses",
    format=_PERCENT,
    plausible=Plausible(0, 1.2, A_LOAD.least, hint=A_LOAD.hint),
)


def _percentage(name: str, label: str, help: str, bounds: Bounds, plausible: Plausible) -> Assumption:
    return Assumption(name, label, help, bounds=bounds, group="Profit", format=_PERCENT, plausible=plausible)


PROFIT_ASSUMPTIONS = (
    _percentage(
        "target_return",
        "Target return on surplus",
        "After tax. It gives the profit provision, unless that is set.",
        ANY,
        fraction(0, 0.35, least=0.01),
    ),
    Assumption(
        "premium_to_surplus",
        "Premium to surplus",
        "With it, the review shows the return that the profit provision earns.",
        bounds=POSITIVE,
        group="Profit",
        plausible=Plausible(0.2, 6),
    ),
    _percentage("investment_yield", "Investment yield", "After tax.", A_CHANGE, fraction(0, 0.15, least=0.002)),
    _percentage(
        "tax_rate", "Tax rate", "On underwriting profit.", Bounds(at_least=0, below=1), fraction(0, 0.6, least=0.02)
    ),
    Assumption(
        "profit_premium",
        "Earned premium for profit",
        "A year's earned premium, which the unearned premium reserve belongs to.",
        bounds=POSITIVE,
        group="Profit",
    ),
    Assumption(
        "unearned_reserve",
        "Unearned premium reserve",
        "Its mean over that year, as an amount.",
        bounds=NOT_NEGATIVE,
        group="Profit",
    ),
    _percentage(
        "prepaid_share",
        "Prepaid share of an expense",
        f"The part that is paid when a policy is written. {_BY_CATEGORY}",
        SHARE,
        fraction(0, 1, least=0.02),
    ),
    _percentage(
        "unearned_tax_ratio",
        "Tax prepaid on unearned premium",
        "As a ratio to that reserve.",
        SHARE,
        fraction(0, 0.15, least=0.002),
    ),
    _percentage(
        "agents_balance_ratio",
        "Agents' balances",
        "Premium that is not yet collected, as a ratio to earned premium.",
        NOT_NEGATIVE,
        fraction(0, 0.7, least=0.005),
    ),
    Assumption(
        "reserve_ratio",
        "Loss reserves to incurred losses",
        "The mean loss and LAE reserves over a year's incurred losses and LAE.",
        bounds=NOT_NEGATIVE,
        group="Profit",
        plausible=Plausible(0, 10, least=0.03),
    ),
)
ASSUMPTIONS = (*PROVISION_ASSUMPTIONS, *CATEGORY_ASSUMPTIONS, ALAE_RATIO, *PROFIT_ASSUMPTIONS)
