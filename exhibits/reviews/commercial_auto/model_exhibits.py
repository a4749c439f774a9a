"""The exhibits of the predictive models' coefficients."""

from exhibits.figures.exhibit import Column, Exhibit, Step
from exhibits.figures.formats import decimals
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.rows import grouped

_TITLES = {
    "ttt-medpay": "Trucks, tractors and trailers: medical payments",
    "bus-medpay": "Buses: medical payments",
    "non-ownership-frequency": "Non-ownership frequency",
    "non-ownership-severity": "Non-ownership severity",
}


def model_title(calc: Calculation, model: str) -> str:
    if model in _TITLES:
        calc.names.setdefault(model, _TITLES[model])
    return calc.name(model)


def start_model(calc: Calculation, model: str, source: str) -> Exhibit:
    return calc.exhibit(
        f"model.{model}",
        f"{model_title(calc, model)}, model",
        Step.MODELS,
        [
            Column("training", "Training years", decimals(2)),
            Column("all_years", "All years", decimals(2)),
            Column("standard_error", "Standard error of the coefficient", decimals(4)),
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
            exhibit = start_model(calc, model, "Fitted elsewhere and entered here.")
            for row in rows:
                line = exhibit.row(row.text("term"), calc.name(row.text("term")))
                for column in ("training", "all_years"):
                    line.put(column, row[column], entered=row.has(column))
