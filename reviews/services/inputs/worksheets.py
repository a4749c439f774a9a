"""Storing the definitions of worksheets, as a part of any write."""

from collections.abc import Sequence

import exhibits
from reviews.models import Review, WorksheetVersion
from reviews.services.base.validation import require_storable
from reviews.services.editing.edit import Change

MOST_TITLE_CHARACTERS = 200
MOST_NOTE_CHARACTERS = 5000


def current_worksheets(review: Review) -> dict[str, WorksheetVersion]:
    return {row.name: row for row in review.worksheets.current().select_related("added_by")}


def put(change: Change, worksheet: exhibits.Worksheet, *, position: int | None = None, reason: str = "") -> None:
    """Make this the worksheet of its name, without checking that it calculates. A new one goes last."""
    require_storable_texts(worksheet)
    rows = change.review.worksheets.current()
    old, last = rows.filter(name=worksheet.name).first(), rows.last()
    if position is None and old is not None:
        position = old.position
    elif position is None:
        position = last.position + 1 if last else 0
    definition = worksheet.fields()
    if old is not None and (old.definition, old.position) == (definition, position):
        return
    change.end([old] if old else [])
    WorksheetVersion.objects.create(**change.stamp, name=worksheet.name, position=position, definition=definition)
    change.record(
        "worksheet.changed" if old else "worksheet.added",
        subject=worksheet.exhibit_name,
        before=old.definition if old else None,
        after=definition,
        reason=reason,
    )


def remove(change: Change, row: WorksheetVersion, *, reason: str = "") -> None:
    change.end([row])
    change.record("worksheet.removed", subject=row.worksheet.exhibit_name, before=row.definition, reason=reason)


def replace_all(change: Change, worksheets: Sequence[exhibits.Worksheet], *, reason: str = "") -> None:
    """Make these the review's worksheets, leaving alone those that are the same."""
    names = [worksheet.name for worksheet in worksheets]
    staying = []
    for row in change.review.worksheets.current():
        if row.name in names:
            staying.append(row.name)
        else:
            remove(change, row, reason=reason)
    keeps_order = names[: len(staying)] == staying
    for position, worksheet in enumerate(worksheets):
        put(change, worksheet, position=None if keeps_order else position, reason=reason)


def require_storable_texts(worksheet: exhibits.Worksheet) -> None:
    require_storable(worksheet.title, label="worksheet's title", max_length=MOST_TITLE_CHARACTERS)
    require_storable(worksheet.coverage, label="worksheet's coverage", max_length=MOST_TITLE_CHARACTERS)
    require_storable(worksheet.rows, label="name of the exhibit", max_length=MOST_NOTE_CHARACTERS)
    require_storable(worksheet.note, label="worksheet's note", max_length=MOST_NOTE_CHARACTERS)
    for column in worksheet.columns:
        require_storable(column.label, label="column's heading", max_length=MOST_TITLE_CHARACTERS)
