"""A simulated filing for a long-tailed liability line, by paid and reported methods. No figure in it is real."""

from pathlib import Path

import numpy as np

from exhibits.examples.simulation import Rows, frame, write_review

_SEED = 4
_SEGMENT = "premises"
_YEARS = range(2017, 2025)
_LATEST = _YEARS[-1]

# The truth that the data are drawn from, at the level of the latest year. An exposure is $1,000 of sales.
_EXPOSURES, _GROWTH, _RATE = 9_400_000, 0.035, 2.1
_CLAIMS_PER_EXPOSURE, _FREQUENCY_TREND = 0.000_036, -0.015
_SEVERITY, _SEVERITY_TREND = 32_500, 0.06
_RATE_CHANGES = {2019: 0.06, 2021: 0.07, 2023: 0.08, 2024: 0.05}  # each on January 1
# The share of the ultimate amount at 12 months, 24 months and so on.
_PATTERNS = {
    "reported": (0.34, 0.58, 0.76, 0.87, 0.93, 0.96, 0.975, 0.985),
    "paid": (0.09, 0.25, 0.45, 0.63, 0.76, 0.85, 0.90, 0.935),
    "claims": (0.74, 0.91, 0.96, 0.985, 0.995, 1, 1, 1),
}
_EXPENSES = {"commission": 0.155, "other-acquisition": 0.045, "general": 0.06, "taxes": 0.025}

_REVIEW = """\
type = "rate-indication"
title = "Simulated filing: general liability"
source = "Simulated data. No figure is a real insurer's. Accident years 2017 to 2024 are valued at December 31, 2024."

[assumptions.all]
effective_date = 2026-01-01
prior_effective_date = 2024-01-01
prior_indicated_change = 0.065
prior_filed_change = 0.05

[assumptions.premises]
name = "Premises and operations"
review_periods = 5
development_average = "volume"
development_high_low = "keep"
development_comparisons = ["volume-3", "volume-all"]
tail_curve = "exponential"
tail_fit_months = 36
tail_end_months = 180
ultimate_method = ["chain-ladder", "paid-chain-ladder"]
ultimate_weights = [2, 1]
ultimate_floor = "reported"
a_priori_years = [2017-12-31, 2018-12-31, 2019-12-31, 2020-12-31, 2021-12-31]
a_priori_methods = ["chain-ladder", "paid-chain-ladder"]
experience_series = "developed"
premium_trend = 0
ulae_ratio = 0.07
fixed_share = 0
profit_ratio = 0.04
full_credibility = 3000

[assumptions."premises.paid"]
tail_factor = 1.07

[assumptions."premises.claims"]
tail_factor = 1

[assumptions."premises.general"]
fixed_share = 0.75

# Little of the two latest years is known yet, so they lean on the a priori.
[assumptions."premises.2023-12-31"]
ultimate_method = ["chain-ladder", "bornhuetter-ferguson", "paid-bornhuetter-ferguson"]
ultimate_weights = [1, 2, 1]

[assumptions."premises.2024-12-31"]
ultimate_method = ["bornhuetter-ferguson", "paid-bornhuetter-ferguson"]
ultimate_weights = [3, 1]

[assumptions.premises-own-frequency]
name = "Claims per $1 billion of sales"
trend_scale = 1000000

[assumptions.premises-own-severity]
name = "Average claim, developed"

[assumptions.premises-own-pure-premium]
name = "Losses per $1,000 of sales"

[[selections]]
figure = "trend.premises-own-severity/2024-12-31/actual"
kind = "exclude"
reason = "Only a third of this year's losses are reported, so its developed severity is unreliable."

[[selections]]
figure = "annual-trends.premises/frequency/future_change"
kind = "value"
value = -0.01
reason = "The fall in claims per dollar of sales is expected to slow as price inflation eases."
"""


def write(folder: Path) -> None:
    rng = np.random.default_rng(_SEED)
    experience: Rows = []
    triangles: Rows = []
    premiums = {}
    for year in _YEARS:
        age = _LATEST - year
        exposures = round(_EXPOSURES / (1 + _GROWTH) ** age * rng.normal(1, 0.01), -3)
        premiums[year] = round(exposures * _RATE * _rate_level(year) * rng.normal(1, 0.005))
        experience.append((_SEGMENT, f"{year}-12-31", premiums[year], exposures))
        claims = rng.poisson(exposures * _CLAIMS_PER_EXPOSURE / (1 + _FREQUENCY_TREND) ** age)
        losses = claims * _SEVERITY / (1 + _SEVERITY_TREND) ** age * rng.normal(1, 0.03)
        for measure in _PATTERNS:
            triangles += _valuations(rng, measure, year, claims if measure == "claims" else losses)
    changes = [(_SEGMENT, f"{year}-01-01", change) for year, change in _RATE_CHANGES.items()]
    tables = {
        "experience": frame("segment period_end premium exposures", experience),
        "rate_changes": frame("segment effective_date change", changes),
        "triangles": frame("segment scope measure period_end age_months losses", triangles),
        "expense_categories": frame("segment category year amount premium", _expenses(rng, premiums)),
    }
    write_review(folder, _REVIEW, tables)


def _rate_level(year: int) -> float:
    """What a year earned, as a share of today's rates. A January change reaches half of its year."""
    level = 1.0
    for changed, change in _RATE_CHANGES.items():
        if changed >= year:
            level /= 1 + change
        if changed == year:
            level *= 1 + change / 2
    return level


def _valuations(rng: np.random.Generator, measure: str, year: int, ultimate: float) -> Rows:
    """A year's row of a triangle. Each step is drawn apart, so that the amounts never fall."""
    rows: Rows = []
    amount, before = 0.0, 0.0
    for position, share in enumerate(_PATTERNS[measure][: _LATEST - year + 1]):
        amount += ultimate * (share - before) * rng.normal(1, 0.03 if measure == "claims" else 0.07)
        before = share
        rows.append((_SEGMENT, "state", measure, f"{year}-12-31", 12 * (position + 1), round(amount)))
    return rows


def _expenses(rng: np.random.Generator, premiums: dict[int, int]) -> Rows:
    rows: Rows = []
    for category, ratio in _EXPENSES.items():
        for year in _YEARS[-3:]:
            rows.append((_SEGMENT, category, year, round(premiums[year] * ratio * rng.normal(1, 0.02)), premiums[year]))
    return rows
