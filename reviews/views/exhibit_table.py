"""An exhibit as a page shows it. The cells are written here, since a template is too slow for thousands of them."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from html import escape

from django.core.paginator import Paginator
from django.http import HttpRequest
from django.utils.safestring import SafeString, mark_safe

from exhibits import Exhibit, Figure
from exhibits.figures.address import address_of, parts_of
from exhibits.figures.exhibit import Column, Row
from exhibits.figures.layout import Cell, lay_out
from exhibits.figures.selection import EVERY_ROW
from reviews.models import Review
from reviews.views import navigation

ROWS_A_PAGE = 500
_ROWS_WORTH_A_FILTER = 60
_ROWS_OF_A_SHORT_TABLE = 12
_SHORT_FORMULA = 24
# By class: the sign in the cell, and what it means.
MARKS = {
    "selected": ("◆", "selected"),
    "capped": ("◇", "within its cap"),
    "excluded": ("×", "excluded"),
    "entered": ("e", "entered, not computed"),
    "solved": ("s", "solved by iteration, a fit or a total of records"),
    "commented": ("", "has a comment"),
}


@dataclass(frozen=True)
class Heading:
    column: Column
    number: int | None
    formula: str
    address: str
    """For a selection on the whole column, if it can take one."""
    is_text: bool


class ExhibitTable:
    read_only = False

    def __init__(
        self,
        exhibit: Exhibit,
        *,
        commented: Collection[str] = (),
        query: str = "",
        page: str = "",
        figure: str = "",
        row_links: Mapping[str, str] | None = None,
    ) -> None:
        """`query` keeps the rows whose label has its words. Without a `page`, it opens at the one with `figure`."""
        self.exhibit, self.query, self._commented = exhibit, query, commented
        self._row_links = row_links or {}
        self._layout = layout = lay_out(exhibit)
        self._marks_used: set[str] = set()
        self.footnotes: list[str] = []
        self.filterable = len(layout.rows) > _ROWS_WORTH_A_FILTER
        self._numbered = any("{" in column.formula for column in exhibit.columns.values()) or any(
            "{" in row.formula for row in exhibit.rows.values()
        )
        words = query.casefold().split()
        rows = [line for line in layout.rows if all(word in line[0].label.casefold() for word in words)]
        self.page = Paginator(rows, ROWS_A_PAGE).get_page(page or _page_with(figure, rows))
        self.headings = [self._heading(place, column) for place, column in enumerate(layout.columns)]
        self.has_short_formulas = any(heading.formula for heading in self.headings)
        self.is_long = len(self.page) > _ROWS_OF_A_SHORT_TABLE
        self.body = self._body()
        self.items = [
            (
                self._number(item.column),
                item.label,
                mark_safe(self._cell(item.cell, (item.row.key, item.column.key))),
                layout.numbered(item.column.formula),
            )
            for item in layout.items
        ]

    @property
    def formulas(self) -> list[tuple[str, str]]:
        """Those of the rows, and those of the columns that are too long for their headings."""
        long = [each for each in self.headings if each.column.formula and not each.formula]
        named = [(f"({each.number})" if each.number else each.column.label, each.column.formula) for each in long]
        named += [(row.label, row.formula) for row, _ in self._layout.rows if row.formula]
        return [(name, self._layout.numbered(formula)) for name, formula in named]

    @property
    def legend(self) -> list[tuple[str, str, str]]:
        return [(name, *meaning) for name, meaning in MARKS.items() if name in self._marks_used]

    def _number(self, column: Column) -> int | None:
        return self._layout.number(column.key) if self._numbered else None

    def _heading(self, place: int, column: Column) -> Heading:
        figures = [(row, cells[place]) for row, cells in self._layout.rows if isinstance(cells[place], Figure)]
        cappable = any(row.detail and getattr(cell, "exhibit", None) is self.exhibit for row, cell in figures)
        formula = self._layout.numbered(column.formula)
        address = address_of(self.exhibit.name, EVERY_ROW, column.key) if cappable else ""
        return Heading(
            column, self._number(column), formula if len(formula) <= _SHORT_FORMULA else "", address, not figures
        )

    def _body(self) -> SafeString:
        lines = []
        for row, cells in self.page:
            kind = (
                "detail"
                if row.detail
                else "total"
                if self._layout.is_total(row) or row.key == "selected"
                else "derived"
            )
            label = escape(row.label)
            if row.key in self._row_links:
                label = f'<a href="{escape(self._row_links[row.key])}">{label}</a>'
            heading = f'<th scope="row">{label}</th>'
            places = [(row.key, column.key) for column in self._layout.columns]
            lines.append(f'<tr class="{kind}">{heading}{"".join(map(self._cell, cells, places))}</tr>')
        return mark_safe("\n".join(lines))

    def _cell(self, cell: Cell, place: tuple[str, str]) -> str:
        """`place` is the keys of its row and column."""
        if not isinstance(cell, Figure):
            return f'<td class="text">{escape(cell)}</td>' if cell else "<td></td>"
        marks = self._marks(cell)
        start = f'<td data-figure="{escape(cell.address)}"'
        if not (marks or cell.note):
            return f"{start}>{cell.text}</td>"
        self._marks_used.update(marks)
        signs = "".join(MARKS[name][0] for name in marks) + self._footnote(cell.note)
        said = ", ".join(MARKS[name][1] for name in marks)
        computed = ""
        if cell.moved:
            computed = f'<s><span class="unseen">computed </span>{cell.format.text(cell.computed) or "blank"}</s> '
        return (
            f'{start} class="{" ".join(marks)}" title="{said}">{computed}<span class="value">{cell.text}</span>'
            f'<sup aria-hidden="true">{signs}</sup><span class="unseen"> {said}</span></td>'
        )

    def _marks(self, figure: Figure) -> list[str]:
        marks = []
        if figure.excluded:
            marks.append("excluded")
        if figure.final is not figure.formula:
            only_caps = all(selection.kind in ("cap", "exclude") for selection in figure.selections)
            marks.append("capped" if only_caps and not figure.moved else "selected")
        if figure.entered:
            marks.append("entered")
        elif figure.is_solved:
            marks.append("solved")
        if figure.address in self._commented:
            marks.append("commented")
        return marks

    def _footnote(self, note: str) -> str:
        if note and note not in self.footnotes:
            self.footnotes.append(note)
        return str(self.footnotes.index(note) + 1) if note else ""


def _page_with(address: str, rows: list[tuple[Row, list[Cell]]]) -> int:
    _, key, _ = parts_of(address)
    return next((place for place, (row, _) in enumerate(rows) if row.key == key), 0) // ROWS_A_PAGE + 1


def table_of(request: HttpRequest, review: Review, exhibit: Exhibit) -> ExhibitTable:
    """Show it with ``{% include "reviews/parts/exhibit_table.html" %}``."""
    commented = set(review.comments.filter(resolved_at=None).values_list("figure", flat=True))
    query, page, figure = (request.GET.get(name, "") for name in ("rows", "page", "figure"))
    links = navigation.links_of_lines(review, exhibit)
    return ExhibitTable(exhibit, commented=commented, query=query, page=page, figure=figure, row_links=links)
