"""Build-back: one factor on a segment's cells that restores its selected change after judgment has moved some."""

from collections.abc import Callable, Iterable, Sequence

import numpy as np

from exhibits.figures import functions as fn
from exhibits.figures.address import address_of
from exhibits.figures.exhibit import Column, Line
from exhibits.figures.figure import Figure, figures_in, value_if
from exhibits.figures.formats import CHANGE, decimals
from exhibits.figures.formula import BLANK, ONE, Constant, Expr, Solved
from exhibits.figures.ledger import Ledger
from exhibits.figures.reads import note_value_read, unrecorded
from exhibits.figures.selection import PlacedFormula, Selection, apply_selections
from exhibits.methods.rates.capped_rounding import held_limits, revised_amount

BUILD_BACK = Column("build_back", "Build-back factor", decimals(4), "Restores the selected change after caps")
_LOWEST, _HIGHEST = 0.5, 2.0
_METHOD = "build-back by bisection"
_CLOSE = 1e-13
_FAR = 1e200


def build_back(
    ledger: Ledger,
    total: Line,
    cells: Sequence[Line],
    target: Expr,
    levels: Iterable[Figure] = (),
    *,
    frozen: bool,
    digits: int | None = None,
) -> Figure:
    """Name ``build_back`` on ``total``, for cells that have their ``aggregate`` and are computed up to ``indicated``.

    It is 1 unless a selection moves one of ``levels`` or a cell. Otherwise it is the factor from 0.5 to 2 that brings
    the cells' mean selected change nearest to ``target``; of several, the one nearest to 1. If a cap on ``target``
    holds after rounding, the factor then gives way until the cells, rounded to ``digits``, stay within it.
    """
    selections = [ledger.selections_on(cell.exhibit.name, cell.key, "selected_change") for cell in cells]
    if frozen:
        return total.put("build_back", ONE)
    inputs = [target, *(cell[column] for cell in cells for column in ("current", "indicated", "aggregate"))]
    inputs += _read_by_formulas(cells, selections)
    if not _judged(ledger, cells, selections, levels):
        held = _within_cap(ledger, cells, selections, target, 1.0, digits)
        return total.put("build_back", ONE if held == 1 else Solved(held, _METHOD, inputs))
    goal, mean_change = _number(target), _mean_change(cells, selections)
    factor = _nearest(mean_change, goal)
    held = _within_cap(ledger, cells, selections, target, factor, digits)
    figure = total.put("build_back", Solved(held, _METHOD, inputs))
    if abs(mean_change(factor) - goal) > 1e-9:
        ledger.warn(
            f"In '{total.exhibit.title}' the selected change of {CHANGE.text(goal)} is out of reach: with the caps and "
            f"selections in force, build-back comes no nearer than {CHANGE.text(mean_change(factor))}.",
            "Widen the caps, or select a change that they allow.",
            code="change-out-of-reach",
            figure=figure.address,
        )
    return figure


def _change_addresses(cells: Sequence[Line]) -> list[str]:
    return [address_of(cell.exhibit.name, cell.key, "selected_change") for cell in cells]


def _read_by_formulas(cells: Sequence[Line], selections: Sequence[list[Selection]]) -> list[Figure]:
    """The figures that the cells' formula selections read, which the factor rests on too.

    One cell's change may be tied to another's. That one is no input, since the two are solved for together.
    """
    formulas = [each.build(BLANK) for on_cell in selections for each in on_cell if isinstance(each, PlacedFormula)]
    solved_together = set(_change_addresses(cells))
    figures = [figure for figure in figures_in(formulas) if figure.address not in solved_together]
    for figure in figures:
        note_value_read(figure)
    return figures


def _judged(
    ledger: Ledger, cells: Sequence[Line], selections: Sequence[list[Selection]], levels: Iterable[Figure]
) -> bool:
    if ledger.moved([*levels, *(cell[column] for cell in cells for column in ("formula_change", "indicated"))]):
        return True
    for cell, on_cell in zip(cells, selections, strict=True):
        if on_cell:
            change = cell["indicated"] / cell["current"] - 1
            moved = fn.unequal(1 + apply_selections(change, on_cell).final, 1 + change)
            if ledger.decide(moved, "whether a selection moves a loss cost, which calls for build-back"):
                return True
    return False


def _within_cap(
    ledger: Ledger,
    cells: Sequence[Line],
    selections: Sequence[list[Selection]],
    target: Expr,
    factor: float,
    digits: int | None,
) -> float:
    """The factor nearest to this one at which the rounded cells stay within the target's caps that must hold."""
    if digits is None:
        return factor
    least, most = held_limits(target)

    def filed_change(trial: float) -> Expr:
        changes = []
        for cell, on_cell in zip(cells, selections, strict=True):
            current = cell["current"]
            change = apply_selections(trial * cell["indicated"] / current - 1, on_cell).final
            changes.append(revised_amount(current, change, digits, on_cell) / current - 1)
        return fn.mean(changes, [cell["aggregate"] for cell in cells])

    what = "whether rounding takes the filed change past its cap"
    if most is not None and ledger.decide(filed_change(factor) > most, what):
        return _first_that(lambda trial: filed_change(trial) <= most, factor, _LOWEST)
    if least is not None and ledger.decide(filed_change(factor) < least, what):
        return _first_that(lambda trial: filed_change(trial) >= least, factor, _HIGHEST)
    return factor


def _first_that(holds: Callable[[float], Expr], start: float, end: float) -> float:
    """The factor nearest to ``start`` at which a condition holds; ``start`` if it does not hold even at ``end``."""
    if not holds(end).value:
        return start
    # Few steps, so that the factor stays clear of the exact half at which a cell's rounding turns.
    for _ in range(16):
        middle = (start + end) / 2
        if holds(middle).value:
            end = middle
        else:
            start = middle
    return end


def _mean_change(cells: Sequence[Line], selections: Sequence[list[Selection]]) -> Callable[[float], float]:
    ratios = np.array([_number(cell["indicated"]) / _number(cell["current"]) for cell in cells])
    weights = np.array([_number(cell["aggregate"]) for cell in cells])
    # A run of selections holds a change between what it makes of the two extremes, unless it has a formula.
    least, most = (
        np.array([_number(apply_selections(Constant(extreme), on_cell).final) for on_cell in selections])
        for extreme in (-_FAR, _FAR)
    )
    addresses = _change_addresses(cells)
    by_formula = [place for place, on_cell in enumerate(selections) if any(each.formula for each in on_cell)]

    def mean_change(factor: float) -> float:
        built_back = factor * ratios - 1
        changes = np.clip(built_back, least, most)
        with unrecorded():  # `_read_by_formulas` has recorded all that these trials read
            finals = {each: apply_selections(Constant(built_back[each]), selections[each]).final for each in by_formula}
            # Each round settles one more link of any chain of changes that are tied to each other.
            for _ in finals:
                trial = dict(zip(addresses, changes.tolist(), strict=True))
                for place, final in finals.items():
                    change = value_if(final, trial)
                    changes[place] = built_back[place] if change is None else change
                if changes.tolist() == list(trial.values()):
                    break
        return float(np.average(changes, weights=weights if weights.sum() else None))

    return mean_change


def _nearest(mean_change: Callable[[float], float], goal: float) -> float:
    """Walk from 1 toward the goal, and bisect for the first factor that is as near to it as any."""
    reachable = min(max(goal, mean_change(_LOWEST)), mean_change(_HIGHEST))
    if abs(mean_change(1) - reachable) <= _CLOSE:
        return 1.0
    direction = 1 if mean_change(1) < reachable else -1
    short, enough = 1.0, _HIGHEST if direction > 0 else _LOWEST
    for _ in range(60):
        middle = (short + enough) / 2
        if direction * (mean_change(middle) - reachable) >= 0:
            enough = middle
        else:
            short = middle
    return enough


def _number(expr: Expr) -> float:
    assert expr.value is not None
    return expr.value
