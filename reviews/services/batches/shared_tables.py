"""Changing a batch's shared tables, and giving them to its reviews."""

from typing import IO, Any

from exhibits.intake import ReadOptions
from reviews.errors import Refused
from reviews.models import Batch, SharedTable, TableVersion, User
from reviews.services.batches.edit import BatchChange, changing_batch, open_batch_for_edit
from reviews.services.inputs import tables
from reviews.services.inputs.table_files import TableName


def current(batch: Batch) -> dict[str, SharedTable]:
    return {table.name: table for table in batch.tables.current().select_related("added_by")}


def upload(
    *,
    batch_id: int,
    actor: User,
    seen_version: int,
    name: str,
    file: IO[bytes],
    filename: str,
    reason: str = "",
    options: ReadOptions | None = None,
) -> Batch:
    """Share a table, or replace a shared one. The reviews are out of date until they are recalculated with it."""
    edit: dict[str, Any] = {"batch_id": batch_id, "actor": actor, "seen_version": seen_version}
    batch = open_batch_for_edit(**edit)
    options = options or ReadOptions()
    stored = tables.read_and_store(
        TableName(batch.type, name), file, filename, options, replaces=current(batch).get(name)
    )
    with changing_batch(**edit) as change:
        put(change, stored, reason=tables.reason_with_answers(reason, {name: options}))
    return change.batch


def remove(*, batch_id: int, actor: User, seen_version: int, name: str, reason: str = "") -> Batch:
    """Stop sharing a table. Once recalculated, the reviews have only their own rows of it."""
    with changing_batch(batch_id=batch_id, actor=actor, seen_version=seen_version) as change:
        old = current(change.batch).get(name)
        if old is None:
            raise Refused(f"This batch has no shared table {name!r} to remove.")
        _replace(change, old, None, reason)
    return change.batch


def put(change: BatchChange, stored: TableVersion, *, reason: str = "") -> None:
    """Nothing happens if the rows are those that are shared already."""
    old = current(change.batch).get(stored.name)
    if old is None or old.digest != stored.digest:
        stamp = {"batch": change.batch, "added_by": change.actor, "added_version": change.version}
        _replace(change, old, SharedTable(**stamp, **tables.content(stored)), reason)


def _replace(change: BatchChange, old: SharedTable | None, new: SharedTable | None, reason: str) -> None:
    if old:
        old.ended_version = change.version
        old.save(update_fields=["ended_version"])
    if new:
        new.save()
    change.batch.tables_version = change.version
    before, after = (each and {"table": each.name, **each.describe()} for each in (old, new))
    action = "batch.table-shared" if new else "batch.table-removed"
    change.record(action, before=before, after=after, reason=reason)
    name = next(each.name for each in (old, new) if each)
    change.tell_reviews("table.changed-in-batch", subject=name, before=before, after=after, reason=reason)
