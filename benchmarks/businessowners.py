"""A businessowners review of a million simulated claims and a million exposure records, from CSV to the summary.

Targets: under 5 s and 1 GB; and ten times the records take at most twelve times the time and the memory. The peer is
a pandas script that only reads the two files, sums the exposures and adjusts the claims, with the same sums.
Each side runs in a process of its own, and is timed after its imports.
"""

import argparse
import datetime as dt
import json
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import exhibits
from exhibits.examples.businessowners_simulated import write

SECONDS, MEMORY_MB, GROWTH, TOLERANCE = 5, 1000, 12, 1e-9
LIMIT, DEDUCTIBLE = 300_000, 500
CURVES = {"fire": (50_000, 250_000), "burglary": (20_000, 20_000), "liability": (50_000, 50_000)}
CAP = exhibits.Selection("loss-costs.sales.sales/*/selected_change", "cap", max=0.01, reason="A later selection.")


def ours(folder: Path) -> dict[str, Any]:
    review = exhibits.load(folder)
    result = exhibits.calculate(review).raise_for_errors()
    adjusted = {name.partition(".")[2]: result.frame(name) for name in result.exhibits if name.startswith("adjusted-")}
    factors = {component: frame["severity_factor"].dropna().to_dict() for component, frame in adjusted.items()}
    (folder / "factors.json").write_text(json.dumps(factors), encoding="utf-8")
    return {"trended": sum(frame["trended"]["total"] for frame in adjusted.values()), "review": review}


def peer(folder: Path) -> dict[str, Any]:
    """It is given the severity factors, which the review has to work out."""
    claims, exposures, components = (
        pd.read_csv(folder / "data" / f"{name}.csv", engine="pyarrow") for name in ("claims", "exposures", "components")
    )
    exposures["rated"] = exposures["exposures"] * exposures["rating_factor"] * exposures["current"].fillna(1)
    exposures.groupby(["segment", "period_end", "territory", "coverage"], dropna=False)[["rated", "risks"]].sum()
    by_year = pd.DataFrame(json.loads((folder / "factors.json").read_text(encoding="utf-8")))
    factors = by_year.rename(index=dt.date.fromisoformat).unstack()
    lookup = claims[["segment", "loss_type", "coverage"]].drop_duplicates()
    lookup = lookup.merge(components, on=["segment", "loss_type"], suffixes=("", "_of"))
    lookup = lookup[lookup["coverage_of"].isna() | (lookup["coverage"] == lookup["coverage_of"])]
    claims = claims.merge(lookup[["segment", "loss_type", "coverage", "component"]])
    factor = claims.join(factors.rename("factor"), on=["component", "period_end"])["factor"]
    occurrence = claims.groupby(["segment", "loss_type", "period_end", "occurrence"], sort=False).ngroup()
    whole = claims["loss"].groupby(occurrence).transform("sum")
    deductible = claims["deductible"].groupby(occurrence).transform("max").fillna(DEDUCTIBLE)
    net = (claims["loss"] / whole * ((whole + deductible) * factor - DEDUCTIBLE)).clip(lower=0).fillna(0)
    liability = claims["loss_type"] == "liability"
    sized = net.mask(liability, claims["loss"] * (LIMIT / whole).clip(upper=1) + claims["alae"])
    claims["trended"], size = sized.mask(liability, sized * factor), sized.groupby(occurrence).transform("sum")
    c, b = (claims["loss_type"].map({name: pair[side] for name, pair in CURVES.items()}) for side in (0, 1))
    claims["normal"] = claims["trended"] * np.where(size > c, (b - (b - c) ** 2 / (size - 2 * c + b)) / size, 1)
    keys = ["component", "period_end", "territory", "coverage", "wind"]
    return {"trended": claims.groupby(keys, dropna=False)[["trended", "normal"]].sum()["trended"].sum()}


def timed(function: Callable[[], Any]) -> tuple[Any, float, float]:
    start, cpu = time.perf_counter(), time.process_time()
    return function(), time.perf_counter() - start, time.process_time() - cpu


def measure(side: str, folder: Path) -> None:
    """In the child process: print one side's total, seconds and peak memory."""
    found, seconds, cpu = timed(lambda: {"ours": ours, "peer": peer}[side](folder))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    figures = {"trended": found["trended"], "seconds": seconds, "cpu": cpu, "mb": peak}
    if review := found.get("review"):
        selected = replace(review, selections=[*review.selections, CAP])
        figures["again"] = timed(lambda: exhibits.calculate(selected).raise_for_errors())[1]
    print(json.dumps(figures))


def compare(rows: int, *sides: str) -> list[dict[str, float]]:
    with tempfile.TemporaryDirectory() as scratch:

        def run(step: str) -> str:
            command = [sys.executable, "-m", "benchmarks.businessowners", "--rows", str(rows), "--step", step, scratch]
            return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout

        run("simulate")  # apart, since a child's peak memory starts from its parent's
        measured = [json.loads(run(side)) for side in sides]
    print(f"{rows:,} claims and {rows:,} exposure records")
    for name, side in zip(("RateReview", "pandas"), measured, strict=False):
        again = f"; after a further selection, {side['again']:.2f} s" if "again" in side else ""
        print(f"  {name:10} {side['seconds']:6.2f} s ({side['cpu']:.2f} s of CPU) {side['mb']:6.0f} MB{again}")
    return measured


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=1_000_000)
    parser.add_argument("--no-scaling", action="store_true", help="leave out the run on ten times the records")
    parser.add_argument("--step", nargs=2, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.step:
        step, folder = arguments.step[0], Path(arguments.step[1])
        if step == "simulate":
            write(folder, arguments.rows, arguments.rows)
        else:
            measure(step, folder)
        return 0

    own, other = compare(arguments.rows, "ours", "peer")
    gap = abs(own["trended"] / other["trended"] - 1)
    print(f"  target: under {SECONDS} s and {MEMORY_MB} MB")
    print(f"  relative difference in trended losses: {gap:.1e} (target: at most {TOLERANCE})")
    met = own["seconds"] < SECONDS and own["mb"] < MEMORY_MB and gap <= TOLERANCE
    if not arguments.no_scaling:
        (large,) = compare(10 * arguments.rows, "ours")
        slower, bigger = large["seconds"] / own["seconds"], large["mb"] / own["mb"]
        print(f"  {slower:.1f} times the time and {bigger:.1f} times the memory (target: at most {GROWTH} times)")
        met = met and max(slower, bigger) <= GROWTH
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
