"""Frequency, severity and Tweedie models of rating cells, with a coefficient for each level and period.

model       target               weight      offset
frequency   claims / exposures   exposures   ln of the factor that is not modeled
severity    losses / claims      claims      none
tweedie     losses / exposures   exposures   as for frequency
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from exhibits.figures.findings import InputError
from exhibits.methods.relativities.aliasing import aliased_variables
from exhibits.methods.relativities.glm import Analysis, Observations, analyze
from exhibits.methods.relativities.minimum_bias import Variable
from exhibits.methods.support.arrays import Flags, Floats

FREQUENCY, SEVERITY, TWEEDIE = "frequency", "severity", "tweedie"
ALIASING_REMEDY = "Merge levels, or set the 'relativity_method' of one of the variables to 'none'."


@dataclass(frozen=True)
class ModelCells:
    """All that the models read, as arrays of one length."""

    variables: dict[str, Variable]
    period: Variable
    """Counted back from the latest, which is 0."""
    exposures: Floats
    other_factors: Floats
    amounts: dict[str, Floats]
    """``claims``, ``losses`` or both."""

    def where(self, chosen: Flags) -> "ModelCells":
        return ModelCells(
            {name: Variable(each.codes[chosen], each.levels) for name, each in self.variables.items()},
            Variable(self.period.codes[chosen], self.period.levels),
            self.exposures[chosen],
            self.other_factors[chosen],
            {name: amount[chosen] for name, amount in self.amounts.items()},
        )

    @property
    def has_claims(self) -> Flags:
        flags: Flags = np.logical_and.reduce([amount > 0 for amount in self.amounts.values()])
        return flags

    def usable(self) -> "ModelCells":
        """Without the levels and periods that have no claims, whose coefficients would be infinite.

        The cells that go have no claims, so their going takes none from another level, and one pass is enough.
        """
        kept = np.ones(len(self.exposures), dtype=bool)
        for variable in (*self.variables.values(), self.period):
            kept &= np.isin(variable.codes, variable.codes[self.has_claims])
        return self.where(kept)


@dataclass(frozen=True)
class CellModel:
    cells: int
    intercept: float
    deviance: float
    dispersion: float | None
    coefficients: dict[str, Floats]
    """By variable and level; NaN for a level that has no cells."""
    unit_errors: dict[str, Floats]
    """The standard errors at a dispersion of 1."""
    deviance_rises: dict[str, float]
    """By variable, how much greater the deviance is without it."""


def fit_model(
    what: str, cells: ModelCells, bases: Mapping[str, int], model: str, power: float, *, tested: bool
) -> CellModel:
    """Fit usable cells. With ``tested``, the model is also fitted without each variable."""
    if model == SEVERITY:
        cells = cells.where(cells.has_claims)
    name = f"the {model} model of {what}"
    _refuse_aliasing(name, cells)
    places = {}
    for variable, coded in cells.variables.items():
        for level in np.unique(coded.codes).tolist():
            if level != bases[variable]:
                places[f"{variable} {level}"] = variable, level
    flags = {term: cells.variables[variable].codes == level for term, (variable, level) in places.items()}
    observations = _observations(cells, model, flags)
    whole = _analyze(name, observations, power)

    coefficients, errors = {}, {}
    for variable, coded in cells.variables.items():
        coefficients[variable] = np.where(np.arange(coded.levels) == bases[variable], 0.0, np.nan)
        errors[variable] = coefficients[variable].copy()
    for term, (variable, level) in places.items():
        coefficients[variable][level] = whole.coefficients[term]
        errors[variable][level] = whole.unit_errors[term]
    rises = {}
    for variable in cells.variables if tested else ():
        others = {term: flag for term, flag in flags.items() if places[term][0] != variable}
        rises[variable] = max(0, _analyze(name, replace(observations, terms=others), power).deviance - whole.deviance)
    # Claim counts are taken to vary at least as much as Poisson ones.
    dispersion = max(1, whole.dispersion or 1) if model == FREQUENCY else whole.dispersion
    return CellModel(len(cells.exposures), whole.intercept, whole.deviance, dispersion, coefficients, errors, rises)


def _observations(cells: ModelCells, model: str, flags: Mapping[str, Flags]) -> Observations:
    controls = {"period": cells.period.codes}
    if model == SEVERITY:
        claims = cells.amounts["claims"]
        return Observations(cells.amounts["losses"] / claims, flags, controls, claims)
    amount = cells.amounts["claims" if model == FREQUENCY else "losses"]
    return Observations(amount / cells.exposures, flags, controls, cells.exposures, np.log(cells.other_factors))


def _analyze(name: str, observations: Observations, power: float) -> Analysis:
    analysis = analyze(name, observations, power)
    if analysis is None:
        message = f"The fit of {name} does not converge, as happens when some levels have claims only together."
        raise InputError(message, "Merge levels that have few claims, or model fewer variables.", table="rating_cells")
    return analysis


def _refuse_aliasing(name: str, cells: ModelCells) -> None:
    variables = {f"'{variable}'": coded for variable, coded in cells.variables.items()}
    aliased = aliased_variables({**variables, "the period": cells.period}, cells.exposures)
    if aliased:
        message = (
            f"In {name} the cells cannot tell {' and '.join(aliased)} apart: they are aliased, because some of their "
            "levels occur only together."
        )
        raise InputError(message, ALIASING_REMEDY, table="rating_cells")
