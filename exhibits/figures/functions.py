"""The functions that formulas are written with. `operations` says how each treats a blank."""

from collections.abc import Iterable

from exhibits.figures.formula import BLANK, Call, Expr, Operand, as_expr


def _call(operation: str, operands: Iterable[Operand]) -> Expr:
    args = tuple(map(as_expr, operands))
    if len(args) == 1 and operation in ("sum", "sum_present", "min", "max"):
        return args[0]
    return Call(operation, args) if args else BLANK


def _paired(operation: str, first: Iterable[Operand], second: Iterable[Operand]) -> Expr:
    pairs = list(zip(first, second, strict=True))
    return _call(operation, [a for a, _ in pairs] + [b for _, b in pairs])


def rounded(number: Operand, digits: Operand | None) -> Expr:
    """Round halves away from zero and carry the rounded value; with ``digits`` of None, do not round."""
    return as_expr(number) if digits is None else Call("round", (as_expr(number), as_expr(digits)))


def floor(number: Operand) -> Expr:
    return _call("floor", (number,))


def ceiling(number: Operand) -> Expr:
    return _call("ceiling", (number,))


def absolute(number: Operand) -> Expr:
    return _call("abs", (number,))


def exp(number: Operand) -> Expr:
    return _call("exp", (number,))


def ln(number: Operand) -> Expr:
    return _call("ln", (number,))


def sqrt(number: Operand) -> Expr:
    return _call("sqrt", (number,))


def normal_quantile(probability: Operand) -> Expr:
    return _call("normal_quantile", (probability,))


def lesser(*numbers: Operand) -> Expr:
    """The least; blank if any is."""
    return _call("min", numbers)


def greater(*numbers: Operand) -> Expr:
    """The greatest; blank if any is."""
    return _call("max", numbers)


def when(condition: Expr, then: Operand, otherwise: Operand) -> Expr:
    """Excel's IF. The branch not taken may be blank."""
    return _call("if", (condition, then, otherwise))


def equal(first: Operand, second: Operand) -> Expr:
    return _call("=", (first, second))


def unequal(first: Operand, second: Operand) -> Expr:
    return _call("<>", (first, second))


def all_of(*conditions: Expr) -> Expr:
    return _call("and", conditions)


def any_of(*conditions: Expr) -> Expr:
    return _call("or", conditions)


def negation(condition: Expr) -> Expr:
    return _call("not", (condition,))


def is_number(number: Operand) -> Expr:
    return _call("is_number", (number,))


def or_else(number: Operand, fallback: Operand) -> Expr:
    """The number, or the fallback where it is blank."""
    return _call("or_else", (number, fallback))


def total(numbers: Iterable[Operand]) -> Expr:
    """The sum; blank if any is blank or there are none."""
    return _call("sum", numbers)


def total_present(numbers: Iterable[Operand]) -> Expr:
    """The sum of those that are not blank."""
    return _call("sum_present", numbers)


def count(numbers: Iterable[Operand]) -> Expr:
    """How many are not blank."""
    args = tuple(map(as_expr, numbers))
    return Call("count", args) if args else as_expr(0)


def average(numbers: Iterable[Operand]) -> Expr:
    """The plain mean of those that are not blank."""
    return _call("average", numbers)


def median(numbers: Iterable[Operand]) -> Expr:
    return _call("median", numbers)


def lowest(numbers: Iterable[Operand]) -> Expr:
    """The least of those that are not blank."""
    return _call("lowest", numbers)


def highest(numbers: Iterable[Operand]) -> Expr:
    """The greatest of those that are not blank."""
    return _call("highest", numbers)


def product(numbers: Iterable[Operand]) -> Expr:
    """Of those that are not blank."""
    return _call("product", numbers)


def sumproduct(first: Iterable[Operand], second: Iterable[Operand]) -> Expr:
    return _paired("sumproduct", first, second)


def mean(numbers: Iterable[Operand], weights: Iterable[Operand]) -> Expr:
    """Σ weight × number / Σ weight, or the plain mean if the weights add up to 0; blank if any is blank.

    >>> mean([1, 3], [3, 1]).value, mean([1, 3], [0, 0]).value
    (1.5, 2.0)
    """
    return _paired("weighted_mean", numbers, weights)


def slope(ys: Iterable[Operand], xs: Iterable[Operand]) -> Expr:
    """Of the least-squares line. Pass named figures: a spreadsheet fits only ranges of cells."""
    return _paired("slope", ys, xs)


def intercept(ys: Iterable[Operand], xs: Iterable[Operand]) -> Expr:
    return _paired("intercept", ys, xs)


def r_squared(ys: Iterable[Operand], xs: Iterable[Operand]) -> Expr:
    """1 for a flat series."""
    return _paired("r_squared", ys, xs)
