"""A worksheet with one column added, changed or left out. Nothing here is stored."""

import re
from collections.abc import Iterable
from dataclasses import replace

from django.utils.text import slugify

from exhibits import Worksheet, WorksheetColumn
from exhibits.inputs.worksheet import ROW_KEY
from reviews.errors import Refused
from reviews.services.base.validation import refusing_bad_input

_LONGEST_KEY = 50


def free_key(heading: str, taken: Iterable[str], *, separator: str = "_", otherwise: str = "column") -> str:
    """A key for addresses, made from a heading so that nobody has to think of one.

    >>> free_key("Paid losses ($000)", ["paid_losses_000"])
    'paid_losses_000_2'
    """
    words = re.findall("[a-z0-9]+", slugify(heading))
    stem = separator.join(words)[:_LONGEST_KEY] or otherwise
    spellings = {_letters(key) for key in (*taken, ROW_KEY)}
    key, number = stem, 1
    while _letters(key) in spellings:
        number += 1
        key = f"{stem}{separator}{number}"
    return key


def _letters(key: str) -> str:
    return re.sub("[^a-z0-9]", "", key.lower())


def column_of(worksheet: Worksheet, key: str) -> WorksheetColumn:
    for column in worksheet.columns:
        if column.key == key:
            return column
    raise Refused(f"The worksheet has no column {key!r}. Load the page afresh.")


def added(worksheet: Worksheet, label: str, format: str) -> Worksheet:
    key = free_key(label, [column.key for column in worksheet.columns])
    return _with(worksheet, [*worksheet.columns, WorksheetColumn(key, label, format)])


def changed(worksheet: Worksheet, key: str, **fields: str) -> Worksheet:
    columns = list(worksheet.columns)
    old = column_of(worksheet, key)
    columns[columns.index(old)] = replace(old, **fields)
    return _with(worksheet, columns)


def moved_left(worksheet: Worksheet, key: str) -> Worksheet:
    columns = list(worksheet.columns)
    place = columns.index(column_of(worksheet, key))
    columns.insert(max(place - 1, 0), columns.pop(place))
    return _with(worksheet, columns)


def without(worksheet: Worksheet, key: str) -> Worksheet:
    gone = column_of(worksheet, key)
    return _with(worksheet, [column for column in worksheet.columns if column != gone])


def _with(worksheet: Worksheet, columns: list[WorksheetColumn]) -> Worksheet:
    with refusing_bad_input():
        return replace(worksheet, columns=columns)
