"""A coverage's way from its data to its filed change, and which lines of the summary it stands behind."""

from dataclasses import dataclass

from exhibits.checks.usage.reach import addresses_behind
from exhibits.figures.address import parts_of
from exhibits.figures.contents import WHOLE_REVIEW, by_coverage
from exhibits.figures.exhibit import Exhibit, Step
from exhibits.figures.result import Result


@dataclass(frozen=True)
class Walk:
    steps: dict[Step, list[Exhibit]]
    """The coverage's own exhibits, and those of the whole review that it reads. The summaries come last."""
    addresses: set[str]
    """Its own figures, and all that they rest on."""
    rests_on: list[str]
    """The other coverages that it reads."""


def walk(result: Result, coverage: str) -> Walk:
    own = [exhibit for exhibit in result.exhibits.values() if name_of(exhibit) == coverage]
    addresses = addresses_behind(figure for exhibit in own for figure in exhibit.figures())
    read = {address.partition("/")[0] for address in addresses}
    steps: dict[Step, list[Exhibit]] = {step: [] for step in Step}
    steps[Step.SUMMARY] = steps.pop(Step.SUMMARY)
    others = []
    for exhibit in result.exhibits.values():
        if exhibit in own or (exhibit.name in read and not exhibit.coverage):
            steps[exhibit.step].append(exhibit)
        elif exhibit.name in read:
            others.append(exhibit.coverage)
    return Walk({step: found for step, found in steps.items() if found}, addresses, list(dict.fromkeys(others)))


def name_of(exhibit: Exhibit) -> str:
    return exhibit.coverage or WHOLE_REVIEW


def shortened(title: str, coverage: str) -> str:
    """A title under its coverage's heading.

    >>> shortened("Trucks: bodily injury, trend", "Trucks: liability")
    'Bodily injury, trend'
    """
    for start in (f"{coverage}: ", f"{coverage}, ", f"{coverage.partition(': ')[0]}: "):
        if title.startswith(start):
            title = title.removeprefix(start)
            break
    return title[:1].upper() + title[1:]


def coverage_of_lines(result: Result, summary: Exhibit) -> dict[str, str]:
    """By the key of a summary's row: the coverage of that name, or else the one that has its selected change.

    A subtotal has neither, and is left out.
    """
    names = {name_of(exhibit) for exhibit in result.exhibits.values()}
    drivers = {line.line: line.drivers for line in result.page_ranges}
    found = {}
    for key, row in summary.rows.items():
        if row.label in names:
            found[key] = row.label
        elif drivers.get(key):
            exhibit, _, _ = parts_of(drivers[key][0])
            found[key] = name_of(result.exhibits[exhibit])
    return found


def neighbors(result: Result, exhibit: Exhibit) -> tuple[Exhibit | None, Exhibit | None]:
    """The exhibits before and after this one in its coverage."""
    in_order: list[Exhibit | None] = [None]
    for coverage in by_coverage(result):
        if coverage.name == name_of(exhibit):
            for exhibits in coverage.steps.values():
                in_order += exhibits
    in_order.append(None)
    place = in_order.index(exhibit)
    return in_order[place - 1], in_order[place + 1]
