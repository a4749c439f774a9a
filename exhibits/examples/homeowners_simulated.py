"""A simulated homeowners filing by the pure premium method. No figure in it is real."""

from pathlib import Path

import numpy as np

from exhibits.examples.simulation import Rows, frame, quarterly_points, triangle_rows, write_review

_SEED = 3
_SEGMENT = "homeowners"
_YEARS = range(2020, 2025)
_LATEST = _YEARS[-1]
_REPORTED = (0.88, 0.97, 0.995, 1)
# The truth that the data are drawn from, at the level of the latest year. Amounts of insurance are in thousands.
_HOUSE_YEARS, _GROWTH = 8_400, 0.02
_PURE_PREMIUM, _LOSS_TREND, _FREQUENCY = 640, 0.055, 0.042
_AVERAGE_PREMIUM, _INSURED, _INSURED_TREND = 1_330, 335, 0.04
_RATE_LEVELS = {2020: 0.874, 2021: 0.874, 2022: 0.905, 2023: 0.935, 2024: 0.968}
# For each category: its ratio to premium, the premium that it is measured against, and whether it has a fixed part.
_EXPENSES = {
    "commission": (0.125, "state written", False),
    "other-acquisition": (0.048, "countrywide written", True),
    "general": (0.052, "countrywide earned", True),
    "taxes": (0.026, "state written", False),
}

_REVIEW = """\
type = "rate-indication"
title = "Simulated filing: homeowners"
source = "Simulated data. No figure is a real insurer's. Amounts of insurance are in thousands of dollars."

[assumptions.all]
effective_date = 2026-01-01
prior_effective_date = 2024-01-01
indication_method = "pure-premium"
tail_factor = 1
premium_trend = 0.035
exposure_growth = 0.02
expense_trend = 0.03
fixed_share = 0
profit_ratio = 0.06
severity_multiplier = 3
complement = "pure-premium"
complement_value = 815
complement_name = "Regional non-catastrophe pure premium"

[assumptions.homeowners-pure-premium]
name = "Non-catastrophe pure premium"
trend_fits = [12, 8]

[assumptions.homeowners-insured]
name = "Amount of insurance per house-year"

[assumptions."homeowners.general"]
fixed_share = 0.75

[assumptions."homeowners.other-acquisition"]
fixed_share = 0.75

[[selections]]
figure = "annual-trends.homeowners/loss/future_change"
kind = "value"
value = 0.045
reason = "The rise in building costs has slowed."
"""


def write(folder: Path) -> None:
    rng = np.random.default_rng(_SEED)
    experience: Rows = []
    ultimates = {}
    for year in _YEARS:
        age, house_years = _LATEST - year, _house_years(year)
        premium = house_years * _AVERAGE_PREMIUM / 1.035**age * _RATE_LEVELS[year]
        experience.append(
            (_SEGMENT, f"{year}-12-31", round(premium), house_years, rng.poisson(house_years * _FREQUENCY))
        )
        ultimates[year] = house_years * _PURE_PREMIUM / (1 + _LOSS_TREND) ** age * rng.normal(1, 0.05)
    changes = [(_SEGMENT, "2022-01-01", 0.07), (_SEGMENT, "2024-01-01", 0.07)]
    provisions = [
        (_SEGMENT, "modeled-hurricane", "exposure", 96.40, "included", None, None),
        (_SEGMENT, "reinsurance", "total", 1_150_000, "included", 610_000, "2026-01-01"),
    ]
    adjustment = []
    for year in _YEARS[-3:]:
        losses = round(14 * ultimates[year])
        adjustment.append((_SEGMENT, year, losses, round(losses * rng.normal(0.075, 0.003))))
    triangle = triangle_rows(rng, _SEGMENT, ultimates, _REPORTED)
    tables = {
        "experience": frame("segment period_end premium exposures claims", experience),
        "rate_changes": frame("segment effective_date change", changes),
        "triangles": frame("segment scope period_end age_months losses", triangle),
        "trend_points": frame("series period_end amount", _trend_points(rng)),
        "catastrophes": frame("segment year catastrophe_losses amount_insured", _catastrophes(rng)),
        "provisions": frame("segment provision basis value lae recoveries effective_date", provisions),
        "expenses": frame("segment year losses expense", adjustment),
        "expense_categories": frame("segment category basis year amount premium exposures", _expenses(rng)),
    }
    write_review(folder, _REVIEW, tables)


def _house_years(year: int) -> int:
    return round(_HOUSE_YEARS / (1 + _GROWTH) ** (_LATEST - year))


def _average_insured(year: int) -> float:
    return _INSURED / (1 + _INSURED_TREND) ** (_LATEST - year)


def _trend_points(rng: np.random.Generator) -> Rows:
    series = f"{_SEGMENT}-pure-premium"
    rows = quarterly_points(rng, series, latest=_PURE_PREMIUM, trend=_LOSS_TREND, noise=0.01, last_year=_LATEST)
    for year in _YEARS:
        rows.append((f"{_SEGMENT}-insured", f"{year}-12-31", round(_average_insured(year) * rng.normal(1, 0.003), 1)))
    return rows


def _catastrophes(rng: np.random.Generator) -> Rows:
    """Twenty years of wind and hail. Hurricanes are modeled, and are left out."""
    rows: Rows = []
    for year in range(_LATEST - 19, _LATEST + 1):
        insured = round(_house_years(year) * _average_insured(year))
        rows.append((_SEGMENT, year, round(insured * rng.gamma(0.8, 0.4)), insured))
    return rows


def _expenses(rng: np.random.Generator) -> Rows:
    rows: Rows = []
    for category, (ratio, basis, has_fixed_part) in _EXPENSES.items():
        size = 14 if basis.startswith("countrywide") else 1
        for year in _YEARS[-3:]:
            exposures = size * _house_years(year)
            premium = round(exposures * _AVERAGE_PREMIUM / 1.06 ** (_LATEST - year))
            amount = round(premium * ratio * rng.normal(1, 0.02))
            rows.append((_SEGMENT, category, basis, year, amount, premium, exposures if has_fixed_part else None))
    return rows
