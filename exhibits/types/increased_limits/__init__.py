"""Increased limits: the cost of an occurrence at each policy limit, as a factor on its cost at the basic limit."""

from exhibits.inputs.review import ReviewType
from exhibits.methods.indication import background
from exhibits.types.increased_limits.assumptions import ASSUMPTIONS
from exhibits.types.increased_limits.optional_parts import PARTS
from exhibits.types.increased_limits.review import calculate
from exhibits.types.increased_limits.schema import TABLES

REVIEW_TYPE = ReviewType(
    "increased-limits",
    "Increased limits",
    "Factors for occurrence and aggregate limits, from given severity curves or from individual occurrences.",
    (*TABLES, *background.TABLES),
    ASSUMPTIONS,
    calculate,
    parts=PARTS,
)
