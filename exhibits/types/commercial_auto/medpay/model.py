"""Medical payments territory factors from the models, which displace the supplied ones."""

from collections.abc import Sequence

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Column, Step
from exhibits.figures.formats import AMOUNT, decimals
from exhibits.figures.formula import Constant, Expr, Solved
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.table import Table
from exhibits.methods.relativities.lift import lift_exhibit
from exhibits.types.commercial_auto.medpay import fit as medpay_fit
from exhibits.types.commercial_auto.medpay.medpay import Factors
from exhibits.types.commercial_auto.model_exhibits import (
    ALL_YEARS,
    TRAINING,
    coefficients,
    fitted_model,
    model_title,
    review_state,
    warn_of_negative_losses,
)
from exhibits.types.commercial_auto.territories.derived import Page

_TABLE = "medpay_records"
_HOLDOUT_YEARS, _LIFT_GROUPS = 3, 20


def modeled_factors(calc: Calculation, pages: dict[str, Page]) -> Factors:
    records = calc.table(_TABLE)
    factors: dict[str, dict[str, Expr]] = {}
    if records is not None:
        warn_of_negative_losses(calc, records)
        for model in calc.reduce(medpay_fit.models_in, records):
            calc.progress(0.8, f"Fitting the model {model}")
            factors |= _model(calc, records, model, pages)
    return factors


def _model(calc: Calculation, records: Table, model: str, pages: dict[str, Page]) -> dict[str, dict[str, Expr]]:
    form, setting, state = medpay_fit.FORMS[model], calc.assumptions.optional, review_state(calc, _TABLE)
    holdout = _HOLDOUT_YEARS if setting("holdout_years", model) is None else setting("holdout_years", model)
    fitted = calc.reduce(medpay_fit.fit_model, records, model, setting("tweedie_power", model), holdout)
    exhibit = fitted_model(calc, model, "Tweedie", form.terms, fitted, offset_term=medpay_fit.LOG_BASE)
    given = calc.assumptions.optional_number("min_exposures", model)
    least = Constant(form.min_exposures) if given is None else given
    applied = calc.reduce(
        medpay_fit.apply_model,
        records,
        model,
        training=coefficients(calc, exhibit, TRAINING),
        all_years=coefficients(calc, exhibit, ALL_YEARS),
        state=state,
        min_exposures=least.value or 0,
        holdout_years=holdout,
        lift_groups=setting("lift_groups", model) or _LIFT_GROUPS,
    )
    title, inputs = model_title(calc, model), (*exhibit.column(ALL_YEARS), least)
    if applied.lift:
        lift_exhibit(calc, f"lift.{model}", f"{title}, lift", applied.lift, exhibit.column(TRAINING), exhibit.coverage)
    if applied.filed_lift:
        title = f"{title}, lift of the territory factors"
        lift_exhibit(calc, f"lift.{model}.filed", title, applied.filed_lift, inputs, exhibit.coverage)
    factors = {}
    for base, averages in applied.bases.items():
        if averages.state is None or base not in pages:
            lack = f"records in '{state}'" if base in pages else "loss costs by territory"
            message = f"'{base}' has no {lack}, so the model gives it no territory factors."
            calc.warn(message, "Check the records' bases and jurisdictions.", code="no-experience", table=_TABLE)
        else:
            territories = [cell.key for cell in pages[base].exhibit.details()]
            factors[base] = _territory_factors(calc, base, territories, averages, inputs, exhibit.coverage)
    return factors


def _territory_factors(
    calc: Calculation,
    base: str,
    territories: Sequence[str],
    averages: medpay_fit.BaseAverages,
    inputs: tuple[Expr, ...],
    coverage: str,
) -> dict[str, Expr]:
    """``inputs`` are the model's figures, and last the exposures that a territory needs for a factor of its own."""
    exhibit = calc.exhibit(
        f"medpay-territories.{base}",
        f"{calc.name(base)}, medical payments territory factors",
        Step.MODELS,
        [
            Column("exposures", "Car years", AMOUNT),
            Column("average", "Average model factor", decimals(6)),
            Column("assigned", "Assigned", decimals(6), "{average}, or the state's if {exposures} are too few"),
            Column("factor", "Territory factor", decimals(4), "{assigned} / {off_balance}"),
            Column("off_balance", "Off-balance", decimals(6), "The countrywide average of the assigned factors"),
        ],
        coverage=coverage,
        note="The model's factors are averaged over each territory's vehicles, and divided by their countrywide "
        "average so that they raise no revenue in all.",
        row_heading="Territory",
    )
    lines, total, method = (
        [exhibit.row(each) for each in territories],
        exhibit.summary_row(label="State"),
        "mean of records",
    )
    state = total.put("average", Solved(averages.state, method, inputs))
    off_balance = total.put("off_balance", Solved(averages.off_balance, method, inputs))
    for line in lines:
        exposures, average = averages.territories.get(line.key, (0, None))
        enough = line.put("exposures", Solved(exposures, "sum of records")) >= inputs[-1]
        own = line.put("average", Solved(average, method, inputs))
        line.put("factor", line.put("assigned", fn.when(enough, fn.or_else(own, state), state)) / off_balance)
    if unseen := [territory for territory in territories if territory not in averages.territories]:
        message = f"The model has no records of '{base}' in {', '.join(unseen)}, so the state's average is used there."
        calc.warn(
            message, "Add their records if they have any.", code="no-experience", table=_TABLE, column="territory"
        )
    return {line.key: line["factor"] for line in lines}
