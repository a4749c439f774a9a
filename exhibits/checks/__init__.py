"""The checks that every review gets, whatever its type.

The engine runs them in order once a type has built its exhibits without an error. Each reads the exhibits and their
recorded formulas, changes no figure, and reports through `Calculation.warn_if` or `Calculation.warn`.
"""

from collections.abc import Callable

from exhibits.checks.dates import check_dates
from exhibits.checks.headline import check_headline
from exhibits.checks.plausibility import check_plausibility
from exhibits.checks.usage import check_usage
from exhibits.inputs.calculation import Calculation
from exhibits.methods.rates.decimals import check_decimals

GENERAL_CHECKS: tuple[Callable[[Calculation], None], ...] = (
    check_headline,
    check_usage,
    check_dates,
    check_plausibility,
    check_decimals,
)
