"""A review beside the one before it."""

from exhibits import engine
from exhibits.comparison.factors import compared_factors
from exhibits.comparison.waterfall import trace
from exhibits.figures.comparison import Comparison
from exhibits.figures.findings import InputError
from exhibits.figures.result import Result
from exhibits.inputs.review import Review
from exhibits.lenient import Calculate


def compare(
    prior: Review,
    current: Review,
    *,
    calculate: Calculate = engine.calculate,
    as_shown: tuple[Result, Result] | None = None,
) -> Comparison:
    """Factors then and now, and the waterfall between the two overall indications.

    ``as_shown`` are the two reviews' stored figures, which another release may have calculated. The comparison then
    starts and ends on those. Raises `InputError` if the types differ, or if a review has no figures.
    """
    if prior.type != current.type:
        message = f"A review of type '{current.type}' cannot be compared with one of type '{prior.type}'."
        raise InputError(message, "Choose a prior review of the same type.")
    afresh = calculate(prior), calculate(current)
    then, now = (result.raise_for_errors() for result in as_shown or afresh)
    waterfall, notes = trace((prior, current), afresh, (then, now), calculate)
    return Comparison(then.heading.title, compared_factors(then, now), waterfall, "\n\n".join(notes))
