"""How many decimals a manual's rates have."""

from collections.abc import Iterable

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Exhibit, Line
from exhibits.figures.formats import GENERAL
from exhibits.figures.formula import Expr
from exhibits.inputs.calculation import Calculation

MOST_DECIMALS = 6
_IMMATERIAL = 0.002  # as a share of the amount


def decimals_of(calc: Calculation, rates: Iterable[Expr], *, at_least: int) -> int:
    """The fewest decimals that write all of these rates in full, up to six."""
    rates = list(rates)
    for digits in range(at_least, MOST_DECIMALS):
        fit = fn.all_of(*(fn.equal(fn.rounded(rate, digits), rate) for rate in rates))
        if calc.decide(fit, "how many decimals the rates have"):
            return digits
    return MOST_DECIMALS


def check_decimals(calc: Calculation) -> None:
    """Warn of each manual page that rounds to fewer decimals than the amounts in force have."""
    for page in calc.exhibits.values():
        if page.manual.get("revised") == "current" and page.columns["revised"].format.style == "number":
            for cell in page.details():
                if _warn_of_lost_decimals(calc, page, cell):
                    break


def _warn_of_lost_decimals(calc: Calculation, page: Exhibit, cell: Line) -> bool:
    current, revised = cell.get("current"), cell.get("revised")
    if current is None or revised is None or revised.frozen:
        return False
    digits = revised.format.digits
    if current.value is None or round(current.value, digits) == current.value:
        return False  # as for nearly every cell, which is spared the formulas below
    lost = fn.absolute(fn.rounded(current, digits) / current - 1)
    return calc.warn_if(
        fn.all_of(lost > _IMMATERIAL, fn.unequal(revised, current)),
        lambda: (
            f"'{current.label}' is {GENERAL.text(current.value)}, but '{page.title}' rounds its revised amounts to "
            f"{digits} decimals, and that alone changes them."
        ),
        "Select the revised amounts with the decimals that they need, or give all amounts for a larger unit.",
        code="coarse-rounding",
        quoting=[current],
        figure=revised.address,
    )
