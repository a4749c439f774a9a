"""A segment's policy records as rows of cover, each with its term, its levels and its written amounts."""

import datetime as dt
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from exhibits.figures.findings import InputError
from exhibits.inputs.table import Table
from exhibits.methods.support.arrays import Flags, Floats, Indices, ratio_or
from exhibits.methods.support.records import codes_of, combinations, numbers, refuse_first, rows_of_segment
from exhibits.types.rate_indication.rating.algorithm import Tariff
from exhibits.types.rate_indication.rating.levels import Classes, Positions
from exhibits.types.rate_indication.records.reading.clock import NO_DAY, Clock, days_in, months_at, years_of
from exhibits.types.rate_indication.records.reading.spans import Spans

_WHOLE_MONTH_MARGIN = 0.1


@dataclass(frozen=True)
class Terms:
    effective: Indices
    end: Indices
    """The first day without cover."""
    years: Floats
    """Its length."""
    year: Indices
    """The year in which it took effect."""


@dataclass(frozen=True)
class PolicyRows:
    """The rows of the file that have started, and after them a row for what each cancellation returns."""

    source: Indices
    """Each row's position in `PolicyExtract.started`."""
    start: Indices
    end: Indices
    """The first day without cover."""
    spans: Spans
    term: Indices
    terms: Terms
    level_set: Indices
    level_sets: Positions
    """The levels of each set that occurs, in the order of the manual."""
    set_count: int
    premium: Floats | None
    exposures: Floats | None
    modified_exposures: Floats | None
    to_full_term: Floats
    """What turns a row's amounts into those of a whole term. It is 0 for a row that gives no cover."""

    @property
    def size(self) -> Floats:
        """What tells whether a row adds cover or takes it away."""
        size = self.premium if self.exposures is None else self.exposures
        assert size is not None
        return size


@dataclass(frozen=True)
class PolicyExtract:
    """What the rows follow from. As the argument of a reduction it is a key, and is read only if that is not cached."""

    table: Table
    segment: str
    clock: Clock
    classes: Classes

    @cached_property
    def frame(self) -> pd.DataFrame:
        return rows_of_segment(self.table, self.segment)

    @cached_property
    def is_later(self) -> Flags:
        """For each row of `frame`, whether it starts after the evaluation date."""
        return _starts(self.frame) > self.clock.last_day

    @cached_property
    def started(self) -> pd.DataFrame:
        return self.frame[~self.is_later] if self.is_later.any() else self.frame

    @cached_property
    def rows(self) -> PolicyRows:
        _check_dates(self)
        return _read_rows(self)

    @cached_property
    def policy(self) -> Indices:
        """Each row's code, or -1."""
        return codes_of(self.started, "policy")[self.rows.source]

    @cached_property
    def risk(self) -> Indices:
        return codes_of(self.started, "risk")[self.rows.source]

    @cached_property
    def cover(self) -> Indices:
        """A number that the rows of one term, risk and set of levels share."""
        return combinations(self.rows.term, self.risk + 1, self.rows.level_set)


@dataclass(frozen=True)
class RatedPolicies:
    """The rows at current rates: re-rated if there is a ``tariff``, and otherwise moved by the later rate changes."""

    extract: PolicyExtract
    tariff: Tariff | None
    changes: tuple[tuple[dt.date, float], ...]

    @cached_property
    def current_premium(self) -> Floats | None:
        rows = self.extract.rows
        if self.tariff is not None and rows.modified_exposures is not None:
            return rows.modified_exposures * self.tariff.rate(rows.level_sets, rows.set_count)[rows.level_set]
        if rows.premium is None:
            return None
        clock = self.extract.clock
        written = clock.times(rows.terms.effective)[rows.term]
        written[rows.spans.blocks] += rows.spans.spread / 2
        premium = rows.premium.copy()
        for date, change in self.changes:
            premium[written < clock.start_of(date) - 1e-9] *= 1 + change
        return premium

    @property
    def amounts(self) -> dict[str, Floats]:
        """Those of the three written amounts that the rows have."""
        rows = self.extract.rows
        amounts = {"premium": rows.premium, "exposures": rows.exposures, "current_premium": self.current_premium}
        return {name: amount for name, amount in amounts.items() if amount is not None}


def _starts(frame: pd.DataFrame) -> Indices:
    return np.maximum(days_in(frame, "effective_date"), days_in(frame, "change_date"))


def _check_dates(extract: PolicyExtract) -> None:
    table, frame, clock = extract.table, extract.frame, extract.clock
    effective, expiration = days_in(frame, "effective_date"), days_in(frame, "expiration_date")
    remedy = "Correct the dates; the two columns may be swapped."
    refuse_first(table, frame, expiration < effective, "expiration_date", "is before the effective date", remedy)
    if extract.started.empty:
        raise InputError(
            f"Every policy record of '{extract.segment}' starts after {clock.valuation.evaluation_date}.",
            "Set 'evaluation_date' to the day of the extract.",
            table="assumptions",
            column="evaluation_date",
        )
    is_block = frame["written_through"].notna().to_numpy()
    if is_block.any():
        _check_blocks(table, frame[is_block], clock)


def _check_blocks(table: Table, blocks: pd.DataFrame, clock: Clock) -> None:
    first, last = days_in(blocks, "effective_date"), days_in(blocks, "written_through")
    refuse_first(table, blocks, last < first, "written_through", "is before the effective date", "Correct the dates.")
    crosses = years_of(clock.valuation, first) != years_of(clock.valuation, last)
    problem = "is in a later year than the effective date, but a block of policies lies within one year"
    refuse_first(table, blocks, crosses, "written_through", problem, "Split the block at the year's end.")
    has_no_term = days_in(blocks, "expiration_date") + clock.ends_on_last_day == first
    remedy = "Give the expiration date of the block's first policy."
    refuse_first(table, blocks, has_no_term, "expiration_date", "leaves a block of policies with no term", remedy)
    single = {
        "policy": blocks["policy"].notna().to_numpy(),
        "cancellation_date": blocks["cancellation_date"].notna().to_numpy(),
        "change_date": days_in(blocks, "change_date") > first,
    }
    for column, given in single.items():
        problem = "belongs to a single policy, but 'written_through' makes the row a block of policies"
        refuse_first(table, blocks, given, column, problem, "Empty one of the two cells.")


def _read_rows(extract: PolicyExtract) -> PolicyRows:
    frame, clock = extract.started, extract.clock
    start, end = _starts(frame), days_in(frame, "expiration_date") + clock.ends_on_last_day
    term, terms = _find_terms(frame, end, clock)
    level_set, level_sets = _find_level_sets(extract)

    cancelled, stop = _cancellations(frame, start, end, clock)
    source = np.concatenate([np.arange(len(frame)), cancelled])
    start, end, term = np.concatenate([start, stop]), end[source], term[source]
    spans = _spans(frame, start, end, clock)
    term_length = clock.times(terms.end) - clock.times(terms.effective)
    part = ratio_or(spans.length, term_length[term], 0)

    own_part, returned = part[: len(frame)], -spans.length[len(frame) :] / spans.length[cancelled]
    from_units = numbers(frame, "units") * terms.years[term[: len(frame)]] * own_part
    given = numbers(frame, "exposures")
    written = {"premium": numbers(frame, "premium"), "exposures": np.where(np.isnan(given), from_units, given)}
    amounts = {}
    for column, amount in written.items():
        if _is_given(extract, column, amount):
            amounts[column] = np.concatenate([amount, amount[cancelled] * returned])
    if not amounts:
        message = f"The policy records of '{extract.segment}' have no premium, exposures or units."
        raise InputError(message, "Fill in at least one of those columns.", table=extract.table.name, column="premium")
    exposures = amounts.get("exposures")
    modification = np.nan_to_num(numbers(frame, "modification"), nan=1)[source]
    return PolicyRows(
        source=source,
        start=start,
        end=end,
        spans=spans,
        term=term,
        terms=terms,
        level_set=level_set[source],
        level_sets=level_sets,
        set_count=int(level_set.max()) + 1,
        premium=amounts.get("premium"),
        exposures=exposures,
        modified_exposures=None if exposures is None else exposures * modification,
        to_full_term=ratio_or(np.ones(len(part)), part, 0),
    )


def _find_terms(frame: pd.DataFrame, end: Indices, clock: Clock) -> tuple[Indices, Terms]:
    """A term is the rows of one policy and effective date. A row with no policy is a term by itself."""
    effective, policy = days_in(frame, "effective_date"), codes_of(frame, "policy")
    policy = np.where(policy < 0, policy.max() + 1 + np.arange(len(policy)), policy)
    term, keys = pd.factorize(combinations(policy, effective - effective.min()))
    first_day, last_end = np.empty(len(keys), np.int64), np.full(len(keys), NO_DAY)
    first_day[term] = effective
    np.maximum.at(last_end, term, end)
    months = months_at(last_end) - months_at(first_day)
    whole = np.round(months)
    # A policy of a day or two would otherwise have no length, and so no exposures.
    is_whole = (np.abs(months - whole) <= _WHOLE_MONTH_MARGIN + 1e-9) & (whole > 0)
    years = np.where(is_whole, whole, months) / 12
    return term, Terms(first_day, last_end, years, years_of(clock.valuation, first_day))


def _find_level_sets(extract: PolicyExtract) -> tuple[Indices, Positions]:
    positions = extract.classes.classify(extract.table, extract.started)
    if not positions:
        return np.zeros(len(extract.started), np.intp), {}
    level_set, keys = pd.factorize(combinations(*positions.values()), sort=True)
    example = np.empty(len(keys), np.intp)
    example[level_set] = np.arange(len(level_set))
    return level_set, {variable: places[example] for variable, places in positions.items()}


def _cancellations(frame: pd.DataFrame, start: Indices, end: Indices, clock: Clock) -> tuple[Indices, Indices]:
    """The rows whose cover has been cut short by the evaluation date, and the first day that each goes without it."""
    dates = days_in(frame, "cancellation_date")
    rows = np.flatnonzero(dates != NO_DAY)
    stop = np.maximum(dates[rows] + clock.ends_on_last_day, start[rows])
    counts = (stop < end[rows]) & (stop <= clock.last_day)
    return rows[counts], stop[counts]


def _spans(frame: pd.DataFrame, start: Indices, end: Indices, clock: Clock) -> Spans:
    through = days_in(frame, "written_through")
    blocks = np.flatnonzero(through != NO_DAY)
    begins = clock.times(start)
    spread = clock.times(through[blocks] + 1) - begins[blocks]
    return Spans(begins, np.maximum(clock.times(end) - begins, 0), blocks, spread)


def _is_given(extract: PolicyExtract, column: str, amounts: Floats) -> bool:
    """Whether the rows have an amount. It is an error if only some do."""
    empty = np.isnan(amounts)
    if empty.all():
        return False
    problem = f"is not allowed, because other rows of '{extract.segment}' have {column}"
    remedy = "Fill it in, with 0 if there is none." if column == "premium" else "Give the row's exposures or units."
    refuse_first(extract.table, extract.started, empty, column, problem, remedy)
    return True
