"""Stopping on figures that the next step cannot use, as a selection can make any of them."""

from collections.abc import Callable, Sequence

from exhibits.figures import functions as fn
from exhibits.figures.figure import Figure
from exhibits.figures.formula import Expr
from exhibits.figures.ledger import Ledger

_REMEDY = "Select another value for it, or correct the data or the selections that it comes from."


def above_zero(ledger: Ledger, figures: Sequence[Figure], remedy: str = _REMEDY) -> None:
    _require(ledger, figures, lambda number: number > 0, "above 0", remedy)


def not_negative(ledger: Ledger, figures: Sequence[Figure], remedy: str = _REMEDY) -> None:
    _require(ledger, figures, lambda number: number >= 0, "0 or more", remedy)


def _require(ledger: Ledger, figures: Sequence[Figure], test: Callable[[Expr], Expr], wanted: str, remedy: str) -> None:
    if not figures:
        return
    holds = test(fn.lesser(*figures))
    worst = figures[0] if holds.value else next(figure for figure in figures if not test(figure).value)

    def message() -> str:
        fault = "cannot be computed" if worst.blank else f"is {worst.text}, and must be {wanted}"
        return f"'{worst.label}' {fault}."

    ledger.require(holds, message, remedy, figure=worst.address)
