"""Losses and counts by year, by valuation and by set of levels."""

import numpy as np
import pandas as pd

from exhibits.methods.development.measures import CLAIMS, PAID, REPORTED
from exhibits.methods.support.arrays import Flags, Floats
from exhibits.types.rate_indication.records.reading.claims import ClaimExtract
from exhibits.types.rate_indication.records.reading.clock import day_of

Valued = dict[str, list[dict[int, float]]]
"""By measure, for each valuation from the latest back, the amounts by year. A year without a claim is absent."""


def claim_years(extract: ClaimExtract) -> dict[int, dict[str, float]]:
    """Reported losses and the count at the evaluation, for each year that has a used claim."""
    used = extract.is_used
    year, reported = extract.year[used], extract.reported[used]
    losses, counts = _by_year(year, reported), _by_year(year, reported > 0)
    return {each: {"losses": losses[each], "claims": counts[each]} for each in losses}


def valuations(extract: ClaimExtract, cap: float | None) -> Valued:
    """Those on or after the first valuation date of the records: what came before is not known to be 0."""
    histories = extract.histories
    valued: Valued = {REPORTED: [], PAID: [], CLAIMS: []}
    # Carried forward, a loss run of one date would look like claims that never develop.
    if len(histories.valued) == 0 or histories.valued.min() == histories.valued.max():
        return valued
    most = np.inf if cap is None else cap
    is_used, year = extract.is_used[histories.claim], extract.year[histories.claim]
    years_back = 0
    while (day := day_of(extract.valuation.date(years_back))) >= histories.valued.min():
        rows = np.flatnonzero(histories.standing_on(day) & is_used)
        reported = histories.reported[rows]
        valued[REPORTED].append(_by_year(year[rows], np.minimum(reported, most)))
        valued[PAID].append(_by_year(year[rows], np.minimum(histories.paid[rows], most)))
        valued[CLAIMS].append(_by_year(year[rows], reported > 0))
        years_back += 1
    return valued


def reported_sizes(extract: ClaimExtract) -> dict[int, Floats]:
    """By year, the reported losses of each used claim that counts."""
    counts = extract.is_used & (extract.reported > 0)
    year, reported = extract.year[counts], extract.reported[counts]
    return {int(each): reported[year == each] for each in np.unique(year)}


def claims_by_level_set(extract: ClaimExtract, cap: float | None) -> dict[int, dict[str, Floats]]:
    """By year, the losses and the count of the matched claims in each set of levels."""
    assert extract.policies is not None
    rows, matched = extract.policies.rows, extract.is_matched
    year, level_set = extract.year[matched], rows.level_set[extract.matches.row[matched]]
    reported = np.minimum(extract.reported[matched], np.inf if cap is None else cap)
    sums = {}
    for each in np.unique(year):
        own = year == each
        sums[int(each)] = {
            "losses": np.bincount(level_set[own], reported[own], rows.set_count).astype(np.float64),
            "claims": np.bincount(level_set[own], reported[own] > 0, rows.set_count).astype(np.float64),
        }
    return sums


def claim_sizes(extract: ClaimExtract, years: list[int]) -> pd.DataFrame:
    """The claims of some years at their reported losses less ALAE, with the deductible and limit of each."""
    histories, policies = extract.histories, extract.policies
    losses = np.round(extract.reported - histories.alae[histories.is_last], 6)
    is_used = extract.is_used if policies is None else extract.is_matched
    kept = is_used & np.isin(extract.year, years) & (losses > 0)
    claims = extract.claims[kept]
    ends = np.array([extract.valuation.year_end(year) for year in years], "datetime64[s]")
    frame = pd.DataFrame({"period_end": ends[np.searchsorted(years, extract.year[kept])]}, index=claims.index)
    frame["losses"] = losses[kept]
    for column in ("deductible", "limit"):
        codes = claims[column].astype("str")
        if policies is not None:
            of_cover = policies.started[column].iloc[policies.rows.source[extract.matches.row[kept]]]
            codes = codes.where(claims[column].notna(), of_cover.astype("str").set_axis(claims.index))
        frame[column] = codes.astype("category")
    return frame


def _by_year(year: np.ndarray, amounts: Floats | Flags) -> dict[int, float]:
    if len(year) == 0:
        return {}
    first = int(year.min())
    sums = np.bincount(year - first, amounts)
    return {first + int(place): round(float(sums[place]), 6) for place in np.flatnonzero(np.bincount(year - first))}
