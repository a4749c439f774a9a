"""Link ratios that are given in place of a triangle, as a bureau's circular prints them."""

from exhibits.figures.findings import InputError
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.plausible import Plausible
from exhibits.inputs.schema import POSITIVE, SEGMENT, TableSpec, number, period_end, whole
from exhibits.methods.development.link_ratios import average_used, comparisons
from exhibits.methods.development.measures import STATE, measure_field
from exhibits.methods.development.settings import COMPARISONS, VOLUME, Subject
from exhibits.methods.development.triangles import Triangle, measure_of

LINK_RATIOS = TableSpec(
    "link_ratios",
    "Link ratios",
    "Each period's ratios from one age to the next, for a segment that has these and no triangle.",
    (
        SEGMENT,
        measure_field("What develops: reported or paid losses, or claims."),
        period_end(),
        whole("age_months", "The age at which the link starts, in months from the start of the period.", POSITIVE),
        number(
            "link",
            "The amount at the next age over that at this one.",
            blank=True,
            plausible=Plausible(0.3, 30, hint="A link that adds 3% is 1.03."),
        ),
    ),
    key=("segment", "period_end", "age_months", "measure"),
    wide=("age_months", "link"),
    sparse=True,
    holds_ratios=True,
)

GivenLinks = dict[tuple[str, str], Triangle]
"""By segment and measure: state triangles that have ratios, and no losses."""


def read_link_ratios(calc: Calculation) -> GivenLinks:
    given: GivenLinks = {}
    for row in calc.rows(LINK_RATIOS.name):
        if not row.has("link"):
            continue
        segment, measure = row.text("segment"), measure_of(row)
        if (segment, measure) not in given:
            given[segment, measure] = Triangle(segment, STATE, measure=measure)
        given[segment, measure].ratios[row.date(), row.whole("age_months")] = row["link"]
    for triangle in given.values():
        # The last link ends at an age that no row names.
        triangle.later_ages = (triangle.ages[-1] + triangle.last_step,)
    return given


def check_link_ratios(subject: Subject, *, has_triangle: bool) -> None:
    if has_triangle:
        raise InputError(
            f"{subject.in_words} has both link ratios and a triangle, which is given or follows from two others.",
            "Remove one of the two. To move a single ratio of the triangle, select it on the development exhibit.",
            table=LINK_RATIOS.name,
            column="segment",
        )
    asked = {"development_average": [average_used(subject)], COMPARISONS.name: [*comparisons(subject).values()]}
    for name, averages in asked.items():
        if any(average.kind == VOLUME for average in averages):
            raise InputError(
                f"{subject.in_words} has link ratios and no losses by age, so they cannot be averaged by volume.",
                f"Set '{name}' under '{subject.key}' to another average, or give the triangle.",
                table="assumptions",
                column=name,
            )
