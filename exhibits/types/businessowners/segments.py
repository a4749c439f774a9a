"""What a review is made of: its segments with their cells and components, and its years."""

import datetime as dt
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from exhibits.figures.findings import InputError
from exhibits.inputs.assumption_spec import ALL
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.review import name_remedy
from exhibits.inputs.rows import DataRow, grouped
from exhibits.methods.indication.year_weights import ReviewYears, review_years
from exhibits.methods.support.dates import end_month, trend_period
from exhibits.types.businessowners.assumptions import OWN

SERIES = ("normal-severity", "severity", "frequency")


class Cell(NamedTuple):
    territory: str
    coverage: str

    @classmethod
    def of(cls, row: DataRow) -> "Cell":
        return cls(row.text("territory"), row.text("coverage"))


@dataclass(frozen=True)
class Segment:
    key: str
    cells: dict[Cell, DataRow]
    """Its rows of ``loss_costs``."""
    components: list[DataRow]
    multistate: bool

    def levels(self, variable: str) -> list[str]:
        """Its territories or its coverages."""
        return list(dict.fromkeys(getattr(cell, variable) for cell in self.cells))

    def cells_of(self, coverage: str) -> list[Cell]:
        return [cell for cell in self.cells if cell.coverage == coverage]

    def component_for(self, loss_type: str, coverage: str) -> DataRow | None:
        """The first component of the loss type that is for this coverage or for all."""
        for row in self.components:
            if row.text("loss_type") == loss_type and row.text("coverage") in (coverage, ""):
                return row
        return None

    def exposure_series(self, coverage: str) -> str:
        """That of its first component for the coverage, or else of its first for all coverages."""
        rows = [row for wanted in (coverage, "") for row in self.components if row.text("coverage") == wanted]
        return rows[0].text("exposure_series") if rows else ""


def require_components(segment: Segment) -> None:
    if not segment.components:
        raise InputError(
            f"The segment '{segment.key}' has no component, so it has no loss trend.",
            "Add a row for it to the table 'components'.",
            table="components",
            column="segment",
        )


def title_of(calc: Calculation, segment: Segment, coverage: str) -> str:
    """The segment and the coverage, or one name where they share it."""
    return ", ".join(dict.fromkeys([calc.name(segment.key), calc.name(coverage)]))


def read_segments(calc: Calculation) -> dict[str, Segment]:
    cells = grouped(calc.rows("loss_costs"), "segment")
    components = by_segment(calc, "components", cells)
    segments = {
        key: Segment(
            key,
            {Cell.of(row): row for row in rows},
            components.get(key, []),
            calc.assumptions.value("multistate", key),
        )
        for key, rows in cells.items()
    }
    _list_under_segments(calc, segments)
    _expect_assumptions(calc)
    for segment in segments.values():
        covered = segment.levels("coverage")
        for row in segment.components:
            if row.has("coverage") and row.text("coverage") not in covered:
                message = f"'{segment.key}' has no loss costs for the coverage '{row.text('coverage')}'."
                calc.warn(
                    message, name_remedy(row.text("coverage"), covered), code="unmatched-code", **row.where("coverage")
                )
    return segments


def by_segment(calc: Calculation, table: str, segments: Collection[str]) -> dict[str, list[DataRow]]:
    """A table's rows by segment, with a warning for those of a segment that has no loss costs."""
    groups = grouped(calc.rows(table), "segment")
    for key, rows in groups.items():
        if key not in segments:
            calc.warn(
                f"'{key}' is not a segment of the table 'loss_costs', so its rows here count in no indication.",
                name_remedy(key, segments),
                code="rows-not-used",
                **rows[0].where("segment"),
            )
    return {key: rows for key, rows in groups.items() if key in segments}


def _list_under_segments(calc: Calculation, segments: Mapping[str, Segment]) -> None:
    """List an exhibit under a segment if it serves that one alone, and name each series for its component."""
    calc.coverages.update((key, key) for key in segments)
    for column in ("component", "loss_type", "index", "exposure_series", "expense_segment"):
        for name, rows in grouped(calc.rows("components"), column).items():
            users = {row.text("segment") for row in rows}
            if name and len(users) == 1:
                calc.coverages.setdefault(name, users.pop())
    present = grouped(calc.rows("trend_points"), "series")
    for component in grouped(calc.rows("components"), "component"):
        for kind in SERIES:
            if f"{component}-{kind}" in present:
                calc.names[f"{component}-{kind}"] = f"{calc.name(component)} {kind.replace('-', ' ')}"


def _expect_assumptions(calc: Calculation) -> None:
    """Look up each assumption where it belongs, so that one which these data do not need is not called misplaced."""
    for assumption in OWN:
        for table in ("loss_costs", "components", "excess_years", "excess_months"):
            for column in assumption.on:
                if calc.review_type.table(table).field(column):
                    for key in filter(None, grouped(calc.rows(table), column)):
                        calc.assumptions.is_set(assumption.name, key)


def choose_years(calc: Calculation, periods: Iterable[dt.date]) -> ReviewYears:
    """The review years, which all segments share."""
    if not (found := set(periods)):
        raise InputError(
            "No segment has experience: the tables 'experience' and 'exposures' are missing or have no rows for one.",
            "Upload 'experience', with the columns segment, period_end, loss_costs, losses; or exposures and claims.",
            table="experience",
        )
    years = review_years(calc, ALL, found)
    for earlier, later in pairwise(years.periods):
        apart = end_month(later) - end_month(earlier)
        if apart < 11.9 or earlier.year == later.year:
            raise InputError(
                f"The review years ending {earlier} and {later} overlap.",
                "In 'experience' and 'exposures', give all rows of a year the same period_end: the year's last day.",
                table="experience" if calc.rows("experience") else "exposures",
                column="period_end",
            )
        if apart > 12.1:
            calc.warn(
                f"The review years ending {earlier} and {later} are not a year apart.",
                "Check the dates, and that no year is missing: weights go by order, not by date.",
                code="uneven-periods",
            )
    trend_period(calc, ALL, years.periods[-1])  # for its checks of the dates, which every exhibit of trend relies on
    return years
