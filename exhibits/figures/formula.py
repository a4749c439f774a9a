"""Expressions: arithmetic that computes its value at once and records how."""

from __future__ import annotations

import math
from collections.abc import Iterable
from operator import attrgetter
from typing import NoReturn

from exhibits.figures.operations import Value, evaluate

_VALUE = attrgetter("value")


class Expr:
    """A number, or a blank (``value`` is None), and how it came about.

    ``+ - * / **`` and ``< <= > >=`` give further expressions. ``==`` is identity; compare with `functions.equal`.
    """

    __slots__ = ("value",)
    __array_ufunc__ = None  # makes a NumPy scalar on the left defer to the reflected operators below
    value: Value

    @property
    def operands(self) -> tuple[Expr, ...]:
        return ()

    def __add__(self, other: Operand) -> Expr:
        return Call("+", (self, as_expr(other)))

    def __radd__(self, other: float) -> Expr:
        return Call("+", (as_expr(other), self))

    def __sub__(self, other: Operand) -> Expr:
        return Call("-", (self, as_expr(other)))

    def __rsub__(self, other: float) -> Expr:
        return Call("-", (as_expr(other), self))

    def __mul__(self, other: Operand) -> Expr:
        return Call("*", (self, as_expr(other)))

    def __rmul__(self, other: float) -> Expr:
        return Call("*", (as_expr(other), self))

    def __truediv__(self, other: Operand) -> Expr:
        return Call("/", (self, as_expr(other)))

    def __rtruediv__(self, other: float) -> Expr:
        return Call("/", (as_expr(other), self))

    def __pow__(self, other: Operand) -> Expr:
        return Call("^", (self, as_expr(other)))

    def __rpow__(self, other: float) -> Expr:
        return Call("^", (as_expr(other), self))

    def __neg__(self) -> Expr:
        return Call("neg", (self,))

    def __lt__(self, other: Operand) -> Expr:
        return Call("<", (self, as_expr(other)))

    def __le__(self, other: Operand) -> Expr:
        return Call("<=", (self, as_expr(other)))

    def __gt__(self, other: Operand) -> Expr:
        return Call(">", (self, as_expr(other)))

    def __ge__(self, other: Operand) -> Expr:
        return Call(">=", (self, as_expr(other)))

    def __bool__(self) -> NoReturn:
        raise TypeError("A Python branch on a figure would be lost to the workbook: use when() or Ledger.decide().")


Operand = Expr | float


class Constant(Expr):
    __slots__ = ()

    def __init__(self, value: Value) -> None:
        self.value = float(value) if value is not None and math.isfinite(value) else None


class Call(Expr):
    """One of `operations` on other expressions."""

    __slots__ = ("args", "operation")

    def __init__(self, operation: str, args: tuple[Expr, ...]) -> None:
        self.operation = operation
        self.args = args
        # Most calls have two operands, and this line is the engine's hottest.
        self.value = evaluate(operation, (args[0].value, args[1].value) if len(args) == 2 else tuple(map(_VALUE, args)))

    @property
    def operands(self) -> tuple[Expr, ...]:
        return self.args


class Solved(Expr):
    """A result that no formula gives: an iteration, a fit or a total of records. It names its method and inputs.

    A workbook holds it as a number, and is out of date once an input changes, so list every figure that was read.
    Results of one fit should share one tuple of inputs.
    """

    __slots__ = ("inputs", "method")

    def __init__(self, value: Value, method: str, inputs: Iterable[Expr] = ()) -> None:
        self.value = float(value) if value is not None and math.isfinite(value) else None
        self.method = method
        self.inputs = tuple(inputs)

    @property
    def operands(self) -> tuple[Expr, ...]:
        return self.inputs


BLANK = Constant(None)
ZERO = Constant(0)
ONE = Constant(1)
_SMALL: dict[float, Constant] = {0: ZERO, 1: ONE} | {number: Constant(number) for number in range(2, 13)}


def as_expr(operand: Operand) -> Expr:
    if isinstance(operand, Expr):
        return operand
    return _SMALL[operand] if operand in _SMALL else Constant(operand)
