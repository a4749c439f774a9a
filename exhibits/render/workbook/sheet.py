"""A worksheet, and the only code that writes cells: text never goes where it could be taken for a formula."""

import textwrap
from collections.abc import Sequence

from xlsxwriter import Workbook

from exhibits.figures.findings import InputError
from exhibits.figures.operations import Value
from exhibits.render.safe_text import cell_text
from exhibits.render.workbook.cell_refs import Place
from exhibits.render.workbook.styles import Look, Styles

FIRST_ROW = 2
"""Above it stand the banner and the review's name."""
ROW_HEIGHT = 13.5
_LINE_HEIGHT = 12
HEADER = (Look.HEADER, Look.WRAP, Look.RULE_BELOW)
_TALLEST_ROW = 409
_LONGEST_PAGE_HEADER = 100
_WIDEST_PORTRAIT = 105
_PROSE_WIDTH = 110
_CHARACTERS_PER_UNIT = 1.08  # a column's width counts digits, which are wider than most letters


class _EmptyText(str):
    """XlsxWriter gives a cached ``""`` no type, and viewers then show 0. This one is stored as the text that it is."""

    __slots__ = ()

    def __eq__(self, other: object) -> bool:
        return self is other

    def __hash__(self) -> int:
        return id(self)


_CACHED_BLANK = _EmptyText()


class Sheet:
    def __init__(self, workbook: Workbook, styles: Styles, name: str) -> None:
        self.name = name
        self.workbook = workbook
        self.page = workbook.add_worksheet(name)
        self.styles = styles
        self.widths: list[float] = []
        self.heights: dict[int, float] = {}
        """Of the rows that wrapped text has made taller. Not every viewer fits a row to its text."""
        self.page.hide_gridlines(2)
        self.page.set_default_row(ROW_HEIGHT)

    def place(self, row: int, column: int) -> Place:
        return Place(self.name, row, column)

    def text(self, row: int, column: int, text: str, *looks: Look, width: float = 0) -> None:
        """``width`` is the room that wrapped text has, if more than its column's."""
        if not text:
            self.page.write_blank(row, column, None, self.styles.get(looks))
            return
        if text[0] in "=+-@{'":  # so that it stays text when a reader opens the cell and presses Enter
            looks = (*looks, Look.AS_TYPED)
        self._fits(self.page.write_string(row, column, cell_text(text), self.styles.get(looks)))
        if Look.WRAP in looks:
            self.make_room(row, _lines(text, width or self.widths[column]))

    def heading(self, row: int, text: str, look: Look = Look.HEADING) -> None:
        self.text(row, 0, text, look)
        self.make_room(row, 2 if look == Look.TITLE else 1.4)

    def make_room(self, row: int, lines: float) -> None:
        height = min(_TALLEST_ROW, ROW_HEIGHT + _LINE_HEIGHT * (lines - 1))
        if height > self.heights.get(row, ROW_HEIGHT):
            self.heights[row] = height
            self.page.set_row(row, height)

    def number(self, row: int, column: int, number: float, *looks: Look, shown: str = "General") -> None:
        self._fits(self.page.write_number(row, column, number, self.styles.get(looks, shown)))

    def formula(
        self, row: int, column: int, formula: str, cached: Value | str, *looks: Look, shown: str = "General"
    ) -> None:
        """``cached`` is what viewers show that do not calculate."""
        value = _CACHED_BLANK if cached is None or cached == "" else cached
        self._fits(self.page.write_formula(row, column, formula, self.styles.get(looks, shown), value))

    def _fits(self, outcome: int) -> None:
        """XlsxWriter drops a cell beyond the edge of a sheet, and says so only by returning -1."""
        if outcome == -1:
            raise InputError(
                f"The workbook's sheet '{self.name}' would need more rows or columns than Excel has.",
                "Split the review into smaller ones, or export the PDF or CSV.",
            )

    def link(self, row: int, column: int, text: str, target: Place, *looks: Look) -> None:
        self.page.write_url(row, column, f"internal:{target.seen_from('')}", string="link")
        self.text(row, column, text, *looks, Look.LINK)

    def header(self, row: int, labels: Sequence[str], numeric: Sequence[int] = ()) -> None:
        for column, label in enumerate(labels):
            self.text(row, column, label, *HEADER, *_side(column, numeric))

    def prose(self, row: int, text: str, *looks: Look) -> None:
        """A paragraph across the sheet."""
        columns, width = 0, 0.0
        while width < _PROSE_WIDTH and columns < len(self.widths):
            width += self.widths[columns]
            columns += 1
        if columns > 1:
            self.page.merge_range(row, 0, row, columns - 1, None, self.styles.get((*looks, Look.WRAP)))
        self.text(row, 0, text, *looks, Look.WRAP, width=width)

    def introduce(self, title: str, note: str) -> None:
        self.heading(FIRST_ROW, title)
        self.prose(FIRST_ROW + 1, note, Look.NOTE)

    def set_widths(self, widths: Sequence[float]) -> None:
        self.widths = list(widths)
        for column, width in enumerate(widths):
            self.page.set_column(column, column, width)

    def keep_in_view(self, header_row: int = 0, columns: int = 0) -> None:
        """Keep the banner, and a long table's header, on the screen and on every printed page."""
        self.page.freeze_panes(header_row + 1, columns)
        self.page.repeat_rows(0, header_row)

    @property
    def is_landscape(self) -> bool:
        return sum(self.widths) > _WIDEST_PORTRAIT

    def set_up_printing(self, organization: str, status: str) -> None:
        if self.is_landscape:
            self.page.set_landscape()
        self.page.set_paper(1)
        self.page.set_margins(0.5, 0.5, 0.75, 0.75)
        self.page.fit_to_pages(1, 0)
        name = cell_text(" ".join(organization.split()), _LONGEST_PAGE_HEADER).replace("&", "&&")
        self.page.set_header(f"&L&8 {name}&R&8 {status}")
        self.page.set_footer("&L&8&A&R&8Page &P of &N")


def _side(column: int, numeric: Sequence[int]) -> list[Look]:
    """Text that follows a number is set in from it."""
    return [Look.RIGHT] if column in numeric else [Look.LEFT] if column - 1 in numeric else []


def _lines(text: str, width: float) -> int:
    """About how many lines a text takes in a cell of this width."""
    room = int(width * _CHARACTERS_PER_UNIT)
    return sum(len(textwrap.wrap(line[:5000], room)) or 1 if len(line) > room else 1 for line in text.split("\n"))
