"""The assumptions for credibility, its complement, and the multiplier against the current one.

None of them has a default value, so a review that does without them does not list them.
"""

from exhibits.figures.formats import Format
from exhibits.inputs.assumption_spec import Assumption, Takes
from exhibits.inputs.plausible import A_RATE_CHANGE, Plausible, fraction
from exhibits.inputs.schema import A_CHANGE, NOT_NEGATIVE, POSITIVE

CLAIMS, EXPOSURES, PREMIUM = "claims", "exposures", "premium"
PRESENT_RATES, CHANGE, LOSS_RATIO, PURE_PREMIUM = "trended-present-rates", "change", "loss-ratio", "pure-premium"
_PERCENT = Format("percent", 2)

AVERAGE_PREMIUM = Assumption(
    "average_premium",
    "Average premium",
    "Per exposure, at current rates and trended. Used where the experience lacks premium or exposures.",
    bounds=POSITIVE,
    group="Indication",
)
CREDIBILITY_ASSUMPTIONS = (
    Assumption(
        "total_claims",
        "Claims in the review years",
        "For credibility, where the years give no claim counts.",
        bounds=NOT_NEGATIVE,
        group="Credibility",
    ),
    Assumption(
        "indication_volume",
        "Volume for credibility",
        "What the indication's credibility goes by. Unset, claims.",
        Takes.TEXT,
        choices=(CLAIMS, EXPOSURES, PREMIUM),
        group="Credibility",
    ),
    Assumption(
        "indication_standard",
        "Standard for the indication",
        "The volume that makes the indication fully credible. For claims, it is the usual standard unless set.",
        bounds=POSITIVE,
        group="Credibility",
    ),
)
COMPLEMENT_ASSUMPTIONS = (
    Assumption(
        "complement",
        "Complement of credibility",
        "What the experience is weighted against. Unset, the present rates, trended.",
        Takes.TEXT,
        choices=(PRESENT_RATES, CHANGE, LOSS_RATIO, PURE_PREMIUM),
        group="Credibility",
    ),
    Assumption(
        "complement_value",
        "Value of the complement",
        "A change or a loss ratio as a fraction, or a pure premium. The last two include LAE and exclude provisions.",
        bounds=A_CHANGE,
        group="Credibility",
        plausible=Plausible(),  # its range depends on its kind, and is checked where it is used
    ),
    Assumption(
        "complement_segment",
        "Segment of the complement",
        "Another segment of this review, such as countrywide, whose result takes the place of a value.",
        Takes.TEXT,
        group="Credibility",
    ),
    Assumption(
        "complement_name", "Name of the complement", "What the exhibits call it.", Takes.TEXT, group="Credibility"
    ),
    Assumption(
        "benchmark",
        "Benchmark",
        "The segment only supports others, and stays out of the summaries.",
        Takes.BOOLEAN,
        group="Summary",
    ),
)
MULTIPLIER_ASSUMPTIONS = (
    Assumption(
        "current_multiplier",
        "Current multiplier",
        "The loss cost multiplier in force, which the selected one is compared with.",
        bounds=POSITIVE,
        group="Rates",
        plausible=Plausible(0.5, 5),
        revised_at="multiplier/*/selected",
    ),
    Assumption(
        "multiplier_offset",
        "Multiplier offset",
        "A load that the bureau's loss costs already have, and that the multiplier takes out again.",
        bounds=A_CHANGE,
        group="Rates",
        format=_PERCENT,
        plausible=fraction(-0.3, 0.5, least=0.001),
    ),
    Assumption(
        "loss_cost_change",
        "Change in loss costs",
        "The bureau's change, for your book.",
        bounds=A_CHANGE,
        group="Rates",
        format=_PERCENT,
        plausible=A_RATE_CHANGE,
    ),
    Assumption(
        "loss_cost_segment",
        "Segment of the loss costs",
        "Another segment of this review, whose selected change is the change in loss costs.",
        Takes.TEXT,
        group="Rates",
    ),
)
ASSUMPTIONS = (AVERAGE_PREMIUM, *CREDIBILITY_ASSUMPTIONS, *COMPLEMENT_ASSUMPTIONS, *MULTIPLIER_ASSUMPTIONS)
