"""An insurer's own rate indication: an overall change, new rates, and the effect on policyholders."""

from exhibits.inputs.review import ReviewType
from exhibits.types.rate_indication.assumptions import ASSUMPTIONS
from exhibits.types.rate_indication.optional_parts import PARTS
from exhibits.types.rate_indication.records.reconciliation import EXCEPTIONS
from exhibits.types.rate_indication.review import calculate
from exhibits.types.rate_indication.schema import TABLES

REVIEW_TYPE = ReviewType(
    "rate-indication",
    "Rate indication",
    "An insurer's own book, or a bureau's loss costs, turned into rates. Each part runs as far as its data go.",
    TABLES,
    ASSUMPTIONS,
    calculate,
    parts=PARTS,
    listings=(EXCEPTIONS,),
)
