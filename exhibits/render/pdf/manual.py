"""The revised manual pages. Exhibits that have their rows in common are one table, as in a manual."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import takewhile

from exhibits.figures.exhibit import Exhibit
from exhibits.figures.figure import Figure, figures_in
from exhibits.figures.layout import are_numbers, lay_out, manual_rows
from exhibits.render.pdf import blocks
from exhibits.render.pdf.marks import Marks
from exhibits.render.pdf.measure import PORTRAIT
from exhibits.render.pdf.tables import Block, Cell, Head, Row, Table

_BEFORE_PART = re.compile(r"(?=[:,] | \()")
_MOST_COLUMNS = 8


@dataclass(frozen=True)
class Page:
    """One table of the manual. Its title is what the exhibits' titles share, and the rest of each heads a column."""

    exhibits: list[Exhibit]

    @cached_property
    def rows(self) -> dict[str, str]:
        """Labels by key."""
        return max(map(_printed_rows, self.exhibits), key=len)

    def takes(self, exhibit: Exhibit) -> bool:
        """Whether the exhibit is alike in kind and title, and one of the two has the other's rows and few more."""
        first = self.exhibits[0]
        fewer, more = sorted((_printed_rows(exhibit), self.rows), key=len)
        alike = (exhibit.row_heading, exhibit.manual.keys()) == (first.row_heading, first.manual.keys())
        if not (alike and fewer.items() <= more.items() and 2 * len(fewer) >= len(more)):
            return False
        merged = Page([*self.exhibits, exhibit])
        return bool(merged.title) and all(map(merged.name_of, merged.exhibits))

    @property
    def title(self) -> str:
        if len(self.exhibits) == 1:
            return self.exhibits[0].title
        parts, (start, end) = _parts(self.exhibits[0]), self._shared
        return _phrase(parts[:start] + parts[len(parts) - end :])

    def name_of(self, exhibit: Exhibit) -> str:
        parts, (start, end) = _parts(exhibit), self._shared
        return _phrase(parts[start : len(parts) - end])

    @cached_property
    def _shared(self) -> tuple[int, int]:
        """How many parts all the titles start with, and how many they end with."""
        titles = [_parts(exhibit) for exhibit in self.exhibits]
        start = _common(titles)
        return start, _common([parts[start:][::-1] for parts in titles])


def _parts(exhibit: Exhibit) -> list[str]:
    """A title, cut before each comma, colon and bracket."""
    return _BEFORE_PART.split(exhibit.title)


def _common(lists: list[list[str]]) -> int:
    return len(list(takewhile(lambda parts: len(set(parts)) == 1, zip(*lists, strict=False))))


def _phrase(parts: list[str]) -> str:
    text = re.sub(r"^\(([^()]*)\)$", r"\1", "".join(parts).lstrip(":, "))
    return text[:1].upper() + text[1:]


def manual_pages(exhibits: Iterable[Exhibit]) -> list[Page]:
    pages: list[Page] = []
    for exhibit in filter(_printed_rows, exhibits):
        index = next((index for index, page in enumerate(pages) if page.takes(exhibit)), None)
        if index is None:
            pages.append(Page([exhibit]))
        else:
            pages[index] = Page([*pages[index].exhibits, exhibit])
    return [part for page in pages for part in _divided(page)]


def _divided(page: Page) -> list[Page]:
    """A page of many columns becomes one for each name that several titles start with, and one for the rest."""
    if len(page.exhibits) <= _MOST_COLUMNS:
        return [page]
    by_name: dict[str, list[Exhibit]] = {}
    for exhibit in page.exhibits:
        by_name.setdefault(exhibit.title.partition(": ")[0], []).append(exhibit)
    rest = [group[0] for group in by_name.values() if len(group) == 1]
    return [Page(group) for group in [*(group for group in by_name.values() if len(group) > 1), rest] if group]


def is_only_a_page(exhibit: Exhibit) -> bool:
    """Whether the manual shows all that the exhibit has to show."""
    layout, rows = lay_out(exhibit), _printed_rows(exhibit)
    shown = {*exhibit.manual, *exhibit.manual.values()}
    return (
        bool(rows)
        and not layout.items
        and all(column.key in shown and not column.formula for column in layout.columns)
        and all(row.key in rows for row, _ in layout.rows)
        and not any(figure.selections for figure in exhibit.figures())
    )


def print_page(page: Page, number: str, *, marked: bool) -> Block:
    """Clean, or ``marked`` with each old value struck out beside the one that replaces it."""
    marks = Marks(())
    columns = [
        (exhibit, key)
        for exhibit in page.exhibits
        for key in exhibit.manual
        if any((row, key) in exhibit.cells for row in page.rows)
    ]
    heads = [Head(page.exhibits[0].row_heading, numeric=False)]
    heads += [_head(page, exhibit, key) for exhibit, key in columns]
    rows = [
        Row([Cell(label), *(_cell(exhibit, row, key, marks, marked) for exhibit, key in columns)])
        for row, label in page.rows.items()
    ]
    body = [*blocks.set_table(Table(heads, rows), PORTRAIT), *blocks.notes(marks.notes(), PORTRAIT)]
    notes = dict.fromkeys(exhibit.note for exhibit in page.exhibits if is_only_a_page(exhibit))
    note = " ".join(notes) if len(page.exhibits) == 1 else ""
    if marked and any(exhibit.column(key) and not any(exhibit.manual.values()) for exhibit, key in columns):
        note = f"{note} Where the values in force were not supplied, no change is marked.".strip()
    if marked and any(_has_computed_old_values(exhibit, key) for exhibit, key in columns):
        note = f"{note} Old values that were not supplied are computed from the base in force.".strip()
    return blocks.exhibit_block(number, page.title + (", changes marked" if marked else ""), note, body)


def _has_computed_old_values(exhibit: Exhibit, column: str) -> bool:
    """Whether they are worked out from another manual page, as a derived class's are."""
    sources = figures_in(old.formula for old in exhibit.column(exhibit.manual[column]))
    return any(source.exhibit is not exhibit and source.exhibit.manual for source in sources)


def _printed_rows(exhibit: Exhibit) -> dict[str, str]:
    return {row.key: row.label for row in manual_rows(exhibit)}


def _head(page: Page, exhibit: Exhibit, key: str) -> Head:
    label = exhibit.columns[key].label
    if len(page.exhibits) > 1:
        label = (page.name_of(exhibit) or exhibit.title) + (f": {label}" if len(exhibit.manual) > 1 else "")
    return Head(label, are_numbers([exhibit.cells.get((row, key)) for row in page.rows]))


def _cell(exhibit: Exhibit, row: str, column: str, marks: Marks, marked: bool) -> Cell:
    new = exhibit.cells.get((row, column))
    cell = marks.unmarked(new)
    if not (marked and exhibit.manual[column]):
        return cell
    old = exhibit.cells.get((row, exhibit.manual[column]), "")
    if isinstance(old, Figure) and isinstance(new, Figure) and old.value == new.value:
        return cell
    old_text = old.text if isinstance(old, Figure) else old
    return cell if old_text == cell.text else cell._replace(style="revised", old=old_text)
