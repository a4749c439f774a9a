"""The columns of every exhibit of loss costs or rates: from the current amount to the revised one."""

from collections.abc import Iterable, Sequence

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Chart, Column, Exhibit, Line, Series, Step
from exhibits.figures.figure import Figure
from exhibits.figures.formats import AMOUNT, CHANGE, Format
from exhibits.figures.formula import Expr
from exhibits.inputs.calculation import Calculation
from exhibits.methods.indication.indication import require_positive
from exhibits.methods.indication.summary import mean_change
from exhibits.methods.rates.capped_rounding import revised_amount, round_within_caps

AGGREGATE = Column("aggregate", "Aggregate at current level", AMOUNT)
FILED_CHANGE = Column("filed_change", "Filed change", CHANGE, "{revised} / {current} − 1")
CHANGES_CHART = Chart(
    "Changes before and after caps",
    (Series("formula_change", "points", "By formula"), Series("filed_change", "bars", "Filed")),
    "Change",
)


def cell_columns(shown: Format, formula: str = "", *, built_back: bool = False) -> list[Column]:
    """The six columns of a cell. ``formula`` gives the formula change in words."""
    factor = "{build_back} × " if built_back else ""
    return [
        Column("current", "Current", shown),
        Column("formula_change", "Formula change", CHANGE, formula),
        Column("indicated", "Indicated", shown, "{current} × (1 + {formula_change})"),
        Column("selected_change", "Selected change", CHANGE, factor + "{indicated} / {current} − 1", freezable=True),
        Column("revised", "Revised", shown, "{current} × (1 + {selected_change})"),
        FILED_CHANGE,
    ]


def start_page(
    calc: Calculation, name: str, title: str, columns: Iterable[Column], *, coverage: str, note: str, row_heading: str
) -> Exhibit:
    """An exhibit of cells, which is also a manual page."""
    exhibit = calc.exhibit(name, title, Step.LOSS_COSTS, columns, coverage=coverage, note=note, row_heading=row_heading)
    exhibit.manual = {"revised": "current"}
    return exhibit


def put_current(calc: Calculation, cell: Line, current: Expr) -> Figure:
    figure = cell.put("current", current)
    require_positive(calc, figure, "A current loss cost or rate must be positive.")
    return figure


def indicate(calc: Calculation, cell: Line, change: Expr, digits: int | None) -> None:
    """Name ``formula_change`` and ``indicated`` on a cell that has ``current``."""
    formula_change = cell.put("formula_change", change)
    if formula_change.blank:
        message, remedy = f"'{formula_change.label}' cannot be computed.", "Fill in the figures that it is made from."
        calc.require(fn.is_number(formula_change), message, remedy, figure=formula_change.address)
    amount = cell["current"] * (1 + formula_change)
    if digits is not None:
        amount = round_within_caps(amount, digits, cell["current"], formula_change.rounding_caps)
    cell.put("indicated", amount)


def indicate_amount(calc: Calculation, cell: Line, amount: Expr, digits: int | None) -> None:
    """As `indicate`, where the formula gives an amount and not a change."""
    indicate(calc, cell, amount / cell["current"] - 1, digits)


def revise(
    calc: Calculation, cell: Line, digits: int | None, *, frozen_by: Expr | None = None, build_back: Expr | None = None
) -> Figure:
    """Name ``selected_change``, ``revised`` and ``filed_change``, and return ``revised``.

    ``frozen_by`` is the change whose N.C. freezes the cell, if one does.
    """
    current, indicated = cell["current"], cell["indicated"]
    if frozen_by is None:
        built_back = indicated if build_back is None else build_back * indicated
        change = cell.put("selected_change", built_back / current - 1)
        if build_back is not None:
            calc.hold([change], "the build-back, which makes up for a selection here")
    else:
        change = cell.put("selected_change", frozen_by, frozen=True)
    formula = current * (1 + change)
    if digits is not None:
        formula = revised_amount(current, change, digits, change.rounding_caps)
    revised = cell.put("revised", formula, frozen=change.frozen)
    cell.put("filed_change", revised / current - 1, frozen=change.frozen)
    if (revised <= 0).value:
        message, remedy = f"'{revised.label}' is {revised.text}.", "Cap its change, or select a positive amount."
        calc.require(revised >= 0, message, remedy, figure=revised.address)
        calc.warn(message, remedy, code="not-positive", figure=revised.address)
    return revised


def if_no_change(change: Figure) -> Figure | None:
    """The change if it is N.C., as `revise` takes it."""
    return change if change.frozen else None


def subtotal(calc: Calculation, line: Line, members: Sequence[Line]) -> Figure:
    """Sum the members' ``aggregate``, and return their mean ``filed_change``."""
    weights = [member["aggregate"] for member in members]
    changes = [member["filed_change"] for member in members]
    line.put("aggregate", fn.total(weights))
    return line.put("filed_change", mean_change(calc, changes, weights), frozen=all(each.frozen for each in changes))
