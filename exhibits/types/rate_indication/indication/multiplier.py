"""The loss cost multiplier, and the change in rates that it makes together with the change in loss costs."""

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Column, Exhibit, Line, Step
from exhibits.figures.figure import Figure
from exhibits.figures.formats import CENTS, CHANGE, PERCENT
from exhibits.figures.formula import BLANK, Expr
from exhibits.inputs.calculation import Calculation
from exhibits.methods.indication.indication import require_positive
from exhibits.types.rate_indication.costs.underwriting import PER_EXPOSURE, Expenses
from exhibits.types.rate_indication.indication.sources import LOSS_COST_SEGMENT, indication_of, source_segment
from exhibits.types.rate_indication.segment import Book

_COLUMNS = (
    Column("modification", "Loss cost modification"),
    Column("loss_lae_ratio", "Expected loss and LAE ratio", PERCENT, "1 − all underwriting expenses − profit"),
    Column("formula", "Formula multiplier", formula="{modification} / {loss_lae_ratio}"),
    Column("offset", "Load already in the loss costs", PERCENT),
    Column("selected", "Selected multiplier"),
    Column("expense_fee", "Expense fee", CENTS, "Fixed expense per exposure / {loss_lae_ratio}"),
    Column("current", "Current multiplier"),
    Column("multiplier_change", "Change in multiplier", CHANGE, "{selected} / {current} − 1"),
    Column("loss_cost_change", "Change in loss costs", CHANGE),
    Column("rate_change", "Change in rates", CHANGE, "(1 + {multiplier_change}) × (1 + {loss_cost_change}) − 1"),
)


def loss_cost_multiplier(book: Book, expenses: Expenses) -> Line | None:
    """The segment's row of the multipliers, if it has bureau loss costs or a current multiplier."""
    calc, assumptions = book.calc, book.calc.assumptions
    current = assumptions.optional_number("current_multiplier", book.key)
    has_classes = bool(book.rows("bureau_loss_costs"))
    if current is None and not has_classes:
        return None
    line = _exhibit(calc).row(book.key, calc.name(book.key))
    modification = line.put("modification", assumptions.number("loss_cost_modification", book.key))
    ratio = line.put("loss_lae_ratio", expenses.permissible_loss_lae)
    calc.require(
        ratio > 0,
        lambda: f"Expenses and profit leave {ratio.text} of the premium of '{book.key}' for losses.",
        "Lower them: 30% is 0.30.",
        figure=ratio.address,
    )
    start: Expr = line.put("formula", fn.rounded(modification / ratio, 3))
    offset = assumptions.optional_number("multiplier_offset", book.key)
    if offset is not None:
        line.exhibit.add_columns([Column("selected", "Selected multiplier", formula="{formula} / (1 + {offset})")])
        line.show("offset", offset)
        start = fn.rounded(start / (1 + offset), 3)
    selected = line.put("selected", start, judgment=True)
    require_positive(calc, selected, "Select a positive multiplier.")

    by_category = any(category.per_exposure is not None for category in expenses.categories)
    if has_classes or by_category or assumptions.is_chosen(PER_EXPOSURE, book.key):
        _put_expense_fee(line, expenses)
    if current is not None:
        _compare_with_current(book, line, current)
    if not has_classes:
        # With no page of rates, the multiplier and its fee are what is filed.
        calc.deliver(selected)
        if (fee := line.get("expense_fee")) is not None:
            calc.deliver(fee)
    return line


def _exhibit(calc: Calculation) -> Exhibit:
    if "multiplier" in calc.exhibits:
        return calc.exhibits["multiplier"]
    calc.support("multiplier", "rate_change")
    note = "The multiplier turns a loss cost, which has all loss adjustment expense, into a rate."
    return calc.exhibit(
        "multiplier", "Loss cost multipliers", Step.LOSS_COSTS, _COLUMNS, note=note, row_heading="Segment"
    )


def _put_expense_fee(line: Line, expenses: Expenses) -> None:
    """The fixed expense per exposure, grossed up for the expenses and profit that are ratios to premium."""
    per_exposure: Expr = expenses.per_exposure
    for category in expenses.categories:
        if category.is_adjustment_expense and category.per_exposure is not None:
            per_exposure -= category.per_exposure  # the bureau's loss costs have it already
    line.put("expense_fee", per_exposure / line["loss_lae_ratio"])


def _compare_with_current(book: Book, line: Line, current: Figure) -> None:
    calc = book.calc
    change = line.put("multiplier_change", line["selected"] / line.put("current", current) - 1)
    source = source_segment(book, LOSS_COST_SEGMENT)
    if source is not None:
        note = f"The change in loss costs is the selected change of {calc.name(source)}."
        loss_costs = line.put("loss_cost_change", indication_of(calc, source)["selected_change"], note=note)
    else:
        given = calc.assumptions.optional_number("loss_cost_change", book.key)
        loss_costs = line.put("loss_cost_change", BLANK if given is None else given)
    line.put("rate_change", (1 + change) * (1 + loss_costs) - 1)
