"""Five million simulated exposure records in a commercial auto review, beside the reading of their file.

Target: loading and calculating the review takes at most twice the time of reading the file longer than it does with
the example's few records. So all that follows the reading costs less than the reading itself. The sums are checked
against pandas, whose own time for the same work is shown too.
"""

import argparse
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

import pandas as pd

import exhibits
from exhibits.examples import commercial_auto_simulated
from exhibits.inputs.cache import MemoryCache
from exhibits.intake import read_table

MOST_TIMES, REPEATS = 2, 3
_Outcome = TypeVar("_Outcome")


def fastest(work: Callable[[], _Outcome], clock: Callable[[], float]) -> tuple[float, _Outcome]:
    seconds = []
    for _ in range(REPEATS):
        start = clock()
        outcome = work()
        seconds.append(clock() - start)
    return min(seconds), outcome


def review_from(folder: Path) -> exhibits.Result:
    return exhibits.calculate(exhibits.load(folder), cache=MemoryCache()).raise_for_errors()


def with_pandas(data: Path) -> "pd.Series[float]":
    records = pd.read_csv(data / "exposures.csv", engine="pyarrow")
    records = records.merge(pd.read_csv(data / "territories.csv")[["segment", "territory", "current"]])
    loss_costs = records["exposures"] * records["current"] * records["rating_factor"]
    return loss_costs.groupby([records["segment"], records["period_end"]]).sum()


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=5_000_000)
    parser.add_argument("--cpu", action="store_true", help="measure CPU time, for a machine that is not idle")
    arguments = parser.parse_args()
    clock = time.process_time if arguments.cpu else time.perf_counter
    spec = exhibits.review_type("commercial-auto").table("exposures")
    with tempfile.TemporaryDirectory() as scratch:
        small, large = Path(scratch, "small"), Path(scratch, "large")
        commercial_auto_simulated.write(small)
        commercial_auto_simulated.write(large, arguments.rows)
        few, _ = fastest(lambda: review_from(small), clock)
        reading, _ = fastest(lambda: len(read_table(large / "data" / "exposures.csv", spec).frame), clock)
        many, result = fastest(lambda: review_from(large), clock)
        peer, sums = fastest(lambda: with_pandas(large / "data"), clock)
        review, cache = exhibits.load(large), MemoryCache()
        exhibits.calculate(review, cache=cache)
        again, _ = fastest(lambda: exhibits.calculate(replace(review, selections=()), cache=cache), clock)

    gap = 0.0
    for (segment, period), expected in sums.to_dict().items():
        gap = max(gap, abs((result.figures[f"extension.{segment}/{period}/loss_costs"] or 0) - expected))
    times = (many - few) / reading
    print(f"{arguments.rows:,} exposure records, best of {REPEATS}")
    print(f"  reading their file                  {reading:6.2f} s")
    print(f"  added to loading and calculating    {many - few:6.2f} s: {times:.2f} times that (target: {MOST_TIMES})")
    print(f"  calculating with other selections   {again:6.2f} s")
    print(f"  pandas: reading, merging and sums   {peer:6.2f} s")
    print(f"  largest difference from pandas' sums: {gap:.2f} (ours are rounded to a dollar)")
    return 0 if times <= MOST_TIMES and gap <= 0.501 else 1


if __name__ == "__main__":
    sys.exit(main())
