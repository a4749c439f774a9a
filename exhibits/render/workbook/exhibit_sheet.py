"""The sheets of exhibits."""

from collections.abc import Iterator, Mapping, Sequence

from exhibits.figures.figure import Figure
from exhibits.figures.formula import BLANK, Constant, Expr, Solved
from exhibits.figures.layout import Item, are_numbers
from exhibits.render.workbook.block import Block
from exhibits.render.workbook.cell_refs import Place
from exhibits.render.workbook.charts import draw_charts
from exhibits.render.workbook.formulas import Translator
from exhibits.render.workbook.sheet import HEADER, ROW_HEIGHT, Sheet
from exhibits.render.workbook.styles import Look, format_of, look_of

_NARROWEST, _WIDEST = 12, 44
_NARROWEST_SHEET = 90
_POINTS_PER_CHARACTER = 5.2
_LONG_SIDE, _SHORT_SIDE = 792, 612  # of letter paper, in points


def write_exhibits(sheet: Sheet, blocks: Sequence[Block], translator: Translator) -> None:
    sheet.set_widths(_widths(blocks))
    for block in blocks:
        sheet.heading(block.top.row, block.exhibit.title)
        if block.exhibit.note:
            sheet.prose(block.top.row + 1, block.exhibit.note, Look.NOTE)
        _write_frame(sheet, block)
        _write_cells(sheet, block, translator)
        for row, footnote in enumerate(block.footnotes, block.first_footnote_row):
            sheet.prose(row, footnote, Look.NOTE)
        draw_charts(sheet, block)
    one_table = len(blocks) == 1 and blocks[0].layout.rows
    sheet.keep_in_view(blocks[0].header_row if one_table else 0, columns=1 if sheet.is_landscape else 0)
    sheet.page.set_h_pagebreaks(list(_page_breaks(sheet, blocks)))


def write_expression(
    sheet: Sheet,
    place: Place,
    expr: Expr,
    translator: Translator,
    name: str,
    *looks: Look,
    shown: str = "General",
    nearby: Mapping[Figure, Place] | None = None,
) -> None:
    """A cell that holds an expression: its number if that is all there is to it, or else its formula."""
    if isinstance(expr, Solved) and expr.blank:
        expr = BLANK  # as a formula it would refer to its own cell
    if isinstance(expr, Constant | Solved) and expr.value is not None:
        sheet.number(place.row, place.column, expr.value, *looks, shown=shown)
    else:
        formula = translator.formula(expr, sheet.name, name, nearby)
        sheet.formula(place.row, place.column, formula, expr.value, *looks, shown=shown)


def labels_of(block: Block) -> Iterator[tuple[Place, str]]:
    """The text of a block's header and first column."""
    layout, corner = block.layout, block.top._replace(row=block.header_row)
    if layout.rows:
        for column, label in enumerate([block.exhibit.row_heading, *(each.label for each in layout.columns)]):
            yield corner._replace(column=column), label
    for row, (each, _) in enumerate(layout.rows, block.header_row + 1):
        yield corner._replace(row=row), each.label
    for row, line in enumerate(block.listed, block.first_item_row):
        yield corner._replace(row=row), line if isinstance(line, str) else _numbered(block, line)


def _numbered(block: Block, item: Item) -> str:
    number = block.printed.number(item.column.key) if block.numbered else None
    return f"({number}) {item.label}" if number else item.label


def _write_frame(sheet: Sheet, block: Block) -> None:
    """All but the cells: headers, labels, rules, and the formulas in words of the figures that stand alone."""
    layout, rules = block.layout, _row_looks(block)
    sides = [(), *((_side(block, column),) for column in range(1, block.width))]
    for place, label in labels_of(block):
        if layout.rows and place.row == block.header_row:
            sheet.text(place.row, place.column, label, *HEADER, *sides[place.column])
        else:
            sheet.text(place.row, 0, label, Look.WRAP, *rules.get(place.row, ()))
    for row, looks in rules.items():
        for column in range(1, block.width):
            sheet.text(row, column, "", *looks)
    if block.numbered and layout.rows:
        for column, number in enumerate([None, *(block.printed.number(each.key) for each in layout.columns)]):
            sheet.text(block.header_row - 1, column, f"({number})" if number else "", Look.HEADER, *sides[column])
    for row, item in block.items():
        if words := item.column.formula or item.row.formula:
            sheet.text(row, 2, block.printed.numbered(words), Look.NOTE, Look.LEFT)


def _side(block: Block, column: int) -> Look:
    if not block.layout.columns:  # a table whose rows are all key
        return Look.LEFT
    cells = [line[column - 1] for _, line in block.layout.rows]
    return Look.RIGHT if are_numbers(cells) else Look.LEFT


def _row_looks(block: Block) -> dict[int, tuple[Look, ...]]:
    """A total is bold, and a rule parts the rows of the data from those computed from them."""
    looks: dict[int, tuple[Look, ...]] = {}
    after_detail = False
    for position, (row, _) in enumerate(block.layout.rows, block.header_row + 1):
        if block.layout.is_total(row):
            looks[position] = (Look.BOLD, Look.RULE_ABOVE)
        elif after_detail and not row.detail:
            looks[position] = (Look.RULE_ABOVE,)
        after_detail = row.detail
    headings = (row for row, line in enumerate(block.listed, block.first_item_row) if isinstance(line, str))
    return looks | dict.fromkeys(headings, HEADER)


def _write_cells(sheet: Sheet, block: Block, translator: Translator) -> None:
    rules, title = _row_looks(block), block.exhibit.title
    sides = {column: _side(block, column) for column in range(1, block.width)}
    fixed = (Look.FIXED,) if block.exhibit.holds_inputs else ()
    for place, cell, is_home in block.cells:
        looks = rules.get(place.row, ())
        if isinstance(cell, str):
            sheet.text(place.row, place.column, cell, *looks, *fixed, Look.WRAP, sides[place.column])
        elif is_home:
            looks = (*looks, look_of(cell, solved=cell in block.solved))
            write_expression(
                sheet, place, cell.final, translator, title, *looks, shown=format_of(cell), nearby=block.nearby
            )
        else:
            write_expression(sheet, place, cell, translator, title, *looks, shown=format_of(cell))


def _widths(blocks: Sequence[Block]) -> list[float]:
    """Wide enough for every number and for each word of a header; longer text wraps."""
    needed = [0.0] * max(block.width for block in blocks)
    for block in blocks:
        for place, label in labels_of(block):
            is_header = place.column > 0
            length = max(map(len, label.split()), default=0) if is_header else len(label) * 0.9
            needed[place.column] = max(needed[place.column], length + 1, len(label) / 4)
        for place, cell, _ in block.cells:
            needed[place.column] = max(needed[place.column], _length(cell) + 2)
    widest = [_WIDEST * 1.5 if len(needed) <= 4 else _WIDEST] * len(needed)
    widths = [min(max(need, _NARROWEST), most) for need, most in zip(needed, widest, strict=True)]
    while sum(widths) < _NARROWEST_SHEET:
        widths.append(_NARROWEST)
    return widths


def _length(cell: Figure | str) -> float:
    if isinstance(cell, str):
        return len(cell) * 0.9
    return len(cell.text) * 0.9 if abs(cell.value or 0) >= 1000 or cell.format.digits > 6 else 0


def _page_breaks(sheet: Sheet, blocks: Sequence[Block]) -> Iterator[int]:
    """Start a page before any exhibit that would not fit on the rest of one."""
    across, down = (_LONG_SIDE, _SHORT_SIDE) if sheet.is_landscape else (_SHORT_SIDE, _LONG_SIDE)
    scale = min(1.0, (across - 72) / (sum(sheet.widths) * _POINTS_PER_CHARACTER))
    room, used = (down - 108) / scale - 5 * ROW_HEIGHT, 0.0
    for block in blocks:
        height = sum(sheet.heights.get(block.top.row + offset, ROW_HEIGHT) for offset in range(block.height))
        if used and used + height > room:
            yield block.top.row
            used = 0
        used += height
