"""What went into a review: its tables of data in outline, and its assumptions in full."""

import re
from collections import defaultdict
from collections.abc import Callable

from exhibits.figures.exhibit import ASSUMPTIONS, DATA_PREFIX, Exhibit
from exhibits.figures.result import Result
from exhibits.render.pdf import blocks
from exhibits.render.pdf.marks import Marks
from exhibits.render.pdf.measure import PORTRAIT
from exhibits.render.pdf.tables import Block, Cell, Head, Row, Table, text_row

_PLACE_IN_LIST = re.compile(r" \(\d+\)$")
_DATE = re.compile(r"\d{4}-\d\d-\d\d")


def source_data(result: Result, number: Callable[[], str]) -> Block | None:
    tables = [exhibit for exhibit in result.exhibits.values() if exhibit.name.startswith(DATA_PREFIX) and exhibit.rows]
    if not tables:
        return None
    heads = [Head("Table", False), Head("What it holds", False), Head("Dates", False), Head("Rows")]
    rows = [text_row(table.title, _what(table), _periods(table), f"{len(table.rows):,}") for table in tables]
    note = "Records of single claims or policies, where a review has any, are not listed here: exhibits total them."
    return blocks.exhibit_block(number(), "Tables of data", note, [Table(heads, rows).block(PORTRAIT, fill=True)])


def _what(table: Exhibit) -> str:
    """The first sentence of its note. The rest is advice on filling it in."""
    return re.split(r"(?<=\.) (?=[A-Z])", table.note)[0]


def _periods(table: Exhibit) -> str:
    dates = sorted({date for key in table.rows for date in _DATE.findall(key)})
    return " to ".join(dict.fromkeys(dates[:1] + dates[-1:]))


def assumptions(result: Result, number: Callable[[], str]) -> Block | None:
    """A row for each value that an assumption has, with all the keys that it is set for."""
    exhibit, marks = result.exhibits.get(ASSUMPTIONS), Marks(result.selections, result.exhibits)
    if exhibit is None or not exhibit.cells:
        return None
    rows = []
    for label, values in sorted(_values_by_label(exhibit, marks).items()):
        keys_of = defaultdict(list)
        for key, cells in values.items():
            keys_of[_joined(cells)].append(exhibit.rows[key].label)
        for index, (value, keys) in enumerate(keys_of.items()):
            rows.append(
                Row([Cell("" if index else label), value, Cell("; ".join(keys))], "more" if index else "detail")
            )
    table = Table([Head("Assumption", False), Head("Value", False), Head("Set for", False)], rows)
    body = [table.block(PORTRAIT, fill=True), *blocks.notes(marks.notes(), PORTRAIT)]
    return blocks.exhibit_block(number(), exhibit.title, exhibit.note, body)


def _values_by_label(exhibit: Exhibit, marks: Marks) -> dict[str, dict[str, list[Cell]]]:
    """The numbers of a list have a column each, and come together again here."""
    values: dict[str, dict[str, list[Cell]]] = defaultdict(lambda: defaultdict(list))
    for (key, column), cell in exhibit.cells.items():
        values[_PLACE_IN_LIST.sub("", exhibit.columns[column].label)][key].append(marks.cell(cell))
    return values


def _joined(cells: list[Cell]) -> Cell:
    return cells[0] if len(cells) == 1 else Cell("; ".join(cell.text + cell.mark for cell in cells))
