"""The order of a class plan's review: cells, relativities, rates, and the pages that show them."""

from exhibits.figures.exhibit import Line
from exhibits.figures.formula import Expr
from exhibits.types.rate_indication.classes.comparison import compare_factors
from exhibits.types.rate_indication.classes.extent import has_full_plan
from exhibits.types.rate_indication.classes.plan import read_plan
from exhibits.types.rate_indication.classes.relativities import class_relativities
from exhibits.types.rate_indication.costs.underwriting import Expenses
from exhibits.types.rate_indication.pricing.base_rate import plan_rates
from exhibits.types.rate_indication.pricing.manual_pages import complete_manual
from exhibits.types.rate_indication.pricing.rates import Rates
from exhibits.types.rate_indication.segment import Book


def price_class_plan(book: Book, indication: Line, expenses: Expenses, standard: Expr) -> Rates | None:
    plan, is_full = read_plan(book), has_full_plan(book)
    levels = class_relativities(book, plan, standard)
    rates = plan_rates(book, plan, levels, indication, expenses, is_full=is_full)
    if not is_full:
        return rates
    for variable, relativities in levels.items():
        compare_factors(book, plan, variable, relativities)
    if rates is not None:
        complete_manual(book, rates.revised)
    return rates
