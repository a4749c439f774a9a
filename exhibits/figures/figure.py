"""A figure: a named number, with its formula and the selections on it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING

from exhibits.figures.address import address_of
from exhibits.figures.formats import NO_CHANGE_TEXT, Format
from exhibits.figures.formula import Call, Constant, Expr, Solved
from exhibits.figures.operations import Value, evaluate
from exhibits.figures.reads import current_reads
from exhibits.figures.rounding import same
from exhibits.figures.selection import Selection, apply_selections, as_written

if TYPE_CHECKING:
    from exhibits.figures.exhibit import Exhibit


class Figure(Expr):
    """The number at one address. In a formula it stands for its final value, as a cell reference does.

    ``formula`` is what the method computes and ``final`` is that after the selections; they are one object when
    there are none. ``excludable`` and ``freezable`` say which selections fit besides a value or a cap.
    """

    __slots__ = (
        "_final",
        "_selections",
        "address",
        "column",
        "entered",
        "excludable",
        "excluded",
        "exhibit",
        "format",
        "formula",
        "freezable",
        "frozen",
        "helper",
        "judgment",
        "note",
        "row",
        "source_row",
    )

    def __init__(self, exhibit: Exhibit, row: str, column: str, formula: Expr, format: Format) -> None:
        self.exhibit, self.row, self.column = exhibit, row, column
        self.address = address_of(exhibit.name, row, column)
        self.formula = self._final = formula
        self._value = formula._value
        self.format = format
        self._selections: tuple[Selection, ...] = ()
        self.excludable = self.freezable = self.excluded = self.frozen = False
        self.entered = False  # supplied by the user where the review would otherwise compute it
        self.helper = False  # a working figure, whose address is not public
        self.judgment = False  # a place meant for a selection
        self.note = ""
        self.source_row: int | None = None  # of the uploaded file, for a number in the data

    def select(self, selections: Iterable[Selection]) -> None:
        placed = tuple(selections)
        self._selections = tuple(map(as_written, placed))
        self._final, self.excluded, self.frozen = apply_selections(self.formula, placed)
        self._value = self._final._value

    @property
    def selections(self) -> tuple[Selection, ...]:
        """During a calculation, reading these or `final` is recorded: see `reads`."""
        self.note_selections_read()
        return self._selections

    @selections.setter
    def selections(self, selections: tuple[Selection, ...]) -> None:
        self._selections = selections

    @property
    def final(self) -> Expr:
        self.note_selections_read()
        return self._final

    @final.setter
    def final(self, final: Expr) -> None:
        self._final = final

    @property
    def rounding_caps(self) -> tuple[Selection, ...]:
        """The selections, if any of them is a cap that holds after rounding; else none.

        Such a cap is never replayed, so a figure without one can be read this way without being recorded.
        """
        if any(selection.after_rounding for selection in self._selections):
            return self.selections
        return ()

    def note_selections_read(self) -> None:
        """Record that the calculation would go otherwise if this figure had other selections."""
        reads = current_reads()
        if reads is not None:
            reads.selected[self] = None

    @property
    def computed(self) -> Value:
        """The value before selections."""
        return self.formula.value

    @property
    def moved(self) -> bool:
        """Whether selections changed the value. A method that branches on this asks `Ledger.moved`."""
        if self.final is self.formula:
            return False
        if self.value is None or self.computed is None:
            return self.value is not self.computed
        return not same(self.value, self.computed)

    @property
    def kept(self) -> bool:
        return not self.excluded

    @property
    def is_input(self) -> bool:
        """Whether this is a number of the data or an assumption, which a workbook's reader may change."""
        return self.exhibit.holds_inputs and isinstance(self.formula, Constant)

    @property
    def is_solved(self) -> bool:
        """Whether the formula rests directly on an iteration, a fit or records."""
        return any(isinstance(leaf, Solved) for leaf in leaves(self.formula))

    @property
    def text(self) -> str:
        """The value as it prints."""
        if self.format.hides_zero and self.value == 0:
            return ""
        return NO_CHANGE_TEXT if self.frozen and self.format.style == "change" else self.format.text(self.value)

    @property
    def label(self) -> str:
        """The figure's name for people."""
        return f"{self.exhibit.title}: {self.exhibit.cell_label(self.row, self.column)}"

    def inputs(self) -> list[Figure]:
        """The figures that the formula reads, each once, in order."""
        return figures_in([self.formula])

    def __repr__(self) -> str:
        return f"<Figure {self.address} = {self.value}>"


def leaves(expr: Expr) -> Iterator[Expr]:
    """The figures, constants and solved results that an expression is made of."""
    stack = [expr]
    while stack:
        each = stack.pop()
        if isinstance(each, Solved) or not each.operands:
            yield each
        else:
            stack.extend(reversed(each.operands))


def figures_in(exprs: Iterable[Expr]) -> list[Figure]:
    """The figures that expressions read directly, the inputs of solved results included."""
    found: dict[Figure, None] = {}
    stack = list(exprs)[::-1]
    while stack:
        expr = stack.pop()
        if isinstance(expr, Figure):
            found[expr] = None
        else:
            stack.extend(reversed(expr.operands))
    return list(found)


def value_if(expr: Expr, values: Mapping[str, float]) -> Value:
    """What an expression would come to if the figures that it reads directly had these values, by address."""
    found: dict[Expr, Value] = {}
    stack = [expr]
    while stack:
        each = stack.pop()
        if isinstance(each, Figure):
            found[each] = values.get(each.address, each.value)
        elif not isinstance(each, Call):
            found[each] = each.value
        elif waiting := [arg for arg in each.args if arg not in found]:
            stack += [each, *waiting]
        else:
            found[each] = evaluate(each.operation, [found[arg] for arg in each.args])
    return found[expr]


def kept(figures: Iterable[Figure]) -> list[Figure]:
    """Those that no selection excludes."""
    return [figure for figure in figures if not figure.excluded]
