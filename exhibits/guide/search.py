"""Search among a result's exhibits, and their columns and rows."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from exhibits.figures.contents import search_text
from exhibits.figures.exhibit import ASSUMPTIONS, Exhibit, Row
from exhibits.figures.figure import Figure
from exhibits.figures.result import Result
from exhibits.guide.words import Query, read_query

MOST_PLACES = 4


@dataclass(frozen=True)
class Place:
    """A row, a column or a figure that has the words."""

    label: str
    address: str
    """Its first figure, if the exhibit has one of its own there."""


@dataclass(frozen=True)
class Hit:
    exhibit: Exhibit
    places: list[Place]
    """None where the exhibit's title has all the words."""
    more: int = 0
    """How many places are left out."""


def search(result: Result, text: str) -> list[Hit]:
    """Titles come before rows and columns, and the calculation before its inputs."""
    query = read_query(text)
    if not query.terms:
        return []
    hits = []
    for exhibit in result.exhibits.values():
        rest = query.missing_from(search_text(exhibit))
        places = list(_places(exhibit, rest)) if rest.terms else []
        if places or not rest.terms:
            hits.append(Hit(exhibit, places[:MOST_PLACES], len(places[MOST_PLACES:])))
    return sorted(hits, key=lambda hit: (hit.exhibit.holds_inputs, bool(hit.places)))


def _places(exhibit: Exhibit, query: Query) -> Iterator[Place]:
    used = {column for _, column in exhibit.cells}
    columns = [column for column in exhibit.columns.values() if column.key in used and not column.helper]
    for column in columns:
        if query.is_in(column.label):
            yield Place(column.label, _first_figure(exhibit, exhibit.rows, [column.key]))
    if exhibit.name == ASSUMPTIONS:  # its rows are only the keys of the values
        return
    for row in exhibit.rows.values():
        rest = query.missing_from(_row_text(exhibit, row))
        if not rest.terms:
            yield Place(_row_label(exhibit, row), _first_figure(exhibit, [row.key], exhibit.columns))
        elif rest != query:
            for column in columns:
                if (row.key, column.key) in exhibit.cells and rest.is_in(column.label):
                    label = f"{_row_label(exhibit, row)}, {column.label}"
                    yield Place(label, _first_figure(exhibit, [row.key], [column.key]))


def _row_text(exhibit: Exhibit, row: Row) -> str:
    cells = (exhibit.cells.get((row.key, column)) for column in exhibit.columns)
    texts = [cell for cell in cells if isinstance(cell, str)]
    return " | ".join([exhibit.row_heading if row.detail else "", row.label, *texts])


def _row_label(exhibit: Exhibit, row: Row) -> str:
    """A bare code is given its heading, as in "Territory 109"."""
    return f"{exhibit.row_heading} {row.label}".strip() if row.label.isdecimal() else row.label


def _first_figure(exhibit: Exhibit, rows: Iterable[str], columns: Iterable[str]) -> str:
    for row in rows:
        for column in columns:
            cell = exhibit.cells.get((row, column))
            if isinstance(cell, Figure) and cell.exhibit is exhibit and not cell.helper:
                return cell.address
    return ""
