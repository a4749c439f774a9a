"""Working cells: parts of formulas that cannot stand inside them, and the results of iterations."""

from collections.abc import Sequence
from typing import NamedTuple

from exhibits.figures.formula import Expr
from exhibits.render.workbook.cell_refs import Area, Place

WORKINGS = "Workings"


class Working(NamedTuple):
    place: Place
    expr: Expr
    needed_by: str


class Workings:
    """One column of cells, handed out on request. Writing one may ask for more, so `cells` grows while it is read."""

    FIRST = Place(WORKINGS, 5, 2)

    def __init__(self) -> None:
        self.cells: list[Working] = []
        self._lists: dict[tuple[Expr, ...], Area] = {}

    def area(self, exprs: Sequence[Expr], needed_by: str) -> Area:
        """Cells that hold the expressions one beneath the other."""
        key = tuple(exprs)
        if key not in self._lists:
            start = self.FIRST.row + len(self.cells)
            places = [self.FIRST._replace(row=start + offset) for offset in range(len(key))]
            self.cells += [Working(place, expr, needed_by) for place, expr in zip(places, key, strict=True)]
            self._lists[key] = Area(places[0], places[-1])
        return self._lists[key]

    def cell(self, expr: Expr, needed_by: str) -> Place:
        return self.area([expr], needed_by).first
