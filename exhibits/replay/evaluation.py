"""Evaluating again, in order, the formulas that follow from figures with other selections."""

from collections.abc import Collection, Mapping, Sequence

from exhibits.figures.figure import Figure
from exhibits.figures.formula import Call, Expr
from exhibits.figures.operations import Value, evaluate
from exhibits.replay.changes import CannotReplay, Override
from exhibits.replay.graph import Graph, readers_under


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
        nodes, readers, values = self.graph.nodes, self.readers, self.values
        starts = [self.graph.positions[figure] for figure in reselected]
        due = set(starts)
        for position in self._in_order(starts):
            if position not in due:
                continue  # as after a rounding that has absorbed the change
            node = nodes[position]
            if type(node) is Call:
                value = evaluate(node.operation, [values.get(arg, arg._value) for arg in node.args])
            else:
                value = self._value_of_figure(node)
            old = values.get(node, node._value)
            if value == old:
                continue
            if value is None or old is None:
                # This is what lets `Expr.blank` go unrecorded.
                raise CannotReplay("a blank is filled, or a number becomes blank")
            if value == node._value:
                del values[node]
            else:
                values[node] = value
            self.moved.append(node)
            due.update(readers(position))

    def _in_order(self, starts: Sequence[int]) -> list[int]:
        """All that follows from these, each after everything that it reads."""
        readers = self.readers
        finished: dict[int, None] = {}
        seen: set[int] = set()
        # A depth-first search, in which ~position marks the moment when all that follows from a node is finished.
        waiting = list(starts)
        while waiting:
            position = waiting.pop()
            if position < 0:
                finished[~position] = None
            elif position not in seen:
                seen.add(position)
                waiting.append(~position)
                waiting += readers(position)
            elif position not in finished:
                # A selected value may have kept this circle open in the full calculation.
                raise CannotReplay("formulas refer to one another in a circle")
        return list(reversed(finished))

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
