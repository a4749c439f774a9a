"""Finding one's way in a result: exhibits by coverage and step, and the judgments that are still to be made."""

from dataclasses import dataclass
from itertools import groupby

from exhibits.figures.exhibit import Exhibit, Step
from exhibits.figures.figure import Figure
from exhibits.figures.result import RATE_SUMMARY, SUMMARY, Result

WHOLE_REVIEW = "Whole review"


@dataclass(frozen=True)
class Coverage:
    name: str
    steps: dict[Step, list[Exhibit]]


def by_coverage(result: Result, query: str = "") -> list[Coverage]:
    """The whole review's exhibits, then each coverage's, in the order of the steps. ``query`` is as for `matches`."""
    groups: dict[str, list[Exhibit]] = {WHOLE_REVIEW: []}
    for exhibit in result.exhibits.values():
        if matches(exhibit, query):
            groups.setdefault(exhibit.coverage or WHOLE_REVIEW, []).append(exhibit)
    return [Coverage(name, _by_step(exhibits)) for name, exhibits in groups.items() if exhibits]


def search_text(exhibit: Exhibit) -> str:
    return f"{exhibit.title} {exhibit.coverage} {exhibit.step} {exhibit.name}".casefold()


def matches(exhibit: Exhibit, query: str) -> bool:
    """Whether each word is in the exhibit's title, coverage, step or name."""
    return all(word in search_text(exhibit) for word in query.casefold().split())


def _by_step(exhibits: list[Exhibit]) -> dict[Step, list[Exhibit]]:
    steps = {step: [exhibit for exhibit in exhibits if exhibit.step == step] for step in Step}
    return {step: found for step, found in steps.items() if found}


def at_default(result: Result) -> dict[Step, list[list[Figure]]]:
    """The places meant for judgment that have no selection: by step, a list for each exhibit that has any."""
    found: dict[Step, list[list[Figure]]] = {step: [] for step in Step}
    for exhibit, judgments in groupby(result.judgments, key=lambda figure: figure.exhibit):
        if exhibit.holds_inputs:
            continue
        if figures := [each for each in judgments if not (each.selections or each.frozen)]:
            found[exhibit.step].append(figures)
    return {step: groups for step, groups in found.items() if groups}


def summaries(result: Result) -> list[Exhibit]:
    """The summary of changes and that of rates. The first is left out if the second has all the segments."""
    changes, rates = result.exhibits.get(SUMMARY), result.exhibits.get(RATE_SUMMARY)
    if changes is not None and rates is not None and not changes.details():
        return [rates]
    return [exhibit for exhibit in (changes, rates) if exhibit is not None]
