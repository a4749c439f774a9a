"""What a workbook must watch: the values that something fixed at export depends on."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from exhibits.figures.figure import Figure
from exhibits.figures.formula import Constant, Expr, Solved
from exhibits.figures.functions import equal, is_number, negation, or_else
from exhibits.figures.result import Result
from exhibits.render.workbook.block import Block, solved_in


@dataclass
class Watch:
    """An expression that must keep its value, what it settles, and the names of the exhibits that rely on that."""

    expr: Expr
    label: str
    what: str
    exhibits: list[str] = field(default_factory=list)


class _Dependency(NamedTuple):
    exhibit: str
    what: str
    expr: Expr
    typed_over: bool = False


def watches(result: Result, blocks: Sequence[Block]) -> list[Watch]:
    """Each expression once. Those that the same exhibits rely on stand together, so that a range can sum them."""
    found: dict[object, Watch] = {}
    for exhibit, what, expr, typed_over in _dependencies(result, blocks):
        key = (expr, typed_over)
        if key not in found:
            watched = _as_calculated(expr) if typed_over and isinstance(expr, Figure) else expr
            found[key] = Watch(watched, _label(expr), what[:1].upper() + what[1:])
        if exhibit not in found[key].exhibits:
            found[key].exhibits.append(exhibit)
    position = {name: index for index, name in enumerate(result.exhibits)}
    return sorted(found.values(), key=lambda watch: sorted(position.get(name, -1) for name in watch.exhibits))


def _dependencies(result: Result, blocks: Sequence[Block]) -> Iterator[_Dependency]:
    for block in blocks:
        name = block.exhibit.name
        yield from _inputs_of([each for results in block.solved.values() for each in results], name)
        for figure in block.exhibit.figures():
            # What lies under an N.C. has formulas that keep it as it is, whatever is typed in the N.C.'s place.
            if figure.frozen and figure.selections:
                yield _Dependency(name, "an N.C., which freezes what lies under it", figure)
    for check in result.checks:
        if check.finding:  # a warning that comes or goes leaves every figure right
            continue
        if not (check.typed_over and isinstance(check.expr, Figure) and check.expr.is_input):
            yield _Dependency(check.exhibit, check.what, check.expr, check.typed_over)
        yield from _inputs_of(solved_in(check.expr), check.exhibit)


def _inputs_of(results: list[Solved], exhibit: str) -> Iterator[_Dependency]:
    """The inputs of solved results, and of any solved results among those. One fit's results share their inputs."""
    fits: set[int] = set()
    for solved in results:  # which grows
        if id(solved.inputs) not in fits:
            fits.add(id(solved.inputs))
            for expr in solved.inputs:
                results += solved_in(expr)
                if not isinstance(expr, Constant | Solved):
                    yield _Dependency(exhibit, f"an input of what was solved: {solved.method}", expr)


def _as_calculated(figure: Figure) -> Expr:
    """1 for as long as a figure's cell holds what its formula gives."""
    if isinstance(figure.final, Constant | Solved):
        return figure
    same = equal(figure, figure.final)
    return same if figure.value is not None else or_else(same, negation(is_number(figure)))


def _label(expr: Expr) -> str:
    """The first figure that an expression reads."""
    stack = [expr]
    while stack:
        each = stack.pop()
        if isinstance(each, Figure):
            return each.label
        stack += reversed(each.operands)
    return ""
