"""A change that is typed on the summary goes to the selected changes that drive the manual pages."""

import exhibits
from exhibits.figures.address import address_of, parts_of
from exhibits.figures.exhibit import TOTAL
from exhibits.figures.result import SUMMARY
from exhibits.figures.selection import VALUE
from reviews.errors import Refused
from reviews.models import Review
from reviews.services.selections.edits import Edits, try_edits

_COLUMNS = ("selected_change", "filed_change")
_MOST_TRIALS = 6
# Half of the last digit that a change shows.
_CLOSE_ENOUGH = 0.0005


def drivers_of(result: exhibits.Result, address: str) -> list[exhibits.Figure]:
    """Those of a summary line, or of every line for the total. Any other figure has none."""
    exhibit, row, column = parts_of(address)
    if exhibit != SUMMARY or column not in _COLUMNS:
        return []
    drivers = {}
    for pages in result.page_ranges:
        if row not in (pages.line, TOTAL):
            continue
        line = result.figure(address_of(SUMMARY, pages.line, column))
        if line is None or line.entered:  # an entered line would not follow its drivers
            continue
        for driver in map(result.figure, pages.drivers):
            if driver is not None and driver.format.is_percentage:
                drivers[driver.address] = driver
    return list(drivers.values())


def is_total(address: str) -> bool:
    return parts_of(address)[1] == TOTAL


def spread(review: Review, edits: Edits, address: str, target: float) -> None:
    """Add the edits that bring the total to `target`, by moving every line's rate level by one factor."""
    start = try_edits(review, edits)
    changes = {}
    for driver in drivers_of(start, address):
        if driver.value is not None and not driver.frozen:
            changes[driver.address] = driver.value

    factor = 1.0
    reached = _value(start, address)
    for _ in range(_MOST_TRIALS):
        if reached is None or reached <= -1:
            break
        factor *= (1 + target) / (1 + reached)
        for figure, change in changes.items():
            edits.add(exhibits.Selection(figure, VALUE, round((1 + change) * factor - 1, 6)))
        reached = _value(try_edits(review, edits), address)
        if reached is not None and abs(reached - target) < _CLOSE_ENOUGH:
            return
    raise Refused("Caps, N.C. or rounding keep the total from reaching this change. Type on the lines instead.")


def _value(result: exhibits.Result, address: str) -> float | None:
    figure = result.figure(address)
    return None if figure is None else figure.value
