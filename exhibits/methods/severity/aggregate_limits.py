"""The share of a policy's expected losses that lies within its aggregate limit, by the fast Fourier transform."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from exhibits.methods.severity.mixed_exponential import Curve
from exhibits.methods.support.arrays import Floats

_STEPS = 2048
_LENGTH = 4 * _STEPS
_TILT = 20  # damps by e^−20 the totals that wrap around the end of the transform


@dataclass(frozen=True)
class Counts:
    """A policy's number of claims: a mixture of negative binomials, with weights that add up to 1."""

    weights: Floats
    shapes: Floats
    means: Floats

    @property
    def mean(self) -> float:
        return float(self.weights @ self.means)


@np.errstate(all="ignore")  # absurd counts overflow to NaN, which becomes a blank figure
def aggregate_ratios(counts: Counts, severity: Curve, limits: Sequence[tuple[int, int]]) -> list[float]:
    """E[min(T, aggregate)] / E[T] for each pair of occurrence and aggregate limit, T being the limited claims' sum.

    A geometric number of exponential claims adds up to an exponential: here e^(−1/2) of it lies above 1,000.

    >>> one = np.ones(1)
    >>> [ratio] = aggregate_ratios(Counts(one, one, one), Curve(1000 * one, one), [(10**6, 1000)])
    >>> round(1 - ratio, 6)
    0.606531
    """
    tilt = np.exp(-_TILT * np.arange(_STEPS) / _LENGTH)
    ratios = []
    for occurrence, aggregate in limits:
        step = aggregate / _STEPS
        claim = np.fft.rfft(_masses_less_one(severity, occurrence, step) * tilt, _LENGTH)
        total = np.fft.irfft(_generating_function_less_one(counts, claim), _LENGTH)[:_STEPS] / tilt
        within = -step * float(np.cumsum(total).sum())
        expected = counts.mean * float(severity.limited_means(np.array([float(occurrence)]))[0])
        ratios.append(float(np.minimum(1, np.divide(within, expected))))
    return ratios


def _masses_less_one(severity: Curve, limit: float, step: float) -> Floats:
    """A limited claim on a grid, with its mean kept, less 1 at zero: the transform is then z − 1, to full precision."""
    points = np.minimum(np.arange(_STEPS + 1) * step, limit)
    survival = np.zeros(_STEPS)
    used = int(np.count_nonzero(points[:-1] < limit))
    survival[:used] = severity.layer_means(points[:used], points[1 : used + 1]) / step
    return -np.diff(survival, prepend=0)


def _generating_function_less_one(counts: Counts, z_less_one: NDArray[np.complex128]) -> NDArray[np.complex128]:
    """Σ weight × ((1 + (1 − z) × mean / shape)^−shape − 1).

    Most policies expect a tiny fraction of a claim, so the power is taken by ``log1p`` and ``expm1``. That is done
    in real parts, since NumPy's complex ``log1p`` loses small arguments.
    """
    scales, shapes = (counts.means / counts.shapes)[:, None], counts.shapes[:, None]
    real, imaginary = -scales * z_less_one.real, -scales * z_less_one.imag
    growth = np.expm1(-shapes / 2 * np.log1p(real * (2 + real) + imaginary**2))
    # With t the tangent of half the angle, the sine is 2t / (1 + t²) and the cosine less 1 is −t times that.
    tangent = np.tan(-shapes / 2 * np.arctan2(imaginary, 1 + real))
    height = (1 + growth) * 2 * tangent / (1 + tangent**2)
    result: NDArray[np.complex128] = counts.weights @ (growth - tangent * height) + 1j * (counts.weights @ height)
    return result
