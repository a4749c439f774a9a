"""Underwriting expenses and profit, as ratios to premium."""

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Column, Line, Step
from exhibits.figures.formats import AMOUNT, PERCENT
from exhibits.inputs.plausible import fraction
from exhibits.methods.loads.expenses import average_years
from exhibits.types.rate_indication.segment import Book

_AMOUNT_OF = {"fixed_expense_ratio": "fixed", "variable_expense_ratio": "variable"}


def provisions(book: Book) -> Line:
    """The selected row: fixed and variable expense ratios, profit, and the permissible ratio."""
    exhibit = book.exhibit(
        "underwriting",
        "underwriting expenses and profit",
        Step.EXPENSES,
        [
            Column("premium", "Premium", AMOUNT),
            Column("fixed_expense_ratio", "Fixed expense ratio", PERCENT, excludable=True),
            Column("variable_expense_ratio", "Variable expense ratio", PERCENT, excludable=True),
            Column("profit_ratio", "Profit and contingencies", PERCENT),
            Column("permissible_ratio", "Permissible ratio", PERCENT, "1 − {variable_expense_ratio} − {profit_ratio}"),
        ],
        "The permissible ratio is the share of premium that is left for losses, their adjustment, and fixed expenses.",
        "Year",
    )
    rows, number = book.rows("underwriting_expenses"), book.calc.assumptions.number
    given = [column for column, amount in _AMOUNT_OF.items() if any(row.has(amount) for row in rows)]
    for row in sorted(rows, key=lambda row: row.whole("year")):
        line = exhibit.row(row.text("year"))
        line.show("premium", row.need("premium", "in every year"))
        book.calc.warn_if(
            row["premium"] <= 0,
            f"The expenses of '{book.key}' for {line.key} have no premium, so they are in no average.",
            "Give that year's premium, if it had any.",
            code="year-without-base",
            **row.where("premium"),
        )
        for column, amount in _AMOUNT_OF.items():
            line.put(column, row[amount] / row["premium"])
    averages = {column: average_years(exhibit, column) for column in given}
    selected = exhibit.summary_row("selected")
    for column in _AMOUNT_OF:
        ratio = selected.put(column, averages.get(column, number(column, book.key)), judgment=column in given)
        message = f"'{ratio.label}' has no year to average."
        book.calc.require(fn.is_number(ratio), message, "Select a value, or exclude fewer.", figure=ratio.address)
    profit = selected.put("profit_ratio", number("profit_ratio", book.key))
    permissible = selected.put("permissible_ratio", 1 - selected["variable_expense_ratio"] - profit)
    message = f"Variable expenses and profit leave {permissible.text} of the premium of '{book.key}'."
    book.calc.require(permissible > 0, message, "Lower them: 30% is 0.30.", figure=permissible.address)
    book.calc.expect([permissible], fraction(0.3, 1.1))
    book.calc.expect([selected[column] for column in _AMOUNT_OF], fraction(0, 0.6, least=0.005))
    return selected
