"""The parts of a businessowners review that a simple one does without."""

from exhibits.inputs.optional_parts import OptionalPart
from exhibits.methods.indication import background

PARTS = (
    OptionalPart(
        "multistate-studies",
        "Multistate studies",
        "Derive the credibility standards and the excess factors from the claims of all states.",
        tables=("multistate_claims",),
        assumptions=("multistate_risks",),
    ),
    OptionalPart(
        "source-data",
        "Data behind the entered numbers",
        "Exposure growth from renewals, premium by type of loss, expenses by kind of insurer, and trend headings.",
        tables=("renewals", "property_history", "expense_parts"),
        assumptions=("data_scope",),
    ),
    OptionalPart(
        "wind-credits",
        "Wind credits in force",
        "Show how the credits for excluding wind and hail change, and mark the old ones on the pages.",
        columns=("loss_costs.current_credit",),
    ),
    OptionalPart(
        "interruption",
        "Business interruption",
        "Show the part of the adjusted claims that is business interruption.",
        columns=("claims.interruption", "multistate_claims.interruption"),
    ),
    OptionalPart(
        "patterns",
        "Benchmark patterns",
        "Development that you bring ready-made, alone or weighted with a segment's triangle.",
        tables=("patterns",),
        assumptions=("triangle_weight",),
    ),
    background.PART,
)
