"""Making sure that a replay leaves the findings as they were, for it never writes one."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from exhibits.figures.explain import figures_at
from exhibits.figures.findings import Finding
from exhibits.figures.formula import Expr
from exhibits.figures.reads import SELECTION_TESTS
from exhibits.figures.selection import Selection
from exhibits.replay.changes import CannotReplay, Changes, Override
from exhibits.replay.flow import Flow
from exhibits.replay.graph import Graph
from exhibits.replay.view import Copies


def require_no_new_doubt(graph: Graph, changes: Changes, affected: Collection[Expr]) -> None:
    """Put the checks' tests to each selected figure whose selections, value or computed value is ``affected``."""
    copies = Copies(changes)
    for figure in [*graph.selected, *changes.overrides]:
        if figure not in affected and figure.formula not in affected:
            continue
        for test in SELECTION_TESTS:
            # Where the full calculation's figure met the test, the check went on to record all that it read.
            was_met = figure not in changes.overrides and test(figure)
            if not was_met and test(copies.figure(figure)):
                raise CannotReplay(f"the selections on {figure.address} may draw a finding")


def require_same_use(graph: Graph, changes: Changes) -> None:
    """A selected value cuts its figure off from all before it, and a formula joins it to other figures.

    Either may decide whether a selection, a default or an input has any effect.
    """
    cut = joined = False
    for figure, override in changes.overrides.items():
        before = set(Override.of(changes.base, figure, figure.selections).operands)
        cut = cut or not before.issubset(override.operands)
        joined = joined or not before.issuperset(override.operands)
        if any(graph.positions[referred] in graph.after_unused for referred in override.references(figure)):
            raise CannotReplay(f"the formula on {figure.address} may put an input to use")
    flowing, stopping = Flow(graph, changes), Flow(graph, changes)
    for asked in graph.recording.flows:
        if asked.flows and cut and not flowing.surely_flows(asked.figures):
            raise CannotReplay(f"{asked.figures[0].address} may no longer reach a result")
        if not asked.flows and joined and not stopping.surely_stops(asked.figures):
            raise CannotReplay(f"{asked.figures[0].address} may now reach a result")
    earlier = set(changes.base.selections)
    for selection in changes.selections:
        if selection not in earlier and not flowing.surely_flows(figures_at(changes.base, selection.figure)):
            raise CannotReplay(f"the selection on {selection.figure} may be idle")


def renumbered(findings: Sequence[Finding], old: Sequence[Selection], new: Sequence[Selection]) -> tuple[Finding, ...]:
    """The findings, each pointing to the place that its selection has in the new list."""
    places: dict[int, int] = {}
    for position in sorted({finding.selection for finding in findings if finding.selection is not None}):
        selection = old[position]
        if old.count(selection) != 1 or new.count(selection) != 1:
            raise CannotReplay(f"a finding is about the selection on {selection.figure}")
        places[position] = new.index(selection)
    if list(places.values()) != sorted(places.values()):
        raise CannotReplay("findings about selections would come in another order")
    kept = []
    for finding in findings:
        kept.append(finding if finding.selection is None else replace(finding, selection=places[finding.selection]))
    return tuple(kept)
