"""The one rounding rule: cut to 12 significant digits, then round halves away from zero."""

from decimal import ROUND_HALF_UP, Context, Decimal
from functools import cache
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

_Numbers = TypeVar("_Numbers", float, NDArray[np.float64])
_CONTEXT = Context(prec=400, rounding=ROUND_HALF_UP)


def cut(number: float) -> float:
    """Drop binary noise, so that 1.15 × 1.5 is the exact half that it is on paper."""
    return float(f"{number:.12g}")


def same(first: float, second: float) -> bool:
    """Whether two numbers differ by no more than binary noise."""
    return first == second or (abs(first - second) < 1e-10 * abs(first) and cut(first) == cut(second))


def round_half_up(number: float, digits: int = 0) -> float:
    """Round as a filing does.

    >>> round_half_up(135 * 0.70), round_half_up(1.25 * 0.878, 3), round_half_up(-2.5)
    (95.0, 1.098, -3.0)
    """
    if 0 <= digits <= 15:
        # Away from a half, the cut cannot change the result, and plain arithmetic is several times as fast.
        scale = 10**digits
        scaled = number * scale
        if abs(scaled) < 1e10 and abs(scaled - (nearest := round(scaled))) < _clear_of_half(abs(scaled)):
            return float(nearest / scale)
    # Adding zero turns -0.0 into 0.0.
    return float(_CONTEXT.quantize(Decimal(f"{number:.12g}"), _unit(digits))) + 0.0


def round_array(numbers: NDArray[np.float64], digits: int) -> NDArray[np.float64]:
    """`round_half_up` for many numbers. NaN stays NaN."""
    scaled = numbers * 10**digits
    nearest = np.rint(scaled)
    doubtful = np.flatnonzero((np.abs(scaled) >= 1e10) | (np.abs(scaled - nearest) >= _clear_of_half(np.abs(scaled))))
    rounded: NDArray[np.float64] = nearest / 10**digits + 0.0
    distinct, position = np.unique(numbers[doubtful], return_inverse=True)
    rounded[doubtful] = np.array([round_half_up(number, digits) for number in distinct.tolist()])[position]
    return rounded


def _clear_of_half(size: _Numbers) -> _Numbers:
    """How far from a whole number one of this size may be, for the cut to be unable to change its rounding."""
    return 0.5 - size * 1e-10 - 1e-12


@cache
def _unit(digits: int) -> Decimal:
    return Decimal(1).scaleb(-digits)
