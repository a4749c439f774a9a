"""What a review hands on to next year's, or to another state's. All of it follows from the type's declarations."""

import calendar
import datetime as dt
import re
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Any

import pandas as pd

from exhibits import engine
from exhibits.figures.address import address_of, parts_of
from exhibits.figures.exhibit import ASSUMPTIONS
from exhibits.figures.explain import figures_at
from exhibits.figures.figure import Figure
from exhibits.figures.language.syntax import parse
from exhibits.figures.result import SUMMARY, Result
from exhibits.figures.selection import EVERY_ROW, REPLACING, Selection
from exhibits.inputs.assumption_spec import ALL, Assumption, Takes
from exhibits.inputs.review import Review
from exhibits.inputs.schema import DISPLAY_NAME, Kind, TableSpec
from exhibits.lenient import Calculate
from exhibits.registry import review_type

_AS_FILED = "As if this review took effect as filed."
_PRIOR = "prior_"
_DATE = re.compile(r"(?<![^./])\d{4}-\d\d-\d\d(?![^./])")
_YEAR = re.compile(r"(?<![^.])(?:19|20)\d\d(?![^.])")


@dataclass(frozen=True)
class Move:
    """How far the new review is from its source."""

    years: int = 1
    other_state: bool = False


class Holds(StrEnum):
    """What a table holds, in words."""

    STRUCTURE = "Structure: names only"
    MULTISTATE = "Multistate figures"
    EXPERIENCE = "Figures of one state and time"
    FILED = "This review's revised pages, as the values in force"


@dataclass(frozen=True)
class Moved:
    """An assumption that cannot simply stay as it is. A ``new`` of None leaves it unset."""

    key: str
    spec: Assumption
    old: Any
    new: Any
    why: str


def holds(spec: TableSpec) -> Holds:
    if spec.multistate:
        return Holds.MULTISTATE
    names_only = all(field.kind == Kind.CODE or field.name == DISPLAY_NAME.name for field in spec.fields)
    return Holds.STRUCTURE if names_only and not spec.records else Holds.EXPERIENCE


def carries(spec: TableSpec, move: Move) -> bool:
    """Whether a table goes along unless the analyst says otherwise. No number goes into a later year unasked."""
    if holds(spec) == Holds.STRUCTURE:
        # A sparse table labels codes of other tables, such as territories, which another state uses differently.
        return not (move.other_state and (spec.sparse or spec.field("territory")))
    if move.years:
        return False
    return holds(spec) == Holds.MULTISTATE or not move.other_state


def filed_tables(review: Review, result: Result, move: Move) -> dict[str, pd.DataFrame]:
    """By name, the tables that this review's revised pages can fill in the same state's next review."""
    tables: dict[str, pd.DataFrame] = {}
    if move.other_state or not move.years:
        return tables
    for spec in review_type(review.type).tables:
        if spec.from_filed is not None and len(rows := spec.from_filed(review, result)):
            tables[spec.name] = rows
    return tables


def moved_assumptions(
    review: Review, result: Result, move: Move, calculate: Calculate = engine.calculate
) -> list[Moved]:
    """Dates and years move on. One named ``prior_x`` describes the last revision, so it takes this review's ``x``."""
    moved = []
    for spec in review_type(review.type).assumptions:
        written = {key: values[spec.name] for key, values in review.assumptions.items() if spec.name in values}
        if spec.name.startswith(_PRIOR) and move.other_state:
            why = "It is the other state's, so it is left unset."
            moved += [Moved(key, spec, old, None, why) for key, old in written.items()]
        elif spec.name.startswith(_PRIOR) and move.years:
            revised = _as_revised(spec, review, result)
            # Left to follow ``all``, a key with a date of its own would get the wrong one.
            further = [key for key in revised if key not in written]
            if ALL in written:
                further = [key for key in further if _is_read(review, key, spec.name, result, calculate)]
            for key in [*written, *further]:
                new = revised.get(key, revised.get(key.partition(".")[0], revised.get(ALL)))
                moved.append(Moved(key, spec, written.get(key), new, _AS_FILED))
        elif spec.takes in (Takes.DATE, Takes.DATES) or spec.is_year:
            why = f"Moved on {years_in_words(move.years)}." if move.years else "Kept."
            for key, old in written.items():
                moved.append(Moved(key, spec, old, _moved_on(spec, old, move.years), why))
        elif move.years and not move.other_state:
            moved += _now_in_force(spec, written, result)
    return moved


def _moved_on(spec: Assumption, old: Any, years: int) -> Any:
    if spec.takes == Takes.DATES:
        return [years_on(date, years) for date in old]
    return old + years if spec.is_year else years_on(old, years)


def _now_in_force(spec: Assumption, written: dict[str, Any], result: Result) -> list[Moved]:
    """An assumption that a manual page prints as its current value, as a base rate, takes the revised one.

    So does one that names where it is revised, as a loss cost multiplier does.
    """
    moved = []
    exhibit, _, cell = spec.revised_at.partition(".*/")
    if cell:
        # Each key has its own page, which may have brought in an amount that was not set before, as a new fee is.
        for name in result.exhibits:
            key, figure = name.removeprefix(f"{exhibit}."), result.figure(f"{name}/{cell}")
            if key != name and figure is not None and not result.exhibits[name].rows[figure.row].detail:
                moved.append(Moved(key, spec, written.get(key), figure.value, _AS_FILED))
        return moved
    if spec.revised_at:
        for figure in figures_at(result, spec.revised_at):
            if figure.row in written or ALL in written:
                moved.append(Moved(figure.row, spec, written.get(figure.row), figure.value, _AS_FILED))
        return moved
    for key, old in written.items():
        revised = _revisions_of(result, address_of(ASSUMPTIONS, key, spec.name))
        if len(revised) == 1:
            moved.append(Moved(key, spec, old, revised.pop(), _AS_FILED))
        elif revised:
            why = "This review revised it differently for each segment, so it is left unset."
            moved.append(Moved(key, spec, old, None, why))
    return moved


def _revisions_of(result: Result, address: str) -> set[float | None]:
    """The new values of the manual cells whose old value is the figure at an address."""
    source = result.figure(address)
    revised: set[float | None] = set()
    if source is None:
        return revised
    for exhibit in result.exhibits.values():
        for new_column, old_column in exhibit.manual.items():
            for row in exhibit.rows:
                old, new = exhibit[row].get(old_column), exhibit[row].get(new_column)
                if old is not None and new is not None and old.formula is source:
                    revised.add(new.value)
    return revised


def _is_read(review: Review, key: str, name: str, result: Result, calculate: Calculate) -> bool:
    """Whether an assumption can be set under a key without a warning that the review never looks there."""
    named = {**review.assumptions.get(key, {}), name: review.assumptions[ALL][name]}
    trial = calculate(replace(review, assumptions={**review.assumptions, key: named}))
    # The value under all may now be idle, and that finding says nothing of this key.
    new = [finding for finding in trial.findings if finding not in result.findings]
    return not any(finding.code == "misplaced-assumption" and finding.column == name for finding in new)


def _as_revised(spec: Assumption, review: Review, result: Result) -> dict[str, Any]:
    """By key, this review's own value for an assumption on the last revision: a figure, an assumption or a change."""
    if spec.revised_at:
        return {figure.row: figure.value for figure in figures_at(result, spec.revised_at)}
    name = spec.name.removeprefix(_PRIOR)
    if written := {key: values[name] for key, values in review.assumptions.items() if name in values}:
        return written
    # A line without pages files the change that was selected.
    columns = ("selected_change", name) if name == "filed_change" else (name,)
    revised = {}
    for column in columns:
        for figure in figures_at(result, f"{SUMMARY}/{EVERY_ROW}/{column}"):
            if figure.value is not None:
                revised[figure.row] = figure.value
    return revised


def years_in_words(years: int) -> str:
    return "a year" if years == 1 else f"{years} years"


def years_on(date: dt.date, years: int) -> dt.date:
    """The last day of a month stays its last day.

    >>> str(years_on(dt.date(2023, 2, 28), 1)), str(years_on(dt.date(2024, 2, 29), 1))
    ('2024-02-29', '2025-02-28')
    """
    last_day = calendar.monthrange(date.year + years, date.month)[1]
    at_month_end = date.day == calendar.monthrange(date.year, date.month)[1]
    return date.replace(year=date.year + years, day=last_day if at_month_end else min(date.day, last_day))


def later_address(address: str, result: Result, years: int) -> str:
    """The address with its period moved on; the address itself if it names none."""
    name, row, column = parts_of(address)
    if year := _year_in(row, result, name):
        row = _YEAR.sub(lambda found: str(year + years) if int(found[0]) == year else found[0], row)
    return _DATE.sub(lambda found: _later_date(found[0], years), address_of(name, row, column))


def _later_date(text: str, years: int) -> str:
    try:
        return years_on(dt.date.fromisoformat(text), years).isoformat()
    except ValueError:  # a code that only looks like a date
        return text


def _year_in(row: str, result: Result, name: str) -> int | None:
    """A deductible or a territory may be called 2000 too, so the exhibit's heading must speak of years."""
    exhibit, found = result.exhibits.get(name), _YEAR.search(row)
    return int(found[0]) if found and exhibit and "year" in exhibit.row_heading.lower() else None


def caution(selection: Selection, result: Result, move: Move) -> str:
    """Why a selection of the source may mean something else in the new review; empty if it means the same."""
    address = selection.figure
    figures = figures_at(result, address)
    if not figures or figures[0].exhibit.name == ASSUMPTIONS or not (move.years or move.other_state):
        return ""
    figure = figures[0]
    row = figure.exhibit.rows[figure.row]
    if move.other_state and row.detail and figure.address == address:
        return f"It was a judgment on one row of another state's review: {row.label}."
    if later_address(address, result, move.years) != address:
        return "It names a period, which is older now than it was then."
    references = parse(selection.formula).references if selection.formula else ()
    for reference in references:
        read = address_of(reference.exhibit, reference.row, reference.column)
        if later_address(read, result, move.years) != read:
            return "Its formula reads a period, which is older now than it was then."
    is_fixed = selection.kind in REPLACING and not (references or selection.reads_computed)
    if is_fixed and not _is_a_parameter(figure):
        return "It fixes a number that follows from the data, and the data are new."
    return ""


def _is_a_parameter(figure: Figure) -> bool:
    """A judgment that may well stand for years, as a trend does and a rate change does not."""
    is_a_change = figure.freezable or figure.column == "selected_change"
    return (figure.judgment or figure.row == "selected") and not is_a_change
