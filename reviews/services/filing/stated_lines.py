"""The lines of the summary whose filed change is stated, rather than worked out from the revised pages."""

from dataclasses import dataclass

from exhibits import Result
from exhibits.checks.headline.lines import filed_change
from exhibits.figures.pages import Basis
from exhibits.figures.result import SUMMARY


@dataclass(frozen=True)
class StatedLine:
    label: str
    figure: str
    """The address of its filed change."""
    filed_change: float
    basis: Basis
    lowest: float | None
    highest: float | None
    """The least and the greatest change on its pages; None if it has no pages."""


def stated_lines(result: Result) -> list[StatedLine]:
    """Those that are entered, or lack the weights to follow their pages, for an approver to set beside the pages."""
    stated = []
    for pages in result.page_ranges:
        line = result.exhibits[SUMMARY][pages.line]
        filed = filed_change(line)
        if pages.basis == "pages" or filed is None or filed.value is None:
            continue
        # A review of the overall change alone has no pages to differ from.
        if pages.basis == "entered" or pages.cells:
            stated.append(StatedLine(line.label, filed.address, filed.value, pages.basis, pages.lowest, pages.highest))
    return stated
