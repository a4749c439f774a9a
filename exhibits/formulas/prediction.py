"""What figures will come to once every formula reads the figures that it names."""

from collections.abc import Callable, Iterable, Iterator

from exhibits.figures.figure import Figure
from exhibits.figures.formula import Call, Constant, Expr, Solved
from exhibits.figures.operations import Value, evaluate


class Provisional(Expr):
    """A number that holds the place of a formula whose figures are not named yet. The last pass has none."""

    __slots__ = ("build",)

    def __init__(self, value: Value, build: Callable[[], Expr]) -> None:
        self.value = value
        self.build = build  # gives the formula itself, once the pass has ended


class Circle(Exception):
    """Each of these figures reads the next, and the last reads the first."""

    def __init__(self, figures: list[Figure]) -> None:
        super().__init__()
        self.figures = figures


def predict(figures: Iterable[Figure], misjudged: Iterable[Figure] = ()) -> dict[str, Value]:
    """By address, the values that these figures have if all that they rest on is evaluated again. Raises `Circle`.

    ``misjudged`` are figures that were read with another value than they came to have.

    What Python solved or decided stays as it was, so only the next pass can tell whether a prediction is right.
    """
    walk = _Walk(misjudged)
    return {figure.address: walk.value_of(figure) for figure in figures}


class _Walk:
    """A depth-first walk that does not recurse. It meets much of the review, so it reads the engine's own slots."""

    def __init__(self, misjudged: Iterable[Figure]) -> None:
        self._seen: set[Expr] = set()
        self._changed: dict[Expr, Value] = {figure: figure._value for figure in misjudged}
        self._fits: set[int] = set()

    def value_of(self, start: Figure) -> Value:
        if start not in self._seen:
            self._visit(start)
        return self._changed.get(start, start._value)

    def _visit(self, start: Figure) -> None:
        seen, changed = self._seen, self._changed
        path: dict[Expr, tuple[Expr, ...]] = {}  # with the operands of each, in the order that they were reached
        waiting: list[Iterator[Expr]] = [iter((start,))]
        while waiting:
            for expr in waiting[-1]:
                if expr in seen or type(expr) is Constant:
                    continue
                if expr in path:
                    raise Circle(_figures_from(expr, list(path)))
                operands = path[expr] = expr.args if type(expr) is Call else self._operands(expr)
                waiting.append(iter(operands))
                break
            else:
                waiting.pop()
                if path:
                    expr, operands = path.popitem()
                    seen.add(expr)
                    if type(expr) is not Call or not changed.keys().isdisjoint(operands):
                        self._evaluate(expr, operands)

    def _operands(self, expr: Expr) -> tuple[Expr, ...]:
        if isinstance(expr, Figure):
            return (expr._final,)
        if isinstance(expr, Provisional):
            return (expr.build(),)
        assert isinstance(expr, Solved)
        # The results of one fit share a long tuple of inputs, which need be followed only once.
        return () if id(expr.inputs) in self._fits else expr.inputs

    def _evaluate(self, expr: Expr, operands: tuple[Expr, ...]) -> None:
        if isinstance(expr, Solved):
            self._fits.add(id(expr.inputs))
            return
        values = [self._changed.get(operand, operand._value) for operand in operands]
        value = evaluate(expr.operation, values) if isinstance(expr, Call) else values[0]
        if value != expr._value:
            self._changed[expr] = value


def _figures_from(start: Expr, path: list[Expr]) -> list[Figure]:
    return [expr for expr in path[path.index(start) :] if isinstance(expr, Figure)]
