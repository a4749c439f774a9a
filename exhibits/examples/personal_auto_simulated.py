"""A simulated personal auto filing by the loss ratio method. No figure in it is real."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from exhibits.examples.simulation import Rows, frame, quarterly_points, triangle_rows, write_review

_SEED = 16
_YEARS = range(2020, 2025)
_LATEST = _YEARS[-1]
_CAR_YEARS = 21_000
_PREMIUM_TREND = 0.015


@dataclass(frozen=True)
class _Coverage:
    """The truth that a coverage's data are drawn from, at the level of the latest year."""

    average_premium: float
    frequency: float
    severity: float
    frequency_trend: float
    severity_trend: float
    reported: tuple[float, ...]
    rate_changes: dict[int, float]
    """By year. Each took effect on July 1."""


_COVERAGES = {
    "bodily-injury": _Coverage(
        330, 0.009, 25_500, -0.015, 0.065, (0.62, 0.85, 0.95, 0.99, 1), {2022: 0.06, 2024: 0.05}
    ),
    "collision": _Coverage(445, 0.052, 5_750, -0.01, 0.045, (0.96, 0.995, 1), {2022: 0.04, 2024: 0.03}),
}
# For each category: its ratio to premium, and the premium that it is measured against.
_EXPENSES = {
    "commission": (0.105, "state written"),
    "other-acquisition": (0.052, "countrywide written"),
    "general": (0.061, "countrywide earned"),
    "taxes": (0.024, "state written"),
}

_REVIEW = """\
type = "rate-indication"
title = "Simulated filing: private passenger auto"
source = "Simulated data. No figure is a real insurer's. Accident years 2020 to 2024 are valued at December 31, 2024."

[assumptions.all]
effective_date = 2025-10-01
prior_effective_date = 2024-07-01
policy_term_months = 6
premium_trend_method = "two-step"
written_months = 3
review_periods = 3
tail_factor = 1
trend_fits = [12, 8]
full_credibility = 1082
fixed_share = 0
prepaid_share = 1
target_return = 0.11
premium_to_surplus = 2
investment_yield = 0.03
tax_rate = 0.21
unearned_tax_ratio = 0.042
agents_balance_ratio = 0.14

[assumptions.bodily-injury]
name = "Bodily injury liability"
ulae_ratio = 0.105
prior_indicated_change = 0.082
prior_filed_change = 0.05
profit_premium = 6900000
unearned_reserve = 1790000
reserve_ratio = 1.6

[assumptions."bodily-injury.general"]
fixed_share = 0.75
prepaid_share = 0.5

[assumptions."bodily-injury.other-acquisition"]
fixed_share = 0.5

[assumptions.collision]
ulae_ratio = 0.085
prior_indicated_change = 0.03
prior_filed_change = 0.03
profit_premium = 9300000
unearned_reserve = 2410000
reserve_ratio = 0.12

[assumptions."collision.general"]
fixed_share = 0.75
prepaid_share = 0.5

[assumptions."collision.other-acquisition"]
fixed_share = 0.5

[[selections]]
figure = "annual-trends.bodily-injury/frequency/future_change"
kind = "value"
value = 0.0
reason = "The fall in frequency is not expected to go on."

[[selections]]
figure = "indication.bodily-injury/total/selected_change"
kind = "cap"
max = 0.08
reason = "Limits the increase that policyholders see at one renewal."
"""


def write(folder: Path) -> None:
    rng = np.random.default_rng(_SEED)
    experience: Rows = []
    triangles: Rows = []
    points: Rows = []
    changes: Rows = []
    expenses: Rows = []
    for segment, coverage in _COVERAGES.items():
        years, ultimates = _experience(rng, segment, coverage)
        experience += years
        triangles += triangle_rows(rng, segment, ultimates, coverage.reported)
        points += _trend_points(rng, segment, coverage)
        changes += [(segment, f"{year}-07-01", change) for year, change in coverage.rate_changes.items()]
        expenses += _expenses(rng, segment, coverage)
    tables = {
        "experience": frame("segment period_end premium exposures claims", experience),
        "rate_changes": frame("segment effective_date change", changes),
        "triangles": frame("segment scope period_end age_months losses", triangles),
        "trend_points": frame("series period_end amount", points),
        "expense_categories": frame("segment category basis year amount premium", expenses),
    }
    write_review(folder, _REVIEW, tables)


def _experience(rng: np.random.Generator, segment: str, coverage: _Coverage) -> tuple[Rows, dict[int, float]]:
    """The rows of the experience, and each year's ultimate losses."""
    rows: Rows = []
    ultimates = {}
    for year in _YEARS:
        age = _LATEST - year
        car_years = round(_CAR_YEARS / 1.02**age)
        premium = car_years * coverage.average_premium / (1 + _PREMIUM_TREND) ** age * _rate_level(coverage, year)
        claims = rng.poisson(car_years * coverage.frequency / (1 + coverage.frequency_trend) ** age)
        ultimates[year] = claims * coverage.severity / (1 + coverage.severity_trend) ** age * rng.normal(1, 0.02)
        rows.append((segment, f"{year}-12-31", round(premium), car_years, claims))
    return rows, ultimates


def _rate_level(coverage: _Coverage, year: int) -> float:
    """What a year earned, as a share of today's rates. A July change reaches a quarter of its year."""
    level = 1.0
    for changed, change in coverage.rate_changes.items():
        if changed >= year:
            level /= 1 + change
        if changed == year:
            level *= 1 + change / 4
    return level


def _trend_points(rng: np.random.Generator, segment: str, coverage: _Coverage) -> Rows:
    series = {
        "frequency": (100 * coverage.frequency, coverage.frequency_trend, 0.008),
        "severity": (coverage.severity, coverage.severity_trend, 0.008),
        "premium": (coverage.average_premium * 1.009, _PREMIUM_TREND, 0.001),
    }
    rows: Rows = []
    for name, (latest, trend, noise) in series.items():
        rows += quarterly_points(rng, f"{segment}-{name}", latest=latest, trend=trend, noise=noise, last_year=_LATEST)
    return rows


def _expenses(rng: np.random.Generator, segment: str, coverage: _Coverage) -> Rows:
    rows: Rows = []
    for category, (ratio, basis) in _EXPENSES.items():
        latest = _CAR_YEARS * coverage.average_premium
        if basis.startswith("countrywide"):
            latest *= 14
        if basis.endswith("written"):
            latest *= 1.015
        for year in _YEARS[-3:]:
            premium = round(latest / 1.06 ** (_LATEST - year))
            rows.append((segment, category, basis, year, round(premium * ratio * rng.normal(1, 0.02)), premium))
    return rows
