"""200 formula selections on commercial auto cost at most 2.5 times the plain calculation, which is the peer.

Times are CPU seconds, and the cases take turns, so that a busy machine slows them all alike.
"""

import gc
import statistics
import sys
import time
from dataclasses import replace

import exhibits
from exhibits import Figure, Result, Review, Selection
from exhibits.examples import load_example

TARGET_RATIO = 2.5
SELECTIONS = 200
ROUNDS = 7
LATER_TREND = "trend.bi-severity/12-point/annual_change"


def selected_links(result: Result) -> list[Figure]:
    """Link ratios that have an average of three and no selection, in the order that the review names them."""
    links = []
    for figure in result.all_figures():
        is_link = figure.exhibit.name.startswith("development.") and figure.row == "selected"
        if is_link and not figure.selections and f"{figure.exhibit.name}/average-3/{figure.column}" in result.figures:
            links.append(figure)
    return links[:SELECTIONS]


def cases(review: Review) -> dict[str, Review]:
    links = selected_links(exhibits.calculate(review).raise_for_errors())
    assert len(links) == SELECTIONS

    def with_formulas(texts: list[str]) -> Review:
        pairs = zip(links, texts, strict=True)
        added = [Selection(link.address, "formula", formula=text) for link, text in pairs]
        return replace(review, selections=[*review.selections, *added])

    # Each link reads the next one of its triangle, which is not named yet, and the last reads a trend that comes later.
    chain = []
    for link, following in zip(links, [*links[1:], links[0]], strict=True):
        address = following.address if following.exhibit is link.exhibit else LATER_TREND
        chain.append(f"COMPUTED + {{{address}}} / 1000")
    return {
        "no formulas": review,
        "each reads an earlier figure": with_formulas(["{@/average-3/@}"] * SELECTIONS),
        "each reads a later figure": with_formulas(chain),
    }


def main() -> int:
    reviews = cases(load_example("commercial-auto"))
    times: dict[str, list[float]] = {name: [] for name in reviews}
    for _ in range(ROUNDS):
        for name, review in reviews.items():
            gc.collect()
            start = time.process_time()
            result = exhibits.calculate(review)
            times[name].append(time.process_time() - start)
            result.raise_for_errors()
    medians = {name: statistics.median(seconds) for name, seconds in times.items()}
    plain = medians["no formulas"]
    for name, seconds in medians.items():
        print(f"{name}: {seconds:.2f} s, {seconds / plain:.2f} times the plain calculation (target {TARGET_RATIO})")
    return int(max(medians.values()) > TARGET_RATIO * plain)


if __name__ == "__main__":
    sys.exit(main())
