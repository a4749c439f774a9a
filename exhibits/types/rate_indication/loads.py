"""The load for large losses."""

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Column, Exhibit, Line, Step
from exhibits.figures.figure import Figure
from exhibits.figures.formats import AMOUNT
from exhibits.figures.formula import ZERO, Expr
from exhibits.inputs.rows import DataRow, grouped
from exhibits.types.rate_indication.adjustments.levels import adjustment
from exhibits.types.rate_indication.assumptions import CAPPED
from exhibits.types.rate_indication.segment import Book


def uncapped(book: Book, year: Line, from_triangle: Expr) -> Expr:
    """A period's reported losses, given the triangle's. A capped triangle lacks the excess of the large losses."""
    rows = [row for row in book.rows("large_losses") if row.text("period_end") == year.key]
    if not rows or not isinstance(from_triangle, Figure):
        return from_triangle
    calc, basis = book.calc, book.calc.assumptions.optional("triangle_basis", book.key)
    if basis == CAPPED:
        if year["trend_factor"].blank:
            raise calc.assumptions.missing("effective_date", book.key)
        return from_triangle + _excess(book, rows, adjustment(year)) / adjustment(year)
    # A triangle that is built from transactions has whole claims. Of an uploaded one, only the analyst can tell.
    if basis is None and from_triangle.source_row is not None:
        calc.warn(
            f"The losses of '{book.key}' come from its triangle, and the excess of its large losses is taken out of "
            "them. If the triangle is already capped, that excess is taken out twice and the indication is too low.",
            "Set 'triangle_basis' to capped or uncapped, or give the uncapped losses in the experience.",
            code="triangle-basis-unknown",
            table="assumptions",
            column="triangle_basis",
        )
    return from_triangle


def _excess(book: Book, rows: list[DataRow], factor: Expr) -> Expr:
    """The part of some large losses that is above the threshold, at the future cost level."""
    threshold = book.calc.assumptions.number("large_loss_threshold", book.key)
    excesses = []
    for row in rows:
        retained = row["claims"] * threshold if row.has("claims") else threshold
        excesses.append(fn.greater(0, row["losses"] * factor - retained))
    return fn.total(excesses or [ZERO])


def large_losses(book: Book, losses: Exhibit) -> Exhibit | None:
    by_period = grouped(book.rows("large_losses"), "period_end")
    if not by_period:
        return None
    exhibit = book.exhibit(
        "large-losses",
        "large loss load",
        Step.ADJUSTMENTS,
        [
            Column("excess", "Excess losses", AMOUNT, "Each claim, trended, less the threshold"),
            Column("other_losses", "Other losses", AMOUNT, "Trended reported losses − {excess}"),
            Column("ratio", "Ratio", formula="{excess} / {other_losses}", excludable=True),
        ],
        "The part of each claim above the threshold is taken out of its year, and comes back as the long-run ratio.",
        book.period_heading,
    )
    years = {year.key: year for year in losses.details() if not year["reported"].blank}
    for period, rows in by_period.items():
        if period not in years:
            message = f"'{book.key}' has no reported losses for {period}, so its large losses then are left out."
            book.calc.warn(
                message, "Add that period to the experience.", code="rows-not-used", **rows[0].where("period_end")
            )
            continue
        message = f"The large losses of {period} add up to more than that year's reported losses."
        within = fn.total(row["losses"] for row in rows) <= years[period]["reported"]
        remedy = "Include them in the reported losses. If those come from a capped triangle, set 'triangle_basis'."
        book.calc.require(within, message, remedy, **rows[0].where("losses"))
    for period, year in years.items():
        line, factor = exhibit.row(period), adjustment(year)
        excess = line.put("excess", _excess(book, by_period.get(period, []), factor))
        line.put("ratio", excess / line.put("other_losses", year["reported"] * factor - excess))
    lines, total = [line for line in exhibit.details() if line["ratio"].kept], exhibit.summary_row()
    for column in ("excess", "other_losses"):
        total.put(column, fn.total(line[column] for line in lines))
    # A year without a ratio has no other losses, and so no weight.
    load = fn.mean([fn.or_else(line["ratio"], 0) for line in lines], [line["other_losses"] for line in lines])
    total.put("ratio", fn.or_else(load, 0))
    return exhibit
