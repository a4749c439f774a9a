"""The non-ownership models on their records: the fits, the relativities by class, and re-rating."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray

from exhibits.figures.findings import InputError
from exhibits.figures.rounding import round_array
from exhibits.inputs.table import Table
from exhibits.methods.relativities.glm import Observations, fit_negative_binomial, fit_tweedie
from exhibits.methods.relativities.lift import Lift, measure_lift
from exhibits.methods.support.arrays import Flags, Floats
from exhibits.methods.support.records import is_among, numbers, refuse_first
from exhibits.types.commercial_auto.model_exhibits import Fitted, fit_twice, in_holdout, predictions
from exhibits.types.commercial_auto.non_ownership.non_ownership import FREQUENCY_MODEL, SEVERITY_MODEL

FREQUENCY_TERMS = ("log-employees", "zero-employees", "one-employee")
LOG_STATE = "log-state-loss-cost"

Spans = Sequence[tuple[str, float, float | None]]
"""Each class with its fewest and most employees, from the smallest."""


@dataclass(frozen=True)
class StateBook:
    """The review's state in its latest year."""

    loss_cost: float
    policies: list[float]
    """By class."""


@dataclass(frozen=True)
class ReRated:
    loss_costs: dict[int, float]
    """Policies × intermediate loss costs, by year."""
    lift: Lift | None


def _frequency_terms(table: Table) -> dict[str, Floats | Flags]:
    employees = numbers(table.frame, "employees")
    return dict(zip(FREQUENCY_TERMS, (np.log(np.maximum(employees, 1)), employees == 0, employees == 1), strict=True))


def _state_factors(table: Table, exponent: float) -> Floats:
    return numbers(table.frame, "state_loss_cost") ** exponent


def fit_models(table: Table, holdout_years: Mapping[str, int]) -> dict[str, Fitted]:
    frame = table.frame
    counts, losses, years = (numbers(frame, column) for column in ("occurrences", "losses", "year"))
    paid = losses > 0
    refuse_first(table, frame, paid & (counts == 0), "occurrences", "occurrences have losses", "Give their number.")
    held_out = {model: in_holdout(years, latest) for model, latest in holdout_years.items()}
    frequency = Observations(counts, _frequency_terms(table), {"year": years}, None, np.log(numbers(frame, "policies")))
    terms = {LOG_STATE: np.log(numbers(frame, "state_loss_cost")[paid])}
    severity = Observations(losses[paid] / counts[paid], terms, {"year": years[paid]}, counts[paid])
    return {
        FREQUENCY_MODEL: fit_twice(FREQUENCY_MODEL, frequency, held_out[FREQUENCY_MODEL], fit_negative_binomial),
        SEVERITY_MODEL: fit_twice(
            SEVERITY_MODEL, severity, held_out[SEVERITY_MODEL][paid], partial(fit_tweedie, power=2)
        ),
    }


def _classes(table: Table, spans: Spans) -> NDArray[np.intp]:
    """Each record's position among the classes."""
    employees = numbers(table.frame, "employees")
    position = np.searchsorted([fewest for _, fewest, _ in spans], employees, side="right") - 1
    most = np.array([np.inf if most is None else most for _, _, most in spans])
    outside = (position < 0) | (employees > most[position])
    remedy = "Extend the table 'non_ownership_classes'."
    refuse_first(table, table.frame, outside, "employees", "employees fall in no class", remedy)
    return position


def class_relativities(table: Table, spans: Spans, shown: Mapping[str, float]) -> list[float]:
    """Each class's predicted losses per unit of state factor, over the first class's.

    The state factor applies again when a state is rated, so it is divided out here: left in, it would count twice
    for a class that is found mostly in expensive states.
    """
    classes = _classes(table, spans)
    weights = numbers(table.frame, "policies") * _state_factors(table, shown.get(LOG_STATE, 0))
    frequency = predictions(_frequency_terms(table), shown, len(classes))
    totals = np.bincount(classes, weights, len(spans))
    if not totals.all():
        message = f"The model has no records in the class '{spans[int(totals.argmin())][0]}', so it cannot rate it."
        raise InputError(
            message, "Add its records, or merge it with another class.", table=table.name, column="employees"
        )
    means = np.bincount(classes, weights * frequency, len(spans)) / totals
    relativities: list[float] = (means / means[0]).tolist()
    return relativities


def off_balance(table: Table, spans: Spans, relativities: Sequence[float], exponent: float) -> float:
    """The base loss cost at which the relativities and state factors bring in what the current loss costs do."""
    policies = numbers(table.frame, "policies")
    factors = np.array(relativities)[_classes(table, spans)] * _state_factors(table, exponent)
    return float(policies @ numbers(table.frame, "current") / (policies @ factors))


def state_book(table: Table, spans: Spans, state: str) -> StateBook:
    frame = table.frame
    own, years = is_among(frame["jurisdiction"], state), numbers(frame, "year")
    if not own.any():
        message = f"The model has no records of the review's state, '{state}', so it cannot rate it."
        raise InputError(message, "Add them, or correct the review's state.", table=table.name, column="jurisdiction")
    latest = own & (years == years[own].max())
    policies = numbers(frame, "policies")[latest]
    loss_cost = float(np.average(numbers(frame, "state_loss_cost")[latest], weights=policies))
    return StateBook(loss_cost, np.bincount(_classes(table, spans)[latest], policies, len(spans)).tolist())


def re_rate(
    table: Table, spans: Spans, class_loss_costs: Sequence[float], exponent: float, holdout_years: int, groups: int
) -> ReRated:
    """Rate every record at its intermediate loss cost; ``class_loss_costs`` are those before the state factor."""
    frame = table.frame
    amounts = np.array(class_loss_costs)[_classes(table, spans)] * _state_factors(table, exponent)
    intermediate = round_array(amounts, 2)
    policies, current = numbers(frame, "policies"), numbers(frame, "current")
    by_year = frame[["year"]].assign(amount=policies * intermediate).groupby("year")["amount"].sum()
    loss_costs = dict(zip(by_year.index.astype(int), by_year.tolist(), strict=True))
    return ReRated(loss_costs, _lift(table, policies * current, intermediate / current, holdout_years, groups))


def training_lift(table: Table, shown: Mapping[str, float], holdout_years: int, groups: int) -> Lift | None:
    """The training fits' predictions against a flat amount for each policy year."""
    frequency = predictions(_frequency_terms(table), shown, len(table.frame))
    predicted = frequency * _state_factors(table, shown.get(LOG_STATE, 0))
    return _lift(table, numbers(table.frame, "policies"), predicted, holdout_years, groups)


def _lift(table: Table, current: Floats, ratios: Floats, holdout_years: int, groups: int) -> Lift | None:
    tested = in_holdout(numbers(table.frame, "year"), holdout_years) & np.isfinite(ratios)
    policies, losses = (numbers(table.frame, column)[tested] for column in ("policies", "losses"))
    if not tested.any():
        return None
    return measure_lift(
        exposures=policies, current=current[tested], ratios=ratios[tested], losses=losses, groups=groups
    )
