"""Warnings for selections that change nothing that is filed."""

from exhibits.figures.figure import Figure
from exhibits.figures.findings import Finding
from exhibits.figures.formula import Call, Expr, Solved
from exhibits.figures.ledger import Ledger
from exhibits.figures.selection import EXCLUDE, NO_CHANGE


def idle_selections(ledger: Ledger) -> list[Finding]:
    """A warning for each selection that lies under an N.C., or from which no loss cost, rate or factor follows."""
    if not ledger.matched:
        return []
    upstream = _upstream(_ends(ledger))
    feeding = {figure.exhibit.name for figure in upstream}
    explained = {finding.selection for finding in ledger.findings}  # by the review type, which knows the reason
    findings = []
    for position in sorted(ledger.matched.keys() - explained):
        figures = ledger.matched[position]
        selection = ledger.selections[position]
        name = figures[0].label if len(figures) == 1 else selection.figure
        if not any(figure.selections for figure in figures):
            message = f"The selection on '{name}' has no effect, because an N.C. freezes that figure."
            remedy = "Withdraw this selection or the N.C."
        else:
            # An excluded point is in no formula, so it counts by the exhibit that it has left.
            feeds = figures[0].exhibit.name in feeding if selection.kind == EXCLUDE else upstream.intersection(figures)
            if feeds or not upstream or selection.kind == NO_CHANGE:
                continue
            message = f"The selection on '{name}' changes only what is reported: it has no effect on what is filed."
            remedy = "To move loss costs, rates or factors, select a figure that they are computed from."
        findings.append(
            Finding(message, remedy, "warning", code="idle-selection", figure=selection.figure, selection=position)
        )
    return findings


def _ends(ledger: Ledger) -> list[Expr]:
    ends: list[Expr] = list(ledger.delivered)
    for exhibit in ledger.exhibits.values():
        if exhibit.manual:
            cells = exhibit.cells.items()
            ends += [cell for (_, column), cell in cells if column in exhibit.manual and isinstance(cell, Figure)]
    if ends:
        # What a method branched on has had an effect, although no formula reads it.
        ends += [check.expr for check in ledger.checks if check.steers]
    return ends


def _upstream(stack: list[Expr]) -> set[Figure]:
    found: set[Figure] = set()
    solved: set[int] = set()
    while stack:
        expr = stack.pop()
        if isinstance(expr, Call):
            stack += expr.args
        elif isinstance(expr, Figure):
            if expr not in found:
                found.add(expr)
                stack.append(expr.formula)
        elif isinstance(expr, Solved) and id(expr.inputs) not in solved:
            solved.add(id(expr.inputs))
            stack.extend(expr.inputs)
    return found
