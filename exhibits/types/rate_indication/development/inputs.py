"""The tables, columns and assumptions of development."""

from exhibits.inputs.schema import POSITIVE, number
from exhibits.methods.development import development, settings
from exhibits.methods.development.given_links import LINK_RATIOS
from exhibits.methods.development.patterns import FACTORS_TO_ULTIMATE, MEASURED_PATTERNS
from exhibits.methods.development.transactions import TRANSACTIONS
from exhibits.methods.development.triangles import MEASURED_TRIANGLES

TABLES = (MEASURED_TRIANGLES, TRANSACTIONS, LINK_RATIOS, MEASURED_PATTERNS)
ASSUMPTIONS = (*development.ASSUMPTIONS, settings.TRIANGLE_WEIGHT, settings.CASE_ADEQUACY_TREND, settings.MACK)

EXPERIENCE_FIELDS = (
    number("paid", "Paid losses, already capped; if empty, the paid triangle's.", optional=True),
    number(
        "development_factor",
        "From reported losses to ultimate. It takes the place of any other factor.",
        POSITIVE,
        optional=True,
        plausible=FACTORS_TO_ULTIMATE,
    ),
    number(
        "paid_development_factor",
        "From paid losses to ultimate. It takes the place of any other factor.",
        POSITIVE,
        optional=True,
        plausible=FACTORS_TO_ULTIMATE,
    ),
)
