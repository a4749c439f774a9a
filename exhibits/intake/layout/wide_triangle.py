"""The columns of a wide triangle, which ages or valuations head."""

import datetime as dt
import re
from dataclasses import dataclass, replace
from itertools import pairwise

from exhibits.inputs.schema import NOT_NEGATIVE, Field, Kind, period_end
from exhibits.intake.base.cell_range import column_letters
from exhibits.intake.base.cells import Cells
from exhibits.intake.base.read_log import Reading, quoted
from exhibits.intake.columns.dates import is_period, read_dates
from exhibits.intake.layout.header_names import AGE, age_in, field_named, link_start, valuation_in
from exhibits.intake.layout.header_row import fit
from exhibits.intake.layout.placement import Layout, Placed, free_headers, place_column
from exhibits.intake.triangles.ages import MONTHS_IN, UNITS


@dataclass(frozen=True)
class _AgeColumn:
    """A column of a wide triangle, before it is known whether its header counts months, quarters or years."""

    position: int
    header: str
    count: int
    has_unit: bool
    """Whether the header names its unit, in which case the count is in months already."""


def place_ages(layout: Layout, reading: Reading, across: str, filled: str) -> None:
    field = reading.spec.field(filled)
    placed = {each.field.name for each in layout.placed}
    if filled not in placed and across in placed:
        _refuse_periods_across(layout, reading)
    if field is None or placed & {across, filled}:
        return
    field = replace(field, blank=True)
    columns = _age_columns(layout, reading)
    if not columns:
        _place_valuations(layout, reading, across, field)
        return
    months = _months_per_step(columns, layout, reading)
    # Where quarters or years are counted from 0, lag 0 is the first of them.
    offset = 1 if columns[0].count == 0 and months > 1 else 0
    for column in columns:
        age_months = column.count if column.has_unit else (column.count + offset) * months
        place_column(layout, Placed(column.position, column.header, field, age_months), reading)
    listed = ", ".join(str(each.age) for each in layout.ages)
    reading.note(f"It is a wide triangle, with the ages {listed} months.")


def _age_columns(layout: Layout, reading: Reading) -> list[_AgeColumn]:
    columns = []
    for position, header in free_headers(layout, reading):
        age = link_start(header) if reading.spec.holds_ratios else header
        match = AGE.fullmatch(age)
        if match is not None:
            has_unit = bool(match["years"] or match["months"])
            columns.append(_AgeColumn(position, header, age_in(age) or 0, has_unit))
    return columns


def _months_per_step(columns: list[_AgeColumn], layout: Layout, reading: Reading) -> int:
    """Headers such as 1, 2, 3 count periods, so the analyst must say how long a period is. Others are months."""
    if all(column.has_unit for column in columns):
        return 1
    is_consecutive = all(later.count == earlier.count + 1 for earlier, later in pairwise(columns))
    counts_periods = is_consecutive and (columns[0].count <= 1 or len(columns) > 1)
    if not counts_periods and not reading.options.ages:
        return 1
    first_headers = ", ".join(column.header for column in columns[:3])
    text = f"The columns are headed {first_headers}. What do they count?"
    return MONTHS_IN.get(reading.ask("ages", text, UNITS, row=layout.row), 1)


def _place_valuations(layout: Layout, reading: Reading, across: str, field: Field) -> None:
    """A wide triangle whose columns are headed by the dates or years at which it was valued."""
    columns = [(position, header) for position, header in free_headers(layout, reading) if valuation_in(header)]
    if not columns:
        return
    texts = Cells.of_values([valuation_in(header) for _, header in columns], numeric=False)
    dates = read_dates(texts, period_end(name=across), across, [layout.row] * len(columns), reading)
    layout.valued_by_year = dates.bare_years is not None and bool(dates.bare_years.all())
    for (position, header), date in zip(columns, dates.values.astype("datetime64[D]").tolist(), strict=True):
        if date is None and reading.ok:
            reading.fault(f"{quoted(header)} is not a date.", "Write a date such as 2017-06-30.", row=layout.row)
        place_column(layout, Placed(position, header, field, 0, date or dt.date.min + dt.timedelta(position)), reading)
    reading.note("It is a wide triangle, with a column for each valuation.")


def loosen_age_column(layout: Layout, across: str) -> None:
    """A column of ages may hold valuations, or count years from 0, so it is checked once it is in months."""
    for place, each in enumerate(layout.placed):
        if each.field.name != across:
            continue
        texts = [cells[each.position].strip() for cells in layout.below if each.position < len(cells)]
        texts = [text for text in texts if re.search(r"\d", text)]
        has_valuations = 2 * sum(map(is_period, texts)) > len(texts)
        kind = Kind.PERIOD_END if has_valuations else Kind.NUMBER
        layout.placed[place] = replace(each, field=replace(each.field, kind=kind, bounds=NOT_NEGATIVE))


def _refuse_periods_across(layout: Layout, reading: Reading) -> None:
    """A triangle on its side, with the ages down the first column."""
    dated = [header for _, header in free_headers(layout, reading) if valuation_in(header)]
    if len(dated) > 1:
        message = f"The columns are headed by years or dates, such as {quoted(dated[0])}, and the rows by ages."
        remedy = "Head them with ages in months (12, 24, 36), and put the periods down the side: transpose the cells."
        reading.fault(message, remedy, row=layout.row, column=dated[0])


def leave_out_block_beside(layout: Layout, reading: Reading) -> None:
    """End a wide triangle at an empty column, if what follows has no later age and so cannot continue it."""
    if layout.area.right or fit(layout.headers, reading) < 2:
        return
    ages = [age_in(header) for header in layout.headers]
    for position, header in enumerate(layout.headers):
        before = [age for age in ages[:position] if age is not None]
        if header or len(before) < 2:
            continue
        if any(cells[position].strip() for cells in layout.below if position < len(cells)):
            continue
        beyond = [cells[position:] for cells in (layout.headers, *layout.below)]
        continues = any(age is not None and age > max(before) for age in ages[position:])
        if continues or any(field_named(each, reading) for each in beyond[0]) or not any(map(any, beyond)):
            return
        layout.area = replace(layout.area, right=position)
        layout.headers = layout.headers[:position]
        layout.below = [cells[:position] for cells in layout.below]
        columns = f"{column_letters(layout.area.left - 1)}:{column_letters(position - 1)}"
        reading.warn(
            f"The triangle ends in column {column_letters(position - 1)}. The block beside it is left out.",
            f'If that is right, the range "{columns}" says so: give it in the preview or as the reading option range.',
            code="block-left-out",
            row=layout.row,
        )
        return
