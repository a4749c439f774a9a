"""Which cause each input of two reviews belongs to, and the reviews that lie between the two."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from enum import StrEnum
from typing import Any

from exhibits.figures.address import parts_of
from exhibits.figures.exhibit import ASSUMPTIONS, Step
from exhibits.figures.language.syntax import parse
from exhibits.figures.result import Result
from exhibits.figures.selection import Selection
from exhibits.inputs.assumption_spec import YEAR_END_MONTH, Takes
from exhibits.inputs.review import Review
from exhibits.inputs.schema import Kind
from exhibits.registry import review_type


class Cause(StrEnum):
    """In the order in which they are brought in."""

    DATA = "Data"
    DEVELOPMENT = "Development"
    TREND = "Trend"
    EXPENSES = "Expenses"
    OTHER = "Other selections"


_OF_STEP = {
    Step.DATA: Cause.DATA,
    Step.DEVELOPMENT: Cause.DEVELOPMENT,
    Step.TREND: Cause.TREND,
    Step.EXPENSES: Cause.EXPENSES,
}
# The dates of a revision set the length of the trend period.
_OF_GROUP = {str(step): cause for step, cause in _OF_STEP.items()} | {"Dates": Cause.TREND, "Profit": Cause.EXPENSES}


class Between:
    """Two reviews of one type, with their results, which say what step each exhibit is at."""

    def __init__(self, prior: Review, current: Review, results: tuple[Result, Result]) -> None:
        self.prior, self.current = prior, current
        self._kind = review_type(current.type)
        self._specs = {spec.name: spec for spec in self._kind.assumptions}
        self._steps = {name: exhibit.step for result in results for name, exhibit in result.exhibits.items()}
        self._unshared_names = self._names(prior) ^ self._names(current)

    def review(self, causes: Collection[Cause]) -> Review:
        """The prior review, with the current one's inputs for these causes."""
        assumptions: dict[str, dict[str, Any]] = {}
        selections: list[Selection] = []
        for source, is_current in ((self.prior, False), (self.current, True)):
            for key, values in source.assumptions.items():
                for name, value in values.items():
                    if (self._of_assumption(key, name) in causes) == is_current:
                        assumptions.setdefault(key, {})[name] = value
            selections += [each for each in source.selections if (self._of_selection(each) in causes) == is_current]
        data, other = (self.current, self.prior) if Cause.DATA in causes else (self.prior, self.current)
        between = replace(self.current, assumptions=assumptions, selections=selections)
        return _with_worksheets_read(replace(between, tables=data.tables, worksheets=data.worksheets), other)

    def differs(self, cause: Cause) -> bool:
        return _essence(self.review([cause])) != _essence(self.review([]))

    def _of_assumption(self, key: str, name: str) -> Cause:
        spec = self._specs.get(name)
        if self._unshared_names.intersection([key, *key.split(".", 1)]):
            return Cause.DATA  # a segment comes or goes with its assumptions
        if spec is None:
            return Cause.OTHER
        cause = _OF_GROUP.get(spec.group, Cause.OTHER)
        says_what_the_data_cover = spec.is_year or (spec.takes in (Takes.DATE, Takes.DATES) and cause != Cause.TREND)
        return Cause.DATA if says_what_the_data_cover or name == YEAR_END_MONTH.name else cause

    def _of_selection(self, selection: Selection) -> Cause:
        exhibit, row, column = parts_of(selection.figure)
        if exhibit == ASSUMPTIONS:
            return self._of_assumption(row, column if column in self._specs else column.rpartition("_")[0])
        return _OF_STEP.get(self._steps.get(exhibit, Step.SUMMARY), Cause.OTHER)

    def _names(self, review: Review) -> set[str]:
        names: set[str] = set()
        for spec in self._kind.tables:
            if spec.name in review.tables and not spec.records:
                frame = review.tables[spec.name].frame
                for field in spec.fields:
                    if field.kind in (Kind.CODE, Kind.PERIOD_END) and field.name in frame:
                        names.update(frame[field.name].dropna().astype(str))
        return names


def _with_worksheets_read(review: Review, other: Review) -> Review:
    """Worksheets come with the data, but one that only the other review has comes with the formulas that read it."""
    tables, worksheets = dict(review.tables), list(review.worksheets)
    absent = {each.exhibit_name: each for each in other.worksheets}
    for worksheet in worksheets:
        absent.pop(worksheet.exhibit_name, None)
    wanted = _exhibits_read(selection.formula for selection in review.selections)
    while wanted:
        name = wanted.pop()
        if name in absent:
            worksheet = absent.pop(name)
            worksheets.append(worksheet)
            if name in other.tables:
                tables[name] = other.tables[name]
            wanted.append(worksheet.rows)
            wanted += _exhibits_read(text for column in worksheet.columns for text in (column.formula, column.total))
    return replace(review, tables=tables, worksheets=tuple(worksheets))


def _exhibits_read(formulas: Iterable[str | None]) -> list[str]:
    return [reference.exhibit for text in formulas if text for reference in parse(text).references]


def _essence(review: Review) -> object:
    """What a calculation depends on. The order of selections counts only within a column of an exhibit."""
    selections = sorted(review.selections, key=lambda selection: selection.figure.split("/")[::2])
    return (
        {name: table.digest for name, table in review.tables.items()},
        review.assumptions,
        review.worksheets,
        [replace(selection, reason="") for selection in selections],
    )
