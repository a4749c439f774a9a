"""Rates from a bureau's loss costs and a loss cost multiplier."""

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Column, Line, Step
from exhibits.figures.figure import Figure
from exhibits.figures.formats import AMOUNT, CENTS, GENERAL, PERCENT, decimals
from exhibits.methods.indication.indication import require_positive
from exhibits.methods.rates import loss_costs
from exhibits.methods.rates.build_back import BUILD_BACK, build_back
from exhibits.types.rate_indication.rate_decimals import rate_decimals, warn_if_coarse
from exhibits.types.rate_indication.rates import PREMIUM, Rates
from exhibits.types.rate_indication.segment import Book

_FORMULA_CHANGE = "({loss_cost} × multiplier + expense fee) / {current} − 1"


def adopt_loss_costs(book: Book, provisions: Line, indication: Line) -> Rates:
    calc, multiplier, selected = book.calc, _multiplier(book, provisions), indication["selected_change"]
    fee = _expense_fee(book)
    digits = rate_decimals(book, (row["current"] for row in book.rows("bureau_loss_costs")))
    page = loss_costs.start_page(
        calc,
        f"rates.{book.key}",
        f"{calc.name(book.key)}, rates",
        [
            Column("exposures", "Exposures", AMOUNT),
            PREMIUM,
            Column("loss_cost", "Bureau loss cost", GENERAL),
            *loss_costs.cell_columns(decimals(digits), _FORMULA_CHANGE, built_back=True),
            BUILD_BACK,
        ],
        coverage=calc.name(book.key),
        note="Each rate is the bureau's loss cost times the multiplier, plus any expense fee. If a cap holds some "
        "classes, the build-back factor makes up for it in the others.",
        row_heading="Class",
    )
    page.charts.append(loss_costs.CHANGES_CHART)
    for row in book.rows("bureau_loss_costs"):
        cell = page.row(row.text("class"))
        cell.show("exposures", row.need("exposures", "for every class"))
        cell.put("aggregate", row["exposures"] * loss_costs.put_current(calc, cell, row["current"]))
        loss_cost = cell.put("loss_cost", row.need("loss_cost", "as uploaded, or as adopted from a filed review"))
        loss_costs.indicate_amount(calc, cell, loss_cost * multiplier + fee, digits)
    cells, total = page.details(), page.summary_row()
    # From the amounts, so that a selection on one class's change is made up for and does not move the target.
    changes = [(cell["loss_cost"] * multiplier + fee) / cell["current"] - 1 for cell in cells]
    target = total.put("formula_change", fn.mean(changes, page.column("aggregate")))
    factor = build_back(calc, total, cells, target, frozen=selected.frozen)
    for cell in cells:
        loss_costs.revise(calc, cell, digits, frozen_by=loss_costs.if_no_change(selected), build_back=factor)
    for cell in cells:
        exact = cell["current"] * (1 + cell["formula_change"])
        if selected.frozen or warn_if_coarse(book, exact, cell["indicated"]):
            break
    loss_costs.subtotal(calc, total, cells)
    if selected.selections and not selected.frozen:
        message = (
            f"The rates of '{book.key}' follow the bureau's loss costs, so its selected change moves none of them."
        )
        calc.warn(message, "Select the loss cost multiplier instead.", code="idle-selection", figure=selected.address)
    by_class = {cell.key: (cell["current"], cell["revised"]) for cell in cells}
    return Rates(total, {"class": by_class}, selected=None if selected.frozen else target)


def _expense_fee(book: Book) -> Figure:
    """The fixed expense per exposure, grossed up for the expenses and profit that are ratios to premium."""
    line = book.calc.exhibits["multiplier"][book.key]
    per_exposure = book.calc.assumptions.number("fixed_expense_per_exposure", book.key)
    return line.put("expense_fee", per_exposure / line["loss_lae_ratio"])


def _multiplier(book: Book, provisions: Line) -> Figure:
    calc = book.calc
    exhibit = calc.exhibits.get("multiplier") or calc.exhibit(
        "multiplier",
        "Loss cost multipliers",
        Step.LOSS_COSTS,
        [
            Column("modification", "Loss cost modification"),
            Column("loss_lae_ratio", "Expected loss and LAE ratio", PERCENT, "1 − all expenses − profit"),
            Column("formula", "Formula multiplier", formula="{modification} / {loss_lae_ratio}"),
            Column("selected", "Selected multiplier"),
            Column("expense_fee", "Expense fee", CENTS, "Fixed expense per exposure / {loss_lae_ratio}"),
        ],
        note="The multiplier turns a loss cost, which has all loss adjustment expense, into a rate.",
        row_heading="Segment",
    )
    line = exhibit.row(book.key, calc.name(book.key))
    modification = line.put("modification", calc.assumptions.number("loss_cost_modification", book.key))
    ratio = line.put("loss_lae_ratio", provisions["permissible_ratio"] - provisions["fixed_expense_ratio"])
    message = f"Expenses and profit leave {ratio.text} of the premium of '{book.key}' for losses."
    calc.require(ratio > 0, message, "Lower them: 30% is 0.30.", figure=ratio.address)
    selected = line.put("selected", line.put("formula", fn.rounded(modification / ratio, 3)), judgment=True)
    require_positive(calc, selected, "Select a positive multiplier.")
    return selected
