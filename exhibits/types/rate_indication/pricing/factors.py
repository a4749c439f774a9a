"""A variable's new factors: each level's change, within its caps and built back to the selected change."""

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Column, Exhibit
from exhibits.figures.figure import Figure
from exhibits.figures.formats import CHANGE, Format, decimals
from exhibits.methods.rates import loss_costs
from exhibits.methods.rates.build_back import BUILD_BACK, build_back
from exhibits.methods.rates.decimals import decimals_of
from exhibits.methods.relativities import relativities
from exhibits.types.rate_indication.classes.plan import Plan
from exhibits.types.rate_indication.classes.relativities import base_level
from exhibits.types.rate_indication.pricing.premium import Premium
from exhibits.types.rate_indication.pricing.rates import PREMIUM
from exhibits.types.rate_indication.segment import Book

_USUAL_DIGITS = 3


def revise_factors(
    book: Book, plan: Plan, variable: str, levels: Exhibit, premium: Premium, change: Figure, selected: Figure
) -> Exhibit:
    """``levels`` has the variable's relativities, ``premium`` is at current rates, and ``change`` is to be spread."""
    calc, base_rate = book.calc, premium.manual.base_rate
    assert isinstance(base_rate, Figure)
    page = _start(book, variable, decimals(max(2, base_rate.format.digits)))
    for level, cells in plan.cells_by_level(variable).items():
        cell, factor = page.row(level), levels[level]["current"]
        cell.show("current_factor", factor)
        loss_costs.put_current(calc, cell, base_rate * factor)
        cell.put("aggregate", premium.of(cells))
        cell.put("shift", levels[level]["selected"] / factor)
    lines, total = page.details(), page.summary_row()
    mean_shift = total.put("mean_shift", fn.mean(page.column("shift"), page.column("aggregate")))
    for cell in lines:
        loss_costs.indicate(calc, cell, (1 + change) * cell["shift"] / mean_shift - 1, None)
    factor = build_back(calc, total, lines, change, relativities.judged_levels(levels), frozen=selected.frozen)
    for cell in lines:
        loss_costs.revise(calc, cell, None, frozen_by=loss_costs.if_no_change(selected), build_back=factor)
    loss_costs.subtotal(calc, total, lines)

    chosen = calc.assumptions.optional("factor_digits", f"{book.key}.{variable}")
    digits = _USUAL_DIGITS if chosen is None else chosen
    base = 1 + page[base_level(book, variable, levels)]["filed_change"]
    for cell in lines:
        moved, current = 1 + cell["filed_change"], cell["current_factor"]
        formula = fn.when(fn.equal(moved, base), current, fn.rounded(current * moved / base, digits))
        cell.put("factor", formula, frozen=selected.frozen)
    # A factor that stays or is selected is not rounded, and the manual must print all of it.
    least = max(digits, lines[0]["current_factor"].format.digits)
    shown = decimals(decimals_of(calc, page.column("factor"), at_least=least))
    for cell in lines:
        cell["factor"].format = shown
    return page


def _start(book: Book, variable: str, shown: Format) -> Exhibit:
    calc = book.calc
    page = loss_costs.start_page(
        calc,
        f"rates.{book.key}.{variable}",
        f"{calc.name(book.key)}, factors for {calc.name(variable).lower()}",
        [
            Column("band", "Band"),
            PREMIUM,
            Column("shift", "Selected over current factor", decimals(4), helper=True),
            *loss_costs.cell_columns(shown, "The overall change and the level's own", built_back=True),
            Column("current_factor", "Current factor"),
            Column("factor", "New factor", formula="{current_factor} × (1 + {filed_change}) / (1 + the base level's)"),
            Column("rerated_change", "Re-rated change", CHANGE, "With all variables' new factors and the base rate"),
            BUILD_BACK,
            Column("mean_shift", "Mean of selected over current", decimals(4), helper=True),
        ],
        coverage=calc.name(book.key),
        note="A cap on the selected change limits a level's premium change, and the other levels make up for it. The "
        "re-rated change can pass a cap, through rounding or the other variables.",
        row_heading=calc.name(variable),
    )
    page.manual = {"factor": "current_factor"}
    page.charts.append(loss_costs.CHANGES_CHART)
    return page
