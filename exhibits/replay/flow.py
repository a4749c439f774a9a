"""Whether a figure's value still flows into a result, now that selected values stand in other places.

The check of usage settles this for all figures at once, in a walk back from the results. A replay needs it for only
a few, so it searches forward from each.
"""

from collections.abc import Iterable

from exhibits.figures.figure import Figure
from exhibits.figures.formula import Expr
from exhibits.replay.changes import Changes
from exhibits.replay.graph import Graph, readers_under


class Flow:
    """A figure that reaches only a decision neither surely flows nor surely stops: that takes the whole walk."""

    def __init__(self, graph: Graph, changes: Changes) -> None:
        self.graph, self.changes = graph, changes
        self.readers = readers_under(graph, changes.overrides)
        self._leads_to_result: set[int] = set()
        self._leads_nowhere: set[int] = set()

    def surely_flows(self, figures: Iterable[Figure]) -> bool:
        return any(self._search(figure) for figure in figures)

    def surely_stops(self, figures: Iterable[Figure]) -> bool:
        if self.surely_flows(figures):
            return False
        # This also looks at what earlier searches have passed, which can only make it more cautious.
        return not any(self.graph.nodes[position] in self.graph.decisions for position in self._leads_nowhere)

    def _search(self, figure: Figure) -> bool:
        nodes = self.graph.nodes
        if self._is_answer(figure):
            return True
        start = self.graph.positions[figure]
        path = [(start, iter(self.readers(start)))]
        while path:
            position, readers = path[-1]
            reader = next(readers, None)
            if reader is None:
                self._leads_nowhere.add(position)
                path.pop()
            elif reader in self._leads_nowhere:
                continue
            elif self._is_answer(nodes[reader]) and self._reads(nodes[reader], nodes[position], or_formula=True):
                break
            elif self._reads(nodes[reader], nodes[position]):
                if reader in self._leads_to_result:
                    break
                path.append((reader, iter(self.readers(reader))))
        self._leads_to_result.update(position for position, _ in path)
        return bool(path)

    def _is_answer(self, node: Expr) -> bool:
        return node in self.graph.results and not node.blank

    def _reads(self, reader: Expr, operand: Expr, *, or_formula: bool = False) -> bool:
        if not isinstance(reader, Figure):
            return True
        if or_formula and operand is reader.formula:
            return True  # an indication is filed beside the change that is selected in its place
        if reader.blank:
            return False
        override = self.changes.overrides.get(reader)
        return operand is reader.final if override is None else operand in override.operands
