"""The parts of an increased limits review that a simple one does without."""

from exhibits.inputs.optional_parts import OptionalPart
from exhibits.methods.indication import background
from exhibits.types.increased_limits.assumptions import DEVELOPMENT

PARTS = (
    OptionalPart(
        "state-groups",
        "State groups and classes",
        "The states that are reviewed together, and each class's table. Occurrences can then be sorted by both.",
        tables=("state_groups", "class_tables"),
        columns=("occurrences.state", "occurrences.class"),
    ),
    OptionalPart(
        "alae-triangles",
        "ALAE ratios from triangles",
        "Develop paid ALAE and paid indemnity, in place of entering their ratios.",
        tables=("triangles",),
        assumptions=tuple(each.name for each in DEVELOPMENT),
    ),
    OptionalPart(
        "weights",
        "Weights from occurrences and for the pages",
        "Take the loss weights from recent occurrences, and measure the filed change on the cells of the manual.",
        columns=("manual.loss_weight",),
        assumptions=("loss_weight_years",),
    ),
    background.PART,
)
