"""A rate indication of 200 simulated segments, each with paid, reported and count triangles of ten years.

Target: it calculates in under 10 s, and ten times as many segments cost about ten times as much (at most 13).
The peer is NumPy on the chain ladder alone, which also checks the ultimate losses.
"""

import argparse
import sys
import time

import numpy as np
import pandas as pd

import exhibits

SEGMENTS, YEARS, LAST_YEAR = 200, 10, 2025
TARGET_SECONDS, MOST_GROWTH, TOLERANCE = 10, 13, 1e-9
# The share of ultimate that each measure has reached after t years is 1 − e^(−speed × t).
SPEEDS = {"reported": 0.8, "paid": 0.5, "claims": 1.4}
# Per claim. Paid losses end a little short of reported ones, so that the noise never puts them ahead.
SIZES = {"reported": 5000, "paid": 4500, "claims": 1}
ASSUMPTIONS = {
    "effective_date": f"{LAST_YEAR + 1}-07-01",
    "prior_effective_date": f"{LAST_YEAR}-07-01",
    "development_average": "volume",
    "development_periods": "all",
    "development_high_low": "keep",
    "loss_trend": 0.04,
    "premium_trend": 0.02,
    "variable_expense_ratio": 0.22,
    "fixed_expense_ratio": 0.06,
    "profit_ratio": 0.05,
    "ulae_ratio": 0.08,
}


def simulate(segments: int) -> dict[str, np.ndarray]:
    """By measure: cumulative amounts by segment, year and age, with NaN where a year has not reached the age."""
    random = np.random.default_rng(16)
    claims = random.uniform(300, 3000, (segments, 1, 1)) * random.uniform(0.9, 1.1, (segments, YEARS, 1))
    is_known = np.add.outer(np.arange(YEARS), np.arange(YEARS)) < YEARS
    triangles = {}
    for measure, speed in SPEEDS.items():
        shares = np.diff(1 - np.exp(-speed * np.arange(YEARS + 1)))
        size = claims * SIZES[measure]
        increments = size * shares * random.uniform(0.95, 1.05, (segments, YEARS, YEARS))
        triangles[measure] = np.where(is_known, increments.cumsum(axis=2).round(), np.nan)
    return triangles


def review_of(triangles: dict[str, np.ndarray]) -> exhibits.Review:
    ends = [f"{year}-12-31" for year in range(LAST_YEAR - YEARS + 1, LAST_YEAR + 1)]
    cells, years = [], []
    for measure, amounts in triangles.items():
        for segment, year, age in np.argwhere(~np.isnan(amounts)).tolist():
            cells.append((f"s{segment}", "state", measure, ends[year], 12 * (age + 1), amounts[segment, year, age]))
    for segment, first_reports in enumerate(triangles["reported"][:, :, 0]):
        for end, losses in zip(ends, first_reports, strict=True):
            years.append((f"s{segment}", end, round(losses * 3.2), round(losses / 300)))
    frames = {
        "triangles": pd.DataFrame(cells, columns=["segment", "scope", "measure", "period_end", "age_months", "losses"]),
        "experience": pd.DataFrame(years, columns=["segment", "period_end", "premium", "exposures"]),
    }
    kind = exhibits.review_type("rate-indication")
    tables = {name: exhibits.Table.from_frame(kind.table(name), frame) for name, frame in frames.items()}
    return exhibits.Review(kind.name, assumptions={"all": ASSUMPTIONS}, tables=tables)


def chain_ladder(amounts: np.ndarray) -> np.ndarray:
    """Each segment's ultimate for its latest year."""
    later = amounts[:, :, 1:]
    earlier = np.where(np.isnan(later), np.nan, amounts[:, :, :-1])
    ultimates: np.ndarray = amounts[:, -1, 0] * (np.nansum(later, axis=1) / np.nansum(earlier, axis=1)).prod(axis=1)
    return ultimates


def measure(segments: int) -> tuple[float, bool]:
    """The seconds that the calculation takes, and whether it agrees with the peer."""
    triangles = simulate(segments)
    review = review_of(triangles)
    start, cpu_start = time.perf_counter(), time.process_time()
    result = exhibits.calculate(review).raise_for_errors()
    seconds, cpu_seconds = time.perf_counter() - start, time.process_time() - cpu_start
    start = time.perf_counter()
    expected = {name: chain_ladder(amounts) for name, amounts in triangles.items()}["reported"]
    peer_seconds = time.perf_counter() - start
    figures = result.figures
    ours = [figures[f"losses.s{segment}/{LAST_YEAR}-12-31/chain_ladder"] for segment in range(segments)]
    agrees = np.allclose(ours, expected, rtol=TOLERANCE, atol=0)
    print(
        f"{segments:,} segments, {len(figures):,} figures: RateReview {seconds:.1f} s ({cpu_seconds:.1f} s of CPU); "
        f"NumPy on the chain ladder alone {peer_seconds:.3f} s; the ultimates {'agree' if agrees else 'DIFFER'}"
    )
    return seconds, agrees


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--segments", type=int, default=SEGMENTS, help="the size of the smaller review")
    segments = parser.parse_args().segments
    seconds, agrees = measure(segments)
    more_seconds, more_agree = measure(10 * segments)
    growth = more_seconds / seconds
    print(f"Ten times as many cost {growth:.1f} times as much (targets: under {TARGET_SECONDS} s, {MOST_GROWTH} times)")
    return int(seconds >= TARGET_SECONDS or growth > MOST_GROWTH or not (agrees and more_agree))


if __name__ == "__main__":
    sys.exit(main())
