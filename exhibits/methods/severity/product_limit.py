"""The product-limit estimate of survival by layer, from claims with deductibles and policy limits.

Layer i runs from ``edges[i]`` to ``edges[i + 1]``, and the first edge is 0. A claim is at risk in a layer if its policy
covers all of the layer and it reaches the bottom. It survives if it reaches the top too. So a claim is at risk in one
run of layers, and only the two ends of that run are counted: no array of claims by layers is ever built.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from exhibits.methods.support.arrays import Flags, Floats, Indices, ratio_or

LEAST_COUNT = 1e-6
"""Sums of fractional shares leave noise where nobody is at risk, so a count this small is zero."""
_BAND_SHIFT = 47  # leaves five bits of the fraction: 32 bands to each doubling
_GREATEST = 1e300


@dataclass(frozen=True)
class Placed:
    """Where each claim stands among the layers."""

    first: Indices
    """The lowest layer that lies wholly above its attachment."""
    last: Indices
    """The layer that its size lies in; one past the top layer if it lies beyond them all."""
    ends: Flags
    """Whether its policy covers all of that layer, so that it is seen to end there."""
    excess: Floats
    """How far into that layer it reaches."""

    def take(self, rows: Indices) -> Placed:
        return Placed(self.first[rows], self.last[rows], self.ends[rows], self.excess[rows])


@dataclass(frozen=True)
class Tally:
    """Counts by layer, which is the last axis."""

    at_risk: Floats
    survivors: Floats
    losses: Floats
    """The dollars that those at risk put into the layer."""

    def __add__(self, other: Tally) -> Tally:
        return Tally(self.at_risk + other.at_risk, self.survivors + other.survivors, self.losses + other.losses)

    def __getitem__(self, index: int | slice | tuple[int | slice, ...]) -> Tally:
        return Tally(self.at_risk[index], self.survivors[index], self.losses[index])

    def summed(self, axis: int | tuple[int, ...]) -> Tally:
        return Tally(self.at_risk.sum(axis), self.survivors.sum(axis), self.losses.sum(axis))

    def reshaped(self, *groups: int) -> Tally:
        shape = (*groups, self.at_risk.shape[-1])
        return Tally(self.at_risk.reshape(shape), self.survivors.reshape(shape), self.losses.reshape(shape))

    def denoised(self) -> Tally:
        at_risk = without_noise(self.at_risk)
        return Tally(at_risk, np.minimum(without_noise(self.survivors), at_risk), np.where(at_risk, self.losses, 0))

    def estimate(self, fallback: Estimate | None = None) -> Estimate:
        """Where nobody is at risk, a layer takes the figures of ``fallback``, or 0."""
        return Estimate(
            ratio_or(self.survivors, self.at_risk, 0 if fallback is None else fallback.csp),
            ratio_or(self.losses, self.at_risk, 0 if fallback is None else fallback.cost),
        )


@dataclass(frozen=True)
class Estimate:
    csp: Floats
    """Conditional survival probability: that a claim which reaches a layer passes through it."""
    cost: Floats
    """The mean loss in a layer of a claim that reaches it."""


def without_noise(counts: Floats) -> Floats:
    return np.where(counts > LEAST_COUNT, counts, 0)


def survival_at_edges(csp: Floats) -> Floats:
    """1 at the first edge, then the running product of the layers' conditional probabilities."""
    return np.concatenate([np.ones_like(csp[..., :1]), np.cumprod(csp, axis=-1)], axis=-1)


class Layers:
    """The layers beneath rising, positive bounds."""

    def __init__(self, bounds: Sequence[float]) -> None:
        self.edges = np.array([0.0, *bounds])
        self._tops = np.append(self.edges[1:], np.inf)
        # The leading bits of a double name a narrow band of sizes. Looking up the band's lowest layer and stepping on
        # from there is exact, and several times as fast as a binary search for each claim.
        starts = (np.arange(_band(np.array([np.inf]))[0] + 1) << _BAND_SHIFT).view(np.float64)
        self._lowest = np.searchsorted(self.edges[1:], starts, side="right")
        self._most_in_a_band = int(np.diff(self._lowest).max())

    def place(self, floors: Floats, sizes: Floats, ceilings: Floats) -> Placed:
        """Find each claim's layers from its attachment, its size and the top of its policy, all from the ground up."""
        sizes = np.clip(sizes, 0, _GREATEST)
        last = self._lowest.take(_band(sizes))
        for _ in range(self._most_in_a_band):
            last += sizes >= self._tops.take(last)
        first = np.zeros_like(last)
        attached = np.flatnonzero(floors > 0)
        first[attached] = np.searchsorted(self.edges, floors[attached])
        return Placed(
            first, last, np.minimum(ceilings, _GREATEST) >= self._tops.take(last), sizes - self.edges.take(last)
        )

    def tally(self, claims: Placed, group: Indices, groups: int, weights: Floats | None = None) -> Tally:
        """Count the claims of each group, from 0 to ``groups`` − 1, in each layer.

        >>> layers, floors = Layers([10, 20]), np.array([0.0, 0, 0, 10])
        >>> claims = layers.place(floors, sizes=np.array([4.0, 15, 15, 30]), ceilings=np.array([15.0, 15, 30, 30]))
        >>> counts = layers.tally(claims, np.zeros(4, dtype=int), 1)[0]
        >>> counts.at_risk.tolist(), counts.survivors.tolist(), counts.losses.tolist()
        ([3.0, 2.0], [2.0, 1.0], [24.0, 15.0])
        """
        places = len(self.edges)

        def count(cells: Indices, amounts: Floats | None, kinds: int) -> Floats:
            totals = np.bincount(cells, amounts, groups * places * kinds).astype(np.float64)
            return totals.reshape(groups, places, kinds)[:, :-1]

        # A claim that stops below its first whole layer enters and leaves at once, and so counts nowhere.
        starts = group * places
        entered = count(starts + np.minimum(claims.first, claims.last), weights, 1)
        stops = 2 * (starts + claims.last) + (claims.ends & (claims.first <= claims.last))
        stopped = count(stops, weights, 2)
        excess = count(stops, claims.excess if weights is None else claims.excess * weights, 2)[..., 1]
        survivors = np.cumsum(entered[..., 0] - stopped[..., 0] - stopped[..., 1], axis=1)
        return Tally(survivors + stopped[..., 1], survivors, survivors * np.diff(self.edges) + excess)


def _band(sizes: Floats) -> NDArray[np.int64]:
    return sizes.view(np.int64) >> _BAND_SHIFT
