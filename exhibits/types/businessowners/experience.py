"""A segment's experience as the later steps need it, and how the summary tables fill it."""

import datetime as dt
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from exhibits.figures import functions as fn
from exhibits.figures.formula import ZERO, Expr
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.review import name_remedy
from exhibits.inputs.rows import DataRow
from exhibits.types.businessowners.schema import MEASURES, VARIABLES
from exhibits.types.businessowners.segments import Cell, Segment, by_segment

_Key = TypeVar("_Key")


@dataclass
class Experience:
    """It starts from the summary tables. Exposures and claims then replace whatever they give."""

    segment: Segment
    years: dict[dt.date, DataRow] = field(default_factory=dict)
    loss_costs: dict[dt.date, Expr] = field(default_factory=dict)
    losses: dict[dt.date, Expr] = field(default_factory=dict)
    losses_by_type: dict[str, dict[dt.date, Expr]] = field(default_factory=dict)
    margins: dict[tuple[str, str], dict[str, Expr]] = field(default_factory=dict)
    """By variable and measure, then by level."""
    cells: dict[str, dict[Cell, Expr]] = field(default_factory=dict)
    """By measure, for those that are known by cell."""
    aggregate: dict[Cell, Expr] = field(default_factory=dict)
    wind_losses: dict[str, Expr] = field(default_factory=dict)
    earned_risks: Expr | None = None
    """Only from exposures."""
    records: list[str] = field(default_factory=list)
    """The record tables that it rests on."""

    def by_level(self, variable: str, measure: str) -> dict[str, Expr]:
        """The totals of the levels that have any: from the cells if they have the measure, else from the margins."""
        if measure not in self.cells:
            return self.margins.get((variable, measure), {})
        amounts: dict[str, list[Expr]] = {}
        for cell, amount in self.cells[measure].items():
            amounts.setdefault(getattr(cell, variable), []).append(amount)
        return {level: fn.total(each) for level, each in amounts.items()}

    def cell_aggregate(self, cell: Cell) -> Expr:
        return self.aggregate.get(cell, ZERO)


def from_tables(
    calc: Calculation, segments: Mapping[str, Segment], periods: Sequence[dt.date]
) -> dict[str, Experience]:
    """Each segment's experience in the review years, as far as the summary tables give it."""
    found = {}
    for key, segment in segments.items():
        found[key] = Experience(segment, aggregate=_amounts(segment.cells, "aggregate"))
    for key, rows in by_segment(calc, "experience", segments).items():
        _read_years(found[key], rows, periods)
    for key, rows in by_segment(calc, "losses_by_type", segments).items():
        _read_losses_by_type(found[key], rows, periods)
    for key, rows in by_segment(calc, "margins", segments).items():
        with calc.apart(key):
            _read_margins(calc, found[key], rows)
    for key, rows in by_segment(calc, "cells", segments).items():
        _read_cells(calc, found[key], rows)
    for key, rows in by_segment(calc, "wind_losses", segments).items():
        _read_wind_losses(calc, found[key], rows)
    return found


def _amounts(rows: Mapping[_Key, DataRow], column: str) -> dict[_Key, Expr]:
    """A column's numbers under the keys of their rows. An empty cell is left out, so that it stays missing."""
    return {key: row[column] for key, row in rows.items() if row.has(column)}


def _read_years(experience: Experience, rows: list[DataRow], periods: Sequence[dt.date]) -> None:
    experience.years = {row.date(): row for row in rows if row.date() in periods}
    experience.loss_costs = _amounts(experience.years, "loss_costs")
    experience.losses = _amounts(experience.years, "losses")


def _read_losses_by_type(experience: Experience, rows: list[DataRow], periods: Sequence[dt.date]) -> None:
    for row in rows:
        if row.date() in periods:
            by_year = experience.losses_by_type.setdefault(row.text("loss_type"), {})
            by_year[row.date()] = row["losses"]


def _read_wind_losses(calc: Calculation, experience: Experience, rows: list[DataRow]) -> None:
    coverages = experience.segment.levels("coverage")
    for row in rows:
        if _is_level(calc, row, "coverage", "coverage", coverages):
            experience.wind_losses[row.text("coverage")] = row["losses"]


def _is_level(calc: Calculation, row: DataRow, column: str, variable: str, levels: Collection[str]) -> bool:
    if row.text(column) not in levels:
        calc.warn(
            f"'{row.text('segment')}' has no loss costs for the {variable} '{row.text(column)}', so this row is not "
            "used.",
            name_remedy(row.text(column), levels),
            code="rows-not-used",
            **row.where(column),
        )
    return row.text(column) in levels


def _read_margins(calc: Calculation, experience: Experience, rows: list[DataRow]) -> None:
    for variable in VARIABLES:
        levels = set(experience.segment.levels(variable))
        own = [row for row in rows if row.text("variable") == variable]
        known = [row for row in own if _is_level(calc, row, "level", variable, levels)]
        for measure in MEASURES:
            experience.margins[variable, measure] = {
                row.text("level"): row[measure] for row in _filled(calc, known, measure)
            }


def _read_cells(calc: Calculation, experience: Experience, rows: list[DataRow]) -> None:
    known = []
    for row in rows:
        if Cell.of(row) in experience.segment.cells:
            known.append(row)
        else:
            calc.warn(
                f"'{row.text('segment')}' has no loss cost for {row.text('coverage')} in territory "
                f"{row.text('territory')}, so this row is not used.",
                "Correct the territory or the coverage, or add the cell to the table 'loss_costs'.",
                code="rows-not-used",
                **row.where("territory"),
            )
    for measure in MEASURES:
        if filled := _filled(calc, known, measure):
            experience.cells[measure] = {Cell.of(row): row[measure] for row in filled}


def _filled(calc: Calculation, rows: list[DataRow], column: str) -> list[DataRow]:
    """The rows that have the column, with a warning if only some do."""
    empty = [row for row in rows if not row.has(column)]
    if 0 < len(empty) < len(rows):
        calc.warn(
            f"This column is empty on {len(empty)} of the rows of '{rows[0].text('segment')}', and counts there as 0.",
            "Fill it in, with 0 if that is meant.",
            code="empty-counts-as-zero",
            **empty[0].where(column),
        )
    return [row for row in rows if row.has(column)]
