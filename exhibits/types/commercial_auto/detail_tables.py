"""The optional tables from which a commercial auto review computes what would otherwise be entered."""

from exhibits.inputs.plausible import ERRATIC
from exhibits.inputs.schema import NOT_NEGATIVE, POSITIVE, SEGMENT, Field, Kind, TableSpec, code, number, period_end
from exhibits.types.commercial_auto.schema import CURRENT, TERRITORY
from exhibits.types.commercial_auto.territories.in_force import filed_loss_costs

TABLES = (
    TableSpec(
        "exposures",
        "Exposure records",
        "Earned car years by territory. At today's loss costs, they replace the loss costs in the experience, and the "
        "territories' car years and average loss costs.",
        (
            SEGMENT,
            period_end(),
            TERRITORY,
            number("exposures", "Earned car years."),
            number(
                "rating_factor",
                "The product of the class, age, cost new and deductible factors in force; 1 if empty.",
                NOT_NEGATIVE,
                optional=True,
            ),
            number("limit_factor", "The increased limit factor; 1 if empty.", POSITIVE, optional=True),
        ),
        records=True,
    ),
    TableSpec(
        "territory_losses",
        "Losses by territory",
        "Each part's reported losses. With the exposure records, they replace the territories' experience loss costs.",
        (
            SEGMENT,
            TERRITORY,
            period_end(),
            number("losses", "Reported losses with allocated expense.", plausible=ERRATIC),
            number("claims", "The number of claims.", NOT_NEGATIVE, optional=True, plausible=ERRATIC),
        ),
        key=("segment", "territory", "period_end"),
        sparse=True,
    ),
    TableSpec(
        "um_claims",
        "Uninsured motorists claims",
        "One row for each injured person, at the period's latest age. They replace the segment's losses and claims.",
        (
            SEGMENT,
            code("occurrence", "The accident's number, which the people injured in it share."),
            period_end("The last day of the accident year."),
            number("loss", "The incurred loss, untrended and unlimited."),
            number("alae", "Allocated adjustment expense; none if empty.", optional=True),
        ),
        records=True,
    ),
    TableSpec(
        "um_exposures",
        "Uninsured motorists exposures",
        "Car years by limit. They replace the uninsured and underinsured loss costs, and weight the pages' changes.",
        (
            SEGMENT,
            period_end(),
            code("form", "The table of the rule, as in the uninsured motorists loss costs."),
            code("limit", "The limit, as in the uninsured motorists loss costs."),
            number("exposures", "Car years.", NOT_NEGATIVE),
        ),
        key=("segment", "period_end", "form", "limit"),
        sparse=True,
    ),
    TableSpec(
        "current_loss_costs",
        "Loss costs in force",
        "For derived and medical payments segments, in every territory. Without them, the old values are computed.",
        (SEGMENT, TERRITORY, CURRENT),
        key=("segment", "territory"),
        sparse=True,
        from_filed=filed_loss_costs,
    ),
    TableSpec(
        "segment_classes",
        "Classes and coverages",
        "The class and coverage of each page of territories, in printing order. They give the territory summaries.",
        (
            SEGMENT,
            code("class", "The class of vehicles, such as ttt."),
            code("coverage", "The coverage, such as collision."),
            Field("class_name", Kind.TEXT, "What to call the class.", optional=True),
            Field("coverage_name", Kind.TEXT, "What to call the coverage.", optional=True),
        ),
        key=("segment",),
        sparse=True,
    ),
)
