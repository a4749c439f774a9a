"""The average rate in force, from the manual and the exposures that it rates."""

from exhibits.figures import functions as fn
from exhibits.figures.formula import BLANK, Expr
from exhibits.types.rate_indication.segment import Book


def current_average_rate(book: Book) -> Expr:
    """Σ exposures × current rate / Σ exposures, over the bureau's classes or the plan's cells. Blank without them."""
    rows = book.rows("bureau_loss_costs")
    rates: list[Expr] = [row["current"] for row in rows]
    if not rows:
        base_rate = book.calc.assumptions.optional_number("base_rate", book.key)
        if base_rate is None or not book.rows("rating_factors"):
            return BLANK
        rows = book.rows("rating_cells")
        rates = [base_rate * factor for factor in _cell_factors(book)]
    exposures = [fn.or_else(row["exposures"], 0) for row in rows]
    return fn.sumproduct(exposures, rates) / fn.total(exposures)


def _cell_factors(book: Book) -> list[Expr]:
    """Each cell's product of current factors. An unknown level leaves it blank, for reading the plan to report."""
    factors: dict[str, dict[str, Expr]] = {}
    for row in book.rows("rating_factors"):
        factors.setdefault(row.text("variable"), {})[row.text("level")] = row["current"]
    products = []
    for cell in book.rows("rating_cells"):
        product, *others = (levels.get(cell.text(variable), BLANK) for variable, levels in factors.items())
        for factor in others:
            product *= factor
        products.append(product)
    return products
