"""Finding the row of a sheet that is its header."""

import re
from itertools import pairwise, zip_longest

from exhibits.intake.base.read_log import Reading
from exhibits.intake.layout.header_names import UNIT, age_in, field_named, link_start, valuation_in

HEAD_ROWS = 100
"""The header is sought in this many rows."""


def head_rows(reading: Reading) -> int:
    """How many of a file's first rows are looked at to find its layout. A triangle's end is sought there too."""
    options = reading.options
    return max(options.header_row, options.area.top - 1) + HEAD_ROWS * (5 if reading.spec.wide else 1)


def _headers(cells: list[str]) -> list[str]:
    return [" ".join(re.sub(r"\ufeff|^'(?=[-=+@])", "", cell).split()) for cell in cells]


def fit(cells: list[str], reading: Reading) -> int:
    """How many of the table's columns a row names."""
    headers = [header for header in _headers(cells) if header]
    named = {each.name for header in headers if (each := field_named(header, reading))}
    headers = _first_block(_headers(cells))
    if reading.spec.holds_ratios:
        headers = [link_start(header) for header in headers]
    ages = [age for age in map(age_in, headers) if age is not None]
    steps = {later - earlier for earlier, later in pairwise(ages)}
    is_wide = reading.spec.wide and len(ages) >= max(2, len(headers) - 5) and steps and steps <= {1, 3, 6, 9, 12}
    return len(named) + (2 if is_wide or (reading.spec.wide and _has_valuations(headers)) else 0)


def _first_block(headers: list[str]) -> list[str]:
    """The filled headers, as far as an empty one that follows ages. Another table may stand beyond that."""
    block: list[str] = []
    for header in headers:
        if header:
            block.append(header)
        elif len(block) >= 2 and all(age_in(each) is not None for each in block[-2:]):
            break
    return block


def _has_valuations(headers: list[str]) -> bool:
    """Whether a row ends in dates. Amounts can pass for Excel's serial dates or for years, but not a year apart."""
    dates = [text for header in headers if (text := valuation_in(header))]
    if len(dates) < max(2, len(headers) - 5) or not all(map(valuation_in, headers[-2:])):
        return False
    if all(text.isdigit() for text in dates):
        return all(abs(int(later) - int(earlier)) in (1, 100, 10_000) for earlier, later in pairwise(dates))
    return not any(text.isdigit() for text in dates)


def best_row(head: list[list[str]], reading: Reading) -> tuple[int, int]:
    """The fit of the row that is most like a header, and its position."""
    area = reading.options.area
    head = area.cut(head)
    if reading.options.header_row:
        position = reading.options.header_row - 1
        return fit(head[position], reading) if position < len(head) else 0, position
    needed = sum(not each.optional for each in reading.spec.fields)
    best = (0, 0, 0)
    for position, cells in enumerate(head[: area.top - 1 + HEAD_ROWS]):
        found, filled = fit(cells, reading), sum(1 for cell in cells if cell.strip())
        best = max(best, (found if filled > 1 or needed == 1 else 0, 0 if found else filled, -position))
        if found >= needed:
            break
    return best[0], -best[2]


def header_rows(head: list[list[str]], position: int, reading: Reading) -> tuple[int, int, list[str]]:
    """The first and last row of the header, and its names. Ages, units or second words may be on a row of their own."""
    if reading.options.header_row:
        return position, position, _headers(head[position])
    fit_alone = fit(head[position], reading)
    # Try the row together with the one below it, then with the one above.
    for top in (position, position - 1):
        if top < 0 or top + 1 >= len(head):
            continue
        upper = _headers(head[top])
        lower = _headers(head[top + 1])
        if _is_title(upper) or not _may_continue_header(lower):
            continue
        names = [_stacked(*pair, reading) for pair in zip_longest(upper, lower, fillvalue="")]
        if _has_triangle_title(names, reading):
            continue
        units_below = top == position and _has_only_units(lower)
        if units_below or fit(names, reading) > fit_alone:
            return top, top + 1, names
    return position, position, _headers(head[position])


def _is_title(cells: list[str]) -> bool:
    """Whether a row is a lone cell, or a line such as "Segment: trucks"."""
    filled = [cell for cell in cells if cell]
    return len(filled) < 2 or any(cell.endswith(":") for cell in filled)


def _may_continue_header(cells: list[str]) -> bool:
    """Whether a row has text and no data. Digits are data, unless they are an age or a unit such as (000s)."""
    for cell in cells:
        if age_in(cell) is None and re.search(r"\d", UNIT.sub("", cell)):
            return False
    return any(cells)


def _has_only_units(cells: list[str]) -> bool:
    return all(UNIT.fullmatch(cell) for cell in cells if cell)


def _has_triangle_title(names: list[str], reading: Reading) -> bool:
    """Beside ages, a name such as "Losses" is the title above a triangle's corner, and heads no column."""
    if not any(age_in(name) is not None for name in names):
        return False
    for name in names:
        named = field_named(name, reading)
        if named and named.name in (reading.spec.wide or ()):
            return True
    return False


def _stacked(upper: str, lower: str, reading: Reading) -> str:
    both = f"{upper} {lower}".strip()
    return (
        lower if age_in(lower) is not None or (field_named(lower, reading) and not field_named(both, reading)) else both
    )
