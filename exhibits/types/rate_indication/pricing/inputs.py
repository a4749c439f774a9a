"""The assumptions of the new manual."""

from exhibits.figures.formats import CHANGE
from exhibits.inputs.assumption_spec import Assumption, Takes
from exhibits.inputs.plausible import fraction
from exhibits.inputs.schema import NOT_NEGATIVE, Bounds
from exhibits.methods.rates.decimals import MOST_DECIMALS

INDICATED = "indicated"
_GROUP = "Rates"

PROPOSED_AMOUNTS = (
    Assumption(
        "proposed_expense_fee",
        "Proposed expense fee",
        "The new fee for one exposure, or 'indicated' for the one that pays the fixed expenses. Unset, it stays.",
        bounds=NOT_NEGATIVE,
        choices=(INDICATED,),
        group=_GROUP,
    ),
    Assumption(
        "proposed_minimum_premium",
        "Proposed minimum premium",
        "The least that one exposure will pay. Unset, it stays.",
        bounds=NOT_NEGATIVE,
        group=_GROUP,
    ),
)
FACTOR_DIGITS = Assumption(
    "factor_digits",
    "Decimals of a factor",
    "What new factors are rounded to. Unset, three. It can be set under the key <segment>.<variable>.",
    Takes.WHOLE,
    bounds=Bounds(at_least=0, at_most=MOST_DECIMALS),
    group=_GROUP,
)
RENEWAL_CAPS = (
    Assumption(
        "max_renewal_change",
        "Largest change at renewal",
        "The most that a policy's premium may rise: 0.1 is +10%.",
        bounds=NOT_NEGATIVE,
        group=_GROUP,
        format=CHANGE,
        plausible=fraction(0, 1),
    ),
    Assumption(
        "min_renewal_change",
        "Smallest change at renewal",
        "The most that a policy's premium may fall, as a negative number: -0.1 is -10%.",
        bounds=Bounds(at_least=-1, at_most=0),
        group=_GROUP,
        format=CHANGE,
    ),
)
