"""A whole review of a million simulated policy terms and their claims, from CSV, beside plain pandas.

The peer only reads the extracts, earns the policies, joins the claims and sums the cells. Targets: at most twice its
time, in under 1.2 GB, and under 1 s for a later selection of a factor. Each side runs in a process of its own, and
is timed after its imports and a warm-up on a small book. Use ``--terms`` to see how the cost grows.
"""

import argparse
import json
import resource
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import pandas as pd

import exhibits
from exhibits.examples import rating_plan_simulated as example

TIME_RATIO, MEMORY_MB, SELECTION_SECONDS = 2, 1200, 1
YEARS = (2022, 2023, 2024)
LEVELS = ["territory", "age", "sex", "multi_car", "garaged"]
FACTOR = "relativities.auto.territory/urban/selected"
DAY = pd.Timedelta(days=1)
Measures = dict[str, float]


def ours(folder: Path) -> Measures:
    start, cpu = time.perf_counter(), time.process_time()
    review = exhibits.load(folder)
    result = exhibits.calculate(review).raise_for_errors()
    measures = {"seconds": time.perf_counter() - start, "cpu": time.process_time() - cpu}

    selection = exhibits.Selection(FACTOR, "value", value=1.4, reason="A benchmark.")
    start, cpu = time.perf_counter(), time.process_time()
    exhibits.calculate(replace(review, selections=(*review.selections, selection))).raise_for_errors()
    measures |= {"selection": time.perf_counter() - start, "selection_cpu": time.process_time() - cpu}
    cells = result.frame("record-cells.auto")
    return measures | {"exposures": cells["exposures"].sum(), "claims": cells["claims"].sum()}


def peer(folder: Path) -> Measures:
    start, cpu = time.perf_counter(), time.process_time()
    dates = ["effective_date", "expiration_date", "change_date", "cancellation_date"]
    rows = pd.read_csv(folder / "data" / "policy_records.csv", parse_dates=dates)
    dates = ["accident_date", "valuation_date"]
    claims = pd.read_csv(folder / "data" / "claim_records.csv", parse_dates=dates, dtype={"catastrophe": "str"})
    rows["age"] = pd.cut(rows["age"], [*example.AGE_BANDS.values(), 200], right=False)
    rows["start"] = rows["change_date"].fillna(rows["effective_date"])
    rows["stop"] = rows["cancellation_date"].fillna(rows["expiration_date"]) + DAY
    term, length = (rows["expiration_date"] + DAY - rows[first] for first in ("effective_date", "start"))
    by_year = {}
    for year in YEARS:
        first, last = pd.Timestamp(year, 1, 1), pd.Timestamp(year + 1, 1, 1)
        days = (rows["stop"].clip(upper=last) - rows["start"].clip(lower=first)).clip(lower=0 * DAY)
        earned = rows[LEVELS].assign(exposures=rows["units"] * (days / term), premium=rows["premium"] * (days / length))
        by_year[year] = earned.groupby(LEVELS, observed=True).sum()
    cells = pd.concat(by_year, names=["year"])

    claims = claims[claims["catastrophe"].isna()].sort_values("valuation_date").drop_duplicates("claim", keep="last")
    joined = claims.merge(rows[rows["units"] > 0], on="policy")
    joined = joined[(joined["start"] <= joined["accident_date"]) & (joined["accident_date"] < joined["stop"])]
    joined = joined.sort_values("start").drop_duplicates("claim", keep="last")
    joined = joined.assign(year=joined["accident_date"].dt.year, losses=joined["paid"] + joined["case_reserve"])
    cells = cells.join(joined.groupby(["year", *LEVELS], observed=True)["losses"].agg(losses="sum", claims="size"))
    measures = {"seconds": time.perf_counter() - start, "cpu": time.process_time() - cpu}
    return measures | {"exposures": cells["exposures"].sum(), "claims": float(cells["claims"].sum())}


def run_step(step: str, scratch: Path, terms: int) -> None:
    """In a child process: simulate the books, or print one side's measures."""
    if step == "simulate":
        for name, size in {"small": 20_000, "large": terms}.items():
            (scratch / name).mkdir()
            example.write(scratch / name, size)
        return
    side = {"ours": ours, "peer": peer}[step]
    side(scratch / "small")
    measures = side(scratch / "large")
    measures["mb"] = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    print(json.dumps(measures))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--terms", type=int, default=1_000_000)
    parser.add_argument("--step", nargs=2, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.step:
        run_step(arguments.step[0], Path(arguments.step[1]), arguments.terms)
        return 0

    with tempfile.TemporaryDirectory() as scratch:

        def run(step: str) -> str:
            command = [sys.executable, "-m", "benchmarks.records", "--terms", str(arguments.terms), "--step", step]
            return subprocess.run([*command, scratch], check=True, stdout=subprocess.PIPE, text=True).stdout

        run("simulate")  # apart, since a child's peak memory starts from its parent's
        own, other = json.loads(run("ours")), json.loads(run("peer"))
    agrees = all(abs(own[name] / other[name] - 1) < 1e-9 for name in ("exposures", "claims"))
    ratio = own["seconds"] / other["seconds"]
    print(f"About {arguments.terms:,} policy terms; the cells' exposures and claims {'agree' if agrees else 'DIFFER'}")
    for name, side in (("RateReview", own), ("pandas", other)):
        print(f"  {name:10} {side['seconds']:6.2f} s ({side['cpu']:.2f} s of CPU) {side['mb']:6.0f} MB")
    print(f"  time: {ratio:.2f} of pandas' (target: at most {TIME_RATIO}); memory target: under {MEMORY_MB} MB")
    selection = f"{own['selection']:.2f} s ({own['selection_cpu']:.2f} s of CPU)"
    print(f"  a later selection: {selection} (target: under {SELECTION_SECONDS} s)")
    return int(not (agrees and ratio <= TIME_RATIO and own["mb"] < MEMORY_MB and own["selection"] < SELECTION_SECONDS))


if __name__ == "__main__":
    sys.exit(main())
