"""Five million simulated transactions, from CSV to development factors, beside chainladder.

Target: at most half of chainladder's time (with pandas' pyarrow reader), in under 1 GB, with the same factors.
Each side runs in a process of its own, and is timed after its imports and a warm-up on a small file.
chainladder comes with the extra ``bench``; ``--peer-python`` names another interpreter that has it.
"""

import argparse
import datetime as dt
import json
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

SEGMENTS = ("trucks", "cars", "buses", "taxis")
FIRST_DAY, EVALUATION_DATE = dt.date(2008, 1, 1), dt.date(2017, 12, 31)
TIME_SHARE, MEMORY_MB, TOLERANCE = 0.5, 1000, 1e-9
Factors = dict[str, list[float]]


def simulate(path: Path, rows: int) -> None:
    import pyarrow as pa
    import pyarrow.csv

    random = np.random.default_rng(7)
    span = (EVALUATION_DATE - FIRST_DAY).days + 1
    accidents = random.integers(0, span, 2 * rows)
    booked = accidents + random.exponential(500, 2 * rows).astype(int)
    kept = np.flatnonzero(booked < span)[:rows]
    columns = {
        "segment": pa.array(SEGMENTS).take(random.integers(0, len(SEGMENTS), rows)),
        "scope": pa.repeat("state", rows),
        "accident_date": np.datetime64(FIRST_DAY) + accidents[kept],
        "transaction_date": np.datetime64(FIRST_DAY) + booked[kept],
        "amount": np.round(random.lognormal(7, 1.2, rows) * np.where(random.random(rows) < 0.05, -1, 1), 2),
    }
    pyarrow.csv.write_csv(pa.table(columns), path, pyarrow.csv.WriteOptions(quoting_style="none"))


def ours(path: Path) -> Factors:
    from exhibits.inputs.cache import MemoryCache
    from exhibits.inputs.calculation import Calculation
    from exhibits.inputs.review import Review, ReviewType
    from exhibits.intake import read_table
    from exhibits.methods.development import development

    kind = ReviewType("development", "", "", development.TABLES, development.ASSUMPTIONS, lambda calc: None)
    assumptions = {
        "evaluation_date": EVALUATION_DATE,
        "development_average": "volume",
        "development_periods": "all",
        "development_high_low": "keep",
    }
    tables = {"transactions": read_table(path, kind.table("transactions"))}
    calc = Calculation(Review(kind.name, assumptions={"all": assumptions}, tables=tables), kind, MemoryCache())
    calc.read_inputs()
    exhibits = development.develop(calc).exhibits
    return {name: [exhibits[name]["selected"][str(age)].value for age in range(12, 120, 12)] for name in SEGMENTS}


def peer(path: Path) -> Factors:
    import chainladder

    frame = pd.read_csv(path, engine="pyarrow", parse_dates=["accident_date", "transaction_date"])
    triangle = chainladder.Triangle(
        frame,
        origin="accident_date",
        development="transaction_date",
        columns="amount",
        index="segment",
        cumulative=False,
    )
    factors = chainladder.Development(average="volume").fit(triangle.grain("OYDY").incr_to_cum()).ldf_
    return {name: factors.loc[name].to_frame().to_numpy().ravel()[:9].tolist() for name in SEGMENTS}


def measure(side: str, folder: Path) -> None:
    """In the child process: print one side's factors, seconds and peak memory."""
    function = {"ours": ours, "peer": peer}[side]
    function(folder / "small.csv")
    start, cpu = time.perf_counter(), time.process_time()
    factors = function(folder / "large.csv")
    seconds, cpu = time.perf_counter() - start, time.process_time() - cpu
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    print(json.dumps({"factors": factors, "seconds": seconds, "cpu": cpu, "mb": peak}))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=5_000_000)
    parser.add_argument("--peer-python", default=sys.executable)
    parser.add_argument("--step", nargs=2, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.step:
        step, folder = arguments.step[0], Path(arguments.step[1])
        if step == "simulate":
            simulate(folder / "small.csv", 50_000)
            simulate(folder / "large.csv", arguments.rows)
        else:
            measure(step, folder)
        return 0

    with tempfile.TemporaryDirectory() as scratch:

        def run(python: str, step: str) -> str:
            command = [python, "-m", "benchmarks.transactions", "--rows", str(arguments.rows), "--step", step, scratch]
            return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout

        run(sys.executable, "simulate")  # apart, since a child's peak memory starts from its parent's
        own, other = json.loads(run(sys.executable, "ours")), json.loads(run(arguments.peer_python, "peer"))
    gap = max(np.abs(np.divide(own["factors"][name], other["factors"][name]) - 1).max() for name in SEGMENTS)
    share = own["seconds"] / other["seconds"]
    print(f"{arguments.rows:,} transactions, from CSV to development factors")
    for name, side in (("RateReview", own), ("chainladder", other)):
        print(f"  {name:12} {side['seconds']:6.2f} s ({side['cpu']:.2f} s of CPU) {side['mb']:6.0f} MB")
    print(f"  time: {share:.2f} of chainladder's (target: at most {TIME_SHARE}); memory target: under {MEMORY_MB} MB")
    print(f"  largest relative difference in a factor: {gap:.1e} (target: at most {TOLERANCE})")
    return 0 if share <= TIME_SHARE and own["mb"] < MEMORY_MB and gap <= TOLERANCE else 1


if __name__ == "__main__":
    sys.exit(main())
