"""A simulated insurer whose three segments go from an indication to rates and their impact. No figure in it is real."""

from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd

from exhibits.examples.simulation import frame, write_review

_SEED = 11
_YEARS = range(2019, 2024)
_REPORTED_BY_AGE = {12: 0.62, 24: 0.84, 36: 0.94, 48: 0.98, 60: 1.0}
_BASE_RATE = 760
# For each level: its share of exposures, its factor in force, and the factor that its losses are drawn from.
_PLAN = {
    "territory": {"rural": (0.3, 0.85, 0.72), "suburban": (0.45, 1.0, 1.0), "urban": (0.25, 1.2, 1.45)},
    "driver": {"youthful": (0.15, 1.7, 1.95), "adult": (0.65, 1.0, 1.0), "senior": (0.2, 1.05, 0.95)},
}
# For each class: exposures, the rate in force and the bureau's loss cost.
_CLASSES = {"carpentry": (900, 1450, 985), "electrical": (700, 1120, 810), "roofing": (200, 3100, 2650)}

_REVIEW = """\
type = "rate-indication"
title = "Simulated insurer: auto, homeowners and contractors"
source = "Simulated data. No figure is a real insurer's or bureau's."

[assumptions.all]
fixed_expense_ratio = 0
effective_date = 2025-01-01
prior_effective_date = 2023-07-01
year_weights = [0.10, 0.15, 0.20, 0.25, 0.30]
variable_expense_ratio = 0.20
profit_ratio = 0.05

[assumptions.auto]
name = "Personal auto"
groups = ["personal-lines"]
policy_term_months = 6
premium_trend = 0.015
expected_loss_ratio = 0.62
triangle_basis = "uncapped"
large_loss_threshold = 250000
base_rate = 760

[assumptions."auto.2023-12-31"]
ultimate_method = "bornhuetter-ferguson"

[assumptions.homeowners]
groups = ["personal-lines"]
indication_method = "pure-premium"
ultimate_method = "cape-cod"
loss_trend = 0.05
premium_trend = 0.03
ulae_ratio = 0.06
fixed_expense_per_exposure = 95
severity_multiplier = 3
prior_indicated_change = 0.09
prior_filed_change = 0.06

[assumptions.contractors]
loss_trend = 0.045
premium_trend = 0.025
ulae_ratio = 0.08
fixed_expense_ratio = 0.08
loss_cost_modification = 1.02

[[selections]]
figure = "annual-trends.auto/frequency/future_change"
kind = "value"
value = 0.0
reason = "The fall in frequency is not expected to go on."

[[selections]]
figure = "rates.auto.territory/*/selected_change"
kind = "cap"
min = -0.05
max = 0.15
reason = "Limits the swing in any territory."

[[selections]]
figure = "rates.contractors/*/selected_change"
kind = "cap"
max = 0.20
reason = "No class should rise by more than 20% at once."
"""


def write(folder: Path) -> None:
    rng = np.random.default_rng(_SEED)
    auto = _history(rng, "auto", exposures=20_000, rate=790, pure_premium=510, frequency=0.05)
    home = _history(rng, "homeowners", exposures=6_000, rate=1_150, pure_premium=625, frequency=0.04)
    trades = _history(rng, "contractors", exposures=1_600, rate=1_360, pure_premium=750, frequency=0.06)
    cells = _rating_cells(rng)
    tables = {name: pd.concat([auto[name], home[name], trades[name]]) for name in auto} | {
        "rate_changes": frame(
            "segment effective_date change",
            [("auto", "2020-04-01", 0.04), ("auto", "2023-07-01", 0.05), ("homeowners", "2023-07-01", 0.06)],
        ),
        "trend_points": _trend_points(rng),
        "expenses": frame(
            "segment year losses expense", [("auto", y, 10**7, rng.integers(70, 80) * 10**4) for y in _YEARS]
        ),
        "underwriting_expenses": frame(
            "segment year premium fixed variable",
            [("auto", y, 18 * 10**6, rng.integers(130, 150) * 10**4, rng.integers(295, 315) * 10**4) for y in _YEARS],
        ),
        "large_losses": frame(
            "segment period_end losses",
            [("auto", f"{year}-12-31", round(200_000 * (1 + rng.pareto(3)))) for year in rng.choice(_YEARS, 12)],
        ),
        "catastrophes": frame(
            "segment year catastrophe_losses other_losses",
            [("homeowners", year, round(3e6 * rng.gamma(0.6, 0.3)), 3 * 10**6) for year in range(2004, 2024)],
        ),
        "rating_factors": frame(
            "segment variable level current",
            [
                ("auto", variable, level, each[1])
                for variable, levels in _PLAN.items()
                for level, each in levels.items()
            ],
        ),
        "rating_cells": cells.drop(columns="rate"),
        "bureau_loss_costs": frame(
            "segment class exposures current loss_cost",
            [("contractors", name, *each) for name, each in _CLASSES.items()],
        ),
        "policies": simulated_policies(4_000),
    }
    write_review(folder, _REVIEW, tables)


def _history(
    rng: np.random.Generator, segment: str, *, exposures: int, rate: float, pure_premium: float, frequency: float
) -> dict[str, pd.DataFrame]:
    experience: list[tuple[object, ...]] = []
    triangle: list[tuple[object, ...]] = []
    for n, year in enumerate(_YEARS):
        earned, end = round(exposures * 1.03**n), f"{year}-12-31"
        experience.append((segment, end, round(earned * rate * 1.025**n), earned, rng.poisson(earned * frequency)))
        ultimate = earned * pure_premium * 1.045**n * rng.normal(1, 0.03)
        for age, share in list(_REPORTED_BY_AGE.items())[: len(_YEARS) - n]:
            triangle.append((segment, "state", end, age, round(ultimate * share * rng.normal(1, 0.05 * (1 - share)))))
    return {
        "experience": frame("segment period_end premium exposures claims", experience),
        "triangles": frame("segment scope period_end age_months losses", triangle),
    }


def _trend_points(rng: np.random.Generator) -> pd.DataFrame:
    ends = pd.date_range("2021-03-31", periods=12, freq="QE").strftime("%Y-%m-%d")
    series = {"auto-severity": (9_400, 1.055), "auto-frequency": (5.1, 0.99)}
    points: list[tuple[object, ...]] = [
        (name, end, round(start * growth ** (quarter / 4) * rng.normal(1, 0.006), 3))
        for name, (start, growth) in series.items()
        for quarter, end in enumerate(ends)
    ]
    return frame("series period_end amount", points)


def _rating_cells(rng: np.random.Generator) -> pd.DataFrame:
    cells: list[tuple[object, ...]] = []
    for (territory, first), (driver, second) in product(*(levels.items() for levels in _PLAN.values())):
        share, factor, true_factor = (a * b for a, b in zip(first, second, strict=True))
        claims = rng.poisson(22_500 * share * 0.05 * true_factor)
        losses = round(rng.gamma(claims * 4, 2_500))
        cells.append(("auto", territory, driver, round(22_500 * share), losses, claims, _BASE_RATE * factor))
    return frame("segment territory driver exposures losses claims rate", cells)


def simulated_policies(size: int) -> pd.DataFrame:
    """Rows of policies in force. Some households have both an auto and a homeowners row."""
    rng = np.random.default_rng(_SEED)
    cells, counts = _rating_cells(rng), (np.array([0.7, 0.25]) * size).astype(int)
    auto = cells.sample(counts[0], weights="exposures", replace=True, random_state=rng)
    classes = rng.choice(list(_CLASSES), size - counts.sum())
    parts = [
        auto[["segment", "territory", "driver"]].assign(
            policy=np.arange(counts[0]), premium=auto["rate"] * rng.integers(1, 4, counts[0])
        ),
        pd.DataFrame({"policy": np.arange(counts[1]) + counts[0] - counts[1] // 2, "segment": "homeowners"}).assign(
            premium=rng.lognormal(7.1, 0.35, counts[1])
        ),
        pd.DataFrame({"policy": np.arange(len(classes)) + size, "segment": "contractors", "class": classes}).assign(
            premium=[_CLASSES[name][1] for name in classes] * rng.integers(1, 9, len(classes))
        ),
    ]
    policies = pd.concat(parts, ignore_index=True).round({"premium": 2})
    return policies.assign(policy="P" + policies["policy"].astype(str))
