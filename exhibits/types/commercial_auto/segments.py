"""The segments that a review covers, with their parts and experience."""

import datetime as dt
from dataclasses import dataclass
from itertools import pairwise

from exhibits.inputs.calculation import Calculation
from exhibits.inputs.review import name_remedy
from exhibits.inputs.rows import DataRow, grouped
from exhibits.methods.support.dates import end_month


@dataclass(frozen=True)
class Part:
    """A row of ``segments`` and its experience, oldest first."""

    key: str
    row: DataRow
    experience: dict[dt.date, DataRow]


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
            segments[key] = Segment(key, whole.row, whole.experience, whole.row.text("method"), parts)
    used = {each.key for segment in segments.values() for each in (segment, *segment.parts)}
    for key, rows in experience.items():
        if key not in used:
            pass_over(calc, rows[0], "is not a segment with a method, or a part of one")
    return segments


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
