"""Why an indicated change is what it is: steps that add up to it.

The review is calculated without its selections. Its formulas are then evaluated with the factors of development,
trend, expenses and credibility at neutral values, and these are put back a step at a time. Each step is the difference
between two neighboring evaluations, so nothing is left over.
"""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

from exhibits.figures.comparison import Waterfall, WaterfallStep
from exhibits.figures.exhibit import Step
from exhibits.figures.figure import Figure
from exhibits.figures.formula import Call, Expr, Solved
from exhibits.figures.memory import collector_paused
from exhibits.figures.operations import Value, evaluate
from exhibits.figures.ranking import INDICATED
from exhibits.figures.result import SUMMARY, Result
from exhibits.inputs.cache import Cache
from exhibits.inputs.review import Review
from exhibits.replay import what_if
from exhibits.sensitivity.ranking import summary_changes

EXPERIENCE, SELECTIONS = "Experience", "Selections"
_ADJUSTMENTS = (Step.DEVELOPMENT, Step.TREND, Step.EXPENSES, Step.CREDIBILITY)
# By the ending of a column's key: its step, and the value at which it has no effect.
_NEUTRAL = {
    "development_factor": (Step.DEVELOPMENT, 1.0),
    "trend_factor": (Step.TREND, 1.0),
    "exposure_factor": (Step.TREND, 1.0),
    "frequency_factor": (Step.TREND, 1.0),
    "severity_factor": (Step.TREND, 1.0),
    "ocn_factor": (Step.TREND, 1.0),
    "expense_factor": (Step.EXPENSES, 1.0),
    "permissible_ratio": (Step.EXPENSES, 1.0),
    "fixed_expense_ratio": (Step.EXPENSES, 0.0),
    "fixed_expense_per_exposure": (Step.EXPENSES, 0.0),
}
_NEEDS_SELECTIONS = "This change cannot be calculated without the selections, so each counts in the step that it is in."


@dataclass(frozen=True)
class Breakdown:
    """One line of the summary. Its steps add up to ``change``."""

    label: str
    change: float
    steps: tuple[WaterfallStep, ...]
    notes: tuple[str, ...] = ()

    @property
    def waterfall(self) -> Waterfall:
        first, *others = self.steps
        return Waterfall(first.change, self.change, tuple(others), first.label, "Indicated change")


def split_changes(review: Review, result: Result, *, cache: Cache | None = None) -> dict[str, Breakdown]:
    """By row of the summary, the steps of its indicated change. ``result`` is the review's own."""
    indicated = summary_changes(result.raise_for_errors(), INDICATED)
    computed = indicated
    if result.selections:
        computed = summary_changes(what_if(review, result, (), cache=cache), INDICATED)
    starts = {row: computed.get(row, figure) for row, figure in indicated.items()}
    with collector_paused():
        formulas = _Formulas(starts.values())
    breakdowns = {}
    for row, figure in indicated.items():
        start = starts[row]
        assert figure.value is not None
        assert start.value is not None
        steps, notes = formulas.steps_of(start), formulas.notes_on(start)
        if row in computed:
            steps.append(WaterfallStep(SELECTIONS, figure.value - start.value))
        else:
            notes.append(_NEEDS_SELECTIONS)
        label = result.exhibits[SUMMARY].rows[row].label
        breakdowns[row] = Breakdown(label, figure.value, tuple(steps), tuple(notes))
    return breakdowns


class _Formulas:
    """All that some figures rest on, evaluated as it stands before each adjustment."""

    def __init__(self, figures: Iterable[Figure]) -> None:
        self._order = _in_order(figures)
        self._neutral: dict[Expr, tuple[Step, float]] = {}
        for node in self._order:
            if isinstance(node, Figure) and (neutral := _neutral_of(node)):
                self._neutral[node] = neutral
        self._reached = {step: self._following(self._factors_of(step), _is_a_dead_end) for step in _ADJUSTMENTS}
        self._before = {step: self._without(_ADJUSTMENTS[place:]) for place, step in enumerate(_ADJUSTMENTS)}
        self._held = {step: self._following(self._solved_with(step), _is_complement) for step in _ADJUSTMENTS}

    def steps_of(self, figure: Figure) -> list[WaterfallStep]:
        """A step after which the change is blank is joined to the next one."""
        present = [step for step in _ADJUSTMENTS if figure in self._reached[step]]
        levels = [*(self._before[step].get(figure, figure.value) for step in present), figure.value]
        reached = [("", 0.0)]
        waiting = []
        for name, level in zip([EXPERIENCE, *present], levels, strict=True):
            waiting.append(str(name))
            if level is not None:
                reached.append((" and ".join(waiting).capitalize(), level))
                waiting = []
        return [WaterfallStep(label, after - before) for (_, before), (label, after) in pairwise(reached)]

    def notes_on(self, figure: Figure) -> list[str]:
        notes = []
        absent = [step.lower() for step in _ADJUSTMENTS if figure not in self._reached[step]]
        if absent:
            notes.append(
                f"This change has no factors of its own for {' or '.join(absent)}. "
                "Any such adjustment that is already in the data counts as experience."
            )
        held = [step.lower() for step in _ADJUSTMENTS if figure in self._reached[step] and figure in self._held[step]]
        if held:
            notes.append(
                f"Part of the effect of {' and '.join(held)} passes through a fit or a total of records, "
                "which is not worked out again. That part counts as experience."
            )
        return notes

    def _factors_of(self, step: Step) -> list[Expr]:
        return [node for node, (own, _) in self._neutral.items() if own == step]

    def _solved_with(self, step: Step) -> list[Expr]:
        reached = self._reached[step]
        return [node for node in self._order if isinstance(node, Solved) and not reached.isdisjoint(node.inputs)]

    def _following(self, starts: Collection[Expr], stops_at: Callable[[Expr], bool]) -> set[Expr]:
        """These, and all that follows from them."""
        found = set(starts)
        if found:
            for node, operands in self._order.items():
                if not found.isdisjoint(operands) and not stops_at(node):
                    found.add(node)
        return found

    def _without(self, steps: Sequence[Step]) -> Mapping[Expr, Value]:
        """The values that differ while the factors of these steps are neutral."""
        values: dict[Expr, Value] = {node: value for node, (step, value) in self._neutral.items() if step in steps}
        for node, operands in self._order.items():
            if node in values or values.keys().isdisjoint(operands):
                continue
            if isinstance(node, Call):
                values[node] = evaluate(node.operation, [values.get(each, each.value) for each in operands])
            elif isinstance(node, Figure):
                values[node] = values[node.final]
        return values


def _is_complement(node: Expr) -> bool:
    """A trend that reaches only the complement of credibility is a part of that step."""
    return isinstance(node, Figure) and node.column == "expected_ratio" and node.exhibit.step == Step.INDICATION


def _is_a_dead_end(node: Expr) -> bool:
    return isinstance(node, Solved) or _is_complement(node)


def _neutral_of(figure: Figure) -> tuple[Step, float] | None:
    if figure.blank:
        return None
    # The credibility of a trend or of a link ratio is a part of that step.
    if figure.column == "credibility" and figure.exhibit.step == Step.INDICATION:
        return Step.CREDIBILITY, 1.0
    for ending, neutral in _NEUTRAL.items():
        if figure.column.endswith(ending):
            return neutral
    return None


def _in_order(figures: Iterable[Figure]) -> dict[Expr, Sequence[Expr]]:
    """Each expression behind the figures with what it reads, and after those. It may be deeper than Python's stack."""
    order: dict[Expr, Sequence[Expr]] = {}
    opened: dict[Expr, Sequence[Expr]] = {}
    waiting: list[Expr] = list(figures)
    while waiting:
        node = waiting[-1]
        if node in opened:
            order.setdefault(waiting.pop(), opened[node])
        else:
            opened[node] = (node.final,) if isinstance(node, Figure) else node.operands
            waiting += [each for each in opened[node] if each not in opened]
    return order
