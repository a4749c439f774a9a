"""The parts of a commercial auto review that a simple one does without."""

from exhibits.inputs.optional_parts import OptionalPart
from exhibits.methods.indication import background

PARTS = (
    OptionalPart(
        "exposure-records",
        "Exposure records and losses by territory",
        "Compute loss costs at current level, and territory experience that follows the trend and development.",
        tables=("exposures", "territory_losses"),
    ),
    OptionalPart(
        "um-claims",
        "Uninsured motorists claims",
        "Trend each claim and cut it to the basic split limit, in place of losses that come already trended.",
        tables=("um_claims",),
        assumptions=("claim_trend", "per_person_limit", "per_occurrence_limit"),
    ),
    OptionalPart(
        "page-weights",
        "Weights for the pages",
        "Let the uninsured motorists, medical payments and non-ownership lines of the summary follow their pages.",
        tables=("um_exposures",),
        assumptions=("follow_pages",),
    ),
    OptionalPart(
        "loss-costs-in-force",
        "Loss costs in force",
        "The present loss costs of derived classes and medical payments, in place of computed ones.",
        tables=("current_loss_costs",),
        assumptions=("prior_relativity",),
    ),
    OptionalPart(
        "territory-summaries",
        "Territory summaries",
        "Each class's changes and revised loss costs by territory, with its coverages side by side.",
        tables=("segment_classes",),
    ),
    background.PART,
)
