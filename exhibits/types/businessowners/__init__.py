"""Businessowners: a statewide change for each segment, spread over territories and coverages by minimum bias."""

from exhibits.inputs.review import ReviewType
from exhibits.methods.indication import background
from exhibits.types.businessowners.assumptions import ASSUMPTIONS
from exhibits.types.businessowners.optional_parts import PARTS
from exhibits.types.businessowners.review import calculate
from exhibits.types.businessowners.schema import TABLES

REVIEW_TYPE = ReviewType(
    "businessowners",
    "Businessowners",
    "Property and liability loss costs by territory and coverage, from adjusted totals or from claims and exposures.",
    (*TABLES, *background.TABLES),
    ASSUMPTIONS,
    calculate,
    parts=PARTS,
)
