"""The average premium at current rates: from the experience, as it is given, or from the manual in force."""

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Column, Line
from exhibits.figures.figure import Figure
from exhibits.figures.formats import CENTS
from exhibits.figures.formula import Expr
from exhibits.types.rate_indication.classes.plan import average_rate_in_force
from exhibits.types.rate_indication.segment import Book


def put_average_premium(book: Book, total: Line) -> Figure:
    """Add it to the indication's total row."""
    average, note = total["premium"] / total["exposures"], ""
    given = book.calc.assumptions.optional_number("average_premium", book.key)
    if given is not None and average.blank:
        average, note = given, "The average premium is given."
    elif book.by_pure_premium and not any(row.has("premium") for row in book.experience.values()):
        # This method needs no premium: without any, it measures its rate against the manual in force.
        in_force = _current_average_rate(book)
        if not in_force.blank:
            average, note = in_force, "The experience has no premium, so this is the average of the rates in force."
    if note:
        total.exhibit.add_columns([Column("average_premium", "Average premium", CENTS)])  # it is no quotient
    return total.put("average_premium", average, note=note)


def _current_average_rate(book: Book) -> Expr:
    """Σ exposures × current rate / Σ exposures, over the bureau's classes or the plan's cells. Blank without them."""
    rows = book.rows("bureau_loss_costs")
    if not rows:
        return average_rate_in_force(book)
    exposures = [fn.or_else(row["exposures"], 0) for row in rows]
    return fn.sumproduct(exposures, [row["current"] for row in rows]) / fn.total(exposures)
