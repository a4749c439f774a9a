"""Premium and exposures by year, by set of levels and by the day that they are in force."""

import datetime as dt
from dataclasses import dataclass

import numpy as np
import pandas as pd

from exhibits.figures.rounding import round_array
from exhibits.methods.support.arrays import Floats
from exhibits.methods.support.dates import month_end
from exhibits.types.rate_indication.rating.levels import Positions, columns_for
from exhibits.types.rate_indication.records.inputs import POLICY_RECORDS
from exhibits.types.rate_indication.records.reading.clock import days_into_month, years_of
from exhibits.types.rate_indication.records.reading.covers import covers_on
from exhibits.types.rate_indication.records.reading.policies import PolicyExtract, RatedPolicies

Amounts = dict[str, float]
"""By column. One that the records cannot give is absent."""
_FEWEST_POINTS = 5


@dataclass(frozen=True)
class Outline:
    """What the records hold, before they are rated."""

    has_premium: bool
    has_exposures: bool
    level_sets: Positions
    terms: int
    terms_whole_otherwise: int
    """How many terms would last whole months only under the other meaning of end dates."""
    first_whole_otherwise: int
    """The file's row of the first of those."""
    idle_columns: list[str]


@dataclass(frozen=True)
class Years:
    """Amounts by the calendar year in which a year ends."""

    totals: dict[int, Amounts]
    by_level_set: dict[int, dict[str, Floats]]
    """On the basis of the experience: earned for calendar years, and written for policy years."""


def outline(extract: PolicyExtract) -> Outline:
    rows, frame = extract.rows, extract.started
    first = days_into_month(rows.terms.effective)
    otherwise = rows.terms.end + (-1 if extract.clock.ends_on_last_day else 1)
    whole_otherwise = (days_into_month(otherwise) == first) & (days_into_month(rows.terms.end) != first)
    read = {field.name for field in POLICY_RECORDS.fields}
    for variable in extract.classes.levels:
        read.update((columns_for(frame, variable) or {}).values())
    idle = [name for name in frame.columns if name not in read and frame[name].notna().any()]
    return Outline(
        has_premium=rows.premium is not None,
        has_exposures=rows.exposures is not None,
        level_sets=rows.level_sets,
        terms=len(first),
        terms_whole_otherwise=int(whole_otherwise.sum()),
        first_whole_otherwise=int(frame.index[rows.source[whole_otherwise[rows.term].argmax()]]),
        idle_columns=idle,
    )


def calendar_years(rated: RatedPolicies) -> Years:
    rows, clock = rated.extract.rows, rated.extract.clock
    first = int(years_of(clock.valuation, rows.start.min(keepdims=True))[0])
    years = Years({}, {})
    written_before, earned_before = np.zeros(len(rows.start)), np.zeros(len(rows.start))
    for year in range(first, clock.valuation.latest_year + 1):
        time = clock.end_of(clock.valuation.year_end(year))
        written, earned = rows.spans.written(time), rows.spans.earned(time)
        newly_written, newly_earned = written - written_before, earned - earned_before
        totals, by_set = years.totals.setdefault(year, {}), years.by_level_set.setdefault(year, {})
        for name, amount in rated.amounts.items():
            by_set[name] = _sums(rows.level_set, amount * newly_earned, rows.set_count)
            totals[f"written_{name}"] = _dot(amount, newly_written)
            totals[f"earned_{name}"] = float(by_set[name].sum())
        if rows.premium is not None:
            totals["unearned_premium"] = _dot(rows.premium, written - earned)
        written_before, earned_before = written, earned
    return years


def policy_years(rated: RatedPolicies) -> Years:
    rows, clock = rated.extract.rows, rated.extract.clock
    time = clock.end_of(clock.valuation.evaluation_date)
    written, earned = rows.spans.written(time), rows.spans.earned(time)
    span = range(int(rows.terms.year.min()), clock.valuation.latest_year + 1)
    place = rows.terms.year[rows.term] - span.start
    cell = place * rows.set_count + rows.level_set
    years = Years({year: {} for year in span}, {year: {} for year in span})
    for name, amount in rated.amounts.items():
        by_cell = _sums(cell, amount * written, len(span) * rows.set_count).reshape(len(span), -1)
        earned_by_year = _sums(place, amount * earned, len(span))
        for year, by_set, earned_amount in zip(span, by_cell, earned_by_year, strict=True):
            years.by_level_set[year][name] = by_set
            years.totals[year][f"written_{name}"] = float(by_set.sum())
            years.totals[year][f"earned_{name}"] = float(earned_amount)
    return years


def in_force(extract: PolicyExtract, dates: list[dt.date]) -> dict[dt.date, Amounts]:
    return {date: _in_force_on(extract, date) for date in dates}


def _in_force_on(extract: PolicyExtract, date: dt.date) -> Amounts:
    rows, covers = extract.rows, covers_on(extract, date)
    amounts: Amounts = {}
    policies = extract.policy[covers.pick(covers.members)]
    if (policies >= 0).all() and (extract.policy >= 0).any():
        amounts["policies"] = len(pd.unique(policies))
    if rows.premium is not None:
        amounts["premium"] = float(covers.full_term(rows.premium).sum())
    if rows.exposures is not None:
        amounts["exposures"] = float(covers.full_term(rows.exposures).sum())
        amounts["units"] = float(covers.yearly(rows.exposures).sum())
    return amounts


def in_force_by_level_set(rated: RatedPolicies) -> dict[str, Floats]:
    """At the evaluation: yearly exposures times their modification, and yearly current premium."""
    rows = rated.extract.rows
    covers = covers_on(rated.extract, rated.extract.clock.valuation.evaluation_date)
    level_set = rows.level_set[covers.pick(covers.members)]
    sums = {}
    for name, amount in {"exposures": rows.modified_exposures, "premium": rated.current_premium}.items():
        if amount is not None:
            sums[name] = _sums(level_set, covers.yearly(amount), rows.set_count)
    return sums


def policies_in_force(rated: RatedPolicies) -> pd.DataFrame:
    """Rows of the table ``policies``: each cover in force at the evaluation that has a policy and a premium."""
    extract, rows = rated.extract, rated.extract.rows
    assert rated.current_premium is not None
    covers = covers_on(extract, extract.clock.valuation.evaluation_date)
    premium, row = round_array(covers.yearly(rated.current_premium), 2), covers.latest_rows()
    counts = (premium > 0) & (extract.policy[row] >= 0)
    premium, row = premium[counts], row[counts]
    frame = pd.DataFrame(index=extract.started.index[rows.source[row]])
    for variable, levels in extract.classes.levels.items():
        frame[variable] = pd.Categorical.from_codes(rows.level_sets[variable][rows.level_set[row]], pd.Index(levels))
    codes, distinct = pd.factorize(extract.policy[row])
    frame["policy"] = pd.Categorical.from_codes(codes, extract.started["policy"].cat.categories[distinct])
    frame["segment"] = pd.Categorical.from_codes(np.zeros(len(row), np.int8), pd.Index([extract.segment]))
    frame["premium"] = premium
    frame["proposed_premium"] = np.nan
    return frame


def count_policies_in_force(rated: RatedPolicies) -> int:
    return 0 if rated.current_premium is None else len(policies_in_force(rated))


def written_by_quarter(rated: RatedPolicies) -> dict[dt.date, Amounts]:
    """The current premium and exposures written in the twelve months to each quarterly point, oldest first."""
    rows, clock, premium = rated.extract.rows, rated.extract.clock, rated.current_premium
    if premium is None or rows.exposures is None:
        return {}
    # Months are counted from the year 0, and a point is known by the month that follows it.
    next_day = clock.valuation.evaluation_date + dt.timedelta(days=1)
    first_day = dt.date(1970, 1, 1) + dt.timedelta(days=int(rows.start.min()))
    months = range(12 * next_day.year + next_day.month - 1, 12 * first_day.year + first_day.month - 2, -3)[::-1]
    ends = [month_end((month - 1) // 12, (month - 1) % 12 + 1) for month in months]
    to_date = []
    for end in ends:
        written = rows.spans.written(clock.end_of(end))
        to_date.append(np.array([_dot(premium, written), _dot(rows.exposures, written)]))
    points = {}
    for end, now, year_before in zip(ends[4:], to_date[4:], to_date, strict=False):
        in_year = now - year_before
        if (in_year > 1e-12 * np.abs(now)).all():
            points[end] = {"amount": float(in_year[0]), "base": float(in_year[1])}
    return points if len(points) >= _FEWEST_POINTS else {}


def _sums(groups: np.ndarray, amounts: Floats, count: int) -> Floats:
    return np.bincount(groups, amounts, count).astype(np.float64)


def _dot(first: Floats, second: Floats) -> float:
    return float(np.einsum("i,i", first, second))
