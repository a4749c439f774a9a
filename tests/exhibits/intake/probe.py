"""A review type that only shows its data, so that tests can see what a calculation is given."""

from exhibits.figures.exhibit import Column, Step
from exhibits.inputs.assumption_spec import Assumption, Takes
from exhibits.inputs.review import ReviewType
from exhibits.inputs.schema import A_CHANGE, DISPLAY_NAME, SEGMENT, TableSpec, code, number, period_end
from tests.exhibits.intake.support import EXPERIENCE

TERRITORY = code("territory", "The territory.")
TABLES = (
    EXPERIENCE,
    TableSpec("rates", "Rates", "", (SEGMENT, TERRITORY, number("rate", "In force.")), key=("segment", "territory")),
    TableSpec(
        "shifts",
        "Shifts",
        "",
        (SEGMENT, TERRITORY, DISPLAY_NAME, number("change", "", A_CHANGE)),
        key=("segment", "territory"),
    ),
    TableSpec(
        "factors",
        "Factors",
        "",
        (code("variable", ""), code("level", ""), number("factor", "")),
        key=("variable", "level"),
    ),
    TableSpec("cells", "Cells", "", (SEGMENT, number("exposures", "")), key=("segment",), open_columns=True),
    TableSpec("claims", "Claims", "", (TERRITORY, period_end(), number("loss", "")), records=True),
)
ASSUMPTIONS = (
    Assumption("load", "Load", "Multiplies the rate.", default=1),
    Assumption("start", "Start", "", Takes.DATE),
    Assumption("base", "Base territory", "", Takes.TEXT),
    Assumption("rounded", "Rounded", "", Takes.BOOLEAN),
    Assumption("weights", "Weights", "", Takes.NUMBERS, choices=("by-claims",)),
    Assumption("groups", "Groups", "", Takes.TEXTS),
)


def claim_totals(claims):
    sums = claims.frame.groupby(["territory", "period_end"], observed=True)["loss"].sum()
    return {f"{territory}.{period.date()}": loss for (territory, period), loss in sums.items()}


def calculate(calc):
    calc.support("data.shifts")
    calc.support("data.experience")
    exhibit = calc.exhibit("loaded", "Loaded", Step.SUMMARY, [Column("rate", "Rate"), Column("loss", "Loss")])
    for row in calc.rows("rates"):
        territory = row.text("territory")
        calc.deliver(exhibit.row(territory).put("rate", row["rate"] * calc.assumptions.number("load", territory)))
    if claims := calc.table("claims"):
        for key, loss in calc.reduce(claim_totals, claims).items():
            exhibit.row(key).put("loss", loss)


PROBE = ReviewType("probe", "Probe", "", TABLES, ASSUMPTIONS, calculate)
RATES = "segment,territory,rate\ntrucks,01,100\ntrucks,02,200\n"
