"""Worksheets that feed nothing into the review."""

from exhibits.checks.usage.reach import Reach
from exhibits.inputs.calculation import Calculation


def check_worksheets_used(calc: Calculation, reach: Reach) -> None:
    for worksheet in calc.review.worksheets:
        exhibit = calc.exhibits.get(worksheet.exhibit_name)
        if exhibit is None or not reach.files(exhibit.figures()):
            calc.warn(
                f"The worksheet '{worksheet.heading}' is printed, but no filed figure follows from it.",
                "Feed it into the review with a formula selection, or accept this check if it is only support.",
                code="worksheet-not-used",
                table=worksheet.exhibit_name,
            )
