"""A whole increased limits review of five million simulated occurrences, from CSV, beside pandas reading that file.

Targets: at most twice the time of `pandas.read_csv` with its default engine, in under 1.2 GB; and in the served app,
a later ULAE selection gives its figures in under 1 s. Each side runs in a process of its own, timed after its imports.
"""

import argparse
import json
import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

TIME_RATIO, MEMORY_MB, SELECTION_SECONDS = 2, 1200, 1
ULAE = "expense.general-liability/selected/ratio"


def simulate(folder: Path, rows: int) -> None:
    from exhibits.examples import increased_limits_simulated as example

    example.write_review(folder, example.simulate(rows, seed=7))


def ours(folder: Path, rows: int) -> None:
    import pyarrow.csv  # noqa: F401
    import scipy.optimize  # noqa: F401

    import exhibits

    exhibits.review_type("increased-limits")
    timed(lambda: exhibits.calculate(exhibits.load(folder))["occurrences/total/used"], rows)


def peer(folder: Path, rows: int) -> None:
    import pandas as pd

    timed(lambda: len(pd.read_csv(folder / "data" / "occurrences.csv")), rows)


def timed(count_rows, rows: int) -> None:
    start, cpu = time.perf_counter(), time.process_time()
    assert round(count_rows()) == rows
    seconds, cpu = time.perf_counter() - start, time.process_time() - cpu
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    print(json.dumps({"seconds": seconds, "cpu": cpu, "mb": peak}))


def time_selections(folder: Path) -> list[float]:
    """From sending each new ULAE ratio to holding all the figures that follow from it."""
    from tests.processes import Install

    archive = Path(shutil.make_archive(str(folder), "zip", folder))
    timings = []
    with Install(folder.parent / "app") as install, archive.open("rb") as file:
        install.serve()
        api = install.api()
        review = api.create(file)
        version = api.settled(review, seconds=600)["version"]
        for ratio in (0.07, 0.075, 0.08, 0.09, 0.095):
            start = time.perf_counter()
            selection = {"figure": ULAE, "kind": "value", "value": ratio, "reason": "Benchmark."}
            api.ok("POST", f"{review}selections/", json=selection, version=version)
            version = api.settled(review)["version"]
            assert api.get(f"{review}figures/")["figures"][ULAE] == ratio
            timings.append(time.perf_counter() - start)
    return timings


STEPS = {step.__name__: step for step in (simulate, ours, peer)}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=5_000_000)
    parser.add_argument("--step", nargs=2, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.step:
        STEPS[arguments.step[0]](Path(arguments.step[1]), arguments.rows)
        return 0

    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch) / "review"

        def run(step: str) -> str:
            options = ["--rows", str(arguments.rows), "--step", step, str(folder)]
            return subprocess.check_output([sys.executable, "-m", "benchmarks.increased_limits", *options], text=True)

        run("simulate")  # apart, since a child's peak memory starts from its parent's
        own, other = json.loads(run("ours")), json.loads(run("peer"))
        selections = time_selections(folder)
    ratio = own["seconds"] / other["seconds"]
    print(f"{arguments.rows:,} occurrences")
    for name, side in (("RateReview, whole review", own), ("pandas.read_csv alone", other)):
        print(f"  {name:25} {side['seconds']:6.2f} s ({side['cpu']:.2f} s of CPU) {side['mb']:6.0f} MB")
    print(f"  time: {ratio:.2f} times pandas' (target: at most {TIME_RATIO}); memory target: under {MEMORY_MB} MB")
    print(
        f"  a later ULAE selection in the app: median {statistics.median(selections):.2f} s, "
        f"slowest {max(selections):.2f} s (target: under {SELECTION_SECONDS} s)"
    )
    return 0 if ratio <= TIME_RATIO and own["mb"] < MEMORY_MB and max(selections) < SELECTION_SECONDS else 1


if __name__ == "__main__":
    sys.exit(main())
