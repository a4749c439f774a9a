"""Changing a batch's shared tables, and giving them to its reviews."""

from typing import IO, Any

import exhibits
from exhibits.intake import ReadOptions, read_table
from reviews.errors import Refused
from reviews.models import Batch, SharedTable, TableVersion, User
from reviews.services import shared_rows, tables, uploads
from reviews.services.batch_changes import BatchChange, changing_batch, open_batch_for_edit
from reviews.services.changes import Change
from reviews.services.checks import refusing_bad_input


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
    with refusing_bad_input(), uploads.on_disk(file, filename) as path:
        stored = tables.store(read_table(path, exhibits.review_type(batch.type).table(name), options), path)
    with changing_batch(**edit) as change:
        put(change, stored, reason=" ".join([reason, *tables.answers_in_words({name: options or ReadOptions()})]))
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


def take(change: Change, *, prefer_shared: bool = False, reason: str = "") -> None:
    """Give a review the shared tables as they now stand, if it lacks them. A clash with its own rows is `Refused`."""
    review = change.review
    if review.batch is None or not review.shared_tables_changed:
        return
    review.batch_version = version = review.batch.tables_version
    then = review.batch.tables.at_version(version)
    shared, present = {table.name: table for table in then}, tables.current_tables(review)
    preferred = "Shared rows replace own rows of the same key." if prefer_shared else ""
    why = " ".join(filter(None, [f"With the shared tables of batch {review.batch_id}.", preferred, reason]))
    for name in dict.fromkeys([*present, *shared]):
        table = present.get(name)
        used = shared_rows.shared_in(review, table)
        if used != shared.get(name):
            own = table.own if table and used else table
            tables.put_parts(change, name, shared.get(name), own, prefer_shared=prefer_shared, reason=why)
