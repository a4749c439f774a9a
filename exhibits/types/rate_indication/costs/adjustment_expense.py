"""Loss adjustment expense as a factor on losses."""

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Column, Line
from exhibits.figures.formats import PERCENT
from exhibits.figures.formula import ONE, Expr
from exhibits.methods.loads.expenses import expense_factor
from exhibits.types.rate_indication.costs.underwriting import Expenses
from exhibits.types.rate_indication.segment import Book

COLUMNS = (Column("alae_ratio", "ALAE ratio", PERCENT), Column("expense_factor", "ULAE factor"))


def put_expense_factor(book: Book, total: Line, alae_of_component: Expr | None = None) -> None:
    """Add the factor to the indication's total row. ``alae_of_component`` is that component's ratio to losses."""
    calc = book.calc
    ulae_factor = _ulae_factor(book)
    alae: Expr | None = calc.assumptions.optional_number("alae_ratio", book.key)
    if alae_of_component is not None:
        alae = fn.rounded(alae_of_component, 3)
    if alae is None:
        total.put("expense_factor", ulae_factor)
        return
    ratio = total.put("alae_ratio", alae)
    if any(row.has("alae") for row in book.rows("expenses")):
        # The ULAE ratio was measured against losses with their ALAE, so it applies to both.
        factor, formula = ulae_factor * (1 + ratio), "(1 + {alae_ratio}) × (1 + ULAE ratio)"
    else:
        factor, formula = ulae_factor + ratio, "1 + {alae_ratio} + ULAE ratio"
    total.exhibit.add_columns([Column("expense_factor", "LAE factor", formula=formula)])
    total.put("expense_factor", factor)


def _ulae_factor(book: Book) -> Expr:
    calc = book.calc
    if f"expense.{book.key}" in calc.exhibits:
        return expense_factor(calc, book.key)
    categories = {row.text("category").lower() for row in book.rows("expense_categories")}
    if categories & {"ulae", "lae"} and not calc.assumptions.is_chosen("ulae_ratio", book.key):
        return ONE  # it is charged to premium, so no ratio to losses is missing
    return 1 + calc.assumptions.number("ulae_ratio", book.key)


def warn_if_charged_twice(book: Book, total: Line, expenses: Expenses) -> None:
    categories = [category for category in expenses.categories if category.is_adjustment_expense]
    if not categories:
        return
    charges = [category.selected["variable_ratio"] + category.selected["fixed_ratio"] for category in categories]
    charges += [category.per_exposure for category in categories if category.per_exposure is not None]
    book.calc.warn_if(
        fn.all_of(fn.unequal(fn.total(charges), 0), fn.unequal(total["expense_factor"], 1)),
        f"The adjustment expense of '{book.key}' is charged both to premium, in the category '{categories[0].name}', "
        "and to losses.",
        "Check that nothing counts twice.",
        code="counted-twice",
        figure=total["expense_factor"].address,
    )
