"""Relativities from generalized linear models, with their standard errors and a test of each variable."""

from collections.abc import Mapping

import numpy as np

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Chart, Column, Exhibit, Series, Step
from exhibits.figures.findings import InputError
from exhibits.figures.formats import AMOUNT, decimals
from exhibits.figures.formula import Expr, Solved
from exhibits.methods.relativities.cell_models import CellModel
from exhibits.types.rate_indication.classes.holdout import show_lift
from exhibits.types.rate_indication.classes.model_data import ModelData, read_model_data
from exhibits.types.rate_indication.classes.plan import Plan
from exhibits.types.rate_indication.rating.algorithm import Factors
from exhibits.types.rate_indication.segment import Book

_METHOD = "generalized linear model"
_FOUR = decimals(4)


def model_relativities(book: Book, plan: Plan, base_levels: Mapping[str, str]) -> Factors:
    """One set of models for the variables of ``base_levels``. A level that is left out has no relativity."""
    data = read_model_data(book, plan, list(base_levels))
    cells, bases = data.cells.usable(), {}
    for variable, base in base_levels.items():
        levels = plan.manual.classes.levels[variable]
        bases[variable] = levels.index(base)
        if bases[variable] not in cells.variables[variable].codes:
            message = (
                f"The base level '{base}' of '{variable}' has no cell with {data.reads}, so no model can be fitted."
            )
            remedy = f"Set another 'base_level' under the key '{book.key}.{variable}', or merge levels."
            raise InputError(message, remedy, table="assumptions", column="base_level")
        left_out = np.setdiff1d(data.cells.variables[variable].codes, cells.variables[variable].codes)
        _warn_of_left_out(book, data, variable, [levels[place] for place in left_out], left_out.tolist())
    fits = data.fit(book, f"'{book.key}'", cells, bases, tested=True)
    models = _show_models(book, data, fits)
    relativities = {}
    for variable, base in base_levels.items():
        exhibit = _start_variable(book, variable, list(fits))
        relativities[variable] = _put_levels(exhibit, plan, variable, base, fits, models, data.inputs)
        _put_test(exhibit, variable, fits, models, data.inputs, dropped=len(relativities[variable]) - 1)
    show_lift(book, plan, data)
    return relativities


def _warn_of_left_out(book: Book, data: ModelData, variable: str, levels: list[str], places: list[int]) -> None:
    if not levels:
        return
    exposures = data.cells.exposures[np.isin(data.cells.variables[variable].codes, places)]
    book.calc.warn(
        f"The models of '{book.key}' leave out {', '.join(levels)} of '{variable}' for want of {data.reads}: "
        f"{len(exposures):,} of the cells, with {exposures.sum():,.0f} exposures. Current factors stand in.",
        "Merge each of these levels with another.",
        code="level-not-modeled",
        table="rating_cells",
        column=variable,
    )


def _show_models(book: Book, data: ModelData, fits: Mapping[str, CellModel]) -> Exhibit:
    columns = [
        Column("cells", "Cells", AMOUNT),
        Column("intercept", "Intercept", _FOUR),
        Column("deviance", "Deviance", _FOUR),
        Column("dispersion", "Dispersion", _FOUR),
    ]
    note = "The models have a log link and no penalty. Each earlier period has its own term, which absorbs trend and "
    note += "development. The dispersion is Pearson's, and is at least 1 for frequency."
    exhibit = book.exhibit("glm", "generalized linear models", Step.MODELS, columns, note, "Model")
    for model, fit in fits.items():
        line = exhibit.row(model, model.capitalize())
        line.put("cells", Solved(fit.cells, _METHOD, data.inputs))
        line.put("intercept", Solved(fit.intercept, _METHOD, data.inputs))
        line.put("deviance", Solved(fit.deviance, _METHOD, data.inputs))
        line.put("dispersion", Solved(fit.dispersion, _METHOD, data.inputs))
    book.calc.support(exhibit.name)
    return exhibit


def _start_variable(book: Book, variable: str, models: list[str]) -> Exhibit:
    calc, columns = book.calc, []
    for model in models:
        columns.append(Column(model, f"{model.capitalize()} coefficient", _FOUR))
        columns.append(Column(f"{model}_error", f"{model.capitalize()} error", _FOUR))
        columns.append(Column(f"{model}_rise", f"Rise in {model} deviance", _FOUR, helper=True))
    coefficients = " + ".join(f"{{{model}}}" for model in models)
    squares = " + ".join(f"{{{model}_error}}²" for model in models)
    columns += [
        Column("relativity", "Relativity", formula=f"exp({coefficients})"),
        Column("standard_error", "Standard error", _FOUR, f"√({squares})"),
        Column("lower", "Lower", formula="{relativity} × exp(−2 × {standard_error})"),
        Column("upper", "Upper", formula="{relativity} × exp(2 × {standard_error})"),
        Column("chi_square", "Chi-square", decimals(2), "The rise in deviance without this variable / dispersion"),
        Column("p_value", "p-value", _FOUR, "The chance of so great a {chi_square} if the variable had no effect"),
    ]
    exhibit = calc.exhibit(
        f"glm.{book.key}.{variable}",
        f"{calc.name(book.key)}, modeled relativities for {calc.name(variable).lower()}",
        Step.MODELS,
        columns,
        coverage=calc.name(book.key),
        note="Each level is measured against the base level, with the other variables held equal. The band spans two "
        "standard errors on either side.",
        row_heading=calc.name(variable),
    )
    series = (Series("relativity", "points"), Series("lower", "band"), Series("upper", "band"))
    exhibit.charts.append(Chart("Modeled relativities, with two standard errors", series, "Relativity"))
    calc.support(exhibit.name)
    return exhibit


def _put_levels(
    exhibit: Exhibit,
    plan: Plan,
    variable: str,
    base: str,
    fits: Mapping[str, CellModel],
    models: Exhibit,
    inputs: tuple[Expr, ...],
) -> dict[str, Expr]:
    relativities: dict[str, Expr] = {}
    for place, level in enumerate(plan.manual.classes.levels[variable]):
        line = exhibit.row(level)
        for model, fit in fits.items():
            coefficient = Solved(fit.coefficients[variable][place], _METHOD, inputs)
            error = Solved(fit.unit_errors[variable][place], _METHOD, inputs) * fn.sqrt(models[model]["dispersion"])
            line.put(model, coefficient)
            # The base level has no error, even where too few cells leave the dispersion unknown.
            line.put(f"{model}_error", fn.or_else(error, 0) if level == base else error)
        relativity = line.put("relativity", fn.exp(fn.total(line[model] for model in fits)))
        error = line.put("standard_error", fn.sqrt(fn.total(line[f"{model}_error"] ** 2 for model in fits)))
        line.put("lower", relativity * fn.exp(-2 * error))
        line.put("upper", relativity * fn.exp(2 * error))
        if not relativity.blank:
            relativities[level] = relativity
    return relativities


def _put_test(
    exhibit: Exhibit,
    variable: str,
    fits: Mapping[str, CellModel],
    models: Exhibit,
    inputs: tuple[Expr, ...],
    *,
    dropped: int,
) -> None:
    """``dropped`` counts the coefficients that each model loses with the variable."""
    from scipy.special import chdtrc

    total, terms = exhibit.summary_row(), []
    for model, fit in fits.items():
        rise = total.put(f"{model}_rise", Solved(fit.deviance_rises[variable], _METHOD, inputs))
        terms.append(rise / models[model]["dispersion"])
    chi_square = total.put("chi_square", fn.total(terms))
    degrees, tail = dropped * len(fits), None
    if degrees and chi_square.value is not None:
        tail = float(chdtrc(degrees, chi_square.value))
    total.put("p_value", Solved(tail, f"chi-square distribution with {degrees} degrees of freedom", [chi_square]))
