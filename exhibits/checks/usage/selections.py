"""Selections that change nothing that is filed, or less than they seem to."""

from typing import Any

from exhibits.checks.usage.reach import Reach
from exhibits.figures import functions as fn
from exhibits.figures.figure import Figure
from exhibits.figures.formula import Expr
from exhibits.figures.ledger import Match
from exhibits.figures.reads import unrecorded
from exhibits.figures.selection import EXCLUDE, NO_CHANGE, VALUE
from exhibits.inputs.calculation import Calculation

_REPORTED = (
    "changes only what is reported: it has no effect on what is filed.",
    "To move loss costs, rates or factors, select a figure that they are computed from.",
)
_OVERRIDDEN = (
    "has no effect on what is filed, because a value is selected for a later figure that it leads to.",
    "Withdraw one of the two selections.",
)
_NEAR = 0.05
"""How far a selected trend or ratio may lie from the computed one and still be taken as a reading of it."""


def check_selections(calc: Calculation, reach: Reach) -> None:
    delivered = set(calc.delivered)
    for position, selection, figures in _unexplained_selections(calc):
        name = figures[0].label if len(figures) == 1 else selection.figure
        subject = f"The selection on '{name}'"
        where: dict[str, Any] = {"figure": selection.figure, "selection": position}
        if not _is_applied(figures):
            message = f"{subject} has no effect, because an N.C. freezes that figure."
            calc.warn(message, "Withdraw this selection or the N.C.", code="idle-selection", **where)
        elif selection.kind == NO_CHANGE or not reach.has_results:
            continue
        elif selection.kind == EXCLUDE:
            # An excluded point is in no formula, so it counts by the exhibit that it has left.
            if not reach.files(figures[0].exhibit.figures()):
                _warn_of_idle(calc, subject, figures, _REPORTED, where)
            elif reach.flows(figure for figure in figures if figure not in delivered):
                message = f"'{name}' is excluded, but a filed figure is still computed from it."
                remedy = "Trace the figure to see where it counts, and select a value there."
                calc.warn(message, remedy, code="excluded-still-counts", **where)
        elif not reach.files(figures):
            _warn_of_idle(calc, subject, figures, _REPORTED, where)
        elif reach.has_answer and not reach.flows(figures):
            _warn_of_idle(calc, subject, figures, _OVERRIDDEN, where)
        elif support := calc.explained_support(figures[0]):
            message = f"{subject} has less effect than it seems to: {support.because}."
            calc.warn_if(_departs(figures), message, support.remedy, code="partial-selection", **where)


def _unexplained_selections(calc: Calculation) -> list[Match]:
    """A replay need not stop at every new selection, as it would if this list were read in the usual way.

    It goes on only with one that flows into a result, which draws a finding only in an exhibit that is explained.
    """
    for exhibit in calc.exhibits.values():
        if not calc.support_in(exhibit):
            continue
        for figure in exhibit.figures():
            if calc.explained_support(figure):
                figure.note_selections_read()
    explained = {finding.selection for finding in calc.findings}  # by the review type, which knows the reason
    with unrecorded():
        positions = sorted(calc.matched.keys() - explained)
        return [Match(position, calc.selections[position], calc.matched[position]) for position in positions]


def _is_applied(figures: list[Figure]) -> bool:
    with unrecorded():  # only a figure under an N.C. goes without its selections, and naming it has recorded that
        return any(figure.selections for figure in figures)


def _warn_of_idle(
    calc: Calculation, subject: str, figures: list[Figure], wording: tuple[str, str], where: dict[str, Any]
) -> None:
    support = calc.explained_support(figures[0])
    if support is None:
        problem, remedy = wording
        calc.warn(f"{subject} {problem}", remedy, code="idle-selection", **where)
        return
    # A selection in such an exhibit records the judgment behind figures that were supplied. One that is far from the
    # exhibit's own result is more likely meant to change them.
    message = f"{subject} has no effect on what is filed: {support.because}."
    if not calc.warn_if(_departs(figures), message, support.remedy, code="idle-selection", **where):
        calc.warn(message, support.remedy, code="idle-selection", weight="note", **where)


def _departs(figures: list[Figure]) -> Expr:
    """Whether the selections do more than settle on a number near the computed one."""
    conditions: list[Expr | float] = []
    for figure in figures:
        only_settles = [selection.kind for selection in figure.selections] == [VALUE]
        gap = fn.absolute(figure - figure.formula)
        conditions.append(fn.or_else(gap > _NEAR, 1) if only_settles else 1)
    return fn.total(conditions) > 0
