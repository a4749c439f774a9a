"""The figures that formulas read during one pass, whether or not the review has named them yet."""

from dataclasses import dataclass, field

from exhibits.figures.address import parts_of
from exhibits.figures.exhibit import Column, Exhibit, Step
from exhibits.figures.figure import Figure
from exhibits.figures.formats import GENERAL
from exhibits.figures.formula import Constant
from exhibits.figures.language.cells import Cell, has_figures, look_up
from exhibits.figures.language.syntax import EVERY, Place
from exhibits.figures.ledger import Ledger
from exhibits.figures.operations import Value
from exhibits.formulas.prediction import predict

Shape = tuple[tuple[str, str, bool], ...] | None
"""Cells apart from their pass: each one's row, its figure's address or "", and whether it is excluded."""


class NotYet(Exception):
    """The review has not named this so far, and no earlier pass has told what it will be."""


@dataclass
class Guesses:
    """What the passes so far have found: the cells that references name, and the values of their figures."""

    shapes: dict[Place, Shape] = field(default_factory=dict)
    values: dict[str, Value] = field(default_factory=dict)


class References:
    def __init__(self, ledger: Ledger, guesses: Guesses) -> None:
        self._ledger, self._guesses = ledger, guesses
        self._trusted: dict[Place, list[Cell] | None] = {}
        self._promises: dict[str, Figure] = {}
        self._wanted: dict[Place, None] = {}

    def cells(self, place: Place, *, may_be_absent: bool = False) -> list[Cell] | None:
        """What a reference names; None for nothing. Raises `NotYet`, unless it ``may_be_absent`` and seems to be."""
        if place in self._trusted:
            return self._trusted[place]
        cells = look_up(self._ledger.exhibits, place)
        is_named = has_figures(cells)
        if is_named and place[1] != EVERY:
            return cells
        # A column may still gain rows or exclusions, so it too is checked when the pass ends.
        if place in self._guesses.shapes:
            cells = self._from_shape(self._guesses.shapes[place])
        elif not (is_named or may_be_absent):
            self.want(place)
            raise NotYet
        self._trusted[place] = cells
        return cells

    def want(self, place: Place) -> None:
        """Ask for what a reference names to be worked out when the pass has ended."""
        self._wanted[place] = None

    def _from_shape(self, shape: Shape) -> list[Cell] | None:
        if shape is None:
            return None
        return [Cell(row, self._figure(address) if address else None, excluded) for row, address, excluded in shape]

    def _figure(self, address: str) -> Figure:
        """The figure, or else a promise of it: an object with the guessed value, which will become that figure."""
        name, row, column = parts_of(address)
        for cell in look_up(self._ledger.exhibits, (name, row, column)) or ():
            if cell.figure is not None:
                return cell.figure
        if address not in self._promises:
            exhibit = Exhibit(name, name, Step.DATA, columns={column: Column(column, column)}, ledger=self._ledger)
            exhibit.row(row)
            promise = Figure(exhibit, row, column, Constant(self._guesses.values[address]), GENERAL)
            self._promises[address] = self._ledger.promised[address] = promise
        return self._promises[address]

    @property
    def has_unknowns(self) -> bool:
        return bool(self._wanted)

    def proved_true(self) -> bool:
        """Whether all that the pass took on trust is as the finished exhibits have it."""
        if self._wanted or self._ledger.promised or self._misjudged():
            return False
        exhibits = self._ledger.exhibits
        return all(_shape(cells) == _shape(look_up(exhibits, place)) for place, cells in self._trusted.items())

    def _misjudged(self) -> list[Figure]:
        return [figure for address, figure in self._promises.items() if figure.value != self._guesses.values[address]]

    def read_ahead(self) -> list[Figure]:
        """The figures that were read before they were named. Any circle passes through one of them."""
        return list(self._promises.values())

    def learn(self, *, finished: bool) -> Guesses:
        """The guesses for the next pass. One that stopped at an error cannot tell that a figure is absent or blank."""
        found: dict[Place, list[Cell] | None] = {}
        figures: list[Figure] = []
        for place in [*self._wanted, *self._trusted]:
            cells = look_up(self._ledger.exhibits, place)
            if finished or has_figures(cells):
                found[place] = cells
                figures += [cell.figure for cell in cells or () if cell.figure is not None]
        values = predict(figures, self._misjudged())
        learned = Guesses(dict(self._guesses.shapes), self._guesses.values | values)
        for place, cells in found.items():
            shape = _shape(cells)
            if finished or any(values.get(address) is not None for _, address, _ in shape or ()):
                learned.shapes[place] = shape
        return learned


def _shape(cells: list[Cell] | None) -> Shape:
    if cells is None:
        return None
    return tuple((row, "" if figure is None else figure.address, excluded) for row, figure, excluded in cells)
