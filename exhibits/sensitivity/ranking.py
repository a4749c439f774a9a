"""Which judgments matter: each alternative is tried in turn, with all other judgments as they are."""

from collections.abc import Mapping

from exhibits.figures.exhibit import TOTAL
from exhibits.figures.figure import Figure
from exhibits.figures.findings import InputError
from exhibits.figures.memory import collector_paused
from exhibits.figures.ranking import INDICATED, MEASURES, Alternative, Judgment, Ranking
from exhibits.figures.result import SUMMARY, Result
from exhibits.inputs.cache import Cache
from exhibits.inputs.review import Review
from exhibits.replay import what_if, what_if_values
from exhibits.replay.view import changes_behind
from exhibits.sensitivity.choices import Choice, Place, choices_at, places_in


def rank_judgments(
    review: Review,
    result: Result,
    *,
    prior: Result | None = None,
    measure: str = INDICATED,
    cache: Cache | None = None,
) -> Ranking:
    """What each judgment's alternatives would make of the summary's ``indicated_change`` or ``filed_change``.

    ``result`` is the review's own, from `calculate` or `what_if`. With the ``prior`` review's result, its selections
    are among the alternatives.
    """
    if measure not in MEASURES:
        raise InputError(f"A ranking cannot measure '{measure}'.", f"Use one of: {', '.join(MEASURES)}.")
    figures = summary_changes(result.raise_for_errors(), measure)
    lines = {row: result.exhibits[SUMMARY].rows[row].label for row in figures}
    present = {figure.address: figure.value for figure in figures.values() if figure.value is not None}
    start = result
    if changes_behind(result) is not None:
        # A stored replay lacks the steps within its formulas, which each alternative would then work out again.
        start = what_if(review, result, result.selections, cache=cache)
    judgments = []
    for place in places_in(result):
        with collector_paused():
            tried = [_tried(choice, review, start, present, cache) for choice in choices_at(place, result, prior)]
        judgments.append(_judgment(place, tried))
    return Ranking(measure, lines, present, tuple(judgments))


def summary_changes(result: Result, column: str) -> dict[str, Figure]:
    """The figures of a column of the summary that are not blank, by row, with the total first."""
    summary = result.exhibits.get(SUMMARY)
    if summary is None:
        return {}
    figures = {}
    for row in sorted(summary.rows, key=lambda row: row != TOTAL):
        figure = summary[row].get(column)
        if figure is not None and not figure.blank:
            figures[row] = figure
    return figures


def _tried(
    choice: Choice, review: Review, result: Result, present: Mapping[str, float], cache: Cache | None
) -> Alternative:
    try:
        values = what_if_values(review, result, choice.selections, present, cache=cache)
    except InputError as error:
        return Alternative(choice.label, choice.text, error=error.findings[0].message)
    changes = {}
    for address, value in values.items():
        if value is None:
            return Alternative(choice.label, choice.text, error="It leaves a change of the summary blank.")
        if value != present[address]:
            changes[address] = value
    return Alternative(choice.label, choice.text, changes)


def _judgment(place: Place, alternatives: list[Alternative]) -> Judgment:
    first = place.figures[0]
    return Judgment(
        address=first.address,
        figures=tuple(figure.address for figure in place.figures),
        label=place.label,
        step=str(first.exhibit.step),
        coverage=first.exhibit.coverage,
        text=place.text,
        is_selected=bool(place.selections),
        alternatives=tuple(alternatives),
    )
