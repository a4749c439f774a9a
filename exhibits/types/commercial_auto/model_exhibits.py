"""The exhibits of the predictive models' coefficients."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Column, Exhibit, Step
from exhibits.figures.findings import InputError
from exhibits.figures.formats import decimals
from exhibits.figures.formula import Expr, Solved
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.rows import grouped
from exhibits.inputs.table import Table
from exhibits.methods.relativities.glm import Fit, Observations
from exhibits.methods.support.arrays import Flags, Floats
from exhibits.methods.support.records import rows_below_zero

TRAINING, ALL_YEARS = "training", "all_years"
_TITLES = {
    "ttt-medpay": "Trucks, tractors and trailers: medical payments",
    "bus-medpay": "Buses: medical payments",
    "non-ownership-frequency": "Non-ownership frequency",
    "non-ownership-severity": "Non-ownership severity",
}


@dataclass(frozen=True)
class Fitted:
    """A model fitted to the training years and to all years."""

    fits: dict[str, Fit]
    without_losses: list[str]
    """Levels that have records but no losses."""


def is_logarithm(term: str) -> bool:
    return term.startswith("log-")


def in_holdout(years: Floats, holdout_years: int) -> Flags:
    """Whether each record is of the latest years, which the training fit leaves out."""
    distinct = np.unique(years)
    if holdout_years >= len(distinct):
        raise InputError(
            f"The model's records have {len(distinct)} years, so holding out {holdout_years} leaves none to train on.",
            "Add years, or lower 'holdout_years'.",
            table="assumptions",
            column="holdout_years",
        )
    return years > float(distinct[len(distinct) - holdout_years - 1])


def fit_twice(model: str, data: Observations, held_out: Flags, fit: Callable[[str, Observations], Fit]) -> Fitted:
    all_years = fit(f"the model '{model}'", data)
    training = fit(f"the training years of '{model}'", data.where(~held_out)) if held_out.any() else all_years
    levels = [term for term in all_years.coefficients if not is_logarithm(term)]
    without_losses = [level for level in levels if not data.target[data.terms[level]].any()]
    return Fitted({TRAINING: training, ALL_YEARS: all_years}, without_losses)


def review_state(calc: Calculation, table: str) -> str:
    if not calc.review.state:
        message = "The review names no state, so the model's results cannot be taken for it."
        raise InputError(message, "Give the review its state's postal code.", table=table, column="jurisdiction")
    return calc.review.state.lower()


def model_title(calc: Calculation, model: str) -> str:
    if model in _TITLES:
        calc.names.setdefault(model, _TITLES[model])
    return calc.name(model)


def _start(calc: Calculation, model: str, source: str) -> Exhibit:
    return calc.exhibit(
        f"model.{model}",
        f"{model_title(calc, model)}, model",
        Step.MODELS,
        [
            Column(TRAINING, "Training years", decimals(2)),
            Column(ALL_YEARS, "All years", decimals(2)),
            Column("standard_error", "Standard error of the coefficient", decimals(4)),
            Column("dispersion", "Dispersion α", decimals(4)),
        ],
        coverage=calc.coverage(model),
        note=f"{source} A level's figure is its factor against the reference level, and a logarithm's is the exponent "
        "on its variable.",
        row_heading="Term",
    )


def supplied_models(calc: Calculation) -> None:
    """Repeat the coefficients of each model that was not fitted to records."""
    for model, rows in grouped(calc.rows("model_coefficients"), "model").items():
        if f"model.{model}" not in calc.exhibits:
            exhibit = _start(calc, model, "Fitted elsewhere and entered here.")
            for row in rows:
                line = exhibit.row(row.text("term"), calc.name(row.text("term")))
                for column in (TRAINING, ALL_YEARS):
                    line.put(column, row[column], entered=row.has(column))


def fitted_model(
    calc: Calculation, model: str, form: str, terms: Sequence[str], fitted: Fitted, *, offset_term: str = ""
) -> Exhibit:
    """Show a fit. The exponent of ``offset_term`` includes the 1 that the offset gives its variable."""
    exhibit = _start(calc, model, f"A {form} model with a log link, fitted to the records.")
    method = f"{form} model"
    for term in terms:
        line = exhibit.row(term, calc.name(term))
        for column, fit in fitted.fits.items():
            coefficient: Expr = Solved(fit.coefficients.get(term), method)
            if term == offset_term:
                coefficient = 1 + coefficient
            line.put(column, coefficient if is_logarithm(term) else fn.exp(coefficient))
        line.put("standard_error", Solved(fitted.fits[ALL_YEARS].standard_errors.get(term), method))
    if (dispersion := fitted.fits[ALL_YEARS].dispersion) is not None:
        exhibit.summary_row().put("dispersion", Solved(dispersion, "maximum likelihood"))
    _report(calc, exhibit, fitted)
    return exhibit


def _report(calc: Calculation, exhibit: Exhibit, fitted: Fitted) -> None:
    model = exhibit.name.partition(".")[2]
    for line in exhibit.details():
        unseen = "does not vary" if is_logarithm(line.key) else "has no records"
        if line[ALL_YEARS].value is None:
            message = f"In the model '{model}', '{line.key}' {unseen}, so it has no factor."
            calc.warn(message, "Add records, or select a value.", code="no-experience", figure=line[ALL_YEARS].address)
        elif line[TRAINING].value is None:
            message = f"In the training years of '{model}', '{line.key}' {unseen}, so the lift test cannot judge it."
            calc.warn(
                message, "Hold out fewer years, or select a value.", code="no-experience", figure=line[TRAINING].address
            )
        if line.key in fitted.without_losses and not line[ALL_YEARS].selections:
            message = f"In the model '{model}', '{line.key}' has no losses, so its factor is next to 0."
            calc.warn(
                message,
                "Select a value, or merge it with another level.",
                code="no-losses",
                figure=line[ALL_YEARS].address,
            )
    if not all(fit.converged for fit in fitted.fits.values()):
        calc.warn(
            f"The fit of the model '{model}' did not converge.",
            "Look for levels or years with few losses.",
            code="not-converged",
        )


def coefficients(calc: Calculation, exhibit: Exhibit, column: str) -> dict[str, float]:
    """A model's figures as they stand after selections, without the blank ones."""
    for figure in exhibit.column(column):
        if not is_logarithm(figure.row) and figure.value is not None:
            message = f"'{figure.label}' is {figure.text}."
            calc.require(figure >= 0, message, "A factor cannot be negative.", figure=figure.address)
    return {figure.row: figure.value for figure in exhibit.column(column) if figure.value is not None}


def predictions(terms: Mapping[str, Floats | Flags], shown: Mapping[str, float], size: int) -> Floats:
    """The product of each record's factors, from a model's figures; NaN at a level that has no factor.

    A logarithm with no exponent did not vary, so it is the same for all and cancels.
    """
    product = np.ones(size)
    for term, values in terms.items():
        if is_logarithm(term):
            product *= np.exp(shown.get(term, 0) * values)
        else:
            product *= np.where(values, shown.get(term, np.nan), 1)
    return product


def warn_of_negative_losses(calc: Calculation, records: Table) -> None:
    rows = calc.reduce(rows_below_zero, records, "losses")
    if rows:
        calc.warn(
            f"The models count negative losses as 0, and {len(rows):,} of the records have them.",
            "Net each recovery against the record that it belongs to.",
            code="negative-losses",
            table=records.name,
            row=rows[0],
            column="losses",
        )
