"""An exhibit: a titled grid of figures, with all that a page, a PDF or a workbook needs to show it."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import StrEnum
from typing import TYPE_CHECKING, Literal

from exhibits.figures.figure import Figure
from exhibits.figures.findings import InputError
from exhibits.figures.formats import RATIO, Format
from exhibits.figures.formula import Operand, as_expr

if TYPE_CHECKING:
    import pandas as pd

    from exhibits.figures.ledger import Ledger

TOTAL = "total"
ASSUMPTIONS = "assumptions"
DATA_PREFIX = "data."


class Step(StrEnum):
    """Where an exhibit stands in a review, in reading order. The values are headings."""

    SUMMARY = "Summary"
    DATA = "Data"
    DEVELOPMENT = "Development"
    TREND = "Trend"
    EXPENSES = "Expenses"
    ADJUSTMENTS = "Adjustments"
    MODELS = "Models"
    CREDIBILITY = "Credibility"
    INDICATION = "Indication"
    RELATIVITIES = "Territories and relativities"
    FACTORS = "Factors"
    LOSS_COSTS = "Loss costs and rates"
    IMPACT = "Impact"


@dataclass(frozen=True)
class Column:
    """A column, and the defaults of the figures in it."""

    key: str
    label: str
    format: Format = RATIO
    formula: str = ""
    """The formula in words. ``{losses}`` stands for the column of that key, which prints as its number or label."""
    excludable: bool = False
    """On detail rows."""
    freezable: bool = False
    helper: bool = False
    table: int = 0
    """Columns with different numbers print as separate tables, one beneath the other."""


@dataclass(frozen=True)
class Row:
    key: str
    label: str
    detail: bool = True
    """A detail row stands for an item of the data, and ``*`` reaches it. Other rows are computed from those."""
    formula: str = ""
    """The formula in words, for a row that is computed in one way all along."""


@dataclass(frozen=True)
class Series:
    column: str
    mark: Literal["line", "points", "bars", "band", "backdrop"] = "line"
    """Two series marked ``band`` are its edges. A ``backdrop`` is bars on a scale of their own, and is listed last."""
    label: str = ""
    """The column's label unless given."""
    before_selections: bool = False


@dataclass(frozen=True)
class Chart:
    """Columns of an exhibit drawn over its detail rows."""

    title: str
    series: tuple[Series, ...]
    y_label: str = ""
    x_scale: Literal["labels", "linear", "log"] = "labels"
    """The rows' labels in order, or their keys as numbers."""
    y_scale: Literal["linear", "log"] = "linear"


@dataclass(eq=False)
class Exhibit:
    """Start one with `Ledger.exhibit`. Rows print in the order that they are added, and empty columns not at all."""

    name: str
    title: str
    step: Step
    coverage: str = ""
    """The name of the coverage or segment that it belongs to; empty for the whole review."""
    note: str = ""
    row_heading: str = ""
    columns: dict[str, Column] = field(default_factory=dict)
    rows: dict[str, Row] = field(default_factory=dict)
    cells: dict[tuple[str, str], Figure | str] = field(default_factory=dict)
    """By row and column: its own figures, figures shown from other exhibits, and text."""
    charts: list[Chart] = field(default_factory=list)
    manual: dict[str, str] = field(default_factory=dict)
    """For a manual page: each column that it prints, with the column of old values ("" for none)."""
    ledger: Ledger | None = field(default=None, repr=False)

    @property
    def holds_inputs(self) -> bool:
        return self.name == ASSUMPTIONS or self.name.startswith(DATA_PREFIX)

    def add_columns(self, columns: Iterable[Column]) -> None:
        self.columns.update((column.key, column) for column in columns)

    def row(self, key: str, label: str = "", *, detail: bool = True, formula: str = "") -> Line:
        """The row of this key, added if it is new."""
        if key not in self.rows:
            self.rows[key] = Row(key, label or key, detail, formula)
        elif self.rows[key].detail != detail:
            raise self._clash(key)
        return Line(self, key)

    def summary_row(self, key: str = TOTAL, label: str = "", *, formula: str = "") -> Line:
        """A row computed from the detail rows: the total unless another is named."""
        return self.row(key, label or key.replace("-", " ").capitalize(), detail=False, formula=formula)

    def __getitem__(self, row: str) -> Line:
        if row not in self.rows:
            raise KeyError(f"{self.name}/{row}")
        return Line(self, row)

    def details(self) -> list[Line]:
        return [Line(self, row.key) for row in self.rows.values() if row.detail]

    def column(self, key: str) -> list[Figure]:
        """The figures that the detail rows have in a column."""
        cells = (self.cells.get((row.key, key)) for row in self.rows.values() if row.detail)
        return [cell for cell in cells if isinstance(cell, Figure)]

    def figures(self) -> list[Figure]:
        """The figures named here, without those only shown."""
        return [
            cell
            for (row, column), cell in self.cells.items()
            if isinstance(cell, Figure) and cell.exhibit is self and cell.row == row and cell.column == column
        ]

    def cell_label(self, row: str, column: str) -> str:
        row_label, column_label = self.rows[row].label, self.columns[column].label
        return column_label if row == TOTAL and not self.column(column) else f"{row_label}, {_inline(column_label)}"

    def frame(self) -> pd.DataFrame:
        """The final values by row key and column key, with NaN for a blank."""
        import pandas as pd

        values = {place: cell.value for place, cell in self.cells.items() if isinstance(cell, Figure)}
        used = {column for _, column in values}
        columns = [column for column in self.columns if column in used]
        grid = [[values.get((row, column)) for column in columns] for row in self.rows]
        return pd.DataFrame(grid, index=pd.Index(list(self.rows), name="row"), columns=columns, dtype=float)

    def place(self, row: str, column: str, cell: Figure | str) -> None:
        if (row, column) in self.cells:
            raise self._clash(row)
        self.cells[row, column] = cell

    def _clash(self, row: str) -> InputError:
        return InputError(
            f"Two rows of the exhibit '{self.title}' would both be named '{row}'.",
            f"Give '{row}' another name in the data.",
        )


class Line:
    """One row of an exhibit, to name figures on and read them from."""

    __slots__ = ("exhibit", "key")

    def __init__(self, exhibit: Exhibit, key: str) -> None:
        self.exhibit, self.key = exhibit, key

    def put(
        self,
        column: str,
        formula: Operand,
        *,
        format: Format | None = None,
        freezable: bool | None = None,
        judgment: bool = False,
        entered: bool = False,
        helper: bool = False,
        frozen: bool = False,
        note: str = "",
    ) -> Figure:
        """Name a figure, apply its selections, and return what later steps use.

        ``judgment`` marks a place meant for a selection, ``entered`` a value that was supplied and not computed, and
        ``frozen`` one under an N.C., whose selections only draw a warning. A ``note`` prints as a footnote.
        """
        exhibit = self.exhibit
        spec = exhibit.columns[column]
        assert exhibit.ledger is not None
        figure = Figure(exhibit, self.key, column, as_expr(formula), format or spec.format)
        if exhibit.ledger.promised:
            figure = exhibit.ledger.keep_promise(figure)
        figure.excludable = spec.excludable and exhibit.rows[self.key].detail
        figure.freezable = spec.freezable if freezable is None else freezable
        figure.helper = helper or spec.helper
        figure.judgment, figure.entered, figure.frozen, figure.note = judgment, entered, frozen, note
        if frozen:
            figure.note_selections_read()  # they will not be applied
        exhibit.place(self.key, column, figure)
        exhibit.ledger.enter(figure)
        return figure

    def copy(self, column: str, source: Figure, *, format: Format | None = None) -> Figure:
        """Name a figure that repeats another after its selections. A selection on the copy is an error."""
        assert self.exhibit.ledger is not None
        self.exhibit.ledger.refuse_selections(self, column, source)
        figure = self.put(column, source, format=format, freezable=False, entered=source.entered)
        figure.frozen = source.frozen
        figure.note_selections_read()  # so that a what-if meets the error too
        return figure

    def show(self, column: str, cell: Figure | str) -> None:
        """Show text, or a figure that has its address elsewhere."""
        if column not in self.exhibit.columns:
            raise KeyError(f"{self.exhibit.name} has no column {column}")
        self.exhibit.place(self.key, column, cell)

    def get(self, column: str) -> Figure | None:
        cell = self.exhibit.cells.get((self.key, column))
        return cell if isinstance(cell, Figure) else None

    def __getitem__(self, column: str) -> Figure:
        figure = self.get(column)
        if figure is None:
            raise KeyError(f"{self.exhibit.name}/{self.key}/{column}")
        return figure

    @property
    def label(self) -> str:
        return self.exhibit.rows[self.key].label


def _inline(label: str) -> str:
    """A heading as it reads within a sentence; an abbreviation keeps its capitals."""
    return label[0].lower() + label[1:] if label[1:2].islower() else label
