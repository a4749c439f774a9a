"""Why a figure is what it is: its formula, what it rests on and what it feeds."""

import re
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

from exhibits.figures.address import parts_of
from exhibits.figures.exhibit import ASSUMPTIONS, DATA_PREFIX, Exhibit
from exhibits.figures.figure import Figure, figures_in, leaves
from exhibits.figures.formats import GENERAL, Format
from exhibits.figures.formula import Constant, Expr, Solved
from exhibits.figures.formula_text import Term, with_names, with_numbers
from exhibits.figures.layout import in_words
from exhibits.figures.result import Result
from exhibits.figures.selection import EVERY_COLUMN, EVERY_ROW, FORMULA, REPLACING

_FIT_OR_AVERAGE = re.compile(r"average.*|.*-point")


@dataclass(frozen=True)
class Source:
    """The rows of one uploaded table that a figure rests on, numbered as in the file."""

    exhibit: Exhibit
    rows: list[int]
    first: Figure

    @property
    def table(self) -> str:
        return self.exhibit.name.removeprefix(DATA_PREFIX)


@dataclass(frozen=True)
class Explanation:
    """`sources` and `feeds` search the whole review, so they are worked out only when asked for."""

    result: Result
    figure: Figure
    words: str
    """The formula in words; empty for a number that was supplied."""
    terms: list[Term]
    """The formula with the numbers in."""
    methods: list[str]
    """The iterations, fits or totals of records that the formula reads."""
    inputs: list[Figure]
    selected_terms: list[Term]
    """For a figure that is selected by a formula: that formula with the numbers in, within any cap after it."""

    @property
    def numbers(self) -> str:
        return "".join(term.text for term in self.terms)

    @property
    def selected_numbers(self) -> str:
        return "".join(term.text for term in self.selected_terms)

    @cached_property
    def sources(self) -> list[Source]:
        return _sources(self.figure)

    @cached_property
    def feeds(self) -> list[Figure]:
        return self.result.readers_of(self.figure)


def explain(result: Result, figure: Figure) -> Explanation:
    supplied = isinstance(figure.formula, Constant)
    return Explanation(
        result,
        figure,
        words="" if supplied else _words(figure),
        terms=[] if supplied else with_numbers(figure.formula, figure.format),
        methods=list(dict.fromkeys(leaf.method for leaf in leaves(figure.formula) if isinstance(leaf, Solved))),
        inputs=figures_in(_formulas_of(figure)),
        selected_terms=with_numbers(figure.final, figure.format) if _is_selected_by_formula(figure) else [],
    )


def _is_selected_by_formula(figure: Figure) -> bool:
    replacing = [selection.kind for selection in figure.selections if selection.kind in REPLACING]
    return replacing[-1:] == [FORMULA]


def _formulas_of(figure: Figure) -> list[Expr]:
    """The analyst's, if there is one, and the method's."""
    return [figure.final, figure.formula] if _is_selected_by_formula(figure) else [figure.formula]


def alternatives(figure: Figure) -> list[Figure]:
    """The fits and averages that stand above a selected figure, for the analyst to choose among."""
    exhibit = figure.exhibit
    if not (figure.judgment or figure.row == "selected") or exhibit.rows[figure.row].detail:
        return []
    keys = [key for key, row in exhibit.rows.items() if not row.detail and _FIT_OR_AVERAGE.fullmatch(key)]
    cells = (exhibit.cells.get((key, figure.column)) for key in keys if key != figure.row)
    return [cell for cell in cells if isinstance(cell, Figure) and cell.value is not None]


def figures_at(result: Result, address: str) -> list[Figure]:
    """The figures that a selection on this address reaches: one, a column or a row of them, or none."""
    name, row, column = parts_of(address)
    if column == EVERY_COLUMN:
        return _across_columns(result, address)
    if row != EVERY_ROW:
        figure = result.figure(address)
        return [] if figure is None else [figure]
    exhibit = result.exhibits.get(name)
    if exhibit is None:
        return []
    return [figure for figure in exhibit.column(column) if figure.exhibit is exhibit and figure.column == column]


def _across_columns(result: Result, address: str) -> list[Figure]:
    """Those that the selections on this address fit; until there is one, all that a value would."""
    name, row, _ = parts_of(address)
    exhibit = result.exhibits.get(name)
    if exhibit is None or name == ASSUMPTIONS:
        return []
    rows = {line.key for line in exhibit.details()} if row == EVERY_ROW else {row}
    figures = [figure for figure in exhibit.figures() if figure.row in rows and not figure.helper]
    order = {column: place for place, column in enumerate(exhibit.columns)}
    figures.sort(key=lambda figure: order[figure.column])
    reached = [figure for figure in figures if any(each.figure == address for each in figure.selections)]
    return reached or figures


def label_of(result: Result | None, address: str) -> str:
    """What people call the figure or column at an address; the address itself if the review has none there."""
    figures = figures_at(result, address) if result else []
    if not figures:
        return address
    first = figures[0]
    if first.address == address:
        return first.label
    _, row, column = parts_of(address)
    if column == EVERY_COLUMN:
        row_label = "Every row" if row == EVERY_ROW else first.exhibit.rows[row].label
        return f"{first.exhibit.title}: {row_label}, every column"
    return f"{first.exhibit.title}: {first.exhibit.columns[first.column].label}, every row"


def format_of(result: Result | None, address: str) -> Format:
    figures = figures_at(result, address) if result else []
    return figures[0].format if figures else GENERAL


def short_label(figure: Figure, beside: Figure) -> str:
    """A figure's name, without what it has in common with the one ``beside`` it."""
    exhibit = figure.exhibit
    if exhibit.name == ASSUMPTIONS:
        label = exhibit.columns[figure.column].label
        return label if figure.row == "all" else f"{label}, for {exhibit.rows[figure.row].label}"
    if exhibit is not beside.exhibit:
        return figure.label
    if figure.row == beside.row:
        return exhibit.columns[figure.column].label
    return exhibit.cell_label(figure.row, figure.column)


def _words(figure: Figure) -> str:
    exhibit = figure.exhibit
    row = exhibit.rows[figure.row]
    # A column's formula is that of its detail rows, if it has any: a total may be their sum instead.
    by_column = row.detail or not exhibit.column(figure.column)
    written = row.formula or (exhibit.columns[figure.column].formula if by_column else "")
    if written:
        return in_words(exhibit, written)
    return with_names(figure.formula, _names(figure).__getitem__, figure.format)


def _names(figure: Figure) -> dict[Figure, str]:
    """Inputs that share a heading are named by it, and by only those words of their places that differ."""
    alike: dict[str, list[Figure]] = defaultdict(list)
    for each in figure.inputs():
        alike[each.exhibit.columns[each.column].label].append(each)
    names = {}
    for heading, figures in alike.items():
        places = [re.split("[,:] ", f"{each.exhibit.title}, {each.exhibit.rows[each.row].label}") for each in figures]
        shared = set(places[0]).intersection(*places)
        for each, place in zip(figures, places, strict=True):
            own = ", ".join(part for part in place if part not in shared)
            names[each] = f"{heading} ({own})" if own else short_label(each, figure)
    return names


def _sources(figure: Figure) -> list[Source]:
    """Follows final values, so a figure that a selection has replaced hides the rows behind it."""
    found: dict[Exhibit, list[Figure]] = defaultdict(list)
    seen: set[int] = set()
    stack = _formulas_of(figure)
    while stack:
        expr = stack.pop()
        # Results of one fit share their inputs, which are then followed once.
        identity = id(expr.inputs) if isinstance(expr, Solved) else id(expr)
        if identity in seen:
            continue
        seen.add(identity)
        if not isinstance(expr, Figure):
            stack.extend(expr.operands)
        elif expr.source_row is None:
            stack.append(expr.final)
        else:
            found[expr.exhibit].append(expr)
    return [
        Source(exhibit, sorted({cell.source_row or 0 for cell in cells}), min(cells, key=lambda c: c.source_row or 0))
        for exhibit, cells in sorted(found.items(), key=lambda item: item[0].title)
    ]
