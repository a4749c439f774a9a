"""Checks on numbers that are legal, but that no actuary would accept without a question."""

from exhibits.checks.plausibility.neighbors import check_neighbors
from exhibits.checks.plausibility.ranges import check_computed_ranges, check_input_ranges
from exhibits.checks.plausibility.selections import check_selections
from exhibits.inputs.calculation import Calculation


def check_plausibility(calc: Calculation) -> None:
    """Inputs go first, so that one slip is reported where it was made and not again in all that follows from it."""
    suspects = check_input_ranges(calc)
    suspects |= check_neighbors(calc, suspects)
    suspects |= check_selections(calc, suspects)
    check_computed_ranges(calc, suspects)
