"""What a segment's generalized linear models read."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from exhibits.figures.findings import InputError
from exhibits.figures.formula import Expr
from exhibits.methods.relativities.cell_models import FREQUENCY, SEVERITY, TWEEDIE, CellModel, ModelCells, fit_model
from exhibits.methods.relativities.minimum_bias import Variable
from exhibits.methods.support.arrays import Floats, numbered, values_of
from exhibits.types.rate_indication.classes.inputs import FREQUENCY_SEVERITY
from exhibits.types.rate_indication.classes.plan import Plan, gives
from exhibits.types.rate_indication.segment import Book

_USUAL_POWER = 1.5
_COLUMNS_READ = {FREQUENCY_SEVERITY: ("claims", "losses"), FREQUENCY: ("claims",), TWEEDIE: ("losses",)}


@dataclass(frozen=True)
class ModelData:
    cells: ModelCells
    powers: dict[str, float]
    """By model, the power of the mean that its variance grows with."""
    inputs: tuple[Expr, ...]

    @property
    def reads(self) -> str:
        return " and ".join(self.cells.amounts)

    def fit(
        self, book: Book, what: str, cells: ModelCells, bases: Mapping[str, int], *, tested: bool
    ) -> dict[str, CellModel]:
        """Each fit is remembered by the values that it reads, so a selection on anything else refits nothing."""
        fits = {}
        for model, power in self.powers.items():
            fits[model] = book.calc.reduce(fit_model, what, cells, bases, model, power, tested=tested)
        return fits


def read_model_data(book: Book, plan: Plan, variables: list[str]) -> ModelData:
    kind = book.calc.assumptions.optional("glm_model", book.key) or FREQUENCY_SEVERITY
    cells = ModelCells(
        variables={variable: plan.coded(variable) for variable in variables},
        period=_periods(book, plan),
        exposures=values_of(cell.exposures for cell in plan.cells),
        other_factors=values_of(plan.manual.factor(cell.levels, without=variables) for cell in plan.cells),
        amounts={column: _amounts(book, plan, column, kind) for column in _COLUMNS_READ[kind]},
    )
    inputs = [cell.exposures for cell in plan.cells] + plan.factors_but(variables)
    for column in cells.amounts:
        inputs += [cell.row[column] for cell in plan.cells if cell.row.has(column)]
    powers: dict[str, float] = {FREQUENCY: 1}
    if kind == FREQUENCY_SEVERITY:
        powers[SEVERITY] = 2
    elif kind == TWEEDIE:
        powers = {TWEEDIE: book.calc.assumptions.optional("tweedie_power", book.key) or _USUAL_POWER}
        inputs += book.calc.assumptions.numbers("tweedie_power", book.key)
    return ModelData(cells, powers, tuple(inputs))


def _periods(book: Book, plan: Plan) -> Variable:
    if not gives(book, "period_end"):
        return Variable(np.zeros(len(plan.cells), dtype=np.intp), 1)
    ends = [cell.row.text("period_end") for cell in plan.cells]
    if "" in ends:
        message = f"{ends.count(''):,} of the cells of '{book.key}' have no period, although others have."
        raise plan.cells[ends.index("")].row.error("period_end", message, "Give every cell its period, or none.")
    places = numbered(sorted(ends, reverse=True))
    return Variable(np.array([places[end] for end in ends]), len(places))


def _amounts(book: Book, plan: Plan, column: str, kind: str) -> Floats:
    """Empty and negative amounts count as 0."""
    if not gives(book, column):
        message = f"A {kind} model needs {column}, and the cells of '{book.key}' have none."
        remedy = f"Add the cells' {column}, or choose another 'glm_model' or 'relativity_method'."
        raise InputError(message, remedy, table="rating_cells", column=column)
    amounts = np.nan_to_num(values_of(cell.row[column] for cell in plan.cells))
    negative = np.flatnonzero(amounts < 0)
    if len(negative):
        first = plan.cells[negative[0]]
        book.calc.warn(
            f"{len(negative):,} of the cells of '{book.key}' have negative {column}, {amounts[negative].sum():,.0f} in "
            f"all, which the models count as 0. The first is '{first.line.label}'.",
            "Merge levels, so that recoveries fall in the same cells as their losses.",
            code="negative-cell-losses",
            **first.row.where(column),
        )
    return np.maximum(amounts, 0)
