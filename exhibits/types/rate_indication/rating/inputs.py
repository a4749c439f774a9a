"""The tables and assumptions of a rating algorithm that is more than a base rate times factors."""

from exhibits.inputs.assumption_spec import Assumption, Takes
from exhibits.inputs.plausible import ERRATIC
from exhibits.inputs.schema import NOT_NEGATIVE, SEGMENT, TableSpec, code, number

RATING_BANDS = TableSpec(
    "rating_bands",
    "Rating bands",
    "Turns a column of numbers, such as age or amount of insurance, into levels.",
    (
        SEGMENT,
        code("variable", "The column that holds the numbers."),
        code("level", "The name of the band."),
        number("from", "The lowest number in the band. The band ends where the next one begins.", plausible=ERRATIC),
    ),
    key=("segment", "variable", "level"),
    sparse=True,
)
ASSUMPTIONS = (
    Assumption(
        "additive_group",
        "Additive group",
        "Under the key <segment>.<variable>: a name shared by variables whose discounts and surcharges add.",
        Takes.TEXT,
        group="Rates",
    ),
    Assumption(
        "expense_fee",
        "Expense fee",
        "The amount in force that is added to the rate of one exposure.",
        revised_at="rates.*/fee/revised",
        bounds=NOT_NEGATIVE,
        group="Rates",
    ),
    Assumption(
        "minimum_premium",
        "Minimum premium",
        "The least that one exposure pays under the manual in force.",
        revised_at="rates.*/minimum/revised",
        bounds=NOT_NEGATIVE,
        group="Rates",
    ),
)
