"""The mixed exponential distribution of claim sizes: its survival function and limited moments, and its fit."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from exhibits.figures import functions as fn
from exhibits.figures.formula import Expr, Operand
from exhibits.figures.rounding import cut, round_half_up
from exhibits.methods.support.arrays import Floats, values_of

LEAST_MEAN = 10
GREATEST_MEAN = 1e12
"""Above this, rounding error in a component's limited second moment would reach the risk load."""
_CANDIDATES_PER_DECADE = 40
_PULL_TO_ONE = 1e3  # on the sum of the weights, against relative errors of survival that count 1 each


@dataclass(frozen=True)
class Mixture:
    """Exponential components, with weights that add up to 1.

    >>> from exhibits.figures.formula import Constant
    >>> single = Mixture([Constant(1000)], [Constant(1)])
    >>> [round(each(1000).value, 3) for each in (single.survival, single.limited_mean, single.second_moment)]
    [0.368, 632.121, 528482.235]
    """

    means: Sequence[Expr]
    weights: Sequence[Expr]

    def survival(self, size: Operand) -> Expr:
        """Σ weight × e^(−size / mean): the chance of a larger claim."""
        return fn.total(weight * fn.exp(-size / mean) for mean, weight in self._components())

    def limited_mean(self, limit: Operand) -> Expr:
        """Σ weight × mean × (1 − e^(−limit / mean)): the limited average severity."""
        return fn.total(weight * mean * (1 - fn.exp(-limit / mean)) for mean, weight in self._components())

    def second_moment(self, limit: Operand) -> Expr:
        """2 × Σ weight × mean² × (1 − (1 + limit / mean) × e^(−limit / mean)): the mean square of a limited claim."""
        return 2 * fn.total(
            weight * mean**2 * (1 - (1 + limit / mean) * fn.exp(-limit / mean)) for mean, weight in self._components()
        )

    def _components(self) -> list[tuple[Expr, Expr]]:
        return list(zip(self.means, self.weights, strict=True))

    @property
    def parameters(self) -> tuple[Expr, ...]:
        """The inputs of a solved figure that reads the distribution."""
        return (*self.means, *self.weights)

    def curve(self) -> "Curve":
        return Curve(values_of(self.means), values_of(self.weights))


@dataclass(frozen=True)
class Curve:
    """A mixture as plain numbers, for work on more points than could be figures."""

    means: Floats
    weights: Floats

    def layer_means(self, bottoms: Floats, tops: Floats) -> Floats:
        """The expected part of a claim that lies between each bottom and its top."""
        means = self.means[:, None]
        reached = np.exp(-bottoms / means)
        parts: Floats = (self.weights * self.means) @ (reached * -np.expm1((bottoms - tops) / means))
        return parts

    def limited_means(self, limits: Floats) -> Floats:
        return self.layer_means(np.zeros_like(limits), limits)


def fit_mixture(sizes: Floats, survival: Floats, max_mean: float) -> list[tuple[float, float]]:
    """The mean and weight of each component, by rising mean, that best give a positive empirical survival function.

    Non-negative least squares on relative errors weighs a fine grid of candidate means. It settles on a few runs of
    neighbors, and each run becomes one component. There are none if it finds no answer.
    """
    from scipy.optimize import nnls

    steps = math.floor(cut(_CANDIDATES_PER_DECADE * math.log10(max_mean / LEAST_MEAN)))
    candidates = max_mean * 10.0 ** (-np.arange(steps + 1) / _CANDIDATES_PER_DECADE)
    with np.errstate(all="ignore"):
        ratios = np.exp(-sizes[:, None] / candidates) / survival[:, None]
        design = np.vstack([ratios, np.full(len(candidates), _PULL_TO_ONE)])
        lengths = np.hypot.reduce(design, axis=0)
    if not np.isfinite(lengths).all():
        return []
    try:
        scaled, _ = nnls(design / lengths, np.append(np.ones(len(sizes)), _PULL_TO_ONE), maxiter=200 * len(candidates))
    except RuntimeError:
        return []
    return _merge_neighbors(candidates[::-1], (scaled / lengths)[::-1])


def _merge_neighbors(candidates: Floats, weights: Floats) -> list[tuple[float, float]]:
    """Means in whole dollars and weights to six decimals, the largest of which makes their sum exactly 1."""
    used = np.flatnonzero(weights > 0)
    if not len(used):
        return []
    runs = np.split(used, np.flatnonzero(np.diff(used) > 1) + 1)
    means = [round_half_up(math.exp(np.average(np.log(candidates[run]), weights=weights[run]))) for run in runs]
    shares = [round_half_up(float(weights[run].sum() / weights.sum()), 6) for run in runs]
    largest = shares.index(max(shares))
    shares[largest] = round_half_up(shares[largest] + 1 - math.fsum(shares), 6)
    return [(mean, share) for mean, share in zip(means, shares, strict=True) if share > 0]
