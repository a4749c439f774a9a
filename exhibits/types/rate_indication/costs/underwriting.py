"""Underwriting expenses and profit, as ratios to premium."""

from dataclasses import dataclass

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Column, Exhibit, Line, Step
from exhibits.figures.figure import Figure
from exhibits.figures.formats import AMOUNT, CENTS, PERCENT
from exhibits.figures.formula import Expr
from exhibits.inputs.plausible import fraction
from exhibits.methods.loads.expenses import average_years
from exhibits.types.rate_indication.costs.categories import Category, expense_categories
from exhibits.types.rate_indication.costs.profit import put_profit
from exhibits.types.rate_indication.segment import Book

FIXED, VARIABLE, PERMISSIBLE = "fixed_expense_ratio", "variable_expense_ratio", "permissible_ratio"
PER_EXPOSURE = "fixed_expense_per_exposure"
_AMOUNT_OF = {FIXED: "fixed", VARIABLE: "variable"}
_NOTE = "The permissible ratio is the share of premium that is left for losses, their adjustment, and fixed expenses."


@dataclass(frozen=True)
class Expenses:
    """A segment's selected expenses and profit."""

    selected: Line
    per_exposure: Figure
    """All of its fixed expense per exposure, at the future cost level."""
    categories: list[Category]

    @property
    def fixed(self) -> Figure:
        return self.selected[FIXED]

    @property
    def permissible(self) -> Figure:
        return self.selected[PERMISSIBLE]

    @property
    def permissible_loss_lae(self) -> Expr:
        """The share of premium that is left for losses and all of their adjustment expense."""
        if self.categories:
            return self.selected["permissible_loss_lae_ratio"]
        return self.permissible - self.fixed


def underwriting_expenses(book: Book) -> Expenses:
    calc = book.calc
    if book.rows("expense_categories") and (rows := book.rows("underwriting_expenses")):
        message = f"'{book.key}' has both expense categories and underwriting expenses."
        raise rows[0].error("segment", message, "Keep its expenses in one of the two tables.")
    categories = expense_categories(book)
    exhibit = _start(book, categories)
    per_exposure = calc.assumptions.number(PER_EXPOSURE, book.key)
    if categories:
        selected = _from_categories(book, exhibit, categories)
        per_exposure = _put_per_exposure(book, selected, categories, per_exposure)
    else:
        selected = _from_years(book, exhibit)
    profit = put_profit(book, selected, categories)
    permissible = selected.put(PERMISSIBLE, 1 - selected[VARIABLE] - profit)
    calc.require(
        permissible > 0,
        lambda: f"Variable expenses and profit leave {permissible.text} of the premium of '{book.key}'.",
        "Lower them: 30% is 0.30.",
        figure=permissible.address,
    )
    if categories:
        selected.put("permissible_loss_lae_ratio", permissible - selected[FIXED] + selected["lae_ratio"])
    calc.expect([permissible], fraction(0.3, 1.1))
    calc.expect([selected[column] for column in _AMOUNT_OF], fraction(0, 0.6, least=0.005))
    return Expenses(selected, per_exposure, categories)


def _start(book: Book, categories: list[Category]) -> Exhibit:
    has_lae = any(category.is_adjustment_expense for category in categories)
    for_losses = "{permissible_ratio} − {fixed_expense_ratio}"
    note = _NOTE
    if has_lae:
        for_losses += " + {lae_ratio}"
        note = "The expenses include loss adjustment expense that is charged as a ratio to premium. The permissible "
        note += "ratio is the share of premium that is left for losses and fixed expenses."
    columns = [
        Column("premium", "Premium", AMOUNT),
        Column("ratio", "Ratio to premium", PERCENT),
        Column("fixed_share", "Fixed share", PERCENT),
        Column(FIXED, "Fixed expense ratio", PERCENT, excludable=True),
        Column(VARIABLE, "Variable expense ratio", PERCENT, excludable=True),
        Column(PER_EXPOSURE, "Fixed expense per exposure", CENTS),
        Column("profit_ratio", "Profit and contingencies", PERCENT),
        Column(PERMISSIBLE, "Permissible ratio", PERCENT, "1 − {variable_expense_ratio} − {profit_ratio}"),
        Column("lae_ratio", "LAE among the expenses", PERCENT, helper=not has_lae),
        Column("permissible_loss_lae_ratio", "Permissible loss and LAE ratio", PERCENT, for_losses),
    ]
    rows = "Category" if categories else "Year"
    return book.exhibit("underwriting", "underwriting expenses and profit", Step.EXPENSES, columns, note, rows)


def _from_years(book: Book, exhibit: Exhibit) -> Line:
    """Select each ratio from the yearly amounts, or without any from its assumption."""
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
    return selected


def _from_categories(book: Book, exhibit: Exhibit, categories: list[Category]) -> Line:
    adjustment: list[Expr] = []
    for category in categories:
        line = exhibit.row(category.name, book.calc.name(category.name))
        line.show("ratio", category.selected["ratio"])
        line.show("fixed_share", category.selected["fixed_share"])
        line.show(FIXED, category.selected["fixed_ratio"])
        line.show(VARIABLE, category.selected["variable_ratio"])
        if category.per_exposure is not None:
            line.show(PER_EXPOSURE, category.per_exposure)
        if category.is_adjustment_expense:
            adjustment += [line[FIXED], line[VARIABLE]]
    selected = exhibit.summary_row("selected")
    for column in (FIXED, VARIABLE):
        selected.put(column, fn.total(exhibit.column(column)))
    selected.put("lae_ratio", fn.total(adjustment) if adjustment else 0)
    return selected


def _put_per_exposure(book: Book, selected: Line, categories: list[Category], further: Figure) -> Figure:
    trended = [category.per_exposure for category in categories if category.per_exposure is not None]
    note = ""
    if trended and book.calc.assumptions.is_chosen(PER_EXPOSURE, book.key):
        note = "This adds the assumed fixed expense per exposure to those of the categories."
    return selected.put(PER_EXPOSURE, fn.total([further, *trended]), note=note)
