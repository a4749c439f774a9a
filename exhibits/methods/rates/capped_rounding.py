"""Rounding that keeps an amount within the caps that hold after rounding."""

from collections.abc import Iterable

from exhibits.figures import functions as fn
from exhibits.figures.figure import Figure
from exhibits.figures.formula import Expr, Operand
from exhibits.figures.selection import Limits, Selection, limits_of


def round_within_caps(amount: Expr, digits: Operand, current: Expr, selections: Iterable[Selection]) -> Expr:
    """Round a revised amount to the nearest that its caps allow. ``selections`` are on its change from ``current``.

    Only a cap with ``after_rounding`` counts. If no rounded amount lies between its limits, the upper one holds.

    >>> from exhibits.figures.formula import Constant
    >>> cap = Selection("loss-costs.trucks/*/selected_change", "cap", max=0.13, after_rounding=True)
    >>> round_within_caps(Constant(135.6), 0, Constant(120), [cap]).value
    135.0
    """
    rounded = fn.rounded(amount, digits)
    least, most = limits_of(selections, after_rounding=True)
    if least is not None:
        rounded = fn.greater(rounded, round_up(current * (1 + least), digits))
    if most is not None:
        rounded = fn.lesser(rounded, round_down(current * (1 + most), digits))
    return rounded


def revised_amount(current: Expr, change: Expr, digits: Operand, selections: Iterable[Selection]) -> Expr:
    """``current`` × (1 + ``change``), rounded within its caps. With no change it stays as it is, unrounded."""
    return fn.when(fn.equal(change, 0), current, round_within_caps(current * (1 + change), digits, current, selections))


def held_limits(change: Expr) -> Limits:
    """The limits that hold after rounding on a change, with those on any change that it merely repeats."""
    figures: list[Figure] = []
    while isinstance(change, Figure):
        figures.insert(0, change)
        change = change.formula
    if not any(figure.rounding_caps for figure in figures):
        return Limits()
    selections: list[Selection] = []
    for figure in figures:
        selections += figure.selections
    return limits_of(selections, after_rounding=True)


def round_down(amount: Expr, digits: Operand) -> Expr:
    scale = 10**digits
    return fn.floor(amount * scale) / scale


def round_up(amount: Expr, digits: Operand) -> Expr:
    scale = 10**digits
    return fn.ceiling(amount * scale) / scale
