"""What a segment's records hand to the rest of the review."""

import datetime as dt
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from exhibits.figures.exhibit import Exhibit
from exhibits.figures.figure import Figure
from exhibits.figures.formula import Expr, Solved
from exhibits.inputs.rows import DataRow
from exhibits.inputs.schema import TableSpec
from exhibits.inputs.table import Table
from exhibits.methods.development.development import Development
from exhibits.methods.development.measures import STATE
from exhibits.methods.development.triangles import Triangle
from exhibits.methods.support.arrays import Floats

FROM_POLICIES, FROM_CLAIMS = "a total of the policy records", "a total of the claim records"


class SuppliedRow(DataRow):
    """A row of a small table that no file has. The columns that are not given are empty."""

    __slots__ = ()

    def __init__(self, spec: TableSpec, cells: Mapping[str, Any]) -> None:
        super().__init__(spec.name, 0, {**dict.fromkeys(each.name for each in spec.fields), **cells})


class SuppliedCell(SuppliedRow):
    """A row of ``rating_cells``."""

    __slots__ = ("levels",)

    def __init__(self, spec: TableSpec, levels: dict[str, str], cells: Mapping[str, Any]) -> None:
        super().__init__(spec, {**levels, "period_end": None, "premium": None, **cells})
        self.levels = levels


class PeriodClaims(SuppliedRow):
    """A row of ``large_losses`` that stands for every claim of a period. Its ``losses`` are those of the large ones."""

    __slots__ = ("_sizes",)

    def __init__(self, spec: TableSpec, cells: Mapping[str, Any], sizes: Floats) -> None:
        super().__init__(spec, cells)
        self._sizes = sizes

    def excess(self, adjustment: Expr, threshold: Expr) -> Expr:
        """Σ max(0, claim × adjustment − threshold). Any claim may pass the threshold once it is trended."""
        excess = None
        if adjustment.value is not None and threshold.value is not None:
            excess = float(np.maximum(0, self._sizes * adjustment.value - threshold.value).sum())
        return Solved(excess, "each claim's excess over the threshold", (adjustment, threshold))


@dataclass
class Records:
    """Rows of small tables are not here: `Calculation.supply` has them."""

    basis: Exhibit | None = None
    """The calendar years or the policy years, whichever the experience is on."""
    basis_prefix: str = ""
    """Which of that exhibit's columns the experience takes: ``earned_`` or ``written_``."""
    triangles: list[Triangle] = field(default_factory=list)
    premium_series: dict[dt.date, Expr] = field(default_factory=dict)
    supplies_cells: bool = False
    balance_cells: Callable[[], list[SuppliedCell]] = list
    """The covers in force by set of levels, if the records supply the cells. They have yearly amounts: ``exposures``
    times their modification, and current ``premium``. The first call makes their exhibit."""
    claim_sizes: Callable[[], Table | None] = lambda: None
    """The claims of the review's periods, with ``period_end``, ``losses``, ``deductible`` and ``limit``."""
    policies: Table | None = None
    """The segment's rows for the table ``policies``, if it has any and none are uploaded."""
    notes: dict[str, str] = field(default_factory=dict)
    """By the name of an exhibit, a sentence on where its data come from."""

    def gives_triangle(self, development: Development) -> bool:
        """Whether the state triangle of one measure is the claim records' own, and not an uploaded one."""
        return any(development.triangles.get(each.segment, {}).get(STATE) is each for each in self.triangles)

    def amount(self, period: dt.date, column: str) -> Figure | None:
        """A period's ``premium``, ``exposures`` or ``current_premium``, if the policy records give it."""
        if self.basis is None:
            return None
        figure = self.basis[period.isoformat()][self.basis_prefix + column]
        return None if figure.blank else figure
