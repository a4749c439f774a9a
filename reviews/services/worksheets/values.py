"""A worksheet's entered values as plain numbers. They are stored as any other table of the review is."""

import io
import math
from collections.abc import Mapping

import pandas as pd

import exhibits
from exhibits.inputs.review import name_remedy
from exhibits.inputs.worksheet import ROW_KEY
from exhibits.intake import read_table
from exhibits.intake.folders.write import settled_options, write_csv
from reviews.errors import Refused
from reviews.models import Review, TableVersion
from reviews.services.base import temp_files
from reviews.services.base.validation import refusing_bad_input, require_storable
from reviews.services.inputs import tables

Values = dict[str, dict[str, float | None]]
"""By the name of the row, and then the key of the column. None is an empty cell."""
MOST_NAME_CHARACTERS = 200


def entered_keys(worksheet: exhibits.Worksheet) -> list[str]:
    return [column.key for column in worksheet.columns if not column.formula]


def of(review: Review, worksheet: exhibits.Worksheet) -> Values:
    version = review.tables.current().filter(name=worksheet.exhibit_name).first()
    return {} if version is None else from_table(tables.load(version))


def from_table(table: exhibits.Table) -> Values:
    values: Values = {}
    for record in table.frame.to_dict("records"):
        name = str(record.pop(ROW_KEY))
        values[name] = {str(key): None if pd.isna(number) else float(number) for key, number in record.items()}
    return values


def within(worksheet: exhibits.Worksheet, values: Values) -> Values:
    """Without the columns that the worksheet no longer has, or now works out."""
    keys = entered_keys(worksheet)
    kept: Values = {}
    for name, cells in values.items():
        kept[name] = {key: number for key, number in cells.items() if key in keys}
    return kept


def store(worksheet: exhibits.Worksheet, values: Values) -> TableVersion | None:
    """Write them as a clean file, and read that as an upload is read. No rows make no table."""
    if not values:
        return None
    for name, cells in values.items():
        _check_row(worksheet, name, cells)
    frame = pd.DataFrame({ROW_KEY: pd.Categorical(list(values))})
    for key in entered_keys(worksheet):
        numbers = [cells.get(key) for cells in values.values()]
        if any(number is not None for number in numbers):
            frame[key] = pd.Series(numbers, dtype="float64")
    file, spec = io.BytesIO(), worksheet.table_spec()
    write_csv(frame, file)
    file.seek(0)
    # The file is our own and small, so it needs no process apart.
    with refusing_bad_input(), temp_files.on_disk(file, f"{spec.name}.csv") as path:
        return tables.store(read_table(path, spec, settled_options(spec, frame)), path)


def _check_row(worksheet: exhibits.Worksheet, name: str, cells: Mapping[str, float | None]) -> None:
    require_storable(name, label="name of a row", max_length=MOST_NAME_CHARACTERS)
    if not name.strip():
        raise Refused("A row has no name. Give it one.")
    keys = entered_keys(worksheet)
    for key, number in cells.items():
        if key not in keys:
            raise Refused(f"Row '{name}': {key!r} is no column of entered values. {name_remedy(key, keys)}")
        if number is not None and not math.isfinite(number):
            raise Refused(f"Row '{name}', column {key}: {number} is not a number. Correct it.")
