"""How a review under other selections differs from a full calculation of it."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from exhibits.figures.figure import Figure
from exhibits.figures.formula import Call, Constant, Expr
from exhibits.figures.operations import Value
from exhibits.figures.result import Result
from exhibits.figures.selection import Selection, apply_selections
from exhibits.formulas.applying import placed_in


class CannotReplay(Exception):
    """A full calculation might differ from the replay. The message says why, for whoever is tuning a method."""


@dataclass(frozen=True)
class Override:
    """The selections that a figure has in place of those in the full calculation."""

    selections: tuple[Selection, ...]
    final: Expr
    """What they make of the figure's formula. It is written on the full calculation's expressions."""
    operands: tuple[Expr, ...]
    """Those of the full calculation's expressions that ``final`` reads. A selected value reads none."""

    @classmethod
    def of(cls, base: Result, figure: Figure, selections: tuple[Selection, ...]) -> "Override":
        """Raises `InputError` for a formula that refers to no figure."""
        placed = [placed_in(base.exhibits, figure, selection) for selection in selections]
        final = apply_selections(figure.formula, placed).final
        operands = []
        waiting = [final]
        while waiting:
            expr = waiting.pop()
            if isinstance(expr, Call) and expr is not figure.formula:
                waiting += expr.args
            elif expr is figure.formula or not isinstance(expr, Constant):
                operands.append(expr)
        return cls(selections, final, tuple(operands))

    def references(self, figure: Figure) -> list[Expr]:
        """The figures that a formula among the selections refers to, besides the figure's own formula."""
        return [operand for operand in self.operands if operand is not figure.formula]


@dataclass(frozen=True)
class Changes:
    """However many what-ifs lie between, these are changes from the full calculation, so none holds on to another."""

    base: Result
    selections: tuple[Selection, ...]
    overrides: Mapping[Figure, Override] = field(default_factory=dict)
    values: Mapping[Expr, Value] = field(default_factory=dict)
    """Of the expressions whose values differ from those in ``base``."""
    has_calls: bool = True
    """Whether ``values`` has those of calls, which a further replay needs. A stored difference has only figures'."""

    def value_of(self, expr: Expr) -> Value:
        return self.values.get(expr, expr._value)

    def selections_of(self, figure: Figure) -> tuple[Selection, ...]:
        override = self.overrides.get(figure)
        return figure.selections if override is None else override.selections
