"""The segments that a review covers, with their parts and experience."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

from exhibits.figures.findings import InputError
from exhibits.figures.formula import Expr
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.review import name_remedy
from exhibits.inputs.rows import DataRow, grouped
from exhibits.methods.support.agreement import replacing
from exhibits.methods.support.dates import end_month


@dataclass(frozen=True)
class Part:
    """A row of ``segments`` and its experience, oldest first."""

    key: str
    row: DataRow
    experience: dict[dt.date, DataRow]
    computed: dict[tuple[str, dt.date], Expr] = field(default_factory=dict, kw_only=True)
    """By column and period, what detailed data give in place of the experience's cells."""

    def amount(self, column: str, period: dt.date) -> Expr:
        """A period's loss costs, losses or claims; blank if they are neither computed nor entered."""
        return self.computed.get((column, period), self.experience[period][column])

    def need(self, column: str, period: dt.date, why: str) -> Expr:
        if (column, period) in self.computed:
            return self.computed[column, period]
        return self.experience[period].need(column, why)

    def replace(self, calc: Calculation, column: str, amounts: Mapping[dt.date, Expr], source: str) -> None:
        """Put amounts in the place of a column of the experience, in the periods that both have."""
        kept = []
        for period, row in self.experience.items():
            if period in amounts:
                self.computed[column, period] = replacing(calc, row[column], amounts[period], source)
            elif row.has(column):
                kept.append(row)
        if kept:
            periods = ", ".join(row.text("period_end") for row in kept)
            message = f"'{self.key}' keeps its entered {column.replace('_', ' ')} for {periods}, which {source} lack."
            remedy = "Check that they are on the same basis as the other years'."
            calc.warn(message, remedy, code="entered-kept", weight="note", **kept[0].where(column))


@dataclass(frozen=True)
class Segment(Part):
    method: str
    parts: list[Part]
    """Those that are part of it, or else itself."""


def name_segments(calc: Calculation) -> None:
    """Take display names from the tables, and list each part's exhibits under its whole."""
    for table in ("summary_lines", "derived_loss_costs", "segments"):
        for row in calc.rows(table):
            key = row.text("segment")
            calc.coverages[key] = key
            if row.has("name"):
                calc.names[key] = row.text("name")
    for row in calc.rows("segments"):
        calc.coverages[row.text("segment")] = row.text("part_of") or row.text("segment")
    named = sorted(calc.names, key=len, reverse=True)
    for series in grouped(calc.rows("trend_points"), "series"):
        if segment := next((key for key in named if series.startswith(f"{key}-")), None):
            words = series.removeprefix(f"{segment}-").replace("ocn", "original cost new").replace("-", " ")
            calc.names.setdefault(series, f"{calc.name(segment)} {words}")


def reviewed_segments(calc: Calculation) -> dict[str, Segment]:
    """Those that have a method, and experience of their own or in their parts."""
    experience = grouped(calc.rows("experience"), "segment")
    listed = {}
    for row in calc.rows("segments"):
        key = row.text("segment")
        listed[key] = Part(key, row, {each.date(): each for each in sorted(experience.get(key, []), key=DataRow.date)})
        _check_spacing(calc, listed[key])
    for part in listed.values():
        with calc.apart(part.key):
            _check_whole(part, listed)
    segments = {}
    for key, whole in listed.items():
        parts = [part for part in listed.values() if part.row.text("part_of") == key] or [whole]
        if whole.row.has("method") and any(each.experience for each in (whole, *parts)):
            method = whole.row.text("method")
            # A segment that is its own part must see the same computed amounts in both roles.
            segments[key] = Segment(key, whole.row, whole.experience, method, parts, computed=whole.computed)
    used = {each.key for segment in segments.values() for each in (segment, *segment.parts)}
    for key, rows in experience.items():
        if key not in used:
            pass_over(calc, rows[0], "is not a segment with a method, or a part of one")
    return segments


def all_parts(segments: Mapping[str, Segment]) -> dict[str, Part]:
    """The reviewed segments and their parts, by key."""
    parts: dict[str, Part] = {}
    for segment in segments.values():
        for part in (segment, *segment.parts):
            parts[part.key] = part
    return parts


def part_named(
    calc: Calculation, segments: Mapping[str, Segment], key: str, **where: Any
) -> tuple[Segment, Part] | None:
    """The part that a table's losses are of, with its whole. None, with a warning, if it is not reviewed."""
    for segment in segments.values():
        for part in segment.parts:
            if part.key == key:
                return segment, part
    if key in segments:
        parts = ", ".join(part.key for part in segments[key].parts)
        raise InputError(f"'{key}' has parts, and losses belong to those.", f"Use one of: {parts}.", **where)
    listed = grouped(calc.rows("segments"), "segment")
    if key not in listed:
        raise InputError(f"'{key}' is not a segment.", name_remedy(key, listed), **where)
    message = f"'{key}' is not reviewed, so its rows in this table are not used."
    calc.warn(message, "Give it a method and experience if they should count.", code="rows-not-used", **where)
    return None


def pass_over(calc: Calculation, row: DataRow, reason: str, column: str = "segment") -> None:
    """Say that the rows of a segment are not used."""
    calc.warn(
        f"'{row.text(column)}' {reason}, so its rows in this table are not used.",
        "Check its spelling against the table 'segments', and that it has the data that it needs.",
        code="rows-not-used",
        **row.where(column),
    )


def _check_whole(part: Part, listed: dict[str, Part]) -> None:
    whole = part.row.text("part_of")
    if not whole:
        return
    if whole not in listed:
        raise part.row.error("part_of", f"'{whole}' is not a segment.", name_remedy(whole, listed))
    if listed[whole].row.has("part_of"):
        raise part.row.error("part_of", f"'{whole}' is itself a part.", "Name the segment that has the method.")
    if part.row.has("method"):
        raise part.row.error("method", f"'{part.key}' is a part, and its whole has the method.", "Empty this cell.")


def _check_spacing(calc: Calculation, part: Part) -> None:
    periods = list(part.experience)
    for earlier, later in pairwise(periods):
        if abs(end_month(later) - end_month(earlier) - 12) > 0.1:
            calc.warn(
                f"The periods of '{part.key}' ending {earlier} and {later} are not a year apart.",
                "Check the dates, and that no year is missing: weights go by order, not by date.",
                code="uneven-periods",
                **part.experience[later].where("period_end"),
            )
