"""Calculating a review whose selections may not all fit it."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from exhibits.figures.findings import Finding, errors_in
from exhibits.figures.result import Result
from exhibits.inputs.review import Review

Calculate = Callable[[Review], Result]


@dataclass(frozen=True)
class Trial:
    result: Result
    """The review without the misfits. It may still have failed for another reason."""
    misfits: dict[int, Finding]
    """By position in the review as given: each selection that names no figure, or whose kind does not fit it."""


def without_misfits(review: Review, calculate: Calculate) -> Trial:
    misfits: dict[int, Finding] = {}
    while True:
        positions = [position for position in range(len(review.selections)) if position not in misfits]
        result = calculate(replace(review, selections=[review.selections[position] for position in positions]))
        found = {
            positions[error.selection]: replace(error, selection=None)
            for error in errors_in(result.findings)
            if error.selection is not None
        }
        if not found:
            return Trial(result, misfits)
        misfits |= found
