"""What a sheet holds besides its table: other blocks around a triangle, and columns of amounts that are not read."""

import re
from dataclasses import replace

from exhibits.intake.base.cell_range import column_letters
from exhibits.intake.base.read_log import Reading, quoted
from exhibits.intake.columns.dates import is_period
from exhibits.intake.columns.periods import key_codes
from exhibits.intake.layout.header_row import head_rows
from exhibits.intake.layout.placement import Layout
from exhibits.intake.layout.totals import LABEL
from exhibits.intake.triangles.cells import TriangleColumns

_NUMBER = re.compile(r"[-+−($€£ ]*\d[\d,.' \u00a0\u202f]*([eE][-+]?\d+)?[-%) ]*")
_RATIO = re.compile(r"-?\d{1,2}(\.\d+|,\d+)?|-?[\d.,]+ ?%")
_NAMES_THINGS = re.compile(
    r"(^|[\W_])(id|no|nbr|num|number|code|key|index|row|zip|class|territory)\W*$|#$"
    r"|^(claim|policy|occurrence|line|unnamed: \d+)$",
    re.IGNORECASE,
)
_NAMES_TIME = re.compile(r"(^|[\W_])(year|yr|ay|month|quarter|date|lag|age)\W*$", re.IGNORECASE)
_WHOLE_IN_HEAD = 100_000
"""A file with fewer characters than this in its first rows was not cut short in reading them."""


def _cell(cells: list[str], position: int) -> str:
    return cells[position].strip() if position < len(cells) else ""


def leave_out_block_below(layout: Layout, reading: Reading) -> None:
    """End a triangle at its last period, if rows of factors or another table follow it."""
    names = TriangleColumns.of(reading.spec)
    rows = layout.below
    is_whole_file = layout.row + len(rows) < head_rows(reading) and len(str(rows)) < _WHOLE_IN_HEAD
    if names is None or layout.area.bottom or not is_whole_file:
        return
    end = _end_of_triangle(layout, names, reading)
    block = [_amounts(cells, layout, names) for cells in rows[end:]]
    block = [amounts for amounts in block if amounts]
    if not end or not block:
        return
    only_ratios = all(_are_ratios(amounts) for amounts in block)
    is_set_apart = not "".join(rows[end]).strip()
    if not only_ratios and (not is_set_apart or len(block) == 1):
        return  # a mistyped row or an unnamed total, which the checks of rows will judge
    last_row = layout.row + end
    layout.area = replace(layout.area, bottom=last_row)
    layout.below = rows[:end]
    reading.warn(
        f"The triangle ends on row {last_row}. The block of {'factors' if only_ratios else 'numbers'} "
        "below the triangle is left out.",
        f'If that is right, the range "{layout.row}:{last_row}" says so: give it in the preview or as the reading '
        "option range. A development factor counts only as a selection.",
        code="block-left-out",
        weight="note" if only_ratios else "check",
        row=last_row + 1,
    )


def _amounts(cells: list[str], layout: Layout, names: TriangleColumns) -> list[str]:
    """A row's numbers in the columns of losses, unless they only repeat the header."""
    columns = [each for each in layout.placed if each.field.name == names.amount]
    texts = [_cell(cells, each.position) for each in columns]
    if all(text in ("", each.header) for text, each in zip(texts, columns, strict=True)):
        return []
    return [text for text in texts if _NUMBER.fullmatch(text)]


def _are_ratios(amounts: list[str]) -> bool:
    return all(_RATIO.fullmatch(text) for text in amounts)


def _end_of_triangle(layout: Layout, names: TriangleColumns, reading: Reading) -> int:
    """How many of the rows under the header are the triangle's, with its totals."""
    positions = {each.field.name: each.position for each in layout.placed if each.age is None}
    if names.period not in positions:
        return 0
    codes = [positions[name] for name in key_codes(reading.spec) if name in positions]
    ages = [positions[names.age]] if names.age in positions else []
    seen = set()
    end = 0
    past_empty_row = False
    for count, cells in enumerate(layout.below, 1):
        past_empty_row = past_empty_row or (end > 0 and not "".join(cells).strip())
        period = _cell(cells, positions[names.period])
        key = tuple(_cell(cells, position) for position in (*codes, *ages, positions[names.period]))
        # Link ratios have the triangle's periods down their side.
        is_link_row = past_empty_row and (key in seen or not all(key)) and _are_ratios(_amounts(cells, layout, names))
        is_total = count <= end + 2 and any(re.search(LABEL, cell.strip()) for cell in cells)
        if is_total or (is_period(period) and not is_link_row):
            seen.add(key)
            end = count
    return end


def report_amounts_left_out(layout: Layout, reading: Reading) -> None:
    """Name the columns of numbers that are not read, unless the analyst has left them out."""
    placed = {each.position for each in layout.placed}
    said = " ".join(finding.message for finding in reading.findings if finding.code == "column-left-out")
    names = []
    for position in range(max(map(len, layout.below), default=0)):
        header = _cell(layout.headers, position)
        if position in placed or reading.options.columns.get(header) == "" or quoted(header) in said:
            continue
        texts = [text for cells in layout.below if (text := _cell(cells, position))]
        if _are_amounts(texts) and not _are_labels(header, texts):
            names.append(quoted(header) if header else f"column {column_letters(position)}, which has no header")
    if not names:
        return
    listed = ", ".join(names[:8]) + (f" and {len(names) - 8} more" if len(names) > 8 else "")
    reading.warn(
        f"The numbers under {listed} are left out: the table has no such column.",
        "If they belong in the review, correct the header or choose its column in the preview. If they do not, mark "
        'the table\'s range, or give the reading option columns.<header> = "".',
        code="column-left-out",
        row=layout.row,
    )


def _are_labels(header: str, texts: list[str]) -> bool:
    """Whether both the header and the numbers say that a column holds identifiers or times."""
    words = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header)
    numbers = [text for text in texts if _NUMBER.fullmatch(text)]
    if not all(text.isdigit() for text in numbers):
        return False
    if _NAMES_TIME.search(words):
        # Five digits would pass for one of Excel's serial dates, but are as likely an amount.
        return all(len(text) <= 2 or (len(text) != 5 and is_period(text)) for text in numbers)
    return bool(_NAMES_THINGS.search(words))


def _are_amounts(texts: list[str]) -> bool:
    """Mostly numbers, and not merely a count of the rows."""
    numbers = [text for text in texts if _NUMBER.fullmatch(text)]
    counts_rows = any(numbers == [str(n) for n in range(first, first + len(numbers))] for first in (0, 1))
    return 2 * len(numbers) >= len(texts) and not counts_rows
