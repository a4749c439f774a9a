"""From the prior indication to the new one, a cause at a time.

Each cause's inputs are swapped for the new ones and the whole review is calculated again. A step is the difference
between two neighboring calculations, so the steps add up and nothing is left over.
"""

from collections.abc import Iterator, Sequence

from exhibits.comparison.causes import Between, Cause
from exhibits.figures.comparison import Waterfall, WaterfallStep
from exhibits.figures.explain import label_of
from exhibits.figures.findings import errors_in
from exhibits.figures.result import Result
from exhibits.figures.rounding import same
from exhibits.inputs.review import Review
from exhibits.lenient import Calculate, without_misfits

RELEASE = "Change of release"
_METHOD = (
    "The old inputs are replaced by the new ones a cause at a time, in the order shown, and the review is calculated "
    "after each. Data is every table, so it includes any revision that has taken effect since. Trend includes the "
    "move of the effective date. Other selections include the remaining assumptions. Causes interact, so another "
    "order would divide the same total differently."
)
_MISFITS_NAMED = 3


def trace(
    reviews: tuple[Review, Review], afresh: tuple[Result, Result], shown: tuple[Result, Result], calculate: Calculate
) -> tuple[Waterfall | None, list[str]]:
    """The waterfall between the ``shown`` results, and what its reader should know. ``afresh`` are today's."""
    start, end, first, last = map(_indication, (*shown, *afresh))
    if start is None or end is None:
        return None, ["One of the two reviews has no overall indication, so there is no waterfall."]
    if first is None or last is None:
        return None, ["This release cannot calculate both reviews from their inputs, so there is no waterfall."]
    notes = [_METHOD]
    steps = list(_steps(Between(*reviews, afresh), first, last, calculate, afresh, notes))
    if not (same(start, first) and same(end, last)):
        steps.append(WaterfallStep(RELEASE, (first - start) + (end - last)))
        notes.append(f"{RELEASE}: the stored figures differ by this much from what the same inputs give today.")
    return Waterfall(start, end, tuple(steps)), notes


def _steps(
    between: Between, level: float, last: float, calculate: Calculate, ends: Sequence[Result], notes: list[str]
) -> Iterator[WaterfallStep]:
    """A cause after which the review cannot be calculated shares the step of the next one."""
    causes, changed = list(Cause), [cause for cause in Cause if between.differs(cause)]
    waiting: list[Cause] = []
    left_out: set[str] = set()
    for cause in causes:
        if cause not in changed:
            yield WaterfallStep(str(cause), 0.0)
            continue
        waiting.append(cause)
        label, after = _joined(waiting), last
        if cause != changed[-1]:
            review = between.review(causes[: causes.index(cause) + 1])
            trial = without_misfits(review, calculate)
            if (reached := _indication(trial.result)) is None:
                notes.append(_cannot_part(label, trial.result))
                continue
            after = reached
            if lost := sorted({review.selections[position].figure for position in trial.misfits} - left_out):
                left_out.update(lost)
                notes.append(_left_out(label, lost, ends))
        yield WaterfallStep(label, after - level)
        level, waiting = after, []


def _indication(result: Result) -> float | None:
    figure = result.total("indicated_change")
    return None if figure is None else figure.value


def _joined(causes: Sequence[Cause]) -> str:
    *first, last = causes
    return (f"{', '.join(first)} and {last}" if first else last).capitalize()


def _cannot_part(label: str, result: Result) -> str:
    why = "".join(f" {error.message}" for error in errors_in(result.findings)[:1])
    return f"The review has no indication after the change of {label.lower()} alone, so that shares a step.{why}"


def _left_out(label: str, addresses: Sequence[str], ends: Sequence[Result]) -> str:
    names = [
        next((name for result in ends if (name := label_of(result, address)) != address), address)
        for address in addresses[:_MISFITS_NAMED]
    ]
    more = f"; and {len(addresses) - len(names)} more" if len(addresses) > len(names) else ""
    return (
        f"Selections that have no figure after the change of {label.lower()} are left out there, so that step "
        f"includes their loss: {'; '.join(names)}{more}."
    )
