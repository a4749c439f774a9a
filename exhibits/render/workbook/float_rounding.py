"""Binary noise in a spreadsheet's arithmetic, and how many decimals a formula keeps to be rid of it.

The engine cuts a number to 12 significant digits before it rounds or compares. ROUND takes decimals instead, so the
decimals follow from the size that the number has at export.
"""

import math
from collections.abc import Sequence
from decimal import ROUND_HALF_UP, Context, Decimal

from exhibits.figures.figure import Figure
from exhibits.figures.formula import Call, Constant, Expr
from exhibits.figures.operations import evaluate
from exhibits.figures.rounding import cut

USUAL_DECIMALS = 9
_SIGNIFICANT = 12
_MOST_DECIMALS = 300
_CONTEXT = Context(prec=700, rounding=ROUND_HALF_UP)


def decimals_before_rounding(call: Call) -> int:
    """For the first operand of a round, floor or ceiling."""
    number, *rest = (arg.value for arg in call.args)
    if number is None:
        return USUAL_DECIMALS
    # The margin keeps a number that an edit has made much smaller from being rounded twice over.
    usual = max(int(rest[0] or 0) + 3 if rest else 3, min(USUAL_DECIMALS, _exact_decimals([number])))
    usual = min(usual, _MOST_DECIMALS)  # an analyst's formula may ask for any number of digits
    agrees = evaluate(call.operation, [_rounded(number, usual), *rest]) == call.value
    return usual if agrees and abs(number) < 1e9 else _exact_decimals([number])


def decimals_before_comparing(call: Call) -> int | None:
    """For both sides of a comparison, or None where they can be compared as they are."""
    first, second = (arg.value for arg in call.args)
    if any(isinstance(arg, Constant) and arg.value == 0 for arg in call.args):
        return None
    if first is None or second is None:
        return None if all(map(_is_exact, call.args)) else USUAL_DECIMALS
    tied = cut(first) == cut(second)
    if all(map(_is_exact, call.args)) and tied == (first == second):
        return None
    exact = _exact_decimals([first, second])
    usual = min(USUAL_DECIMALS, exact)
    return usual if tied == (_rounded(first, usual) == _rounded(second, usual)) else exact


def is_unmoved(expr: Expr, decimals: int) -> bool:
    """Whether rounding to these decimals would leave an expression as it is, whatever is edited."""
    return isinstance(expr, Constant) and (expr.value is None or _rounded(expr.value, decimals) == expr.value)


def _is_exact(expr: Expr) -> bool:
    """Whether it is typed, counted or rounded, and so carries no noise."""
    while isinstance(expr, Figure):
        expr = expr.final
    return not isinstance(expr, Call) or expr.operation in ("round", "floor", "ceiling", "count", "is_number")


def _exact_decimals(numbers: Sequence[float]) -> int:
    size = max(map(abs, numbers))
    return _SIGNIFICANT - 1 - math.floor(math.log10(size)) if size else USUAL_DECIMALS


def _rounded(number: float, decimals: int) -> float:
    """As a spreadsheet's ROUND, which sees 15 digits."""
    return float(_CONTEXT.quantize(Decimal(f"{number:.15g}"), Decimal(1).scaleb(-decimals)))
