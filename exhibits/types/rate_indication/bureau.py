"""Rates from a bureau's loss costs and a loss cost multiplier."""

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Column, Line
from exhibits.figures.formats import AMOUNT, GENERAL, decimals
from exhibits.figures.pages import PageCell
from exhibits.methods.rates import loss_costs
from exhibits.methods.rates.build_back import BUILD_BACK, build_back
from exhibits.types.rate_indication.pricing.rates import PREMIUM, Rates
from exhibits.types.rate_indication.rate_decimals import rate_decimals, warn_if_coarse
from exhibits.types.rate_indication.rating.algorithm import Manual
from exhibits.types.rate_indication.rating.levels import Classes
from exhibits.types.rate_indication.segment import Book

_FORMULA_CHANGE = "({loss_cost} × multiplier + expense fee) / {current} − 1"


def adopt_loss_costs(book: Book, multipliers: Line, indication: Line) -> Rates:
    """``multipliers`` is the segment's row of that exhibit."""
    calc, selected = book.calc, indication["selected_change"]
    multiplier, fee = multipliers["selected"], multipliers["expense_fee"]
    _warn_of_provisions(book, indication)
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
    filed = [PageCell(cell["current"], cell["revised"], factor_of="class") for cell in cells]
    adopted = None if selected.frozen else target
    return Rates(total, _manual(cells, "current"), _manual(cells, "revised"), filed, selected=adopted)


def _manual(cells: list[Line], column: str) -> Manual:
    """With one variable, whose factors are the classes' rates."""
    rates = {cell.key: cell[column] for cell in cells}
    return Manual(Classes({"class": tuple(rates)}, {}), {"class": rates}, {}, base_rate=None, fee=None, minimum=None)


def _warn_of_provisions(book: Book, indication: Line) -> None:
    rows = book.rows("provisions")
    if rows and indication["indicated_change"].blank:
        book.calc.warn(
            f"The rates of '{book.key}' follow the bureau's loss costs, so its provisions move none of them.",
            "Allow for these costs in 'loss_cost_modification' or 'fixed_expense_per_exposure', and remove the rows.",
            code="rows-not-used",
            **rows[0].where("segment"),
        )
