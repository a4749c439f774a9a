"""The facts that a rate indication is given twice."""

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import TOTAL
from exhibits.figures.formats import CENTS
from exhibits.figures.formula import Expr
from exhibits.methods.development.agreement import compare_with_triangle
from exhibits.methods.development.development import Development
from exhibits.methods.support.agreement import Fact, compare_inputs
from exhibits.types.rate_indication.development.factors import AMOUNT_COLUMNS
from exhibits.types.rate_indication.segment import Book


def compare_book(book: Book, development: Development) -> None:
    compare_with_triangles(book, development)
    _compare_rate_changes(book)
    _compare_average_premium(book)


def compare_with_triangles(book: Book, development: Development) -> None:
    rows = list(book.experience.values())
    capped = {row.date() for row in book.rows("large_losses")}
    capped.update(row.date() for row in rows if row.has("excess"))
    for measure, column in AMOUNT_COLUMNS.items():
        if book.records and book.records.gives_triangle(development.of(measure)):
            continue  # the experience has been compared with the records themselves
        compare_with_triangle(book.calc, development.of(measure), book.key, rows, capped=capped, column=column)


def _compare_rate_changes(book: Book) -> None:
    effective_date = book.calc.assumptions.optional("effective_date", book.key)
    if effective_date is None:
        return
    for row in book.rows("rate_changes"):
        if row.date("effective_date") > effective_date:
            book.calc.warn(
                f"The rate change of {row.date('effective_date')} is dated after this revision's effective date, "
                f"{effective_date}, but it is counted in the current rate level.",
                "Correct its date, or remove it if it has not been made.",
                code="dates-disagree",
                **row.where("effective_date"),
            )


def _compare_average_premium(book: Book) -> None:
    """The manual in force and the experience both say what an exposure pays, though trend and mix part them."""
    if not book.experience:
        return
    compare_inputs(
        book.calc,
        f"the average premium of '{book.calc.name(book.key)}'",
        Fact(book.calc.exhibits[f"indication.{book.key}"][TOTAL]["average_premium"], "the experience"),
        Fact(_average_rate(book), "the rates in force"),
        "Check the rates in force, and that premium and exposures are in the same units in every table.",
        within=4,
        format=CENTS,
        table="experience",
        column="premium",
    )


def _average_rate(book: Book) -> Expr:
    """Blank for a segment without rates."""
    base_rate = book.calc.assumptions.optional_number("base_rate", book.key)
    rates = book.calc.exhibits.get(f"rates.{book.key}")
    average = None if rates is None else rates.cells.get((TOTAL, "current_average"))
    if isinstance(average, Expr):
        return average
    cells = book.calc.exhibits.get(f"rating-cells.{book.key}")
    if base_rate is not None and cells is not None:
        return base_rate * fn.total(cells.column("current")) / fn.total(cells.column("exposures"))
    classes = book.rows("bureau_loss_costs")
    return fn.mean([row["current"] for row in classes], [row["exposures"] for row in classes])
