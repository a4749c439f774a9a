"""The tie between a line of the summary and the manual cells that it stands for."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from exhibits.figures.exhibit import Exhibit
from exhibits.figures.figure import Figure
from exhibits.figures.formula import Expr

Basis = Literal["pages", "selected", "entered"]
"""Where a line's filed change comes from: its re-rated pages, what was selected for want of weights, or the analyst."""


@dataclass(frozen=True)
class PageCell:
    """One loss cost, rate or factor of the manual, as it is in force and as revised."""

    current: Figure
    revised: Figure
    part: tuple[Expr, Expr] | None = None
    """The current and revised share, where the line stands for only a share of the cell."""
    factor_of: str = ""
    """The rating variable, where a premium is the product of one cell of each."""
    by_formula: Expr | None = None
    """What ``revised`` would be without this cell's selections, where they reach back to it from a later figure."""
    leeway: Expr | None = None
    """How far rounding may have moved ``revised``, if by more than half a unit of its last decimal."""
    steps: tuple[Figure, ...] = ()
    """Figures between ``current`` and ``revised`` that the line reads too. A selection on one does move the page."""


@dataclass(frozen=True)
class LinePages:
    """What a line of the summary stands for, while the review is being calculated."""

    cells: Sequence[PageCell]
    drivers: Sequence[Figure]
    """The selected changes that move the cells. There is usually one."""
    basis: Basis
    to_follow: str = ""
    """What would let the line follow its pages, as a remedy. With one, a selection that it cannot follow blocks."""


@dataclass(frozen=True)
class PageRange:
    """What a result keeps of a summary line's pages. Figures are given by their addresses."""

    line: str
    """The key of the summary's row."""
    basis: Basis
    least: Expr
    most: Expr
    """The least and the greatest change on its pages, as formulas that a what-if can follow; blank without pages."""
    drivers: tuple[str, ...]
    cells: tuple[str, ...]

    @property
    def lowest(self) -> float | None:
        return self.least.value

    @property
    def highest(self) -> float | None:
        return self.most.value


def page_cells(page: Exhibit) -> list[PageCell]:
    """The cells that a manual page prints beside a value in force."""
    cells = []
    for row in page.rows:
        for new, old in page.manual.items():
            current, revised = page.cells.get((row, old)), page.cells.get((row, new))
            if isinstance(current, Figure) and isinstance(revised, Figure):
                cells.append(PageCell(current, revised))
    return cells
