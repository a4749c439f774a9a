"""Expressions: arithmetic that computes its value at once and records how."""

from __future__ import annotations

import math
from collections.abc import Iterable
from operator import attrgetter
from typing import NoReturn

from exhibits.figures.operations import Value, evaluate
from exhibits.figures.reads import current_reads

_VALUE = attrgetter("_value")


class Expr:
    """A number, or a blank (``value`` is None), and how it came about.

    ``+ - * / **`` and ``< <= > >=`` give further expressions. ``==`` is identity; compare with `functions.equal`.
    """

    # `_value` is for the engine's own arithmetic, which the formulas record. All other code reads `value`.
    __slots__ = ("_value",)
    __array_ufunc__ = None  # makes a NumPy scalar on the left defer to the reflected operators below
    _value: Value

    @property
    def value(self) -> Value:
        """The number. During a calculation, reading it is recorded: see `reads`."""
        reads = current_reads()
        if reads is not None and not isinstance(self, Constant):
            reads.values[self] = None
        return self._value

    @value.setter
    def value(self, value: Value) -> None:
        self._value = value

    @property
    def blank(self) -> bool:
        """Whether there is no number. Unlike reading `value`, this leaves a what-if free to change the number."""
        return self._value is None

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
        self._value = float(value) if value is not None and math.isfinite(value) else None


class Call(Expr):
    """One of `operations` on other expressions."""

    __slots__ = ("args", "operation")

    def __init__(self, operation: str, args: tuple[Expr, ...]) -> None:
        self.operation = operation
        self.args = args
        # Most calls have two operands, and these lines are the engine's hottest.
        values = (args[0]._value, args[1]._value) if len(args) == 2 else tuple(map(_VALUE, args))
        self._value = evaluate(operation, values)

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
        self._value = float(value) if value is not None and math.isfinite(value) else None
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
