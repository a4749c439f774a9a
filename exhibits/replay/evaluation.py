"""Evaluating again, in order, the formulas that follow from figures with other selections."""

from collections.abc import Collection, Mapping
from heapq import heappop, heappush

from exhibits.figures.figure import Figure
from exhibits.figures.formula import Call, Expr
from exhibits.figures.operations import Value, evaluate
from exhibits.replay.changes import CannotReplay, Override
from exhibits.replay.graph import IN_A_CIRCLE, Graph, depths_under, readers_under


class Evaluation:
    def __init__(self, graph: Graph, overrides: Mapping[Figure, Override], values: Mapping[Expr, Value]) -> None:
        self.graph = graph
        self.overrides = overrides
        self.readers = readers_under(graph, overrides)
        self.values = dict(values)
        """Of the expressions whose values differ from the full calculation's."""
        self.moved: list[Expr] = []
        """The expressions whose values this evaluation has changed."""

    def run(self, reselected: Collection[Figure]) -> None:
        """Work from the shallowest expressions down, so that each comes once, after everything that it reads."""
        depths = depths_under(self.graph, self.overrides)
        due: dict[int, set[int]] = {}
        order: list[int] = []
        reached = [self.graph.positions[figure] for figure in reselected]
        while True:
            for position in reached:
                depth = depths[position]
                if depth in due:
                    due[depth].add(position)
                else:
                    due[depth] = {position}
                    heappush(order, depth)
            if not order:
                return
            depth = heappop(order)
            if depth == IN_A_CIRCLE:
                # A selected value may have kept this circle open in the full calculation.
                raise CannotReplay("formulas refer to one another in a circle")
            reached = self._evaluate(due.pop(depth))

    def _evaluate(self, positions: Collection[int]) -> list[int]:
        """Returns the readers of those whose values change."""
        nodes, readers, values = self.graph.nodes, self.readers, self.values
        reached: list[int] = []
        for position in positions:
            node = nodes[position]
            if type(node) is Call:
                value = evaluate(node.operation, [values.get(arg, arg._value) for arg in node.args])
            else:
                value = self._value_of_figure(node)
            old = values.get(node, node._value)
            if value == old:
                continue  # as where a rounding absorbs the change
            if value is None or old is None:
                # This is what lets `Expr.blank` go unrecorded.
                raise CannotReplay("a blank is filled, or a number becomes blank")
            if value == node._value:
                del values[node]
            else:
                values[node] = value
            self.moved.append(node)
            reached += readers(position)
        return reached

    def _value_of_figure(self, node: Expr) -> Value:
        if not isinstance(node, Figure):
            raise CannotReplay("an input of a solved figure changes")
        if node in self.graph.unlisted:
            raise CannotReplay(f"{node.address} changes in a trial pass")
        override = self.overrides.get(node)
        if override is None:
            return self.values.get(node._final, node._final._value)
        return self._value_under(override, override.final)

    def _value_under(self, override: Override, expr: Expr) -> Value:
        """The calls that an override has made are not in the graph, so they are evaluated each time."""
        if isinstance(expr, Call) and expr not in override.operands:
            return evaluate(expr.operation, [self._value_under(override, arg) for arg in expr.args])
        return self.values.get(expr, expr._value)
