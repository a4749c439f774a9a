"""The product-limit estimate of survival by layer, from claims with deductibles and policy limits.

Layer i runs from ``edges[i]`` to ``edges[i + 1]``, and the first edge is 0. A claim is at risk in a layer if its policy
covers all of the layer and it reaches the bottom. It survives if it reaches the top too. So a claim is at risk in one
run of layers, and only the two ends of that run are counted: no array of claims by layers is ever built.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from exhibits.methods.arrays import Flags, Floats, Indices, ratio_or

LEAST_COUNT = 1e-6
"""Sums of fractional shares leave noise where nobody is at risk, so a count this small is zero."""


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


def place(edges: Floats, floors: Floats, sizes: Floats, ceilings: Floats) -> Placed:
    """Find each claim's layers. All are from the ground up: the attachment, the size, and the top of the policy."""
    last = np.searchsorted(edges[1:], sizes, side="right")
    first = np.zeros_like(last)
    attached = np.flatnonzero(floors > 0)
    first[attached] = np.searchsorted(edges, floors[attached])
    tops = np.append(edges[1:], np.inf)
    return Placed(first, last, ceilings >= tops[last], sizes - edges[last])


def tally(edges: Floats, claims: Placed, group: Indices, groups: int, weights: Floats | None = None) -> Tally:
    """Count the claims of each group, from 0 to ``groups`` − 1, in each layer.

    >>> edges, floors = np.array([0.0, 10, 20]), np.array([0.0, 0, 0, 10])
    >>> claims = place(edges, floors, sizes=np.array([4.0, 15, 15, 30]), ceilings=np.array([15.0, 15, 30, 30]))
    >>> counts = tally(edges, claims, np.zeros(4, dtype=int), 1)[0]
    >>> counts.at_risk.tolist(), counts.survivors.tolist(), counts.losses.tolist()
    ([3.0, 2.0], [2.0, 1.0], [24.0, 15.0])
    """
    places = len(edges)
    spare = groups * places  # takes the claims that a count leaves out, which is quicker than picking the others

    def count(cells: Indices, amounts: Floats | None) -> Floats:
        return np.bincount(cells, amounts, spare + 1)[:spare].reshape(groups, places)[:, :-1].astype(np.float64)

    seen = claims.first <= claims.last
    starts = group * places
    stops = np.where(seen, starts + claims.last, spare)
    entered = count(np.where(seen, starts + claims.first, spare), weights)
    survivors = np.cumsum(entered - count(stops, weights), axis=1)
    endings = np.where(claims.ends, stops, spare)
    excess = count(endings, claims.excess if weights is None else claims.excess * weights)
    return Tally(survivors + count(endings, weights), survivors, survivors * np.diff(edges) + excess)
