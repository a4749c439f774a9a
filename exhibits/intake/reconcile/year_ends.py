"""Periods that were written as a year alone end in the month that the review says, whenever it says so."""

import calendar
from collections.abc import Mapping
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from exhibits.figures.address import address_of, parts_of
from exhibits.figures.exhibit import ASSUMPTIONS
from exhibits.figures.findings import Finding, InputError
from exhibits.figures.formula import Constant
from exhibits.figures.language.expressions import Builder
from exhibits.figures.language.syntax import error_at, parse
from exhibits.figures.selection import PlacedFormula, Selection, apply_selections
from exhibits.inputs.assumption_spec import ALL, YEAR_END_MONTH
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.review import Review
from exhibits.inputs.schema import Kind, TableSpec
from exhibits.inputs.table import BARE_YEARS, EVERY_ROW
from exhibits.intake.base.cells import Mask
from exhibits.intake.base.options import ReadOptions
from exhibits.intake.base.read_log import Reading
from exhibits.intake.columns.validation import check_key


def year_end_months(review: Review) -> dict[str, int]:
    """By key, after selections. A value that is no month is passed over: checking the assumptions reports it."""
    months = {ALL: 12}
    for key, values in {ALL: {}, **review.assumptions}.items():
        month = values.get(YEAR_END_MONTH.name, 12 if key == ALL else None)
        if month in range(1, 13):
            address = address_of(ASSUMPTIONS, key, YEAR_END_MONTH.name)
            selections = [_without_references(each) for each in review.selections if each.figure == address]
            selected = apply_selections(Constant(month), selections).final.value
            months[key] = int(selected) if selected and selected in range(1, 13) else 12
    return months


def _without_references(selection: Selection) -> Selection:
    """The months are needed to read the data, before there are any figures for a formula to read."""
    if selection.formula is None:
        return selection
    formula = parse(selection.formula)
    if formula.references:
        problem = "cannot take the month that years end in from another figure, as it does"
        error = error_at(formula.text, formula.references[0].at, problem, "Select the month as a value.")
        raise InputError.of([replace(error.findings[0], figure=selection.figure, code="formula-reference")])
    return PlacedFormula.of(selection, partial(Builder().build, formula, parts_of(selection.figure), {}))


def pin_year_ends(calculation: Calculation) -> None:
    """Read the months as a method would, so that an exported workbook knows that its dates rest on them."""
    tables = [(calculation.review_type.table(name), table) for name, table in calculation.review.tables.items()]
    if any(
        any(field.kind == Kind.PERIOD_END for field in spec.fields) if spec.records else bare_rows(table.frame)
        for spec, table in tables
    ):
        keys = calculation.names_in_data().intersection(year_end_months(calculation.review))
        for key in [ALL, *sorted(keys)]:
            calculation.assumptions.optional(YEAR_END_MONTH.name, key)


def doubtful_year_ends(
    review: Review, specs: Mapping[str, TableSpec], frames: Mapping[str, pd.DataFrame]
) -> list[Finding]:
    """Bare years end in December unless the review says otherwise: a doubt, if a dated table's years all do not."""
    bare = {name: columns for name, frame in frames.items() if (columns := bare_rows(frame))}
    if not bare or any(YEAR_END_MONTH.name in values for values in review.assumptions.values()):
        return []
    for other, frame in frames.items():
        for field in () if other in bare else specs[other].fields:
            months = frame[field.name].dropna().dt.month.unique().tolist() if field.kind == Kind.PERIOD_END else []
            if len(months) == 1 and (month := int(months[0])) != 12:
                named = calendar.month_name[month]
                message = f"The years are taken to end in December, but those of the table {other} end in {named}."
                remedy = f"Set the assumption {YEAR_END_MONTH.name}: to {month} if they are the same years, else to 12."
                return [
                    Finding(message, remedy, "warning", name, code="year-end-assumed", column=min(each))
                    for name, each in bare.items()
                ]
    return []


def bare_rows(frame: pd.DataFrame) -> dict[str, Mask]:
    """By column, the rows whose period was a year alone."""
    marked = frame.attrs.get(BARE_YEARS, {})
    return {
        name: frame[name].notna().to_numpy() if rows == EVERY_ROW else frame.index.isin(rows)
        for name, rows in marked.items()
    }


def with_year_ends(frame: pd.DataFrame, spec: TableSpec, months: Mapping[str, int]) -> pd.DataFrame:
    """The frame with its bare years dated. A row follows the month of its first code, such as its segment."""
    bare = bare_rows(frame)
    if not bare:
        return frame
    owner = next((field.name for field in spec.fields if field.kind == Kind.CODE), None)
    month = np.array(months[ALL])
    if owner:
        by_code = [months.get(code, months[ALL]) for code in frame[owner].cat.categories]
        month = np.array([*by_code, months[ALL]])[frame[owner].cat.codes.to_numpy()]
    dated = frame.copy(deep=False)
    for name, rows in bare.items():
        dates = frame[name].to_numpy()
        day_after = (dates.astype("datetime64[Y]").astype("datetime64[M]") + month).astype("datetime64[D]")
        dated[name] = np.where(rows, (day_after - 1).astype(dates.dtype), dates)
    if any(name in spec.key and not rows.all() for name, rows in bare.items()):
        reading = Reading(spec, ReadOptions())
        check_key(dated, [name for name in dated.columns if name in spec.key or not spec.field(name)], reading)
        if not reading.ok:
            raise InputError.of(reading.findings)
    return dated
