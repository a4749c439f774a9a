"""A segment's class plan: its variables and levels, and its cells of exposures."""

from collections.abc import Mapping
from dataclasses import dataclass

from exhibits.figures.exhibit import Column, Exhibit, Line, Step
from exhibits.figures.findings import InputError
from exhibits.figures.formats import AMOUNT, decimals
from exhibits.figures.formula import Expr
from exhibits.inputs.review import name_remedy
from exhibits.inputs.rows import DataRow, grouped
from exhibits.inputs.table import Table
from exhibits.types.rate_indication.segment import Book

Factors = Mapping[str, Mapping[str, Expr]]
"""By variable and level."""


@dataclass(frozen=True)
class Cell:
    row: DataRow
    levels: dict[str, str]
    line: Line

    def rated(self, factors: Factors) -> Expr:
        """Its exposures times its factor for each of these variables."""
        product = self.row["exposures"]
        for variable, by_level in factors.items():
            product *= by_level[self.levels[variable]]
        return product


@dataclass(frozen=True)
class Plan:
    levels: dict[str, dict[str, DataRow]]
    """The rows of ``rating_factors``, by variable and level."""
    cells: list[Cell]
    """Those with exposures."""
    exhibit: Exhibit

    def cells_by_level(self, variable: str) -> dict[str, list[Cell]]:
        found: dict[str, list[Cell]] = {level: [] for level in self.levels[variable]}
        for cell in self.cells:
            found[cell.levels[variable]].append(cell)
        return found

    def rate_cells(self, column: str, factors: Factors) -> None:
        for cell in self.cells:
            cell.line.put(column, cell.rated(factors))


def require_column(table: Table, variable: str) -> None:
    if variable not in table.frame:
        message = f"The table has no column for the rating variable '{variable}'."
        raise InputError(
            message, f"Add a column '{variable}' with each row's level.", table=table.name, column=variable
        )


def read_plan(book: Book) -> Plan:
    calc = book.calc
    levels = {
        variable: {row.text("level"): row for row in rows}
        for variable, rows in grouped(book.rows("rating_factors"), "variable").items()
    }
    table, rows = calc.table("rating_cells"), [row for row in book.rows("rating_cells") if _has_exposures(book, row)]
    if not rows:
        message = f"'{book.key}' has rating factors, but no cells with exposures."
        raise InputError(message, "Add its exposures by level to this table.", table="rating_cells")
    if table is not None and not (book.records and book.records.supplies_cells):
        for variable in levels:
            require_column(table, variable)
    for row in book.rows("rating_cells"):
        _check_levels(row, levels)
    exhibit = book.exhibit(
        "rating-cells",
        "exposures at each set of factors",
        Step.RELATIVITIES,
        [
            Column("exposures", "Exposures", AMOUNT),
            Column("current", "At current factors", decimals(1)),
            Column("selected", "At selected relativities", decimals(1)),
            Column("revised", "At new factors", decimals(1)),
        ],
        "Each cell's exposures times its factors. Times the base rate, that is its premium.",
        ", ".join(map(calc.name, levels)),
    )
    cells = []
    for position, row in enumerate(rows, start=1):
        own = {variable: row.text(variable) for variable in levels}
        cells.append(Cell(row, own, exhibit.row(str(position), ", ".join(own.values()))))
        cells[-1].line.show("exposures", row.need("exposures", "in every cell"))
    return Plan(levels, cells, exhibit)


def _has_exposures(book: Book, row: DataRow) -> bool:
    if book.calc.decide(row["exposures"] > 0, "which cells have exposures"):
        return True
    if row["losses"].value:
        message = "The cell has losses but no exposures, so it is left out."
        book.calc.warn(message, "Give its exposures.", code="rows-not-used", **row.where("exposures"))
    return False


def _check_levels(row: DataRow, levels: Mapping[str, Mapping[str, DataRow]]) -> None:
    for variable, known in levels.items():
        if (level := row.text(variable)) not in known:
            message = f"'{level}' is not a level in the table 'rating_factors'."
            raise row.error(variable, message, name_remedy(level, known))
