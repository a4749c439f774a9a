"""Joining each claim to the cover that was in force on the day of its accident."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from exhibits.methods.support.arrays import Indices
from exhibits.methods.support.records import NOT_AMONG, combinations, recoded
from exhibits.types.rate_indication.records.reading.clock import days_in
from exhibits.types.rate_indication.records.reading.covers import group_covers
from exhibits.types.rate_indication.records.reading.policies import PolicyExtract

OUTCOMES = ("matched", "catastrophe", "no-policy", "not-in-force", "ambiguous")
MATCHED, CATASTROPHE, NO_POLICY, NOT_IN_FORCE, AMBIGUOUS = range(len(OUTCOMES))
_MOST_PAIRS = 1_000_000  # at a time: each claim of a large fleet meets each of its thousands of rows


class Matches(NamedTuple):
    outcome: Indices
    row: Indices
    """For a matched claim, the latest row that gives its cover; otherwise -1."""


def match(extract: PolicyExtract, claims: pd.DataFrame) -> Matches:
    rows = extract.rows
    policy = recoded(claims["policy"], extract.started["policy"])
    risk = recoded(claims["risk"], extract.started["risk"])
    accident = days_in(claims, "accident_date")

    # Only the rows of policies that have a claim are sorted.
    candidates = np.flatnonzero(np.isin(extract.policy, policy[policy >= 0]))
    candidates = candidates[np.argsort(extract.policy[candidates], kind="stable")]
    in_order = extract.policy[candidates]
    first = np.searchsorted(in_order, policy, side="left")
    counts = np.searchsorted(in_order, policy, side="right") - first

    found, matched_row = np.zeros(len(claims), np.intp), np.full(len(claims), -1)
    for claim, place in _pairs(first, counts):
        row = candidates[place]
        names_risk = (risk[claim] >= 0) | (risk[claim] == NOT_AMONG)
        other_risk = names_risk & (extract.risk[row] >= 0) & (extract.risk[row] != risk[claim])
        covering = (rows.start[row] <= accident[claim]) & (accident[claim] < rows.end[row]) & ~other_risk
        claim, row = claim[covering], row[covering]
        covers = group_covers(rows, row, combinations(claim, pd.factorize(extract.cover[row])[0]))
        covered = covers.pick(claim)
        np.add.at(found, covered, 1)
        matched_row[covered] = covers.latest_rows()
    outcome = np.select([counts == 0, found == 0, found > 1], [NO_POLICY, NOT_IN_FORCE, AMBIGUOUS], MATCHED)
    return Matches(outcome, np.where(outcome == MATCHED, matched_row, -1))


def _pairs(first: Indices, counts: Indices) -> Iterator[tuple[Indices, Indices]]:
    """Each claim beside each of its ``counts`` places from ``first`` on, in batches of whole claims."""
    batch = np.cumsum(counts) // _MOST_PAIRS
    for claims in np.split(np.arange(len(counts)), np.flatnonzero(np.diff(batch)) + 1):
        own = counts[claims]
        claim = np.repeat(claims, own)
        nth = np.arange(len(claim)) - np.repeat(np.cumsum(own) - own, own)
        yield claim, first[claim] + nth
