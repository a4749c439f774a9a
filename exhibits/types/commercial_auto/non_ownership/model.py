"""Non-ownership's intermediate loss costs from the models, which displace the supplied ones."""

import datetime as dt
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Column, Exhibit, Step
from exhibits.figures.figure import Figure
from exhibits.figures.findings import InputError
from exhibits.figures.formats import AMOUNT, CENTS, decimals
from exhibits.figures.formula import Expr, Solved
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.table import Table
from exhibits.methods.indication.indication import require_positive
from exhibits.methods.relativities.lift import lift_exhibit
from exhibits.types.commercial_auto.assumptions import NON_OWNERSHIP
from exhibits.types.commercial_auto.model_exhibits import (
    ALL_YEARS,
    TRAINING,
    coefficients,
    fitted_model,
    review_state,
    warn_of_negative_losses,
)
from exhibits.types.commercial_auto.non_ownership import fit
from exhibits.types.commercial_auto.non_ownership.non_ownership import (
    FREQUENCY_MODEL,
    SEVERITY_MODEL,
    EmployeeClass,
    Modeled,
)

_TABLE = "non_ownership_records"
_MODELS = (FREQUENCY_MODEL, SEVERITY_MODEL)
_DEFAULTS = {"holdout_years": 2, "lift_groups": 10}


@dataclass(frozen=True)
class Intermediate:
    """Empty without records."""

    classes: dict[str, Modeled] = field(default_factory=dict)
    loss_costs: dict[dt.date, Expr] = field(default_factory=dict)
    """Countrywide, for the periods that the records have."""


def intermediate_level(calc: Calculation, classes: Sequence[EmployeeClass], periods: Iterable[dt.date]) -> Intermediate:
    records = calc.table(_TABLE)
    if records is None:
        return Intermediate()
    if not classes:
        message = "The non-ownership models need the classes that they are to rate."
        raise InputError(message, "Upload this table.", table="non_ownership_classes")
    warn_of_negative_losses(calc, records)
    calc.progress(0.4, "Fitting the non-ownership models")
    holdouts = {model: _setting(calc, "holdout_years", model) for model in _MODELS}
    holdout, groups = min(holdouts.values()), _lift_groups(calc)  # lift is measured on years that neither has seen
    fitted = calc.reduce(fit.fit_models, records, holdouts)
    models = [
        fitted_model(calc, FREQUENCY_MODEL, "negative binomial", fit.FREQUENCY_TERMS, fitted[FREQUENCY_MODEL]),
        fitted_model(calc, SEVERITY_MODEL, "gamma", [fit.LOG_STATE], fitted[SEVERITY_MODEL]),
    ]
    title, coverage = calc.name(NON_OWNERSHIP), calc.coverage(NON_OWNERSHIP)
    shown, inputs = _figures(calc, models, TRAINING)
    if lift := calc.reduce(fit.training_lift, records, shown, holdout, groups):
        lift_exhibit(calc, f"lift.{NON_OWNERSHIP}", f"{title}, lift", lift, inputs, coverage)

    spans = [(each.key, each.fewest, each.most) for each in classes]
    exhibit = _rate_classes(calc, records, classes, spans, models)
    base, exponent = exhibit.summary_row()["off_balance"], exhibit.summary_row()["exponent"]
    inputs = (base, exponent, *exhibit.column("relativity"))
    amounts = [(base * relativity).value or 0 for relativity in exhibit.column("relativity")]
    rated = calc.reduce(fit.re_rate, records, spans, amounts, exponent.value or 0, holdout, groups)
    if rated.lift:
        title = f"{title}, lift of the intermediate loss costs"
        lift_exhibit(calc, f"lift.{NON_OWNERSHIP}.filed", title, rated.lift, inputs, coverage)
    return Intermediate(
        {line.key: Modeled(line["intermediate"], line["policies"]) for line in exhibit.details()},
        {
            period: Solved(rated.loss_costs.get(period.year), "records re-rated at the intermediate level", inputs)
            for period in periods
        },
    )


def _setting(calc: Calculation, name: str, model: str) -> int:
    """The model's own, or else that of the segment."""
    key = model if name in calc.assumptions.written.get(model, {}) else NON_OWNERSHIP
    value: int | None = calc.assumptions.optional(name, key)
    return _DEFAULTS[name] if value is None else value


def _lift_groups(calc: Calculation) -> int:
    """The two models share their lift charts, so a number on either one is for both."""
    asking = [model for model in _MODELS if "lift_groups" in calc.assumptions.written.get(model, {})]
    groups = [_setting(calc, "lift_groups", model) for model in asking or _MODELS]
    if len(set(groups)) > 1:
        message = f"The two non-ownership models share their lift charts, which have {groups[0]} groups."
        calc.warn(
            message,
            "Give both the same 'lift_groups'.",
            code="misplaced-assumption",
            table="assumptions",
            column="lift_groups",
        )
    return groups[0]


def _figures(calc: Calculation, models: Sequence[Exhibit], column: str) -> tuple[dict[str, float], tuple[Figure, ...]]:
    shown = {term: value for model in models for term, value in coefficients(calc, model, column).items()}
    return shown, tuple(figure for model in models for figure in model.column(column))


def _rate_classes(
    calc: Calculation, records: Table, classes: Sequence[EmployeeClass], spans: fit.Spans, models: Sequence[Exhibit]
) -> Exhibit:
    exhibit = calc.exhibit(
        f"intermediate.{NON_OWNERSHIP}",
        f"{calc.name(NON_OWNERSHIP)}, intermediate loss costs",
        Step.MODELS,
        [
            Column("policies", "This state's policies", AMOUNT),
            Column("relativity", "Relativity", decimals(4), "Mean prediction over the first class's"),
            Column("intermediate", "Intermediate", CENTS, "{off_balance} × {relativity} × {state_factor}"),
            Column("state_loss_cost", "State private passenger loss cost", CENTS),
            Column("exponent", "Severity exponent", decimals(4)),
            Column("state_factor", "State factor", decimals(4), "{state_loss_cost} ^ {exponent}"),
            Column("off_balance", "Off-balance", decimals(4), "Keeps countrywide revenue as it is"),
        ],
        coverage=calc.coverage(NON_OWNERSHIP),
        note="The models set how loss costs vary by class and state. The off-balance sets their level.",
        row_heading="Class",
    )
    shown, inputs = _figures(calc, models, ALL_YEARS)
    book = calc.reduce(fit.state_book, records, spans, review_state(calc, _TABLE))
    relativities = calc.reduce(fit.class_relativities, records, spans, shown)
    for each, policies, relativity in zip(classes, book.policies, relativities, strict=True):
        line = exhibit.row(each.key, each.label)
        line.put("policies", Solved(policies, "sum of records"))
        figure = line.put("relativity", Solved(relativity, "mean of the records' predictions", inputs))
        require_positive(calc, figure, "Give each of the frequency model's terms a value.")
    total = exhibit.summary_row()
    exponent = total.put("exponent", fn.or_else(models[1][fit.LOG_STATE][ALL_YEARS], 0))
    state_loss_cost = total.put("state_loss_cost", Solved(book.loss_cost, "mean of the latest year's records"))
    state_factor = total.put("state_factor", state_loss_cost**exponent)
    selected = exhibit.column("relativity")
    level = calc.reduce(fit.off_balance, records, spans, [each.value or 0 for each in selected], exponent.value or 0)
    base = total.put(
        "off_balance", Solved(level, "current over relative revenue of the records", (exponent, *selected))
    )
    for line in exhibit.details():
        line.put("intermediate", fn.rounded(base * line["relativity"] * state_factor, 2))
    return exhibit
