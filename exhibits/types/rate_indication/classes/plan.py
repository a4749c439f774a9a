"""A segment's class plan: its manual, and its cells of exposures."""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Column, Exhibit, Line, Step
from exhibits.figures.figure import Figure
from exhibits.figures.findings import InputError
from exhibits.figures.formats import AMOUNT, decimals
from exhibits.figures.formula import BLANK, Expr
from exhibits.inputs.rows import DataRow
from exhibits.inputs.table import Table
from exhibits.methods.relativities.minimum_bias import Variable
from exhibits.methods.support.agreement import Fact, compare_inputs
from exhibits.methods.support.arrays import numbered
from exhibits.types.rate_indication.rating.algorithm import Factors, Manual, read_manual
from exhibits.types.rate_indication.records.supplied import SuppliedCell
from exhibits.types.rate_indication.segment import Book

_COLUMNS = [
    Column("exposures", "Exposures", AMOUNT),
    Column("premium", "Premium", AMOUNT),
    Column("units", "Premium over the current rate", decimals(1)),
    Column("current", "At current factors", decimals(1)),
    Column("selected", "At selected relativities", decimals(1)),
    Column("revised", "At new factors", decimals(1)),
    Column("current_premium", "Premium at current rates", AMOUNT),
    Column("formula_premium", "Premium at the formula's base rate", AMOUNT, helper=True),
    Column("revised_premium", "Premium at new rates", AMOUNT),
]


@dataclass(frozen=True)
class Cell:
    row: DataRow
    levels: dict[str, str]
    line: Line
    exposures: Expr
    """Its own, or else its premium over its current rate."""


@dataclass(frozen=True)
class Plan:
    manual: Manual
    """The one in force."""
    cells: list[Cell]
    """Those with exposures."""
    exhibit: Exhibit
    by_premium: bool
    """Whether premium over the current rate stands in for exposures."""

    def cells_by_level(self, variable: str) -> dict[str, list[Cell]]:
        found: dict[str, list[Cell]] = {level: [] for level in self.manual.classes.levels[variable]}
        for cell in self.cells:
            found[cell.levels[variable]].append(cell)
        return found

    def coded(self, variable: str) -> Variable:
        positions = numbered(self.manual.classes.levels[variable])
        return Variable(np.array([positions[cell.levels[variable]] for cell in self.cells]), len(positions))

    def with_factors(self, factors: Factors) -> "Plan":
        return replace(self, manual=replace(self.manual, factors=factors))

    def rate_cells(self, column: str, factors: Factors) -> None:
        """Name each cell's exposures times its factor."""
        manual = replace(self.manual, factors=factors)
        for cell in self.cells:
            cell.line.put(column, cell.exposures * manual.factor(cell.levels))

    def factors_but(self, variables: Sequence[str]) -> list[Expr]:
        """The current factors of the other variables."""
        others = [by_level for variable, by_level in self.manual.factors.items() if variable not in variables]
        return [factor for by_level in others for factor in by_level.values()]


def factors_in(exhibits: Mapping[str, Exhibit], column: str) -> Factors:
    return {variable: {line.key: line[column] for line in each.details()} for variable, each in exhibits.items()}


def gives(book: Book, column: str) -> bool:
    """Whether any cell has an amount or a period in this column. A rating variable of that name is neither."""
    if any(row.peek("variable") == column for row in book.rows("rating_factors")):
        return False
    kinds = dt.date if column == "period_end" else Figure
    return any(isinstance(row.get(column), kinds) for row in book.rows("rating_cells"))


def read_plan(book: Book) -> Plan:
    manual, rows = read_manual(book.calc, book.key), book.rows("rating_cells")
    has_exposures, has_premium = _given_in_all(book, "exposures"), _given_in_all(book, "premium")
    size = "exposures" if has_exposures or not has_premium else "premium"
    kept = [(row, levels) for row, levels in _with_levels(book, manual, rows) if _has_business(book, row, size)]
    if not kept:
        message = f"'{book.key}' has rating factors, but no cells with exposures."
        raise InputError(message, "Add its exposures or premium by level to this table.", table="rating_cells")
    _warn_of_unread_premium(book, manual, rows[0])
    note = "Each cell's exposures times its factors. Times the base rate, that is its premium"
    note += "." if manual.fee is None and manual.minimum is None else " before any fee or minimum."
    exhibit = _start(book, manual, "rating-cells", "exposures at each set of factors", note)
    plan = _plan_of(book, manual, exhibit, kept, by_premium=not has_exposures)
    if has_exposures and has_premium and manual.base_rate is not None and not isinstance(rows[0], SuppliedCell):
        compare_inputs(
            book.calc,
            f"the premium of the rating cells of '{book.calc.name(book.key)}'",
            Fact(fn.total(cell.row["premium"] for cell in plan.cells), "their column of premium"),
            Fact(_premium_at_current_rates(manual, kept), "their exposures at current rates"),
            "Reconcile them: the cells' premium should be at the rates in force.",
            within=0.01,
            table="rating_cells",
            column="premium",
        )
    return plan


def balancing_plan(book: Book, plan: Plan) -> Plan:
    """The cells that the rates are balanced on: the business in force, if the records tell it."""
    in_force = [] if book.records is None else book.records.balance_cells()
    rows: list[tuple[DataRow, dict[str, str]]] = [(row, row.levels) for row in in_force]
    by_premium = plan.by_premium or plan.manual.base_rate is None
    if not rows and by_premium == plan.by_premium:
        return plan
    note = "The business in force at the evaluation date" if rows else "The premium of the rating cells"
    note += ", on which the new rates are balanced."
    exhibit = _start(book, plan.manual, "balancing-cells", "cells for balancing the rates", note)
    rows = rows or [(cell.row, cell.levels) for cell in plan.cells]
    balancing = _plan_of(book, plan.manual, exhibit, rows, by_premium=by_premium)
    balancing.rate_cells("current", plan.manual.factors)
    return balancing


def average_rate_in_force(book: Book) -> Expr:
    """Over the cells. It is blank without a base rate or exposures."""
    rows = [row for row in book.rows("rating_cells") if row.has("exposures")]
    if not (rows and book.rows("rating_factors") and book.calc.assumptions.is_set("base_rate", book.key)):
        return BLANK
    manual = read_manual(book.calc, book.key)
    premium = _premium_at_current_rates(manual, _with_levels(book, manual, rows))
    return premium / fn.total(row["exposures"] for row in rows)


def _premium_at_current_rates(manual: Manual, rows: list[tuple[DataRow, dict[str, str]]]) -> Expr:
    return fn.sumproduct([row["exposures"] for row, _ in rows], [manual.rate(levels) for _, levels in rows])


def _with_levels(book: Book, manual: Manual, rows: list[DataRow]) -> list[tuple[DataRow, dict[str, str]]]:
    table = book.calc.table("rating_cells")
    if table is None or not rows or isinstance(rows[0], SuppliedCell):
        return [(row, row.levels) for row in rows if isinstance(row, SuppliedCell)]
    if "period_end" in manual.factors and table.frame["period_end"].dtype.kind == "M":
        # Levels that look like years or dates were read as periods.
        ends = table.frame["period_end"]
        dates = ends.dt.strftime("%Y-%m-%d")
        levels = dates.where(dates.isin(manual.classes.levels["period_end"]), ends.dt.strftime("%Y"))
        table = Table(table.name, table.frame.assign(period_end=levels))
    return list(zip(rows, manual.classes.levels_of(table, rows), strict=True))


def _start(book: Book, manual: Manual, name: str, title: str, note: str) -> Exhibit:
    heading = ", ".join(map(book.calc.name, manual.factors))
    return book.exhibit(name, title, Step.RELATIVITIES, _COLUMNS, note, heading)


def _plan_of(
    book: Book, manual: Manual, exhibit: Exhibit, rows: list[tuple[DataRow, dict[str, str]]], *, by_premium: bool
) -> Plan:
    has_periods = gives(book, "period_end")
    cells = []
    for position, (row, levels) in enumerate(rows, start=1):
        manual.check(book.calc, levels)
        names = [*levels.values(), row.peek("period_end") if has_periods else ""]
        line = exhibit.row(str(position), ", ".join(filter(None, names)))
        size = "premium" if by_premium else "exposures"
        exposures = row.need(size, "in every cell")
        line.show(size, exposures)
        if by_premium:
            exposures = line.put("units", exposures / manual.rate(levels))
        cells.append(Cell(row, levels, line, exposures))
    return Plan(manual, cells, exhibit, by_premium)


def _given_in_all(book: Book, column: str) -> bool:
    if not gives(book, column):
        return False
    empty = [row for row in book.rows("rating_cells") if not row.has(column)]
    if empty:
        message = f"{len(empty):,} of the cells of '{book.key}' have no {column}, although others have."
        raise empty[0].error(column, message, "Fill it in for every cell of the segment, or for none.")
    return True


def _has_business(book: Book, row: DataRow, size: str) -> bool:
    if book.calc.decide(row[size] > 0, "which cells have exposures"):
        return True
    for column in ("losses", "claims"):
        if row[column].value:
            message = f"The cell has {column} but no {size}, so it is left out."
            book.calc.warn(message, f"Give its {size}.", code="rows-not-used", **row.where(size))
            break
    return False


def _warn_of_unread_premium(book: Book, manual: Manual, row: DataRow) -> None:
    for column in ("premium", "period_end"):
        if row.has(column) and column not in manual.factors and not gives(book, column):
            book.calc.warn(
                f"The column '{column}' of the cells was read as levels, but '{book.key}' has no such variable.",
                "Upload the table again, with a valid entry in each cell of the column and one row for each cell.",
                code="column-not-used",
                table="rating_cells",
                column=column,
            )
