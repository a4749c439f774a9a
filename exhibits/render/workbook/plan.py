"""Which exhibits share a sheet, and so where every figure is."""

from collections import Counter
from dataclasses import dataclass

from exhibits.figures.exhibit import ASSUMPTIONS, Step
from exhibits.figures.figure import Figure
from exhibits.figures.result import Result
from exhibits.render.safe_text import SHEET_NAME_LIMIT, sheet_name
from exhibits.render.workbook.block import Block
from exhibits.render.workbook.cell_refs import Place
from exhibits.render.workbook.sheet import FIRST_ROW
from exhibits.render.workbook.workings import WORKINGS

CONTENTS, SELECTIONS, INDEX = "Contents", "Selections", "Index"
CHECKS, CHECKED_VALUES, AS_EXPORTED = "Checks", "Checked values", "As exported"
LAST_SHEETS = (WORKINGS, CHECKS, CHECKED_VALUES, AS_EXPORTED, INDEX)

_LONGEST_SHARED = 60  # rows: a longer table needs its header repeated, which only a sheet of its own can do
_WIDEST_SHARED = 18  # columns: a sheet prints at one scale, so a wider table would shrink its neighbors
_STEPS = list(Step)


@dataclass(frozen=True)
class Plan:
    sheets: dict[str, list[Block]]
    homes: dict[Figure, Place]

    def blocks(self) -> list[Block]:
        return [block for blocks in self.sheets.values() for block in blocks]


def plan_sheets(result: Result) -> Plan:
    """A sheet for each coverage with several exhibits, each step of the other exhibits, and each table of inputs."""
    coverages = Counter(exhibit.coverage for exhibit in result.exhibits.values())
    shared = [coverage for coverage, exhibits in coverages.items() if coverage and exhibits > 1]
    groups: dict[tuple[str, str], list[Block]] = {}
    for exhibit in sorted(result.exhibits.values(), key=lambda each: _STEPS.index(each.step)):
        block = Block(exhibit)
        groups.setdefault(_group(block, shared), []).append(block)
    sheets: dict[str, list[Block]] = {}
    for (_, title), blocks in sorted(groups.items(), key=lambda group: _position(group[1][0], shared)):
        name = sheet_name(_brief(title), [CONTENTS, SELECTIONS, *LAST_SHEETS, *sheets])
        sheets[name] = blocks
        row = FIRST_ROW
        for block in blocks:
            block.top = Place(name, row, 0)
            row += block.height
    cells = (cell for blocks in sheets.values() for block in blocks for cell in block.cells)
    return Plan(sheets, {cell: place for place, cell, is_home in cells if is_home and isinstance(cell, Figure)})


def _group(block: Block, coverages: list[str]) -> tuple[str, str]:
    """What tells a block's sheet from the others, and that sheet's title."""
    exhibit = block.exhibit
    if exhibit.holds_inputs or len(block.layout.rows) > _LONGEST_SHARED or block.width > _WIDEST_SHARED:
        is_table = exhibit.holds_inputs and exhibit.name != ASSUMPTIONS
        return exhibit.name, f"Data, {exhibit.title}" if is_table else exhibit.title
    return (
        "",
        exhibit.coverage if exhibit.coverage in coverages and exhibit.step != Step.SUMMARY else exhibit.step.value,
    )


def _brief(title: str) -> str:
    """Titles that begin alike differ after their colon, so a long one gives up words before it.

    >>> _brief("Trucks, tractors and trailers: other than collision")
    'Trucks other than collision'
    """
    head, colon, tail = title.partition(": ")
    words = head.replace(",", "").split()
    if not colon or len(title) <= SHEET_NAME_LIMIT or not words:
        return title
    return f"{words[0]} {tail}"


def _position(block: Block, coverages: list[str]) -> tuple[int, int]:
    """The summary, the assumptions, the early steps, each coverage, the late steps, and last the data."""
    exhibit = block.exhibit
    if exhibit.holds_inputs:
        return (1 if exhibit.name == ASSUMPTIONS else 5), 0
    if exhibit.step == Step.SUMMARY:
        return 0, 0
    if exhibit.coverage in coverages:
        return 3, coverages.index(exhibit.coverage)
    return (2 if _STEPS.index(exhibit.step) < _STEPS.index(Step.INDICATION) else 4), 0
