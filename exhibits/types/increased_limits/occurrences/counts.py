"""The one reduction of the occurrences: trended, counted by layer and by year, and shared out among the tables."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from exhibits.inputs.table import Table
from exhibits.methods.severity.allocation import posterior_shares
from exhibits.methods.severity.payment_lags import LAG_GROUPS
from exhibits.methods.severity.product_limit import Layers, Placed, Tally
from exhibits.methods.support.arrays import Flags, Floats, Indices
from exhibits.types.increased_limits.occurrences.records import Block, Survey, blocks
from exhibits.types.increased_limits.schema import LAST_YEAR, SCOPES


@dataclass(frozen=True)
class ByPolicyLimit:
    limits: Floats
    """The distinct policy limits."""
    amounts: Floats
    """By table and policy limit."""


@dataclass(frozen=True)
class Weighing:
    """Which occurrences give the loss weights, and how much of each counts."""

    first_year: int
    basic_limit: float


@dataclass(frozen=True)
class Experience:
    """Counts of the records in use. The first axis is the table, and the second the state and then the other states."""

    layers: Tally
    """Further by lag group and layer."""
    paid: Floats
    """Occurrences without an attachment, further by accident year and payment year, each from the first in use."""
    known: Floats
    allocated: Floats
    """The shares of the occurrences of unknown table."""
    over_limit: int
    recent: ByPolicyLimit
    """The state's occurrences without an attachment in the years of the average severity."""
    basic_losses: ByPolicyLimit
    """The losses behind the loss weights; none without a `Weighing`."""


@dataclass(frozen=True)
class _Claims:
    """Records as they are counted."""

    placed: Placed
    scope: Indices
    group: Indices
    censored: Flags
    year_cell: Indices
    """The place of its two years in their grid; one past the grid if it has an attachment."""
    recent: Flags
    limit: Floats
    basic_loss: Floats
    """What it adds to the loss weights."""

    def take(self, rows: Indices) -> _Claims:
        columns = self.scope[rows], self.group[rows], self.censored[rows], self.year_cell[rows]
        return _Claims(self.placed.take(rows), *columns, self.recent[rows], self.limit[rows], self.basic_loss[rows])


class _SumsByPolicyLimit:
    """Amounts that are gathered a block at a time, and summed by table and policy limit at the end."""

    def __init__(self) -> None:
        self._blocks: list[tuple[Indices, Floats, Floats]] = []

    def add(self, table: Indices, limit: Floats, amounts: Floats | Flags, shares: Floats | None) -> None:
        rows = np.flatnonzero(amounts)
        own = amounts[rows].astype(np.float64)
        self._blocks.append((table[rows], limit[rows], own if shares is None else own * shares[rows]))

    def summed(self, tables: int) -> ByPolicyLimit:
        """The spare table, which follows the others, is left off."""
        table, limits, amounts = (np.concatenate(column) for column in zip(*self._blocks, strict=True))
        position, distinct = pd.factorize(limits)
        shape = (tables + 1, len(distinct))
        sums = np.bincount(table * len(distinct) + position, amounts, shape[0] * shape[1]).reshape(shape)
        return ByPolicyLimit(np.asarray(distinct), sums[:-1].astype(np.float64))


class _Counter:
    """Running counts, by table and scope."""

    def __init__(self, tables: int, layers: Layers, year_cells: int) -> None:
        self.layers, self.parts, self.year_cells = layers, tables * len(SCOPES), year_cells + 1
        self.tally = Tally(*np.zeros((3, self.parts * LAG_GROUPS, len(layers.edges) - 1)))
        self.claims, self.paid = np.zeros(self.parts * LAG_GROUPS), np.zeros(self.parts * self.year_cells)
        self.recent, self.basic_losses = _SumsByPolicyLimit(), _SumsByPolicyLimit()

    def add(self, claims: _Claims, table: Indices, shares: Floats | None = None) -> None:
        part = table * len(SCOPES) + claims.scope
        cell = part * LAG_GROUPS + claims.group
        self.tally += self.layers.tally(claims.placed, cell, len(self.claims), shares)
        self.claims += np.bincount(cell, shares, len(self.claims))
        self.paid += np.bincount(part * self.year_cells + claims.year_cell, shares, len(self.paid))
        self.recent.add(table, claims.limit, claims.recent, shares)
        self.basic_losses.add(table, claims.limit, claims.basic_loss, shares)

    def by_lag_group(self) -> tuple[Tally, Floats]:
        """The tally and the number of claims so far, by table, scope and lag group. The last table is left off."""
        shape = (self.parts // len(SCOPES), len(SCOPES), LAG_GROUPS)
        return self.tally.reshaped(*shape)[:-1], self.claims.reshape(shape)[:-1].copy()


def count_occurrences(
    table: Table,
    segments: Sequence[str],
    found: Survey,
    trend_factors: Mapping[int, float],
    bounds: Sequence[int],
    allocation_k: float,
    weighing: Weighing | None,
) -> Experience:
    """Occurrences of unknown table first fall into a spare last table, and are counted again once they have shares."""
    layers, tables = Layers(bounds), len(segments)
    factor_of = np.ones(LAST_YEAR + 1)
    factor_of[list(trend_factors)] = list(trend_factors.values())
    years = _span(found.accident_years), _span(found.payment_years)
    counter = _Counter(tables + 1, layers, years[0] * years[1])
    over_limit, unknown = 0, []
    for block in blocks(table.frame, segments, found):
        claims = _prepare(block, found, layers, factor_of.take(block.accident_year), weighing)
        counter.add(claims, block.segment)
        unknown.append(claims.take(np.flatnonzero(block.segment == tables)))
        over_limit += int(np.count_nonzero(block.indemnity > block.limit))
    known_tally, known = counter.by_lag_group()
    shares = posterior_shares(known_tally.summed(1), known.sum(1), allocation_k)
    for claims in unknown:
        for position, share in enumerate(shares[:, claims.group, claims.censored.astype(np.intp), claims.placed.last]):
            counter.add(claims, np.full(len(share), position), share)
    tally, in_all = counter.by_lag_group()
    paid = counter.paid.reshape(tables + 1, len(SCOPES), -1)[:-1, :, :-1].reshape(tables, len(SCOPES), *years)
    allocated = (in_all - known).sum(2)
    recent, basic_losses = counter.recent.summed(tables), counter.basic_losses.summed(tables)
    return Experience(tally.denoised(), paid, known.sum(2), allocated, over_limit, recent, basic_losses)


def _prepare(block: Block, found: Survey, layers: Layers, factor: Floats, weighing: Weighing | None) -> _Claims:
    """Trend each record's attachment, size and limit alike, and find its layers and its cells."""
    sizes = (np.minimum(block.indemnity, block.limit) + block.attachment) * factor
    placed = layers.place(block.attachment * factor, sizes, (block.limit + block.attachment) * factor)
    group = np.minimum(block.payment_year - block.accident_year, LAG_GROUPS - 1)
    primary, width = block.attachment == 0, _span(found.payment_years)
    year_cell = (block.accident_year - found.accident_years[0]) * width + (block.payment_year - found.payment_years[0])
    year_cell[~primary] = _span(found.accident_years) * width
    # Average severity rests on the three accident years before the latest.
    since, latest = found.accident_years[-4:][0], found.accident_years[-1]
    recent = primary & (block.scope == 0) & (block.accident_year >= since) & (block.accident_year < latest)
    basic_loss = np.zeros(len(recent))
    if weighing is not None:
        weighed = primary & (block.scope == 0) & (block.accident_year >= weighing.first_year)
        basic_loss = weighed * np.minimum(block.indemnity, block.limit).clip(max=weighing.basic_limit)
    censored = block.indemnity >= block.limit
    return _Claims(placed, block.scope, group, censored, year_cell, recent, block.limit, basic_loss)


def _span(years: Sequence[int]) -> int:
    return years[-1] - years[0] + 1
