"""Build-back: one factor on a segment's cells that restores its selected change after judgment has moved some."""

from collections.abc import Callable, Iterable, Sequence

import numpy as np

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Column, Line
from exhibits.figures.figure import Figure
from exhibits.figures.formats import CHANGE, decimals
from exhibits.figures.formula import ONE, Constant, Expr, Solved
from exhibits.figures.ledger import Ledger
from exhibits.figures.selection import Selection, apply_selections

BUILD_BACK = Column("build_back", "Build-back factor", decimals(4), "Restores the selected change after caps")
_LOWEST, _HIGHEST = 0.5, 2.0
_CLOSE = 1e-13
_FAR = 1e200


def build_back(
    ledger: Ledger, total: Line, cells: Sequence[Line], target: Expr, levels: Iterable[Figure] = (), *, frozen: bool
) -> Figure:
    """Name ``build_back`` on ``total``, for cells that have their ``aggregate`` and are computed up to ``indicated``.

    It is 1 unless a selection moves one of ``levels`` or a cell. Otherwise it is the factor from 0.5 to 2 that brings
    the cells' mean selected change nearest to ``target``; of several, the one nearest to 1.
    """
    selections = [ledger.selections_on(cell.exhibit.name, cell.key, "selected_change") for cell in cells]
    if frozen or not _judged(ledger, cells, selections, levels):
        return total.put("build_back", ONE)
    goal, mean_change = _number(target), _mean_change(cells, selections)
    factor = _nearest(mean_change, goal)
    inputs = [target, *(cell[column] for cell in cells for column in ("current", "indicated", "aggregate"))]
    figure = total.put("build_back", Solved(factor, "build-back by bisection", inputs))
    if abs(mean_change(factor) - goal) > 1e-9:
        ledger.warn(
            f"In '{total.exhibit.title}' the selected change of {CHANGE.text(goal)} is out of reach: with the caps and "
            f"selections in force, build-back comes no nearer than {CHANGE.text(mean_change(factor))}.",
            "Widen the caps, or select a change that they allow.",
            code="change-out-of-reach",
            figure=figure.address,
        )
    return figure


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


def _mean_change(cells: Sequence[Line], selections: Sequence[list[Selection]]) -> Callable[[float], float]:
    ratios = np.array([_number(cell["indicated"]) / _number(cell["current"]) for cell in cells])
    weights = np.array([_number(cell["aggregate"]) for cell in cells])
    # Any run of selections holds a change between what it makes of the two extremes.
    least, most = (
        np.array([_number(apply_selections(Constant(extreme), on_cell).final) for on_cell in selections])
        for extreme in (-_FAR, _FAR)
    )
    return lambda factor: float(
        np.average(np.clip(factor * ratios - 1, least, most), weights=weights if weights.sum() else None)
    )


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
