"""From a parsed formula to the engine's expressions, which the pages, the PDF and the workbook already know."""

from collections.abc import Callable, Iterable, Mapping
from functools import reduce
from operator import mul

from exhibits.figures import functions as fn
from exhibits.figures.findings import InputError
from exhibits.figures.formula import BLANK, ZERO, Call, Constant, Expr
from exhibits.figures.language import syntax
from exhibits.figures.language.cells import Cell
from exhibits.figures.language.syntax import Formula, Node, Place, Reference

MOST_OPERANDS = 3_000_000

_OF_A_LIST: dict[str, Callable[[Iterable[Expr]], Expr]] = {
    "SUM": fn.total_present,
    "AVERAGE": fn.average,
    "MEDIAN": fn.median,
    "MIN": fn.lowest,
    "MAX": fn.highest,
    "COUNT": fn.count,
    "PRODUCT": fn.product,
    "AND": lambda conditions: fn.all_of(*conditions),
    "OR": lambda conditions: fn.any_of(*conditions),
}
_OF_NUMBERS: dict[str, Callable[..., Expr]] = {
    "IF": lambda condition, then, otherwise=ZERO: fn.when(condition, then, otherwise),
    "NOT": fn.negation,
    "ABS": fn.absolute,
    "EXP": fn.exp,
    "LN": fn.ln,
    "SQRT": fn.sqrt,
    "ROUND": fn.rounded,
    "ISNUMBER": fn.is_number,
}


class Builder:
    """Builds the formulas of one calculation.

    >>> Builder().build(syntax.parse("-2^2 + COMPUTED * 50%"), ("a", "b", "c"), {}, Constant(3)).value
    5.5
    """

    def __init__(self) -> None:
        self.operands = 0
        """How much has been built, for the caller to hold against `MOST_OPERANDS`."""
        self.of_columns: dict[tuple[str, tuple[Place, ...]], Expr] = {}
        """Functions of whole columns. Every row of a worksheet may divide by the same sum, which is built once."""

    def build(self, formula: Formula, place: Place, cells: Mapping[Place, list[Cell]], computed: Expr) -> Expr:
        """The expression for the figure at ``place``. ``cells`` has what each of the formula's references names."""
        return _Expression(self, formula, place, cells, computed).of(formula.tree)


class _Expression:
    def __init__(
        self, builder: Builder, formula: Formula, place: Place, cells: Mapping[Place, list[Cell]], computed: Expr
    ) -> None:
        self._builder, self._formula, self._place = builder, formula, place
        self._cells, self._computed = cells, computed

    def of(self, node: Node) -> Expr:
        self._builder.operands += 1
        match node:
            case Reference():
                return _content(self._named_by(node)[0])
            case syntax.Number():
                return Constant(node.value)
            case syntax.Computed():
                return self._computed
            case syntax.Negative(operand=syntax.Number(value=value)):
                return Constant(0 - value)
            case syntax.Negative():
                return -self.of(node.operand)
            case syntax.Chain():
                result = self.of(node.first)
                for operator, operand in node.rest:
                    result = Call(operator, (result, self.of(operand)))
                return result
            case syntax.Function():
                return self._function(node)

    def _named_by(self, reference: Reference) -> list[Cell]:
        return self._cells[reference.seen_from(self._place)]

    def _function(self, node: syntax.Function) -> Expr:
        if node.name in _OF_NUMBERS:
            return _OF_NUMBERS[node.name](*map(self.of, node.arguments))
        columns = [each for each in node.arguments if isinstance(each, Reference) and each.is_list]
        if len(columns) < len(node.arguments):
            return self._of_list(node)
        key = node.name, tuple(column.seen_from(self._place) for column in columns)
        built = self._builder.of_columns
        if key not in built:
            built[key] = self._sumproduct(node, columns) if node.name == "SUMPRODUCT" else self._of_list(node)
        return built[key]

    def _of_list(self, node: syntax.Function) -> Expr:
        operands: list[Expr] = []
        for argument in node.arguments:
            if isinstance(argument, Reference) and argument.is_list:
                for cell in self._named_by(argument):
                    if cell.figure is not None and not cell.excluded:
                        operands.append(cell.figure)
            else:
                operands.append(self.of(argument))
        self._builder.operands += len(operands)
        if node.name == "SUMPRODUCT":  # of single numbers
            return reduce(mul, operands)
        return _OF_A_LIST[node.name](operands)

    def _sumproduct(self, node: syntax.Function, references: list[Reference]) -> Expr:
        """A row that is excluded from any of the columns is left out of them all."""
        firsts, seconds = [], []
        for cells in self._side_by_side(node, [self._named_by(each) for each in references]):
            is_empty = all(cell.figure is None for cell in cells)
            if is_empty or any(cell.excluded for cell in cells):
                continue
            first, *others = map(_content, cells)
            firsts.append(first)
            if others:
                seconds.append(reduce(mul, others))
        self._builder.operands += len(firsts) * len(references)
        return fn.sumproduct(firsts, seconds) if seconds else fn.total_present(firsts)

    def _side_by_side(self, node: syntax.Function, columns: list[list[Cell]]) -> Iterable[tuple[Cell, ...]]:
        """Columns with the same rows are matched by row, in whatever order they have them, and others by position."""
        if len(set(map(len, columns))) > 1:
            raise self._unequal(node, columns)
        by_row = [{cell.row: cell for cell in column} for column in columns]
        if all(each.keys() == by_row[0].keys() for each in by_row):
            columns = [[each[row] for row in by_row[0]] for each in by_row]
        return zip(*columns, strict=True)

    def _unequal(self, node: syntax.Function, columns: list[list[Cell]]) -> InputError:
        lengths = " and ".join(f"{len(column):,}" for column in columns)
        problem = f"multiplies columns of {lengths} rows"
        remedy = "Bring the columns into one worksheet, and multiply them there."
        return syntax.error_at(self._formula.text, node.at, problem, remedy, "formula-reference")


def _content(cell: Cell) -> Expr:
    return BLANK if cell.figure is None else cell.figure
