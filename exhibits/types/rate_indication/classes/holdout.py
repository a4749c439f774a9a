"""The lift of the models on the latest periods, when they are fitted without those."""

import numpy as np

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Chart, Column, Series, Step
from exhibits.figures.findings import InputError
from exhibits.figures.formats import AMOUNT, CENTS, decimals
from exhibits.figures.formula import Expr, Solved
from exhibits.methods.relativities.lift import Lift, measure_pooled_lift
from exhibits.methods.support.arrays import Floats, values_of
from exhibits.types.rate_indication.classes.model_data import ModelData
from exhibits.types.rate_indication.classes.plan import Plan
from exhibits.types.rate_indication.segment import Book

_GROUPS = 10
_METHOD = "sum of the held-out cells"


def show_lift(book: Book, plan: Plan, data: ModelData) -> None:
    count = book.calc.assumptions.optional("holdout_years", book.key)
    if count is None:
        return
    cells = data.cells
    is_held_out = cells.period.codes < count
    predictions = _predictions(book, data, count)
    tested = is_held_out & ~np.isnan(predictions)
    if not tested.any():
        raise _error(f"Every held-out cell of '{book.key}' has a level that the earlier periods give no relativity.")
    measure = "losses" if "losses" in cells.amounts else "claims"
    current = values_of(cell.line["current"] for cell in plan.cells)
    lift = measure_pooled_lift(
        exposures=cells.exposures[tested],
        current=current[tested],
        predictions=predictions[tested],
        losses=cells.amounts[measure][tested],
        groups=_GROUPS,
    )
    _show(book, lift, measure, count, (*data.inputs, *plan.exhibit.column("current")))


def _predictions(book: Book, data: ModelData, count: int) -> Floats:
    """For every cell, by the models of the earlier periods; NaN for one with a level that they did not fit."""
    cells = data.cells
    earlier = cells.where(cells.period.codes >= count).usable()
    if not len(earlier.exposures):
        raise _error(
            f"Holding out {count} of the {cells.period.levels} period(s) of the cells of '{book.key}' leaves no "
            f"period with {data.reads} to fit."
        )
    # Predictions are scaled to the actual total, so any level will do as the base.
    bases = {name: int(variable.codes[0]) for name, variable in earlier.variables.items()}
    predictions = cells.other_factors.copy()
    for fit in data.fit(book, f"'{book.key}' without its holdout", earlier, bases, tested=False).values():
        for name, variable in cells.variables.items():
            predictions *= np.exp(fit.coefficients[name])[variable.codes]
    return predictions


def _error(message: str) -> InputError:
    remedy = "Lower or unset 'holdout_years', or give the cells more periods in 'period_end'."
    return InputError(message, remedy, table="assumptions", column="holdout_years")


def _show(book: Book, lift: Lift, measure: str, count: int, inputs: tuple[Expr, ...]) -> None:
    shown = CENTS if measure == "losses" else decimals(4)
    columns = [
        Column("exposures", "Exposures", AMOUNT),
        Column("amount", measure.capitalize(), AMOUNT),
        Column("at_model", "Exposures at modeled factors", AMOUNT, helper=True),
        Column("at_current", "Exposures at current factors", AMOUNT, helper=True),
        Column("actual", "Actual", shown, "{amount} / {exposures}"),
        Column("predicted", "Predicted", shown, "The modeled factors, scaled to the total of {amount}"),
        Column("current", "At current factors", shown, "The current factors, scaled to the total of {amount}"),
    ]
    periods = "period" if count == 1 else f"{count} periods"
    note = (
        f"The models were fitted again without the latest {periods}, whose cells are sorted by their prediction into "
        f"ten groups of equal exposures. A good model's predicted {measure} follow the actual ones more closely than "
        "the current factors do."
    )
    exhibit = book.exhibit("lift", "lift on the holdout", Step.MODELS, columns, note, "Group")
    series = (Series("actual", "points"), Series("predicted"), Series("current"))
    exhibit.charts.append(Chart("Actual and predicted, by group", series, f"{measure.capitalize()} per exposure"))
    sums = {"amount": lift.losses, "at_model": lift.predicted, "at_current": lift.current}
    for group in range(_GROUPS):
        for column, amounts in sums.items():
            exhibit.row(str(group + 1)).put(column, Solved(amounts[group], _METHOD, inputs))
    total = exhibit.summary_row()
    exposures = total.put("exposures", Solved(lift.exposures.sum(), _METHOD, inputs))
    for line in exhibit.details():
        line.put("exposures", exposures / _GROUPS)
    for column in sums:
        total.put(column, fn.total(exhibit.column(column)))
    for line in (*exhibit.details(), total):
        line.put("actual", line["amount"] / line["exposures"])
        line.put("predicted", line["at_model"] / total["at_model"] * total["amount"] / line["exposures"])
        line.put("current", line["at_current"] / total["at_current"] * total["amount"] / line["exposures"])
    book.calc.support(exhibit.name)
