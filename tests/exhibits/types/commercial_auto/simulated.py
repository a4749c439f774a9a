"""Simulated records for the commercial auto models, drawn from the coefficients that the Tennessee filing printed."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

STATES = ("tn", "al", "ga", "in", "mo", "oh", "va", "wi")
TENNESSEE_TERRITORIES = ("101", "102", "103", "104", "106", "109", "112", *map(str, range(120, 131)))
BUS_BASES = {"other-bus-liability": 3.8, "school-bus-liability": 0.55, "taxi-liability": 6.2, "van-pool-liability": 1.5}
MEDPAY_LEVELS: Mapping[str, Mapping[str, Mapping[str, float]]] = {
    "ttt-medpay": {
        "fleet": {"non-fleet": 1, "fleet": 0.29},
        "size": {"light": 1, "medium": 0.50, "heavy": 0.30, "trailer": 0.45},
        "secondary": {"other": 1, "truckers": 6.64, "contractors": 1.25},
    },
    "bus-medpay": {"radius": {"other": 1, "intermediate": 0.50}},
}
MEDPAY_EXPONENTS = {"ttt-medpay": 0.40, "bus-medpay": 0.32}
EMPLOYEE_EXPONENT, NO_EMPLOYEES, ONE_EMPLOYEE, STATE_EXPONENT, DISPERSION = 0.69, 4.04, 1.87, 0.39, 0.8
_CURRENT_BY_FEWEST_EMPLOYEES = {0: 48, 26: 112, 101: 245, 501: 386, 1001: 865}


def _drawn(rng: np.random.Generator, names: Sequence[str], size: int) -> "pd.Categorical[str]":
    return pd.Categorical.from_codes(rng.integers(len(names), size=size), pd.Index(names))


def medpay_records(model: str, size: int, seed: int) -> pd.DataFrame:
    """Poisson counts of gamma claims, with an effect of the year and, for buses, of the class."""
    rng = np.random.default_rng(seed)
    bases = BUS_BASES if model == "bus-medpay" else {"ttt-liability": 1.0}
    base, state, territory = (_drawn(rng, list(names), size) for names in (bases, STATES, TENNESSEE_TERRITORIES))
    territory_loss_costs = rng.integers(150, 900, size=(len(STATES), len(TENNESSEE_TERRITORIES)))
    base_loss_cost = np.round(
        territory_loss_costs[state.codes, territory.codes] * np.array([*bases.values()])[base.codes]
    )
    year, class_factor = rng.integers(2011, 2017, size), rng.choice([0.5, 1.0, 1.5], size)
    exposures = rng.integers(5, 120, size).astype(float)
    mean = 0.9 * base_loss_cost ** MEDPAY_EXPONENTS[model] * class_factor * 1.02 ** (year - 2011) * 1.1**base.codes
    levels = {variable: _drawn(rng, list(factors), size) for variable, factors in MEDPAY_LEVELS[model].items()}
    for variable, drawn in levels.items():
        mean *= np.array([*MEDPAY_LEVELS[model][variable].values()])[drawn.codes]
    claim_cost = 120 * np.sqrt(mean)  # cost and count share the mean equally, as a variance power of 1.5 has it
    losses = rng.gamma(rng.poisson(exposures * mean / claim_cost), claim_cost).round(2)
    columns = {"model": model, "base": base, "jurisdiction": state, "territory": territory, "year": year}
    amounts = {"exposures": exposures, "losses": losses, "base_loss_cost": base_loss_cost, "class_factor": class_factor}
    return pd.DataFrame({**columns, **amounts, **levels})


def non_ownership_records(size: int, seed: int) -> pd.DataFrame:
    """Negative binomial counts of gamma occurrences, for the years 2012 to 2016."""
    rng = np.random.default_rng(seed)
    state, year = _drawn(rng, STATES, size), rng.integers(2012, 2017, size)
    state_loss_cost = rng.integers(200, 900, len(STATES))[state.codes]
    employees, policies = np.floor(rng.lognormal(2.2, 2.0, size)).clip(max=20_000), rng.integers(1, 60, size)
    flag = np.select([employees == 0, employees == 1], [NO_EMPLOYEES, ONE_EMPLOYEE], 1)
    mean = policies * 0.0012 * flag * np.maximum(employees, 1) ** EMPLOYEE_EXPONENT * 0.98 ** (year - 2012)
    occurrences = rng.poisson(mean * rng.gamma(1 / DISPERSION, DISPERSION, size))
    severity = 900 * state_loss_cost**STATE_EXPONENT * 1.03 ** (year - 2012)
    fewest, current = (np.array(each) for each in zip(*_CURRENT_BY_FEWEST_EMPLOYEES.items(), strict=True))
    return pd.DataFrame(
        {
            "jurisdiction": state,
            "year": year,
            "employees": employees,
            "policies": policies,
            "occurrences": occurrences,
            "losses": rng.gamma(occurrences, severity).round(2),
            "state_loss_cost": state_loss_cost,
            "current": current[np.searchsorted(fewest, employees, side="right") - 1],
        }
    )
