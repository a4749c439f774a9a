"""The places where a review takes a judgment, and the other choices that an analyst has at each."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from exhibits.figures.exhibit import Exhibit, Step
from exhibits.figures.explain import alternatives, figures_at, label_of
from exhibits.figures.figure import Figure
from exhibits.figures.result import Result
from exhibits.figures.rounding import same
from exhibits.figures.selection import EXCLUDE, VALUE, Selection, takes_the_place_of
from exhibits.methods.development.factors import TO_ULTIMATE

AS_COMPUTED, PRIOR, NONE_EXCLUDED = "As computed", "Prior review", "With none excluded"
# Last year's trend or standard could serve again this year. Last year's rate change or relativity could not.
_LASTING_STEPS = (Step.DEVELOPMENT, Step.TREND, Step.EXPENSES, Step.ADJUSTMENTS, Step.MODELS, Step.CREDIBILITY)


@dataclass(frozen=True)
class Place:
    label: str
    text: str
    figures: Sequence[Figure]
    selections: Sequence[Selection]
    """The review's selections that make this judgment."""
    takes_values: bool = True
    """If not, the only other choice is to withdraw its selections."""


@dataclass(frozen=True)
class Choice:
    label: str
    text: str
    selections: tuple[Selection, ...]
    """All that the review would have."""


def places_in(result: Result) -> list[Place]:
    """Those meant for a selection, and any other where the analyst has made one."""
    by_exhibit: dict[str, list[Selection]] = {}
    for selection in result.selections:
        by_exhibit.setdefault(selection.figure.partition("/")[0], []).append(selection)
    flagged: dict[str, list[Figure]] = {}
    for figure in result.judgments:
        flagged.setdefault(figure.exhibit.name, []).append(figure)

    places = []
    for name, exhibit in result.exhibits.items():
        selections = by_exhibit.get(name, [])
        for label, figures in _meant_for_selection(exhibit, flagged.get(name, [])):
            own = [each for each in selections if _is_within(result, each, figures)]
            selections = [each for each in selections if each not in own]
            places.append(Place(label, _values_text(figures, [each.text for each in figures]), figures, own))
        if selections:
            places += _other_places(result, exhibit, selections)
    return places


def _meant_for_selection(exhibit: Exhibit, flagged: list[Figure]) -> Iterator[tuple[str, list[Figure]]]:
    selected = _row(exhibit, "selected")
    if exhibit.step == Step.DEVELOPMENT and TO_ULTIMATE in exhibit.rows:
        if selected:
            yield f"{exhibit.title}: selected ratios", selected
        for tail in _row(exhibit, TO_ULTIMATE)[-1:]:
            # A tail that is taken from another exhibit is judged there.
            if all(each.exhibit.holds_inputs for each in tail.inputs()):
                yield f"{exhibit.title}: tail factor", [tail]
        return
    with_averages = [figure for figure in selected if alternatives(figure)]
    for figure in dict.fromkeys([*flagged, *with_averages]):
        if figure.row == "selected":
            yield f"{exhibit.title}: selected {_heading(figure).lower()}", [figure]
        else:
            yield figure.label, [figure]


def _row(exhibit: Exhibit, row: str) -> list[Figure]:
    if row not in exhibit.rows:
        return []
    cells = (exhibit.cells.get((row, column)) for column in exhibit.columns)
    return [cell for cell in cells if isinstance(cell, Figure) and cell.exhibit is exhibit and not cell.helper]


def _is_within(result: Result, selection: Selection, figures: Sequence[Figure]) -> bool:
    reached = figures_at(result, selection.figure)
    return bool(reached) and set(reached).issubset(figures)


def _other_places(result: Result, exhibit: Exhibit, selections: list[Selection]) -> Iterator[Place]:
    exclusions = [each for each in selections if each.kind == EXCLUDE]
    excluded = [figure for each in exclusions for figure in figures_at(result, each.figure)]
    if excluded:
        yield Place(f"{exhibit.title}: exclusions", f"{len(excluded)} excluded", excluded, exclusions, False)
    by_address: dict[str, list[Selection]] = {}
    for selection in selections:
        if selection.kind != EXCLUDE:
            by_address.setdefault(selection.figure, []).append(selection)
    for address, own in by_address.items():
        figures = figures_at(result, address)
        if figures:
            text = figures[0].text if len(figures) == 1 else f"Selected on {len(figures)} figures"
            yield Place(label_of(result, address), text, figures, own, False)


def _values_text(figures: Sequence[Figure], texts: Sequence[str]) -> str:
    """A long row is known by its first factors, which are the ones that differ."""
    return ", ".join(texts[:3]) + (", …" if len(figures) > 3 else "")


def choices_at(place: Place, result: Result, prior: Result | None) -> Iterator[Choice]:
    """The value as computed, each other fit or average, and the prior review's; but not what the place has now."""
    if place.selections:
        yield _withdrawn(place, result)
    if not place.takes_values:
        return
    offers = _fits_and_averages(place.figures)
    if prior is not None and place.figures[0].exhibit.step in _LASTING_STEPS:
        offers[PRIOR] = _prior_values(place.figures, prior)
    for label, values in offers.items():
        if any(figure.value is None or not same(figure.value, value) for figure, value in values.items()):
            texts = [figure.format.text(values.get(figure, figure.value)) for figure in place.figures]
            yield Choice(label, _values_text(place.figures, texts), _with_values(result.selections, values))


def _withdrawn(place: Place, result: Result) -> Choice:
    others = tuple(each for each in result.selections if each not in place.selections)
    if place.selections[0].kind == EXCLUDE:
        return Choice(NONE_EXCLUDED, "", others)
    if len(place.figures) > 1 and not place.takes_values:
        return Choice(AS_COMPUTED, "", others)
    texts = [figure.format.text(figure.computed) for figure in place.figures]
    return Choice(AS_COMPUTED, _values_text(place.figures, texts), others)


def _fits_and_averages(figures: Sequence[Figure]) -> dict[str, dict[Figure, float]]:
    """By the label of their row. The one that the method itself takes is the value as computed, so it is left out."""
    offers: dict[str, dict[Figure, float]] = {}
    for figure in figures:
        basis = [each for each in figure.inputs() if not each.exhibit.holds_inputs]
        for other in alternatives(figure):
            if basis != [other] and other.value is not None:
                offers.setdefault(other.exhibit.rows[other.row].label, {})[figure] = other.value
    return offers


def _prior_values(figures: Sequence[Figure], prior: Result) -> dict[Figure, float]:
    values = {}
    for figure in figures:
        then = prior.figure(figure.address)
        # In a triangle of another size, the same column may be a tail there and a link here.
        if then is not None and then.value is not None and _heading(then) == _heading(figure):
            values[figure] = then.value
    return values


def _heading(figure: Figure) -> str:
    return figure.exhibit.columns[figure.column].label


def _with_values(selections: Sequence[Selection], values: Mapping[Figure, float]) -> tuple[Selection, ...]:
    """As if the analyst had typed these values."""
    addresses = {figure.address for figure in values}
    kept = [each for each in selections if not (each.figure in addresses and takes_the_place_of(VALUE, each.kind))]
    return (*kept, *(Selection(figure.address, VALUE, value) for figure, value in values.items()))
