"""Matching a file's headers to the table's columns."""

import re

from exhibits.inputs.review import name_remedy
from exhibits.inputs.schema import Field, Kind
from exhibits.intake.base.read_log import Reading
from exhibits.intake.layout.header_names import field_named, plain_name
from exhibits.intake.layout.header_row import best_row, header_rows
from exhibits.intake.layout.missing_columns import account_for_the_rest
from exhibits.intake.layout.placement import Layout, Placed, absent_fields, column_list, free_headers, place_column
from exhibits.intake.layout.wide_triangle import leave_out_block_beside, loosen_age_column, place_ages

_YEARS = ("accidentyear", "ay", "year")
_MONTHS_OF_AGE = ("age", "months", "ageinmonths", "developmentmonths")
_AGES = (*_MONTHS_OF_AGE, "developmentage", "maturity", "ageyears", "ageinyears")
_LAGS = ("lag", "developmentlag", "development", "dev", "developmentperiod", "developmentyear")
_VALUATIONS = ("valuation", "valuationdate", "valuationyear", "evaluation", "evaluationdate", "asof", "asofdate")
_OTHER_NAMES = {
    "period_end": (*_YEARS, "period", "periodending", "periodenddate", "yearending", "accidentyearending", "origin"),
    "age_months": (*_AGES, *_LAGS, *_VALUATIONS),
    "accident_date": ("dateofloss", "lossdate"),
}


def find_layout(head: list[list[str]], reading: Reading) -> Layout:
    """Match the header to the table's columns, noting each that is missing, doubled or left out."""
    _check_options(reading)
    position = best_row(head, reading)[1]
    area = reading.options.area
    whole_head, head = head, area.cut(head)
    reading.used.add("header_row")
    if not any(cell.strip() for cells in head for cell in cells):
        if reading.options.range:
            raise reading.error(f"The range {reading.options.range} is empty.", "Give the cells that hold the table.")
        raise reading.error("The file is empty.", f"Give it a header row: {column_list(reading.spec)}.")
    if position >= len(head):
        message = f"The header cannot be on row {position + 1}."
        raise reading.error(message, f"Give one of the file's first {len(head)} rows as header_row.")
    top, position, headers = header_rows(head, position, reading)
    # A title such as "in thousands" still holds when it is outside the range.
    title = " ".join(cell for cells in whole_head[:top] for cell in cells)
    layout = Layout(position + 1, headers, title, head[position + 1 :], area=area)
    reading.used.update(f"columns.{header}" for header in headers)
    if reading.spec.wide:
        leave_out_block_beside(layout, reading)
    if title.strip():
        reading.note(f"The header is on row {layout.row}; the rows above it are left out.")
    _place_named(layout, reading)
    if reading.spec.wide:
        place_ages(layout, reading, *reading.spec.wide)
    _place_other_names(layout, reading)
    if reading.spec.wide:
        loosen_age_column(layout, reading.spec.wide[0])
    if reading.spec.open_columns:
        _place_open(layout, reading)
    account_for_the_rest(layout, reading)
    return layout


def _check_options(reading: Reading) -> None:
    options, spec = reading.options, reading.spec
    mapped = [] if spec.open_columns else filter(None, options.columns.values())
    for name in [*mapped, *options.constants, *options.date_order, *options.scale]:
        if spec.field(name) is None:
            message = f"The reading options name the column '{name}', which this table does not have."
            raise reading.error(message, name_remedy(name, [each.name for each in spec.fields]), column=name)


def _place_named(layout: Layout, reading: Reading) -> None:
    mapped = reading.options.columns
    chosen = {mapped[header] for header in layout.headers if header in mapped}
    for position, header in enumerate(layout.headers):
        named = field_named(header, reading) if header else None
        if named and (header in mapped or named.name not in chosen):
            place_column(layout, Placed(position, header, named), reading)


def _place_other_names(layout: Layout, reading: Reading) -> None:
    for absent in absent_fields(layout, reading):
        names = _OTHER_NAMES.get(absent.name, ())
        if absent.name == "age_months" and not reading.spec.wide:
            names = _MONTHS_OF_AGE  # only a triangle's ages are turned into months
        free = free_headers(layout, reading)
        found = [(at, header) for at, header in free if plain_name(header) in names]
        if len(found) > 1 and absent.name == "age_months":
            # A file may give both the age and the valuation, which say the same.
            found = [min(found, key=lambda each: names.index(plain_name(each[1])))]
        if not found and layout.ages and absent.kind == Kind.PERIOD_END:
            found = [(at, header) for at, header in free if at < layout.ages[0].position][-1:]
        if len(found) == 1 and not reading.options.constants.get(absent.name):
            layout.placed.append(Placed(*found[0], absent))


def _place_open(layout: Layout, reading: Reading) -> None:
    for position, header in free_headers(layout, reading):
        name = reading.options.columns.get(header, header)
        if name and not re.fullmatch(r"Unnamed: \d+", name):
            variable = Field(name, Kind.CODE, "A rating variable.", blank=True)
            place_column(layout, Placed(position, header, variable), reading)
