"""Commercial auto: statewide changes by coverage, spread to territories, and the loss cost pages that follow."""

from exhibits.inputs.review import ReviewType
from exhibits.methods.indication import background
from exhibits.types.commercial_auto import detail_tables
from exhibits.types.commercial_auto.assumptions import ASSUMPTIONS, HIRED_AUTOS, NON_OWNERSHIP
from exhibits.types.commercial_auto.optional_parts import PARTS
from exhibits.types.commercial_auto.review import calculate
from exhibits.types.commercial_auto.schema import TABLES

REVIEW_TYPE = ReviewType(
    "commercial-auto",
    "Commercial auto",
    "Loss costs for liability, physical damage, medical payments, non-ownership and uninsured motorists.",
    (*TABLES, *detail_tables.TABLES, *background.TABLES),
    ASSUMPTIONS,
    calculate,
    keys=(HIRED_AUTOS, NON_OWNERSHIP),
    parts=PARTS,
)
