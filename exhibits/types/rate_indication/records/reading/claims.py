"""A segment's claim records as histories, and the outcome of each claim."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from exhibits.figures.findings import InputError
from exhibits.inputs.table import Table
from exhibits.methods.development.transactions import Valuation
from exhibits.methods.support.arrays import Flags, Floats, Indices
from exhibits.methods.support.records import codes_of, is_among, numbers, refuse_first, rows_of_segment
from exhibits.types.rate_indication.records.inputs import CUMULATIVE, INCREMENTAL
from exhibits.types.rate_indication.records.reading.clock import NO_DAY, day_of, days_in, years_of
from exhibits.types.rate_indication.records.reading.matching import CATASTROPHE, MATCHED, NO_POLICY, Matches, match
from exhibits.types.rate_indication.records.reading.policies import PolicyExtract

_NOT_A_CATASTROPHE = ("0", "0.0", "n", "no", "false")
_DIGITS = 6  # payments and recoveries that cancel must leave exactly 0, or the claim would count


@dataclass(frozen=True)
class Histories:
    """The rows up to the evaluation date, claim by claim and in the order of their valuations."""

    source: Indices
    """Each row's position in `ClaimExtract.frame`."""
    claim: Indices
    """Counted from 0."""
    valued: Indices
    is_last: Flags
    paid: Floats
    """To date, with ALAE and net of recoveries."""
    reported: Floats
    alae: Floats

    def standing_on(self, day: int) -> Flags:
        """The row that each claim stands as on a day, if it has one by then."""
        return (self.valued <= day) & (self.is_last | (np.roll(self.valued, -1) > day))


@dataclass(frozen=True)
class ClaimExtract:
    """What the claims follow from. Like `PolicyExtract`, it is read only when a reduction is not cached."""

    table: Table
    segment: str
    valuation: Valuation
    paid_amounts: str | None
    policies: PolicyExtract | None
    by_policy_year: bool

    @cached_property
    def frame(self) -> pd.DataFrame:
        return rows_of_segment(self.table, self.segment)

    @cached_property
    def is_later(self) -> Flags:
        """For each row of `frame`, whether either of its dates is after the evaluation."""
        latest = np.maximum(days_in(self.frame, "accident_date"), days_in(self.frame, "valuation_date"))
        return latest > day_of(self.valuation.evaluation_date)

    @cached_property
    def histories(self) -> Histories:
        return _read_histories(self)

    @cached_property
    def claims(self) -> pd.DataFrame:
        """Each claim's last row, which gives its dates, policy and flags."""
        return self.frame.iloc[self.histories.source[self.histories.is_last]]

    @property
    def reported(self) -> Floats:
        """Of each claim, at the evaluation."""
        return self.histories.reported[self.histories.is_last]

    @cached_property
    def matches(self) -> Matches:
        claims = self.claims
        if self.policies is None:
            outcome, row = np.full(len(claims), NO_POLICY), np.full(len(claims), -1)
        else:
            outcome, row = match(self.policies, claims)
        flags = claims["catastrophe"]
        is_catastrophe = flags.notna().to_numpy() & ~is_among(flags, *_NOT_A_CATASTROPHE)
        return Matches(np.where(is_catastrophe, CATASTROPHE, outcome), np.where(is_catastrophe, -1, row))

    @property
    def is_matched(self) -> Flags:
        matched: Flags = self.matches.outcome == MATCHED
        return matched

    @property
    def is_used(self) -> Flags:
        used: Flags = self.is_matched if self.by_policy_year else self.matches.outcome != CATASTROPHE
        return used

    @cached_property
    def year(self) -> Indices:
        """Of each claim that is used: its accident year, or its term's year."""
        if self.by_policy_year and self.policies is not None:
            rows = self.policies.rows
            return rows.terms.year[rows.term[self.matches.row]]
        return years_of(self.valuation, days_in(self.claims, "accident_date"))


def _read_histories(extract: ClaimExtract) -> Histories:
    frame = extract.frame
    valued = days_in(frame, "valuation_date")
    early = (valued != NO_DAY) & (valued < days_in(frame, "accident_date"))
    remedy = "Correct the dates; the two columns may be swapped."
    refuse_first(extract.table, frame, early, "valuation_date", "is before the accident date", remedy)
    valued = np.where(valued == NO_DAY, day_of(extract.valuation.evaluation_date), valued)

    number = codes_of(frame, "claim")
    number = np.where(number < 0, number.max() + 1 + np.arange(len(number)), number)
    kept = np.flatnonzero(~extract.is_later)
    claim = pd.factorize(number[kept])[0]
    order = np.lexsort((valued[kept], claim))
    source, claim = kept[order], claim[order]
    valued = valued[source]
    is_last = np.diff(claim, append=-1) != 0
    _check_several_rows(extract, source, valued, is_last)

    amounts = pd.DataFrame()
    for column in ("paid", "alae", "recoveries"):
        amounts[column] = np.nan_to_num(numbers(frame, column)[source])
    if extract.paid_amounts == INCREMENTAL:
        amounts = amounts.groupby(claim, sort=False).cumsum()
    alae = numbers(amounts, "alae")
    paid = np.round(numbers(amounts, "paid") + alae - numbers(amounts, "recoveries"), _DIGITS)
    reported = np.round(paid + np.nan_to_num(numbers(frame, "case_reserve")[source]), _DIGITS)
    return Histories(source, claim, valued, is_last, paid, reported, alae)


def _check_several_rows(extract: ClaimExtract, source: Indices, valued: Indices, is_last: Flags) -> None:
    if is_last.all():
        return
    if extract.paid_amounts is None:
        claim = extract.frame["claim"].iloc[source[is_last.argmin()]]
        raise InputError(
            f"The claim '{claim}' of '{extract.segment}' has several rows, so the assumption 'paid_amounts' is needed.",
            f"Set it to '{CUMULATIVE}' if each row has the payments so far, or to '{INCREMENTAL}' if it has its own.",
            table="assumptions",
            column="paid_amounts",
        )
    if extract.paid_amounts == CUMULATIVE:
        repeats = np.zeros(len(extract.frame), bool)
        repeats[source[1:]] = ~is_last[:-1] & (valued[1:] == valued[:-1])
        remedy = f"Keep one row for a claim on each date, or set 'paid_amounts' to '{INCREMENTAL}'."
        refuse_first(extract.table, extract.frame, repeats, "claim", "has two cumulative rows on one date", remedy)
