"""On the commercial auto example, a preview shows in 0.1 s, a save's new figures in 0.25 s, and a page in 0.2 s.

All are 95th percentiles against `ratereview serve`. A preview and a save are timed inside Chromium, from the keystroke
or the submit to the new figures in the page. A page is timed from its request to its last byte, with the time to its
parsed document beside it.
The peers are the least that each could take: the engine's bare calculation, and a static file.
"""

import re
import statistics
import sys
import tempfile
import time
from pathlib import Path

import exhibits
from exhibits.examples import load_example
from tests.browser.workbench import Workbench, add_user, chromium
from tests.processes import Install

PREVIEW_TARGET, SAVE_TARGET, PAGE_TARGET = 0.1, 0.25, 0.2
SAVES, LOADS = 40, 20
TREND = "trend.ttt-otc-severity-500/selected/annual_change"
PAGES = [
    "",
    "exhibits/",
    "exhibits/indication.ttt-liability/",
    "exhibits/data.triangles/",
    "exhibits/assumptions/",
    "assumptions/",
    "data/",
    "selections/",
    "audit/",
]
TIMED_SAVE = """(form, value) => new Promise((resolve) => {
    [form.elements.value.value, form.elements.reason.value] = [value, "Benchmark"];
    const started = performance.now();
    document.addEventListener("review-refreshed", () => resolve(performance.now() - started), { once: true });
    form.requestSubmit();
})"""
TIMED_PREVIEW = """(form, value) => new Promise((resolve) => {
    form.elements.value.value = value;
    const started = performance.now();
    const shown = () => resolve(performance.now() - started);
    form.querySelector(".preview").addEventListener("htmx:afterSwap", shown, { once: true });
    form.elements.value.dispatchEvent(new Event("input", { bubbles: true }));
})"""
TIMED_LOAD = """() => {
    const [load] = performance.getEntriesByType("navigation");
    return [load.responseEnd - load.requestStart, load.domContentLoadedEventEnd];
}"""


def time_previews(bench):
    """Every value is new."""
    bench.inspect(TREND)
    bench.panel.get_by_role("heading", name="Feeds").wait_for()
    for number in range(SAVES):
        value = f"{-3.1 - number / 10:.1f}"
        yield bench.page.locator("[data-selection]").evaluate(TIMED_PREVIEW, value) / 1000
        bench.panel.get_by_text(re.compile(f"The figure becomes .{value[1:]}%")).wait_for()
    bench.page.reload()


def time_saves(bench, *, start, previewed):
    """Every value is new."""
    bench.inspect(TREND)
    for number in range(SAVES):
        value = f"{start + number / 10:.1f}"
        bench.panel.get_by_role("heading", name="Feeds").wait_for()
        bench.page.wait_for_function("() => [...document.images].every((image) => image.complete)")
        if previewed:
            bench.fill("Value", "Benchmark", value=value)
            bench.panel.get_by_text(f"The figure becomes +{value}%").wait_for()
        yield bench.page.locator("[data-selection]").evaluate(TIMED_SAVE, value) / 1000
        assert bench.cell(TREND).locator(".value").inner_text() == f"+{value}%"
        assert bench.page.get_by_text("Out of date").count() == 0


def time_loads(bench, url):
    timings = []
    for _ in range(LOADS):
        assert bench.page.goto(url).status < 400
        timings.append([milliseconds / 1000 for milliseconds in bench.page.evaluate(TIMED_LOAD)])
    return zip(*timings, strict=True)


def time_engine():
    review = load_example("commercial-auto")
    for _ in range(LOADS):
        started = time.perf_counter()
        exhibits.calculate(review).raise_for_errors()
        yield time.perf_counter() - started


def report(name, seconds, target=None, note=""):
    seconds = list(seconds)
    slow = statistics.quantiles(seconds, n=20, method="inclusive")[-1]
    goal = f"target {target} s" if target else "peer"
    print(f"{name:38} median {statistics.median(seconds):.3f} s  95th {slow:.3f} s  {goal}  {note}".rstrip())
    return target is None or slow < target


def main():
    met = [report("the engine alone", time_engine())]
    with tempfile.TemporaryDirectory() as folder, Install(Path(folder)) as install, chromium() as browser:
        install.serve()
        add_user(install, "ann", "analyst")
        bench = Workbench(browser, install.url).sign_in("ann").copy_example("Commercial auto")
        met.append(report("preview", time_previews(bench), PREVIEW_TARGET))
        met.append(report("save after the preview", time_saves(bench, start=1, previewed=True), SAVE_TARGET))
        met.append(report("save with no preview", time_saves(bench, start=6, previewed=False), SAVE_TARGET))
        report("a static file", next(time_loads(bench, "/static/reviews/icon.svg")))
        for route in PAGES:
            served, parsed = time_loads(bench, bench.review + route)
            met.append(
                report(route or "summary", served, PAGE_TARGET, f"(parsed at {statistics.median(parsed):.3f} s)")
            )
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
