"""Applying the analyst's formulas during one pass, and noting what is wrong with them."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from exhibits.figures.address import address_of
from exhibits.figures.exhibit import Exhibit
from exhibits.figures.figure import Figure
from exhibits.figures.findings import Finding, InputError
from exhibits.figures.formula import BLANK, ONE, Expr
from exhibits.figures.language import syntax
from exhibits.figures.language.cells import Cell, has_figures, look_up
from exhibits.figures.language.expressions import MOST_OPERANDS, Builder
from exhibits.figures.language.syntax import EVERY, SAME, Formula, Place, Reference
from exhibits.figures.ledger import Ledger
from exhibits.figures.selection import PlacedFormula, Selection
from exhibits.formulas import messages
from exhibits.formulas.prediction import Provisional
from exhibits.formulas.references import Guesses, NotYet, References

Cells = dict[Place, list[Cell]]


class _Absent(Exception):
    def __init__(self, reference: Reference) -> None:
        super().__init__()
        self.reference = reference


class Formulas:
    """A formula that is at fault leaves its figure as computed, and the pass goes on.

    Only when the passes have settled is it certain that the fault is real, and then `errors` reports it.
    """

    def __init__(self, ledger: Ledger, guesses: Guesses, stand_in: float | None = None) -> None:
        self.references = References(ledger, guesses)
        self.owners: dict[str, dict[str, Any]] = {}
        """By the address of each figure that has a formula, where a finding about that formula points."""
        self.are_used = False
        self._ledger = ledger
        self._stand_in = stand_in
        self._builder = Builder()
        self._finished_builder = Builder()
        self._finished_cells: dict[Place, list[Cell] | None] = {}
        # Each selection or column has its first fault only, and it is worded only if it proves real.
        self._faults: dict[object, Callable[[], Finding]] = {}
        self._misfits: dict[int, Callable[[], Finding]] = {}
        self._fitted: set[int] = set()

    def place(self, ledger: Ledger, position: int, selection: Selection, place: Place, named: bool) -> Selection | None:
        """See `exhibits.figures.ledger.PlacesFormulas`."""
        formula = syntax.parse(selection.formula or "")
        is_real = named and ledger is self._ledger
        spreads = selection.figure.endswith(f"/{EVERY}")
        where = {"figure": selection.figure, "selection": position}
        build: Callable[[Expr], Expr]
        try:
            cells = self._cells(ledger, formula, place, spreads=spreads)
        except NotYet:
            build = partial(self._provisional_selection, formula, place)
        except _Absent as absent:
            fault = partial(messages.absent, self._ledger, formula, absent.reference, place, where)
            if spreads and absent.reference.column == SAME:
                self._misfits.setdefault(position, fault)
                return None
            if is_real:
                self._faults.setdefault(position, fault)
            build = _unchanged
        else:
            if spreads and self._lacks_a_value(formula, place, cells):
                self._misfits.setdefault(position, partial(messages.blank, self._ledger, formula, place, where))
                return None
            build = partial(self._selected, formula, place, cells, where, is_real)
        if is_real:
            self._fitted.add(position)
            self.owners[address_of(*place)] = where
        return PlacedFormula.of(selection, build)

    def column_formula(self, formula: Formula, place: Place, where: dict[str, Any]) -> Expr:
        """The expression of a worksheet's figure. Here an empty cell is a blank, and a blank result is no fault."""
        self.owners[address_of(*place)] = where
        owner = (place[0], place[2], formula)
        try:
            cells = self._cells(self._ledger, formula, place, empty_is_blank=True)
        except NotYet:
            return Provisional(None, partial(self._finished, formula, place, BLANK))
        except _Absent as absent:
            fault = partial(messages.absent, self._ledger, formula, absent.reference, place, where)
            self._faults.setdefault(owner, fault)
            return BLANK
        try:
            return self._builder.build(formula, place, cells, BLANK)
        except InputError as error:
            self._faults.setdefault(owner, partial(replace, error.findings[0], **where))
            return BLANK

    @property
    def is_too_large(self) -> bool:
        return max(self._builder.operands, self._finished_builder.operands) > MOST_OPERANDS

    def errors(self, *, finished: bool) -> list[Finding]:
        faults = list(self._faults.values())
        if finished:
            faults += [fault for position, fault in self._misfits.items() if position not in self._fitted]
        return [fault() for fault in faults[: messages.MOST_ERRORS]]

    def _cells(
        self, ledger: Ledger, formula: Formula, place: Place, *, spreads: bool = False, empty_is_blank: bool = False
    ) -> Cells:
        """What each reference names. Raises `_Absent`, or else `NotYet` once every reference has been asked for."""
        self.are_used = True
        found: Cells = {}
        is_early = False
        for reference in formula.references:
            target = reference.seen_from(place)
            try:
                cells = self._read(ledger, target, place, may_be_absent=spreads and reference.column == SAME)
            except NotYet:
                is_early = True
                continue
            if cells is None or not (empty_is_blank or has_figures(cells)):
                raise _Absent(reference)
            found[target] = cells
        if is_early:
            raise NotYet
        return found

    def _read(self, ledger: Ledger, target: Place, place: Place, *, may_be_absent: bool) -> list[Cell] | None:
        if _reads_itself(ledger.exhibits, target, place):
            self.references.want(place)  # the walk from there will name the circle
            raise NotYet
        if ledger is not self._ledger:  # a method's trial pass, whose own exhibits come first
            cells = look_up(ledger.exhibits, target)
            if has_figures(cells):
                return cells
        # An absence is likely only in a row that is there already, such as an average that has no tail.
        may_be_absent = may_be_absent and look_up(self._ledger.exhibits, target) is not None
        return self.references.cells(target, may_be_absent=may_be_absent)

    def _lacks_a_value(self, formula: Formula, place: Place, cells: Cells) -> bool:
        """Whether a blank in the figure's own column would leave the formula blank."""
        for reference in formula.references:
            if reference.column == SAME and not reference.is_list:
                [cell] = cells[reference.seen_from(place)]
                if cell.figure is not None and cell.figure.blank:
                    return self._built(formula, place, cells, ONE).blank
        return False

    def _built(self, formula: Formula, place: Place, cells: Cells, computed: Expr) -> Expr:
        try:
            return self._builder.build(formula, place, cells, computed)
        except InputError:
            return computed

    def _selected(
        self, formula: Formula, place: Place, cells: Cells, where: dict[str, Any], is_real: bool, computed: Expr
    ) -> Expr:
        try:
            expr = self._builder.build(formula, place, cells, computed)
        except InputError as error:
            self._faults.setdefault(where["selection"], partial(replace, error.findings[0], **where))
            return computed
        if not expr.blank or computed.blank:
            return expr
        if is_real:
            self._faults.setdefault(where["selection"], partial(messages.blank, self._ledger, formula, place, where))
        return computed

    def _provisional_selection(self, formula: Formula, place: Place, computed: Expr) -> Expr:
        value = computed.value if self._stand_in is None else self._stand_in
        return Provisional(value, partial(self._finished, formula, place, computed))

    def _finished(self, formula: Formula, place: Place, computed: Expr) -> Expr:
        """The formula on the exhibits as the pass has left them."""
        cells: Cells = {}
        for reference in formula.references:
            target = reference.seen_from(place)
            if target not in self._finished_cells:
                self._finished_cells[target] = look_up(self._ledger.exhibits, target)
            found = self._finished_cells[target]
            if found is None or self.is_too_large:
                return computed
            cells[target] = found
        try:
            return self._finished_builder.build(formula, place, cells, computed)
        except InputError:
            return computed  # the next pass reports it


def _unchanged(computed: Expr) -> Expr:
    return computed


def _reads_itself(exhibits: Mapping[str, Exhibit], target: Place, place: Place) -> bool:
    name, row, column = place
    if target != (name, EVERY, column):
        return target == place
    return name in exhibits and row in exhibits[name].rows and exhibits[name].rows[row].detail


def placed_in(exhibits: Mapping[str, Exhibit], figure: Figure, selection: Selection) -> Selection:
    """A selection as `apply_selections` takes it, for a figure of a finished result.

    Raises `InputError` if it is a formula that refers to no figure there.
    """
    if selection.formula is None:
        return selection
    formula = syntax.parse(selection.formula)
    place = (figure.exhibit.name, figure.row, figure.column)
    cells: Cells = {}
    for reference in formula.references:
        target = reference.seen_from(place)
        found = look_up(exhibits, target)
        if found is None or not has_figures(found):
            raise messages.no_figure(formula, reference, place, "")
        cells[target] = found
    return PlacedFormula.of(selection, partial(Builder().build, formula, place, cells))
