"""The whole commercial auto example calculates in under 0.5 s. The peer is a spreadsheet engine on its workbook."""

import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import ironcalc

import exhibits
from exhibits.examples import example_folder
from exhibits.render.workbook import render_workbook

TARGET_SECONDS = 0.5


def median_seconds(work: Callable[[], object], runs: int = 9) -> float:
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def main() -> int:
    with example_folder("commercial-auto") as folder:
        reading, review = median_seconds(lambda: exhibits.load(folder)), exhibits.load(folder)
    ours, result = median_seconds(lambda: exhibits.calculate(review)), exhibits.calculate(review).raise_for_errors()
    with tempfile.TemporaryDirectory() as scratch:
        workbook = Path(scratch) / "review.xlsx"
        workbook.write_bytes(render_workbook(result))
        peer = median_seconds(ironcalc.load_from_xlsx(str(workbook), "en", "UTC").evaluate, 3)
    print(
        f"{len(result.figures):,} figures in {len(result.exhibits)} exhibits; reading the folder takes {reading:.2f} s"
    )
    print(f"RateReview {ours:.2f} s (target {TARGET_SECONDS} s); ironcalc on the exported workbook {peer:.2f} s")
    return int(ours >= TARGET_SECONDS)


if __name__ == "__main__":
    sys.exit(main())
