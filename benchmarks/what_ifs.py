"""On the commercial auto example, by the API of `ratereview serve`, beside a full calculation in the same run:

- A preview takes at most 0.2 of a full calculation, and a save through to its new figures at most 0.6 (medians).
- A save stores under 50 kB, in files and in its run's row.
- After 500 saves the web process is under 500 MB.
- The whole ranking of its judgments takes under 1 s. This is timed in the engine, since the server remembers it.

The selections are new values on the trends, development factors, credibilities and changes of the example's coverages,
in turn. None is withdrawn, so the list grows. One save in 25 is an exclusion, which takes a full calculation.
Give a number to make fewer saves.
"""

import statistics
import sys
import tempfile
import time
from pathlib import Path

import exhibits
from benchmarks.selections import Selector, auto_archive, judgments
from exhibits.examples import load_example
from tests.processes import Install

PREVIEW_TARGET, SAVE_TARGET = 0.2, 0.6
RANKING_TARGET_SECONDS, RANKINGS = 1.0, 5
BYTES_TARGET, MEMORY_TARGET_MB = 50_000, 500
SAVES, PREVIEWS, CALCULATIONS, EXCLUDE_EVERY = 500, 60, 7, 25
LARGEST_ROW = """
from ratereview.startup import django_ready
with django_ready():
    from django.db.models import Max
    from django.db.models.functions import Length
    from reviews.models import Run
    print(Run.objects.aggregate(most=Max(Length("inputs") + Length("findings")))["most"])
"""


def timed(action, *arguments):
    started = time.perf_counter()
    action(*arguments)
    return time.perf_counter() - started


def stored_sizes(install):
    return {path: path.stat().st_size for path in install.home.glob("**/run*/*/*") if path.is_file()}


def memory_mb(process):
    """Now, and at its peak."""
    status = dict(line.split(":", 1) for line in Path(f"/proc/{process.pid}/status").read_text().splitlines())
    return [int(status[name].split()[0]) / 1024 for name in ("VmRSS", "VmHWM")]


def report_time(name, seconds, full, target=None):
    median = statistics.median(seconds)
    goal = f"target {target}" if target else ""
    print(f"{name:34} median {median:.3f} s, worst {max(seconds):.3f} s: {median / full:.2f} of a full one  {goal}")
    return target is None or median / full <= target


def main(saves=SAVES):
    review = load_example("commercial-auto")
    result = exhibits.calculate(review)
    full = statistics.median(timed(exhibits.calculate, review) for _ in range(CALCULATIONS))
    print(f"{'a full calculation':34} median {full:.3f} s")
    ranking = [timed(exhibits.rank_judgments, review, result) for _ in range(RANKINGS)]
    report_time("the whole ranking", ranking, full)
    print(f"{'':34} target {RANKING_TARGET_SECONDS} s")
    figures = judgments(result)
    ratios = [each for each in result.all_figures() if each.excludable and each.address.startswith("development.")]
    exclusions = iter(ratios[::37])

    with tempfile.TemporaryDirectory() as folder, Install(Path(folder)) as install:
        server, api = install.serve(), install.api()
        selector = Selector(api, api.create(("review.zip", auto_archive(Path(folder)))))
        before = stored_sizes(install)
        previews = [timed(selector.preview, figures[turn % len(figures)]) for turn in range(PREVIEWS)]
        values, excluded = [], []
        for turn in range(1, saves + 1):
            if turn % EXCLUDE_EVERY:
                values.append(timed(selector.save, figures[turn % len(figures)]))
            else:
                excluded.append(timed(selector.exclude, next(exclusions)))
        memory, peak = memory_mb(server)
        files = [size for path, size in stored_sizes(install).items() if path not in before]
        row = int(install.python(LARGEST_ROW))

    met = [
        report_time("a preview", previews, full, PREVIEW_TARGET),
        report_time("a save, to its figures", values, full, SAVE_TARGET),
        max(files) + row < BYTES_TARGET,
        memory < MEMORY_TARGET_MB,
        statistics.median(ranking) < RANKING_TARGET_SECONDS,
    ]
    if excluded:
        report_time("an exclusion, to its figures", excluded, full)
    print(f"A save's file: median {statistics.median(files):,.0f} bytes, largest {max(files):,}.", end=" ")
    print(f"Its row: at most {row:,}. A whole document: {max(before.values()):,}. Target {BYTES_TARGET:,}.")
    print(f"The web process after {saves} saves: {memory:.0f} MB, at its peak {peak:.0f}. Target {MEMORY_TARGET_MB}.")
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
