"""Warnings on development that a triangle gives, but that no actuary would take unquestioned."""

from collections.abc import Sequence

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Line
from exhibits.figures.figure import Figure
from exhibits.inputs.calculation import Calculation
from exhibits.methods.development.link_ratios import Link


def check_ratios_from_zero(calc: Calculation, links: Sequence[Link]) -> None:
    """A simple average has no ratio for losses that grow from nothing, so it misses that development."""
    for link in links:
        ratio = link.ratio
        if calc.selections_on(ratio.exhibit.name, "selected", ratio.column, detail=False):
            return
        lost = fn.all_of(link.losses <= 0, fn.unequal(link.next_losses, link.losses), fn.negation(fn.is_number(ratio)))
        calc.warn_if(
            lost,
            f"'{ratio.label}' is blank, because the earlier losses are zero or less. The average leaves that "
            "period's development out.",
            "Set 'development_average' to 'volume', which counts it, or select the link ratio for that age.",
            code="ratio-from-zero",
            figure=ratio.address,
        )


def check_factors(calc: Calculation, factors: Line) -> None:
    """Name the latest age at which development is not positive, since every earlier factor follows from it."""
    exhibit = factors.exhibit
    for age in reversed(exhibit.columns):
        selected = exhibit["selected"].get(age) if "selected" in exhibit.rows else None
        for figure in (selected, factors.get(age)):
            if figure is not None and _is_not_positive(calc, figure):
                return


def _is_not_positive(calc: Calculation, figure: Figure) -> bool:
    return calc.warn_if(
        figure <= 0,
        lambda: f"'{figure.label}' is {figure.text}, so losses at that age or younger develop to nothing or less.",
        "Select a positive link ratio for that age, or exclude the ratios that come from very small losses.",
        code="development-not-positive",
        quoting=[figure],
        figure=figure.address,
    )
