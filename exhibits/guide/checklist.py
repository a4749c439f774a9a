"""The judgments that reach a filed figure: those that the analyst has made, and those that are still to be made."""

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from exhibits.checks.usage.reach import addresses_behind
from exhibits.figures.address import address_of
from exhibits.figures.contents import summaries
from exhibits.figures.exhibit import Exhibit, Step
from exhibits.figures.figure import Figure
from exhibits.figures.formula_text import selection_text
from exhibits.figures.ranking import Ranking
from exhibits.figures.result import Result
from exhibits.figures.selection import CAP, EVERY_ROW, EXCLUDE
from exhibits.sensitivity.choices import Place, places_in

_CAPPED_COLUMN = "selected_change"
# A column with more judgments than this, such as a factor for each limit, is one line of the checklist.
_MOST_LISTED_APART = 3


@dataclass(frozen=True)
class Item:
    """One line of the checklist."""

    label: str
    text: str
    """What the review has now."""
    address: str
    """The figure or column to open."""
    figures: tuple[str, ...]
    exhibit: str
    step: Step
    coverage: str
    is_selected: bool
    key: str
    """It changes when any of the figures does, so that an acceptance lapses."""


def checklist(result: Result) -> list[Item]:
    """In the order of the steps. The indication counts as filed, even where another change is selected."""
    reached = addresses_behind(_filed_figures(result))
    places = []
    for place in places_in(result):
        if any(figure.address in reached for figure in place.figures):
            places.append(place)
    items = list(_joined_by_column(places))
    for exhibit in result.exhibits.values():
        items += _missing_cap(exhibit, reached)
    steps = list(Step)
    return sorted(items, key=lambda item: steps.index(item.step) if item.step != Step.SUMMARY else len(steps))


def swings(items: Sequence[Item], ranking: Ranking) -> dict[str, float]:
    """By key, how far each item could move the overall change. One that has no alternative to try is left out."""
    by_figure: dict[str, float] = {}
    for judgment in ranking.judgments:
        bar = ranking.bar(judgment)
        if bar.moves:
            by_figure[judgment.address] = max(bar.swing, by_figure.get(judgment.address, 0))
    found = {}
    for item in items:
        own = [by_figure[address] for address in item.figures if address in by_figure]
        if own:
            found[item.key] = max(own)
    return found


def _filed_figures(result: Result) -> Iterator[Figure]:
    headline = summaries(result)
    for exhibit in result.exhibits.values():
        columns = exhibit.columns if exhibit in headline else exhibit.manual
        if not columns:
            continue
        for (_, column), cell in exhibit.cells.items():
            if column in columns and isinstance(cell, Figure):
                yield cell


def _joined_by_column(places: Sequence[Place]) -> Iterator[Item]:
    """A selected figure keeps a line of its own, so that it does not vouch for the rest of its column."""
    columns: dict[tuple[Exhibit, str], list[Place]] = {}
    for place in places:
        first = place.figures[0]
        if len(place.figures) == 1 and first.exhibit.rows[first.row].detail and not _is_selected(place):
            columns.setdefault((first.exhibit, first.column), []).append(place)
        else:
            yield _of_place(place)
    for (exhibit, column), alike in columns.items():
        if len(alike) <= _MOST_LISTED_APART:
            yield from map(_of_place, alike)
            continue
        figures = [place.figures[0] for place in alike]
        yield _item(f"{exhibit.title}: {exhibit.columns[column].label}", _range_text(figures), figures)


def _of_place(place: Place) -> Item:
    item = _item(place.label, place.text, place.figures, is_selected=_is_selected(place))
    if len(place.figures) > 1 and [each.kind for each in place.selections] == [CAP]:
        cap = place.selections[0]
        limits = {"kind": CAP, "min": cap.min, "max": cap.max, "after_rounding": cap.after_rounding}
        return replace(item, address=cap.figure, text=selection_text(limits, place.figures[0].format))
    return item


def _is_selected(place: Place) -> bool:
    """A selection on a whole column counts for each figure in it, and so does an N.C. further up."""
    if place.selections:
        return True
    for figure in place.figures:
        if figure.frozen or any(selection.kind != EXCLUDE for selection in figure.selections):
            return True
    return False


def _missing_cap(exhibit: Exhibit, reached: set[str]) -> Iterator[Item]:
    """To leave the changes by territory or class uncapped is a judgment too."""
    if exhibit.step == Step.SUMMARY or exhibit.holds_inputs:
        return
    changes = []
    for figure in exhibit.column(_CAPPED_COLUMN):
        if figure.exhibit is exhibit and figure.address in reached and not (figure.frozen or figure.blank):
            changes.append(figure)
    if len(changes) < 2 or any(figure.judgment for figure in changes):
        return
    uncapped = [figure for figure in changes if not figure.selections]
    if not uncapped:
        return
    item = _item(f"{exhibit.title}: cap", f"No cap: {_range_text(uncapped)}", uncapped)
    yield replace(item, address=address_of(exhibit.name, EVERY_ROW, _CAPPED_COLUMN))


def _range_text(figures: Sequence[Figure]) -> str:
    ordered = sorted((figure for figure in figures if not figure.blank), key=lambda figure: figure.value or 0)
    if not ordered:
        return ""
    least, most = ordered[0].text, ordered[-1].text
    return f"all {least}" if least == most else f"{least} to {most}"


def _item(label: str, text: str, figures: Sequence[Figure], *, is_selected: bool = False) -> Item:
    exhibit = figures[0].exhibit
    return Item(
        label=label,
        text=text or "blank",
        address=figures[0].address,
        figures=tuple(figure.address for figure in figures),
        exhibit=exhibit.name,
        step=exhibit.step,
        coverage=exhibit.coverage,
        is_selected=is_selected,
        key=_key(figures),
    )


def _key(figures: Sequence[Figure]) -> str:
    """Ten digits tell any real change from the noise of calculating in another order."""
    facts = ["judgment"]
    for figure in figures:
        facts += [figure.address, "" if figure.value is None else f"{round(figure.value, 12) + 0.0:.10g}"]
    return hashlib.sha256("\n".join(facts).encode()).hexdigest()
