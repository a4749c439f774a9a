"""The expense fee and the minimum premium, as they are in force and as revised."""

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Exhibit, Line
from exhibits.figures.figure import Figure
from exhibits.figures.formats import decimals
from exhibits.figures.formula import ZERO, Expr
from exhibits.methods.rates.decimals import decimals_of
from exhibits.types.rate_indication.costs.underwriting import Expenses
from exhibits.types.rate_indication.indication.change import Loading
from exhibits.types.rate_indication.segment import Book

Amounts = tuple[Figure, Figure] | tuple[None, None]
"""The current and the revised one, unless the manual has neither."""


def put_fee(book: Book, exhibit: Exhibit, indication: Line, expenses: Expenses) -> Amounts:
    line = _start(book, exhibit, "fee", "expense_fee")
    if line is None:
        return None, None
    # The fee is the rate that a risk without losses would need.
    indicated = line.put("indicated", fn.rounded(Loading(expenses, None, indication["average_premium"]).rate(ZERO), 2))
    assumptions, frozen = book.calc.assumptions, indication["selected_change"].frozen
    proposed = assumptions.optional_number("proposed_expense_fee", book.key)
    if proposed is None and assumptions.optional("proposed_expense_fee", book.key) and not frozen:
        book.calc.require(
            fn.is_number(indicated),
            f"'{book.key}' has no indicated fee, because its fixed expense ratio needs an average premium.",
            "Give the experience's premium and exposures, set 'average_premium', or propose an amount.",
            table="assumptions",
            column="proposed_expense_fee",
        )
        proposed = indicated
    return _revise(book, line, proposed, frozen=frozen)


def put_minimum(book: Book, exhibit: Exhibit, *, frozen: bool) -> Amounts:
    line = _start(book, exhibit, "minimum", "minimum_premium")
    if line is None:
        return None, None
    return _revise(
        book, line, book.calc.assumptions.optional_number("proposed_minimum_premium", book.key), frozen=frozen
    )


def _start(book: Book, exhibit: Exhibit, row: str, name: str) -> Line | None:
    assumptions = book.calc.assumptions
    current = assumptions.optional_number(name, book.key)
    if current is None and not assumptions.is_set(f"proposed_{name}", book.key):
        return None
    if not assumptions.is_set("base_rate", book.key):
        raise assumptions.missing("base_rate", book.key)
    line = exhibit.summary_row(row, name.replace("_", " ").capitalize())
    line.put("current", ZERO if current is None else current)
    return line


def _revise(book: Book, line: Line, proposed: Expr | None, *, frozen: bool) -> Amounts:
    formula = line["current"] if frozen or proposed is None else proposed
    revised = line.put("revised", formula, frozen=frozen)
    shown = decimals(decimals_of(book.calc, [line["current"], revised], at_least=2))
    line["current"].format = revised.format = shown
    book.calc.require(revised >= 0, f"'{revised.label}' is negative.", "Make it 0 or more.", figure=revised.address)
    return line["current"], revised
