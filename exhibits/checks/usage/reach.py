"""The figures that a review's results follow from, found in one walk back along the recorded formulas."""

from collections.abc import Iterable
from dataclasses import dataclass

from exhibits.figures.exhibit import ASSUMPTIONS
from exhibits.figures.figure import Figure, figures_in
from exhibits.figures.formula import Call, Expr, Solved
from exhibits.figures.ledger import Check, Ledger
from exhibits.figures.reads import FlowRead, current_recording
from exhibits.figures.result import SUMMARY


@dataclass(frozen=True)
class Reach:
    """Three sets of figures, each of which holds the one before.

    Selections change these sets, so they are read through methods that record what a replay must ask again.
    """

    _live: set[Figure]
    """Those whose values flow into a result."""
    _filed: set[Figure]
    """Also those that would, but for a selected value or a blank on the way."""
    _used: set[Figure]
    """Also those behind the summary, the rest of the manual pages' exhibits, and what is declared as support."""

    @property
    def has_answer(self) -> bool:
        return bool(self._live)

    @property
    def has_results(self) -> bool:
        return bool(self._filed)

    def files(self, figures: Iterable[Figure]) -> bool:
        """Whether a result is computed from any of these, or would be but for a selected value or a blank."""
        return _has_any(self._filed, list(figures))

    def uses(self, figures: Iterable[Figure]) -> bool:
        """Whether any of these is behind a result, the summary, or something declared as support."""
        return _has_any(self._used, list(figures))

    def flows(self, figures: Iterable[Figure]) -> bool:
        """Whether the value of any of these flows into a result."""
        asked = tuple(figures)
        flows = not self._live.isdisjoint(asked)
        if recording := current_recording():
            recording.flows.append(FlowRead(asked, flows))
        return flows


def _has_any(found: set[Figure], figures: list[Figure]) -> bool:
    if not found.isdisjoint(figures):
        return True
    if recording := current_recording():
        recording.unused.extend(figures)
    return False


def trace(ledger: Ledger) -> Reach:
    results = _results(ledger)
    if recording := current_recording():
        recording.results.extend(results)
    walk = _Walk()
    answers = [figure for figure in results if not figure.blank]
    # An indication is filed beside the change that is selected in its place, so a result's own formula counts.
    walk.follow([*answers, *(figure.formula for figure in answers)])
    if answers:
        walk.follow(_decisions(ledger, walk.found))
    live = set(walk.found)
    walk.follow_all(list(results))
    if results:
        walk.follow_all(_decisions(ledger, walk.found))
    filed = set(walk.found)
    walk.follow_all(_reported(ledger))
    return Reach(live, filed, walk.found)


def addresses_behind(figures: Iterable[Figure]) -> set[str]:
    """These figures and all that they are computed from, or would be but for a selected value or a blank."""
    walk = _Walk()
    walk.follow_all(list(figures))
    return {figure.address for figure in walk.found}


def _results(ledger: Ledger) -> list[Figure]:
    """What was delivered, and the cells that the manual pages print."""
    results = list(ledger.delivered)
    for exhibit in ledger.exhibits.values():
        if not exhibit.manual:
            continue
        for (_, column), cell in exhibit.cells.items():
            if column in exhibit.manual and isinstance(cell, Figure):
                results.append(cell)
    return results


def _decisions(ledger: Ledger, found: set[Figure]) -> list[Expr]:
    """What a method branched on has had an effect, although no formula reads it."""
    feeding = {figure.exhibit.name for figure in found}
    decisions = []
    for check in ledger.checks:
        if check.steers and (check.exhibit in feeding or not _is_internal(check)):
            decisions.append(check.expr)
    return decisions


def _is_internal(check: Check) -> bool:
    """Whether an exhibit decided on its own figures alone, as a trend does when it counts its points."""
    if check.exhibit == ASSUMPTIONS:
        return False
    return all(figure.exhibit.name == check.exhibit for figure in figures_in([check.expr]))


def _reported(ledger: Ledger) -> list[Expr]:
    reported = list(ledger.supporting)
    for exhibit in ledger.exhibits.values():
        whole = exhibit.manual or exhibit.name == SUMMARY
        columns = exhibit.columns if whole else ledger.support_in(exhibit)
        if not columns:
            continue
        for (_, column), cell in exhibit.cells.items():
            if column in columns and isinstance(cell, Figure):
                reported.append(cell)
    return reported


class _Walk:
    """Each figure is visited once, however many times the walk is taken up again."""

    def __init__(self) -> None:
        self.found: set[Figure] = set()
        self._put_off: list[Expr] = []
        self._solved: set[int] = set()

    def follow(self, stack: list[Expr]) -> None:
        """Go back from these expressions, but not past a selected value or a blank."""
        found = self.found
        while stack:
            expr = stack.pop()
            # This loop meets every node of the review, and comparing types is its quickest test.
            if type(expr) is Call:
                stack += expr.args
            elif type(expr) is Figure:
                if expr in found:
                    continue
                found.add(expr)
                if expr.blank:
                    self._put_off.append(expr.formula)
                    continue
                # Reading `final` would record every figure. What rests on it is recorded by `Reach.flows`.
                stack.append(expr._final)
                if expr._final is not expr.formula:
                    self._put_off.append(expr.formula)
            elif type(expr) is Solved and id(expr.inputs) not in self._solved:
                self._solved.add(id(expr.inputs))
                stack += expr.inputs

    def follow_all(self, stack: list[Expr]) -> None:
        """Go back from these expressions, and on from wherever `follow` has stopped."""
        self.follow(stack)
        while self._put_off:
            put_off, self._put_off = self._put_off, []
            self.follow(put_off)
