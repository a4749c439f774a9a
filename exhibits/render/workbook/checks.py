"""The check cells, and the banner that they raise.

Every check is a count of things that have gone wrong, so that no two edits can cancel.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from exhibits.figures.figure import Figure
from exhibits.render.workbook.block import Block
from exhibits.render.workbook.cell_refs import Area, Place, runs
from exhibits.render.workbook.exhibit_sheet import labels_of
from exhibits.render.workbook.formulas import Translator
from exhibits.render.workbook.plan import CHECKS
from exhibits.render.workbook.sheet import FIRST_ROW, Sheet
from exhibits.render.workbook.stale_inputs import Watch
from exhibits.render.workbook.styles import Look

ALL_CLEAR = "All checks pass: every figure follows from the inputs as they stand."
ALARM = "OUT OF DATE"
BANNER = Place(CHECKS, 0, 0)

_HEADER_ROW = FIRST_ROW + 2
_TITLE, _MOVED, _EDITED, _ERRORS, _STALE, _SO_FAR, _NAMES = range(7)
_MOST_NAMED = 2
_MOST_RANGES = 100
_REMEDY = ", and all that follows. Undo the edit, or make it in RateReview and recalculate there."


@dataclass(frozen=True)
class Guarded:
    """An exhibit, or a sheet of other formulas, that can go stale."""

    name: str
    title: str
    area: Area


def write_watches(sheet: Sheet, watches: Sequence[Watch], translator: Translator) -> dict[str, list[Place]]:
    """Returns, by exhibit, the cells that are 1 once a value has moved."""
    sheet.set_widths([62, 52, 14, 14, 8])
    sheet.introduce(
        "Checked values",
        "The values that RateReview solved from, or chose its way of calculating by. A condition is 1 if it holds.",
    )
    sheet.header(_HEADER_ROW, ["Figure", "What it settles", "Now", "At export", "Moved"], (2, 3, 4))
    sheet.keep_in_view(_HEADER_ROW)
    flags: dict[str, list[Place]] = {}
    for row, watch in enumerate(watches, _HEADER_ROW + 1):
        now, then = (sheet.place(row, column).seen_from(sheet.name) for column in (2, 3))
        sheet.text(row, 0, watch.label, Look.WRAP)
        sheet.text(row, 1, watch.what, Look.WRAP)
        sheet.formula(row, 2, translator.formula(watch.expr, sheet.name, "Checked values"), watch.expr.value)
        if watch.expr.value is None:
            sheet.formula(row, 4, f"COUNT({now})", 0)
        else:
            sheet.number(row, 3, watch.expr.value, Look.FIXED)
            sheet.formula(row, 4, f"IFERROR(IF(ABS({now}-{then})>1E-11*ABS({then})+1E-14,1,0),1)", 0)
        for exhibit in watch.exhibits:
            flags.setdefault(exhibit, []).append(sheet.place(row, 4))
    _mark_faults(sheet, _HEADER_ROW + 1, _HEADER_ROW + 1 + len(watches), 4, 4)
    return flags


def write_copies(sheet: Sheet, blocks: Sequence[Block]) -> dict[str, str]:
    """Copy the inputs, and return by exhibit a formula that counts the edits which no formula would follow."""
    sheet.set_widths([50, *[14] * max((block.width for block in blocks), default=5)])
    sheet.introduce("The inputs as exported", "The checks compare the sheets of inputs with this copy.")
    sheet.keep_in_view()
    formulas, top = {}, _HEADER_ROW + 1
    for block in blocks:
        area = block.area
        shift, numbers = top + 1 - area.first.row, 0
        sheet.text(top, 0, block.exhibit.title, Look.BOLD, Look.RULE_BELOW)
        for place, cell in [*labels_of(block), *((place, cell) for place, cell, _ in block.cells)]:
            if isinstance(cell, str):
                sheet.text(place.row + shift, place.column, cell)
            elif isinstance(cell, Figure) and cell.value is not None:
                sheet.number(place.row + shift, place.column, cell.value)
                numbers += 1
        copy = Area(*(sheet.place(corner.row + shift, corner.column) for corner in area))
        formulas[block.exhibit.name] = _edits(area.seen_from(CHECKS), copy.seen_from(CHECKS), numbers)
        top = copy.last.row + 1
    return formulas


def _edits(now: str, then: str, numbers: int) -> str:
    """Cells of text or of nothing that differ from the copy, and numbers that are numbers no more.

    Only text and empty cells are >="". Comparing both as values and as text tells 0 from empty, and 1 from "1".
    """
    differ = f'SUMPRODUCT(({then}>="")*({now}<>{then})+({then}>="")*({now}={then})*({now}&""<>{then}&""))'
    return f"IFERROR(MAX({differ},ABS(COUNT({now})-{numbers})),1)"


def write_checks(
    sheet: Sheet, guarded: Sequence[Guarded], flags: Mapping[str, list[Place]], edits: Mapping[str, str]
) -> dict[str, Place]:
    """Returns, by exhibit, the cell that is 1 while it is stale."""
    sheet.set_widths([62, 11, 11, 11, 11, 11, 40])
    sheet.introduce(
        "Checks",
        "An exhibit is stale once a value that it was solved or chosen from has moved, a cell of input that no formula "
        "reads has been edited, or it holds an error value.",
    )
    labels = ["Exhibit", "Values moved", "Fixed cells edited", "Error values", "Stale", "Stale so far", "First named"]
    sheet.header(_HEADER_ROW, labels, range(_MOVED, _NAMES))
    sheet.keep_in_view(_HEADER_ROW)
    # A check that names no exhibit of the review still counts, against the first.
    names = {each.name for each in guarded}
    strays = [place for name, places in flags.items() if name not in names for place in places]
    for row, each in enumerate(guarded, _HEADER_ROW + 1):
        sheet.link(row, _TITLE, each.title, each.area.first, Look.WRAP)
        if places := [*flags.get(each.name, ()), *(strays if each is guarded[0] else ())]:
            sheet.formula(row, _MOVED, _sum(places), 0)
        if each.name in edits:
            sheet.formula(row, _EDITED, edits[each.name], 0)
        sheet.formula(row, _ERRORS, f"IF(ISERROR(SUM({each.area.seen_from(CHECKS)})),1,0)", 0)
        _write_tally(sheet, row)
    last = _HEADER_ROW + len(guarded)
    _mark_faults(sheet, _HEADER_ROW + 1, last, _MOVED, _STALE)
    count, named = (sheet.place(last, column).seen_from(CHECKS) for column in (_SO_FAR, _NAMES))
    more = f'IF({count}>{_MOST_NAMED}," and "&({count}-{_MOST_NAMED})&" more","")'
    show_banner(sheet, f'IFERROR(IF({count}=0,"{ALL_CLEAR}","{ALARM}: "&{named}&{more}&"{_REMEDY}"),"{ALARM}")')
    return {each.name: sheet.place(row, _STALE) for row, each in enumerate(guarded, _HEADER_ROW + 1)}


def _sum(places: list[Place]) -> str:
    areas = runs(sorted(places))
    if len(areas) > _MOST_RANGES:  # watching more than the exhibit needs errs on the safe side
        areas = [Area(areas[0].first, areas[-1].last)]
    return f"SUM({','.join(area.seen_from(CHECKS) for area in areas)})"


def _write_tally(sheet: Sheet, row: int) -> None:
    """Whether the row is stale, and the running count and list of names that the banner reads."""

    def cell(column: int, up: int = 0) -> str:
        return sheet.place(row - up, column).seen_from(CHECKS)

    first = row == _HEADER_ROW + 1
    sheet.formula(row, _STALE, f"IFERROR(IF(SUM({cell(_MOVED)}:{cell(_ERRORS)})=0,0,1),1)", 0)
    sheet.formula(row, _SO_FAR, cell(_STALE) if first else f"{cell(_SO_FAR, 1)}+{cell(_STALE)}", 0, Look.WORKING)
    name = f'IF({cell(_SO_FAR)}>1,"; ","")&LEFT({cell(_TITLE)},80)'
    added = f'IF(AND({cell(_STALE)}=1,{cell(_SO_FAR)}<={_MOST_NAMED}),{name},"")'
    sheet.formula(row, _NAMES, added if first else f"{cell(_NAMES, 1)}&{added}", "", Look.WORKING, Look.LEFT)


def _mark_faults(sheet: Sheet, first_row: int, last_row: int, first_column: int, last_column: int) -> None:
    rule = {"type": "cell", "criteria": ">", "value": 0, "format": sheet.styles.alarm}
    sheet.page.conditional_format(first_row, first_column, last_row, last_column, rule)


def show_banner(sheet: Sheet, formula: str = "") -> None:
    """The first row of a sheet. It repeats the banner of the checks unless given that one's formula."""
    sheet.prose(0, "", Look.NOTE)
    sheet.make_room(0, 3)
    sheet.formula(0, 0, formula or BANNER.seen_from(sheet.name), ALL_CLEAR, Look.NOTE, Look.WRAP)
    redden(sheet, 0)


def redden(sheet: Sheet, column: int) -> None:
    """Make a cell of the first row red while it holds the alarm."""
    rule = {"type": "text", "criteria": "begins with", "value": ALARM, "format": sheet.styles.alarm}
    sheet.page.conditional_format(0, column, 0, column, rule)
