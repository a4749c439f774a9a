"""Generalized linear models with a log link, fitted by glum."""

import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from exhibits.figures.findings import InputError
from exhibits.methods.support.arrays import Floats

GRADIENT_TOLERANCE = 1e-7
_DISPERSION_RANGE = (1e-8, 1e4)
_MAX_ROUNDS = 25
_SETTLED = 1e-8  # the last step of a coefficient


@dataclass(frozen=True)
class Observations:
    """What a model is fitted to, as arrays of one length."""

    target: Floats
    terms: Mapping[str, NDArray[Any]]
    """Numbers, or flags for levels. Each gets a coefficient."""
    controls: Mapping[str, NDArray[Any]] = field(default_factory=dict)
    """Categories, as numbers, whose effects are fitted and then left out of rating."""
    weights: Floats | None = None
    offset: Floats | None = None

    def where(self, chosen: NDArray[np.bool_]) -> "Observations":
        return Observations(
            self.target[chosen],
            {name: values[chosen] for name, values in self.terms.items()},
            {name: values[chosen] for name, values in self.controls.items()},
            None if self.weights is None else self.weights[chosen],
            None if self.offset is None else self.offset[chosen],
        )


@dataclass(frozen=True)
class Fit:
    """A term that does not vary among the observations cannot be estimated, and is in neither mapping."""

    coefficients: dict[str, float]
    standard_errors: dict[str, float]
    """Sandwich estimates, which hold even if the variance function is not the true one."""
    converged: bool
    dispersion: float | None = None
    """The α of a negative binomial."""


@dataclass(frozen=True)
class Analysis:
    """A fit with the statistics that follow if its variance function is the true one."""

    intercept: float
    coefficients: dict[str, float]
    unit_errors: dict[str, float]
    """The standard errors at a dispersion of 1: the roots of the diagonal of (XᵀWX)⁻¹."""
    deviance: float
    dispersion: float | None
    """Pearson's; None if there are no more observations than coefficients."""


def analyze(name: str, observations: Observations, power: float) -> Analysis | None:
    """A Tweedie model whose coefficients are right to their last printed digit; None if it does not converge."""
    model, family = _Model(name, observations), _glum().TweedieDistribution(power)
    try:
        with np.errstate(all="ignore"):
            # glum refuses a target that does not vary.
            if np.ptp(observations.target) > 0:
                model.fit(family)
            model.refine(power)
    except np.linalg.LinAlgError:
        return None
    return model.analysis(family, power) if model.converged else None


def fit_tweedie(name: str, observations: Observations, power: float) -> Fit:
    """Variance ∝ mean ^ power; a power of 2 is the gamma model."""
    model = _Model(name, observations)
    model.fit(_glum().TweedieDistribution(power))
    return model.result(lambda mean: mean**power)


def fit_negative_binomial(name: str, observations: Observations) -> Fit:
    """Counts with variance mean + α mean², alternating between the coefficients and α until both are most likely."""
    model = _Model(name, observations)
    model.fit(_glum().PoissonDistribution())
    alpha = _likeliest_dispersion(observations.target, model.means)
    for _ in range(_MAX_ROUNDS):
        model.fit(_glum().NegativeBinomialDistribution(alpha))
        previous, alpha = alpha, _likeliest_dispersion(observations.target, model.means)
        if abs(alpha - previous) <= 1e-4 * previous + 1e-7:
            break
    else:
        model.converged = False
    return model.result(lambda mean: mean + alpha * mean**2, alpha)


def _glum() -> Any:
    try:
        import glum
    except ImportError:
        raise InputError(
            "This review calls for a generalized linear model, and the library that fits it (glum) is not installed.",
            "Install RateReview with its 'glm' extra: pip install \".[glm]\" in its folder, or pip install glum.",
        ) from None
    return glum


class _Model:
    def __init__(self, name: str, observations: Observations) -> None:
        if not observations.target.any():
            raise InputError(f"The records of {name} have no losses.", "Add years, or hold fewer of them out.")
        self.observations = observations
        self.terms = [term for term, values in observations.terms.items() if values.min() != values.max()]
        self.design = self._design()
        self.parameters: Floats | None = None
        self.means: Floats = np.empty(0)
        self.converged = True
        gram = self.design.T @ self.design
        scale = np.sqrt(np.diag(gram))
        if np.linalg.matrix_rank(gram / np.outer(scale, scale), tol=1e-11) < len(gram):
            raise InputError(
                f"The records of {name} cannot tell its terms apart ({', '.join(self.terms)}).",
                "Add records in which they vary independently of each other and of the year.",
            )

    def _design(self) -> Floats:
        """An intercept, the terms, and a flag for each level of a control but its first."""
        columns = [self.observations.terms[term] for term in self.terms]
        for values in self.observations.controls.values():
            columns += [values == level for level in np.unique(values)[1:]]
        design = np.ones((len(self.observations.target), len(columns) + 1), order="F")
        for position, column in enumerate(columns, start=1):
            design[:, position] = column
        return design

    def fit(self, family: Any) -> None:
        from sklearn.exceptions import ConvergenceWarning

        data = self.observations
        has_terms = self.design.shape[1] > 1
        regressor = _glum().GeneralizedLinearRegressor(
            family=family,
            link="log",
            alpha=0,
            fit_intercept=has_terms,
            gradient_tol=GRADIENT_TOLERANCE,
            start_params=self.parameters,
        )
        with warnings.catch_warnings():
            # Convergence is judged below, and reported as a finding.
            warnings.simplefilter("ignore", ConvergenceWarning)
            regressor.fit(self.design[:, has_terms:], data.target, sample_weight=data.weights, offset=data.offset)
        self._move_to(np.r_[regressor.intercept_, regressor.coef_] if has_terms else regressor.coef_)
        self.converged = regressor.n_iter_ < regressor.max_iter

    def _move_to(self, parameters: Floats) -> None:
        offset = self.observations.offset
        self.parameters = parameters
        self.means = np.exp(self.design @ parameters + (0 if offset is None else offset))

    @property
    def _weights(self) -> Floats:
        data = self.observations
        return np.ones(len(data.target)) if data.weights is None else data.weights

    def refine(self, power: float) -> None:
        """Take Newton steps until no coefficient moves.

        glum stops when the mean gradient is small, and a level with little weight can then still be far off.
        """
        target, parameters = self.observations.target, self.parameters
        if parameters is None:
            parameters = np.r_[np.log(target.mean()), np.zeros(self.design.shape[1] - 1)]
        self.converged = False
        for _ in range(_MAX_ROUNDS):
            self._move_to(parameters)
            scale = self._weights * self.means ** (1 - power)
            curvature = scale * ((2 - power) * self.means + (power - 1) * target)
            step = np.linalg.solve(self._gram(curvature), self.design.T @ (scale * (target - self.means)))
            longest = np.abs(step).max()
            if longest < _SETTLED:
                # Where no finite fit exists, the steps end only once some means have vanished.
                self.converged = bool(self.means.min() > self.means.max() * 1e-12)
                return
            parameters = parameters + step / max(1, longest)

    def analysis(self, family: Any, power: float) -> Analysis:
        assert self.parameters is not None
        target, means, weights = self.observations.target, self.means, self._weights
        errors = np.sqrt(np.diag(np.linalg.inv(self._gram(weights * means ** (2 - power)))))
        spare = len(target) - len(self.parameters)
        pearson = float(weights @ ((target - means) ** 2 / means**power))
        return Analysis(
            intercept=float(self.parameters[0]),
            coefficients=dict(zip(self.terms, self.parameters[1:].tolist(), strict=False)),
            unit_errors=dict(zip(self.terms, errors[1:].tolist(), strict=False)),
            deviance=max(0.0, float(family.deviance(target, means, sample_weight=weights))),
            dispersion=pearson / spare if spare > 0 else None,
        )

    def result(self, variance: Callable[[Floats], Floats], dispersion: float | None = None) -> Fit:
        assert self.parameters is not None
        data = self.observations
        leverage = self.means / variance(self.means) * (1 if data.weights is None else data.weights)
        bread = np.linalg.pinv(self._gram(leverage * self.means))
        covariance = bread @ self._gram((leverage * (data.target - self.means)) ** 2) @ bread
        errors = np.sqrt(np.abs(np.diag(covariance)))
        return Fit(
            dict(zip(self.terms, self.parameters[1:].tolist(), strict=False)),
            dict(zip(self.terms, errors[1:].tolist(), strict=False)),
            self.converged,
            dispersion,
        )

    def _gram(self, weights: Floats) -> Floats:
        import tabmat

        gram: Floats = tabmat.DenseMatrix(self.design).sandwich(weights)
        return gram


def _likeliest_dispersion(counts: Floats, means: Floats) -> float:
    """The root of the likelihood's slope in α; the least α allowed, if counts vary no more than Poisson ones."""
    from scipy.optimize import brentq
    from scipy.special import digamma

    distinct, times = np.unique(counts, return_counts=True)

    def slope(log_alpha: float) -> float:
        alpha = np.exp(log_alpha)
        from_counts = times @ (digamma(distinct + 1 / alpha) - digamma(1 / alpha))
        spread = alpha * means
        return float(np.log1p(spread).sum() - from_counts + alpha * ((counts - means) / (1 + spread)).sum())

    # Below 1e-4 the slope is lost in rounding, and the model is a Poisson one for every purpose.
    low, high = np.log(1e-4), np.log(_DISPERSION_RANGE[1])
    if slope(low) <= 0:
        return _DISPERSION_RANGE[0]
    return _DISPERSION_RANGE[1] if slope(high) >= 0 else float(np.exp(brentq(slope, low, high, xtol=1e-6)))
