"""Covers: the rows of one term, risk and set of levels that cover a day, taken together."""

import datetime as dt
from dataclasses import dataclass

import numpy as np
import pandas as pd

from exhibits.methods.support.arrays import Flags, Floats, Indices
from exhibits.types.rate_indication.records.reading.clock import day_of
from exhibits.types.rate_indication.records.reading.policies import PolicyExtract, PolicyRows

_MARGIN = 0.05
"""What a cover's rows must leave of the largest of them. It absorbs the rounding of a returned amount."""


@dataclass(frozen=True)
class Covers:
    """Some rows, grouped into covers. What the methods return has one item for each cover in force."""

    rows: PolicyRows
    members: Indices
    cover: Indices
    """For each member, its cover, counted from 0."""
    to_full_term: Floats
    """For each member."""
    in_force: Flags
    """For each cover."""

    def full_term(self, amounts: Floats) -> Floats:
        sums = np.bincount(self.cover, amounts[self.members] * self.to_full_term, len(self.in_force))
        return sums[self.in_force].astype(np.float64)

    def yearly(self, amounts: Floats) -> Floats:
        return self.full_term(amounts) / self.rows.terms.years[self.rows.term[self.pick(self.members)]]

    def pick(self, shared: Indices) -> Indices:
        """Given a value for each member, that of any one member of each cover."""
        picked = np.zeros(len(self.in_force), np.intp)
        picked[self.cover] = shared
        return picked[self.in_force]

    def latest_rows(self) -> Indices:
        """The row that adds cover and starts last; of two that start together, the later in the file."""
        adds = self.rows.size[self.members] > 0
        members, count = self.members[adds], len(self.rows.start)
        start = self.rows.start[members]
        latest = np.zeros(len(self.in_force), np.int64)
        np.maximum.at(latest, self.cover[adds], (start - start.min(initial=0)) * count + members)
        return latest[self.in_force] % count


def group_covers(rows: PolicyRows, members: Indices, keys: Indices, shares: Floats | float = 1) -> Covers:
    """Members with one key make a cover. ``shares`` is how much of each counts."""
    cover, distinct = pd.factorize(keys)
    to_full_term = rows.to_full_term[members] * shares
    sizes = rows.size[members] * to_full_term
    largest = np.zeros(len(distinct))
    np.maximum.at(largest, cover, np.abs(sizes))
    in_force = np.bincount(cover, sizes, len(distinct)) > _MARGIN * largest
    return Covers(rows, members, cover, to_full_term, in_force)


def covers_on(extract: PolicyExtract, date: dt.date) -> Covers:
    rows, day = extract.rows, day_of(date)
    shares = ((rows.start <= day) & (day < rows.end)).astype(np.float64)
    shares[rows.spans.blocks] = rows.spans.blocks_in_force(extract.clock.start_of(date))
    members = np.flatnonzero(shares > 1e-12)
    return group_covers(rows, members, extract.cover[members], shares[members])
