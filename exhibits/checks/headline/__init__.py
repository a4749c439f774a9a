"""The headline is the pages: the summary files what the manual achieves, and each cap and N.C. holds there."""

from exhibits.checks.headline.caps import check_caps
from exhibits.checks.headline.lines import pages_by_line
from exhibits.checks.headline.parted import check_parted
from exhibits.checks.headline.ranges import check_range, page_range
from exhibits.checks.headline.unfollowed import check_unfollowed
from exhibits.figures.result import SUMMARY
from exhibits.inputs.calculation import Calculation


def check_headline(calc: Calculation) -> None:
    summary = calc.exhibits.get(SUMMARY)
    lines = {} if summary is None else pages_by_line(calc, summary)
    check_caps(calc, lines)
    if summary is None:
        return
    parted = check_parted(calc, summary, lines)
    check_unfollowed(calc, summary, lines)
    for key, pages in lines.items():
        calc.page_ranges.append(page_range(key, pages))
        if key in parted:
            continue
        # Cells that were only inferred may multiply one another, so their own changes need not bracket the line's.
        if key in calc.line_pages or pages.basis != "pages":
            check_range(calc, summary[key], pages)
