"""Worksheets that feed nothing into the review."""

from exhibits.checks.usage.reach import Reach
from exhibits.inputs.calculation import Calculation


def check_worksheets_used(calc: Calculation, reach: Reach) -> None:
    if not calc.review.worksheets:
        return
    feeding = {figure.exhibit.name for figure in reach.filed}
    for worksheet in calc.review.worksheets:
        if worksheet.exhibit_name not in feeding:
            calc.warn(
                f"The worksheet '{worksheet.heading}' is printed, but no filed figure follows from it.",
                "Feed it into the review with a formula selection, or accept this check if it is only support.",
                code="worksheet-not-used",
                table=worksheet.exhibit_name,
            )
