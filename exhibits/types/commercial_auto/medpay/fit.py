"""The medical payments models on their records: the fits, the averages by territory, and the lift."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from exhibits.figures.findings import InputError
from exhibits.inputs.table import Table
from exhibits.methods.relativities.glm import Observations, fit_tweedie
from exhibits.methods.relativities.lift import Lift, measure_lift
from exhibits.methods.support.arrays import Flags, Floats
from exhibits.methods.support.records import distinct, is_among, numbers, refuse_first
from exhibits.types.commercial_auto.model_exhibits import Fitted, fit_twice, in_holdout, predictions

LOG_BASE = "log-base-loss-cost"
_SAME_AS = {"heavy": ("extra-heavy", "extra heavy", "extra_heavy")}


@dataclass(frozen=True)
class Form:
    levels: Mapping[str, tuple[str, ...]]
    """By variable, with the reference level first."""
    controls: tuple[str, ...]
    min_exposures: float

    @property
    def terms(self) -> list[str]:
        return [*(level for levels in self.levels.values() for level in levels[1:]), LOG_BASE]


FORMS = {
    "ttt-medpay": Form(
        {
            "fleet": ("non-fleet", "fleet"),
            "size": ("light", "medium", "heavy", "trailer"),
            "secondary": ("other", "truckers", "contractors"),
        },
        controls=(),
        min_exposures=2500,
    ),
    "bus-medpay": Form({"radius": ("other", "intermediate")}, controls=("base",), min_exposures=167),
}


@dataclass(frozen=True)
class BaseAverages:
    """One base's average record factors in the review's state."""

    territories: dict[str, tuple[float, float]]
    """Each one's exposures and average."""
    state: float | None
    off_balance: float
    """The countrywide average of the factors as assigned."""


@dataclass(frozen=True)
class Applied:
    bases: dict[str, BaseAverages]
    lift: Lift | None
    filed_lift: Lift | None


def models_in(table: Table) -> list[str]:
    frame = table.frame
    pairs = frame[["base", "model"]].drop_duplicates()
    again = pairs["base"].duplicated().to_numpy()
    refuse_first(table, pairs, again, "base", "is in two models", "Give each base to one model.")
    return [model for model in FORMS if model in distinct(frame["model"])]


def _records(table: Table, model: str) -> tuple[pd.DataFrame, dict[str, Floats | Flags]]:
    """A model's records, and the value of each of its terms."""
    own = is_among(table.frame["model"], model)
    frame = table.frame if own.all() else table.frame[own]
    terms: dict[str, Floats | Flags] = {}
    for variable, levels in FORMS[model].levels.items():
        flags = {level: is_among(frame[variable], level, *_SAME_AS.get(level, ())) for level in levels}
        unknown = ~np.logical_or.reduce(list(flags.values()))
        problem, remedy = f"is not a level that '{model}' has a factor for", f"Use one of: {', '.join(levels)}."
        refuse_first(table, frame, unknown, variable, problem, remedy)
        if not (numbers(frame, "losses")[flags.pop(levels[0])] > 0).any():
            message = f"'{levels[0]}' has no losses in '{model}', and the other levels are measured against it."
            raise InputError(message, "Add its records.", table=table.name, column=variable)
        terms |= flags
    return frame, terms | {LOG_BASE: np.log(numbers(frame, "base_loss_cost"))}


def _manual(frame: pd.DataFrame) -> Floats:
    return numbers(frame, "base_loss_cost") * numbers(frame, "class_factor")


def fit_model(table: Table, model: str, power: float, holdout_years: int) -> Fitted:
    frame, terms = _records(table, model)
    exposures, years = numbers(frame, "exposures"), numbers(frame, "year")
    controls = {"year": years} | {name: frame[name].cat.codes.to_numpy() for name in FORMS[model].controls}
    losses = np.maximum(numbers(frame, "losses"), 0)  # a Tweedie variable cannot be negative
    data = Observations(losses / exposures, terms, controls, exposures, np.log(_manual(frame)))
    return fit_twice(model, data, in_holdout(years, holdout_years), partial(fit_tweedie, power=power))


def apply_model(
    table: Table,
    model: str,
    *,
    training: Mapping[str, float],
    all_years: Mapping[str, float],
    state: str,
    min_exposures: float,
    holdout_years: int,
    lift_groups: int,
) -> Applied:
    """Average the records' factors by territory. ``training`` and ``all_years`` are the figures of the model."""
    frame, terms = _records(table, model)
    exposures, losses = numbers(frame, "exposures"), numbers(frame, "losses")
    weights = exposures * _manual(frame)
    factors = _record_factors(terms, all_years, len(frame))
    cells, cell_of = _by_territory(frame, weights, factors, min_exposures)
    held_out = in_holdout(numbers(frame, "year"), holdout_years)

    def lift(ratios: Floats) -> Lift | None:
        tested = held_out & np.isfinite(ratios)
        if not tested.any():
            return None
        return measure_lift(
            exposures=exposures[tested],
            current=weights[tested],
            ratios=ratios[tested],
            losses=losses[tested],
            groups=lift_groups,
        )

    final = (cells["assigned"] / cells["off_balance"]).to_numpy()[cell_of]
    bases = {str(base): _base_averages(own, state) for base, own in cells.groupby("base", observed=True)}
    return Applied(bases, lift(_record_factors(terms, training, len(frame))), lift(final))


def _record_factors(terms: Mapping[str, Floats | Flags], shown: Mapping[str, float], size: int) -> Floats:
    # The loss cost that the factor multiplies already has the base loss cost to the power 1.
    return predictions(terms, {**shown, LOG_BASE: shown.get(LOG_BASE, 1) - 1}, size)


def _by_territory(
    frame: pd.DataFrame, weights: Floats, factors: Floats, min_exposures: float
) -> tuple[pd.DataFrame, np.ndarray]:
    """A row for each base, jurisdiction and territory, and each record's row."""
    keys = ["base", "jurisdiction", "territory"]
    groups = frame[[*keys, "exposures"]].assign(weight=weights, product=weights * factors).groupby(keys, observed=True)
    cells = groups.sum().reset_index()

    def mean_within(amounts: "pd.Series[float]", *by: str) -> "pd.Series[float]":
        within = [cells[key] for key in by]
        return amounts.groupby(within).transform("sum") / cells["weight"].groupby(within).transform("sum")

    cells["average"] = cells["product"] / cells["weight"]
    cells["state"] = mean_within(cells["product"], "base", "jurisdiction")
    cells["assigned"] = cells["average"].where(cells["exposures"].round(9) >= min_exposures, cells["state"])
    cells["off_balance"] = mean_within(cells["assigned"] * cells["weight"], "base")
    return cells, groups.ngroup().to_numpy()


def _base_averages(cells: pd.DataFrame, state: str) -> BaseAverages:
    own = cells[is_among(cells["jurisdiction"], state)]
    territories = dict(zip(own["territory"], zip(own["exposures"], own["average"], strict=True), strict=True))
    return BaseAverages(territories, float(own["state"].iloc[0]) if territories else None, cells["off_balance"].iloc[0])
