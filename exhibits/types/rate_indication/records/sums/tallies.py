"""The rows behind each line of the reconciliation, and their counts and amounts."""

import datetime as dt
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from exhibits.methods.support.arrays import Flags, Floats
from exhibits.methods.support.records import numbers
from exhibits.types.rate_indication.records.inputs import INCREMENTAL
from exhibits.types.rate_indication.records.reading.claims import ClaimExtract
from exhibits.types.rate_indication.records.reading.clock import day_of
from exhibits.types.rate_indication.records.reading.matching import OUTCOMES
from exhibits.types.rate_indication.records.reading.policies import PolicyExtract, RatedPolicies

_ROWS_NAMED = 5


@dataclass(frozen=True)
class Tally:
    count: int
    amount: float | None
    first_rows: list[int]
    """As the uploaded file numbers them."""


@dataclass(frozen=True)
class Found:
    """Some rows of an extract. What is counted may be the terms or claims that they make up."""

    frame: pd.DataFrame
    chosen: Flags
    count: int
    amount: float | None
    added: dict[str, Floats] = field(default_factory=dict)
    """Further columns for the listing, with an item for each row of ``frame``."""

    def tally(self) -> Tally:
        first = np.flatnonzero(self.chosen)[:_ROWS_NAMED]
        return Tally(self.count, self.amount, self.frame.index[first].tolist())

    def listing(self) -> pd.DataFrame:
        """The rows, in the columns that the file fills."""
        filled = self.frame.dropna(axis="columns", how="all")
        return filled.assign(**self.added)[self.chosen]


def find_policy_rows(rated: RatedPolicies, last_change: dt.date | None) -> dict[str, Found]:
    extract = rated.extract
    has_premium = extract.rows.premium is not None
    chosen = {
        "policy-rows": (extract.frame, np.ones(len(extract.frame), bool)),
        "later-policy-rows": (extract.frame, extract.is_later),
        "repeated-policy-rows": (extract.started, _repeated(extract)),
    }
    found = {}
    for name, (frame, flags) in chosen.items():
        premium = float(np.nansum(numbers(frame, "premium")[flags])) if has_premium else None
        found[name] = Found(frame, flags, int(flags.sum()), premium)
    return found | _rerated(rated, last_change)


def _repeated(extract: PolicyExtract) -> Flags:
    count = len(extract.started)
    term = extract.rows.term[:count]
    # Only a term of several rows can have a repeat, and it has a policy.
    shares_term = np.flatnonzero(np.bincount(term)[term] > 1)
    repeated = np.zeros(count, bool)
    repeated[shares_term] = extract.started.iloc[shares_term].duplicated().to_numpy()
    return repeated


def _rerated(rated: RatedPolicies, last_change: dt.date | None) -> dict[str, Found]:
    """The terms that were written at today's rates, which the manual should reproduce."""
    rows, frame, current = rated.extract.rows, rated.extract.started, rated.current_premium
    if rated.tariff is None or rows.premium is None or current is None:
        return {}
    charged = np.bincount(rows.term, rows.premium).astype(np.float64)
    by_manual = np.bincount(rows.term, current).astype(np.float64)
    rerated = np.ones(len(charged), bool) if last_change is None else rows.terms.effective >= day_of(last_change)
    difference = by_manual - charged
    misrated = rerated & (np.abs(difference) > np.maximum(1, 0.01 * np.abs(charged)) + 1e-9)
    term = rows.term[: len(frame)]
    added = {"term_premium": charged[term].round(2), "term_current_premium": by_manual[term].round(2)}
    return {
        "rerated-terms": Found(frame, rerated[term], int(rerated.sum()), float(charged[rerated].sum())),
        "misrated-terms": Found(frame, misrated[term], int(misrated.sum()), float(difference[misrated].sum()), added),
    }


def find_claim_rows(extract: ClaimExtract) -> dict[str, Found]:
    frame, histories = extract.frame, extract.histories
    chosen = {"claims": np.ones(len(extract.claims), bool)}
    for number, name in enumerate(OUTCOMES):
        chosen[name] = extract.matches.outcome == number
    found = {"later-claim-rows": Found(frame, extract.is_later, int(extract.is_later.sum()), None)}
    for name, claims in chosen.items():
        flags = np.zeros(len(frame), bool)
        flags[histories.source] = claims[histories.claim]
        found[name] = Found(frame, flags, int(claims.sum()), float(extract.reported[claims].sum()))
    return found


def tally_policies(rated: RatedPolicies, last_change: dt.date | None) -> dict[str, Tally]:
    return {name: found.tally() for name, found in find_policy_rows(rated, last_change).items()}


def tally_claims(extract: ClaimExtract) -> dict[str, Tally]:
    return {name: found.tally() for name, found in find_claim_rows(extract).items()}


def tally_doubtful_payments(extract: ClaimExtract) -> tuple[Tally, int]:
    """The rows that look like the other meaning of ``paid_amounts``, and how many follow another of their claim."""
    histories = extract.histories
    paid = np.nan_to_num(numbers(extract.frame, "paid")[histories.source])
    follows, before, now = ~histories.is_last[:-1], paid[:-1], paid[1:]
    is_odd = (now == before) & (now > 0) if extract.paid_amounts == INCREMENTAL else now < before
    flags = np.zeros(len(extract.frame), bool)
    flags[histories.source[1:]] = follows & is_odd
    found = Found(extract.frame, flags, int(flags.sum()), float(now[follows & is_odd].sum()))
    return found.tally(), int(follows.sum())
