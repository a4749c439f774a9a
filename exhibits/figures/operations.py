"""What each operation of a formula computes. Excel has a counterpart for every one.

A blank is ``None``. A scalar operation on a blank is blank, and so is one with no finite result. An aggregate
skips blanks as Excel's do, and is blank if that leaves nothing. Conditions are 1 or 0.

Stored documents hold the operations' names, so one that has been released keeps its name and its meaning.
"""

import math
import operator
import statistics
from collections.abc import Callable, Sequence

from exhibits.figures.rounding import cut, round_half_up, same

Value = float | None


def _line(*numbers: float) -> tuple[float, float, float]:
    """Slope, intercept and R² of least squares; the first half of the numbers is y and the second x."""
    half = len(numbers) // 2
    ys, xs = numbers[:half], numbers[half:]
    if math.isclose(min(ys), max(ys), rel_tol=1e-14, abs_tol=1e-14):  # flat but for binary noise, which has no R²
        return 0.0, ys[0], 1.0
    slope, intercept = statistics.linear_regression(xs, ys)
    return slope, intercept, statistics.correlation(xs, ys) ** 2


def _sumproduct(*numbers: float) -> float:
    half = len(numbers) // 2
    return math.fsum(map(operator.mul, numbers[:half], numbers[half:]))


def _weighted_mean(*numbers: float) -> float:
    half = len(numbers) // 2
    weight = math.fsum(numbers[half:])
    return _sumproduct(*numbers) / weight if weight else math.fsum(numbers[:half]) / half


SCALAR: dict[str, Callable[..., float]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": math.pow,
    "neg": operator.neg,
    # Comparisons look past binary noise, as a spreadsheet's do.
    "<": lambda a, b: a < b and not same(a, b),
    "<=": lambda a, b: a <= b or same(a, b),
    ">": lambda a, b: a > b and not same(a, b),
    ">=": lambda a, b: a >= b or same(a, b),
    "=": same,
    "<>": lambda a, b: not same(a, b),
    "and": lambda *conditions: all(conditions),
    "or": lambda *conditions: any(conditions),
    "not": operator.not_,
    "abs": abs,
    "exp": math.exp,
    "ln": math.log,
    "sqrt": math.sqrt,
    "normal_quantile": statistics.NormalDist().inv_cdf,
    "round": lambda number, digits: round_half_up(number, int(digits)),
    "floor": lambda number: math.floor(cut(number)),
    "ceiling": lambda number: math.ceil(cut(number)),
    "min": lambda *numbers: min(numbers),
    "max": lambda *numbers: max(numbers),
    "sum": lambda *numbers: math.fsum(numbers),
    # These take two lists of one length, end to end.
    "sumproduct": _sumproduct,
    "weighted_mean": _weighted_mean,
    "slope": lambda *numbers: _line(*numbers)[0],
    "intercept": lambda *numbers: _line(*numbers)[1],
    "r_squared": lambda *numbers: _line(*numbers)[2],
}

AGGREGATE: dict[str, Callable[[list[float]], float]] = {
    "sum_present": math.fsum,
    "average": statistics.fmean,
    "median": statistics.median,
    "lowest": min,
    "highest": max,
    "product": math.prod,
}

BLANK_AWARE: dict[str, Callable[..., Value]] = {
    "if": lambda condition, then, otherwise: None if condition is None else then if condition else otherwise,
    "is_number": lambda number: float(number is not None),
    "or_else": lambda number, fallback: fallback if number is None else number,
    "count": lambda *numbers: float(sum(number is not None for number in numbers)),
}


def operation_names() -> set[str]:
    return {*SCALAR, *AGGREGATE, *BLANK_AWARE}


def evaluate(operation: str, values: Sequence[Value]) -> Value:
    """The result of one operation on its operands' values."""
    function = SCALAR.get(operation)
    if function is not None:
        if None in values:
            return None
        try:
            result = float(function(*values))
        except (ArithmeticError, ValueError):
            return None
        return result + 0.0 if math.isfinite(result) else None
    if operation in AGGREGATE:
        present = [value for value in values if value is not None]
        try:
            result = AGGREGATE[operation](present) if present else math.nan
        except OverflowError:
            return None
        return result if math.isfinite(result) else None
    return BLANK_AWARE[operation](*values)
