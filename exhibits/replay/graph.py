"""An index of a full calculation's formulas: for each expression, the expressions that read it."""

import threading
from array import array
from collections.abc import Callable, Mapping, Sequence
from itertools import chain
from weakref import WeakKeyDictionary

import numpy as np

from exhibits.figures.figure import Figure
from exhibits.figures.formula import Call, Expr, Solved
from exhibits.figures.memory import collector_paused
from exhibits.figures.reads import Recording
from exhibits.figures.result import Result
from exhibits.figures.serialization.writing import Numbering
from exhibits.replay.changes import Override

IN_A_CIRCLE = -1


class Graph:
    """Expressions are known by their positions in `nodes`. Nothing here changes once it is built."""

    def __init__(self, result: Result, recording: Recording) -> None:
        self.recording = recording
        self.nodes: list[Expr] = []
        self._fits: dict[int, Solved] = {}
        numbering = Numbering()
        listed = len(numbering.of(result.all_figures()))
        numbering.of(chain(recording.for_figures.values, recording.for_findings.values))
        for asked in recording.flows:
            numbering.of(asked.figures)
        operand_counts: list[int] = []
        operands: list[int] = []
        # Numbering one round's operands brings the next round to light, so nothing recurses.
        while new := numbering.take_new():
            self.nodes += new
            read = [node.args if type(node) is Call else self._operands(node) for node in new]
            operand_counts += map(len, read)
            operands += numbering.of(chain.from_iterable(read))

        # All readers stand end to end in one array, in the order of what they read.
        readers = np.repeat(np.arange(len(self.nodes)), operand_counts)
        reader_counts = np.bincount(np.array(operands, dtype=np.intp), minlength=len(self.nodes))
        self._readers = array("i", readers[np.argsort(operands, kind="stable")].astype(np.intc).tobytes())
        self._starts = array("i", np.concatenate([[0], np.cumsum(reader_counts)]).astype(np.intc).tobytes())

        self.depths = self.depths_with({})
        self.unlisted = {node for node in self.nodes[listed:] if isinstance(node, Figure)}
        """Figures of a trial pass. They get selections as any others do, but no exhibit of the result has them."""
        self.unlisted_addresses = {figure.address for figure in self.unlisted}
        figures = [*self.nodes[:listed], *self.unlisted]
        self.positions: dict[Expr, int] = dict(zip(figures, numbering.of(figures), strict=True))
        """Of the figures."""
        self.results = set(recording.results)
        self.selected = [figure for figure in result.all_figures() if figure._selections]
        self.decisions: dict[Expr, list[str]] = {}
        """What methods have branched on, each with the exhibits that they were building."""
        for check in result.checks:
            if check.steers:
                self.decisions.setdefault(check.expr, []).append(check.exhibit)
        self.after_unused = self._after_unused(result)
        """Positions from which a walk back may come to a figure that the checks found no use for."""

    def _after_unused(self, result: Result) -> set[int]:
        found: set[int] = set()
        waiting = [self.positions[figure] for figure in self.recording.unused if figure in self.positions]
        while waiting:
            position = waiting.pop()
            if position in found:
                continue
            found.add(position)
            waiting += self.readers(position)
            # An exhibit's decisions count as used once any of its figures is.
            for name in self.decisions.get(self.nodes[position], ()):
                if name in result.exhibits:
                    waiting += map(self.positions.__getitem__, result.exhibits[name].figures())
        return found

    def _operands(self, node: Expr) -> Sequence[Expr]:
        if isinstance(node, Figure):
            return (node.formula,) if node._final is node.formula else (node.formula, node._final)
        if isinstance(node, Solved):
            # The results of one fit share a long list of inputs. The first reads the list, and the others read that.
            first = self._fits.setdefault(id(node.inputs), node)
            return node.inputs if first is node or not node.inputs else (first,)
        return ()

    def readers(self, position: int) -> Sequence[int]:
        return self._readers[self._starts[position] : self._starts[position + 1]]

    def depths_with(self, added: Mapping[int, Sequence[int]]) -> Sequence[int]:
        """For each position, a number above those of all that it reads, given these readers besides the graph's.

        What lies on a circle, or follows from one, gets `IN_A_CIRCLE`.
        """
        readers = np.frombuffer(self._readers, dtype=np.intc)
        starts = np.frombuffer(self._starts, dtype=np.intc)
        unmet = np.bincount(readers, minlength=len(self.nodes))
        for reader in chain.from_iterable(added.values()):
            unmet[reader] += 1
        depths = np.full(len(self.nodes), IN_A_CIRCLE, dtype=np.intc)
        ready, depth = np.flatnonzero(unmet == 0), 0
        while len(ready):
            depths[ready] = depth
            # The readers of all that are ready: their slices of the array, joined without a loop.
            counts = starts[ready + 1] - starts[ready]
            offsets = np.repeat(starts[ready] - (np.cumsum(counts) - counts), counts)
            reached = readers[offsets + np.arange(len(offsets))]
            for position, more in added.items():
                if depths[position] == depth:
                    reached = np.append(reached, more)
            reached, times = np.unique(reached, return_counts=True)
            unmet[reached] -= times
            ready, depth = reached[unmet[reached] == 0], depth + 1
        return array("i", depths.tobytes())


def depths_under(graph: Graph, overrides: Mapping[Figure, Override]) -> Sequence[int]:
    """`Graph.depths`, unless a new formula selection reads a figure that is no shallower than its own."""
    added, depths = _added_readers(graph, overrides), graph.depths
    for position, readers in added.items():
        if not all(IN_A_CIRCLE < depths[position] < depths[reader] for reader in readers):
            return graph.depths_with(added)
    return depths


def _added_readers(graph: Graph, overrides: Mapping[Figure, Override]) -> dict[int, list[int]]:
    added: dict[int, list[int]] = {}
    for figure, override in overrides.items():
        for referred in override.references(figure):
            added.setdefault(graph.positions[referred], []).append(graph.positions[figure])
    return added


def readers_under(graph: Graph, overrides: Mapping[Figure, Override]) -> Callable[[int], Sequence[int]]:
    """`Graph.readers`, with the figures whose formula selections are new since the full calculation."""
    added = _added_readers(graph, overrides)
    if not added:
        return graph.readers

    def readers(position: int) -> Sequence[int]:
        known = graph.readers(position)
        return [*known, *added[position]] if position in added else known

    return readers


_graphs: WeakKeyDictionary[Result, Graph] = WeakKeyDictionary()
_building = threading.Lock()


def graph_of(result: Result) -> Graph:
    """The index of a full calculation, built at the first need and kept for as long as the result is."""
    assert result.recording is not None
    if result not in _graphs:
        with _building, collector_paused():
            if result not in _graphs:
                _graphs[result] = Graph(result, result.recording)
    return _graphs[result]
