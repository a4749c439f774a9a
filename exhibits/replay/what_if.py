"""A review under other selections: by replay where that is sure to be right, and else by a full calculation."""

import logging
from collections.abc import Iterable, Sequence
from dataclasses import replace

from exhibits.engine import calculate
from exhibits.figures.formula import Expr
from exhibits.figures.memory import collector_paused
from exhibits.figures.reads import Reads
from exhibits.figures.result import Result
from exhibits.figures.selection import Selection
from exhibits.inputs.cache import Cache
from exhibits.inputs.review import Review
from exhibits.replay import findings
from exhibits.replay.changes import CannotReplay, Changes
from exhibits.replay.evaluation import Evaluation
from exhibits.replay.graph import graph_of
from exhibits.replay.selections import Reselection, override_for
from exhibits.replay.view import as_result, changes_behind

logger = logging.getLogger(__name__)


def what_if(review: Review, result: Result, selections: Sequence[Selection], *, cache: Cache | None = None) -> Result:
    """What `calculate` would give for the review with these selections in place of its own, usually much sooner.

    ``result`` is an earlier outcome of `calculate` or `what_if` for the same review, under any selections. It is never
    changed. If it turns out to come from other data or assumptions, the review is calculated in full.
    """
    try:
        return replay(review, result, selections)
    except CannotReplay as reason:
        logger.debug("Calculating in full, because %s.", reason)
        return calculate(replace(review, selections=tuple(selections)), cache=cache)


def what_if_values(
    review: Review,
    result: Result,
    selections: Sequence[Selection],
    addresses: Iterable[str],
    *,
    cache: Cache | None = None,
) -> dict[str, float | None]:
    """The values that `what_if` would give some figures: None for a blank, or if the review has no such figure.

    This is the quicker way to try many alternatives, since it need not calculate in full when only a warning changes.
    If the review would have an error, it raises `InputError`.
    """
    try:
        changes, _, _ = _follow(_start(review, result), selections)
    except CannotReplay as reason:
        logger.debug("Calculating in full, because %s.", reason)
        fresh = calculate(replace(review, selections=tuple(selections)), cache=cache).raise_for_errors()
        changes = Changes(fresh, fresh.selections)
    values = {}
    for address in addresses:
        figure = changes.base.figure(address)
        values[address] = None if figure is None else changes.value_of(figure)
    return values


def replay(review: Review, result: Result, selections: Sequence[Selection]) -> Result:
    """As `what_if`, but it raises `CannotReplay` where that would calculate in full."""
    with collector_paused():
        changes, reselection, moved = _follow(_start(review, result), selections)
        reselection.require_same_formulas()
        base = changes.base
        graph = graph_of(base)
        _require_unread(graph.recording.for_findings, reselection, moved)
        findings.require_no_new_doubt(graph, changes, {*reselection.figures, *moved})
        findings.require_same_use(graph, changes)
        return as_result(changes, findings.renumbered(base.findings, base.selections, changes.selections))


def _start(review: Review, result: Result) -> Changes:
    changes = changes_behind(result) or Changes(result, result.selections)
    recording = changes.base.recording
    if recording is None:
        raise CannotReplay("the result has no recording")
    if recording.inputs != review.digest_without_selections():
        raise CannotReplay("the result comes from other inputs")
    return changes if changes.has_calls else Changes(changes.base, changes.base.selections)


def _follow(start: Changes, selections: Sequence[Selection]) -> tuple[Changes, Reselection, list[Expr]]:
    """The changes under these selections, with the selections and the values that differ from those at the start."""
    base = start.base
    reselection = Reselection(base, start.selections, selections)
    reselection.require_replayable()
    assert base.recording is not None
    reselection.require_unread(base.recording.for_figures)
    graph = graph_of(base)
    overrides = dict(start.overrides)
    for figure, chosen in reselection.figures.items():
        if figure.address in graph.unlisted_addresses:
            raise CannotReplay(f"{figure.address} is also in a trial pass")
        if chosen == figure.selections:
            del overrides[figure]
        else:
            overrides[figure] = override_for(graph, base, figure, chosen)
    evaluation = Evaluation(graph, overrides, start.values)
    evaluation.run(reselection.figures)
    _require_unread(graph.recording.for_figures, reselection, evaluation.moved)
    return Changes(base, tuple(selections), overrides, evaluation.values), reselection, evaluation.moved


def _require_unread(reads: Reads, reselection: Reselection, moved: list[Expr]) -> None:
    reselection.require_unread(reads)
    for expr in moved:
        if expr in reads.values:
            raise CannotReplay(f"a value that was read changes: {expr!r}")
