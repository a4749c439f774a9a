"""Businessowners: a statewide change for each segment, spread over territories and coverages by minimum bias."""

from exhibits.inputs.review import ReviewType
from exhibits.reviews.businessowners.assumptions import ASSUMPTIONS
from exhibits.reviews.businessowners.review import calculate
from exhibits.reviews.businessowners.tables import TABLES

REVIEW_TYPE = ReviewType(
    "businessowners",
    "Businessowners",
    "Property and liability loss costs by territory and coverage, from adjusted totals or from claims and exposures.",
    TABLES,
    ASSUMPTIONS,
    calculate,
)
