"""Uploading and removing tables."""

import io
from collections.abc import Mapping
from dataclasses import asdict, replace
from pathlib import Path
from typing import IO, Any

import exhibits
from exhibits.inputs.worksheet import WORKSHEET_PREFIX, check_figure_count
from exhibits.intake import ReadOptions
from exhibits.intake.folders.review_toml import year_end_month
from reviews import storage
from reviews.errors import Refused
from reviews.models import Review, SharedTable, TableVersion, User
from reviews.models.inputs import StoredTable
from reviews.services.base import isolation, temp_files
from reviews.services.base.validation import refusing_bad_input
from reviews.services.calculation import snapshots
from reviews.services.editing.edit import Change, changing, open_for_edit
from reviews.services.inputs import shared_rows, table_files
from reviews.services.inputs.table_files import TableName


def upload_table(
    *,
    review_id: int,
    actor: User,
    seen_version: int,
    name: str,
    file: IO[bytes],
    filename: str,
    reason: str = "",
    options: ReadOptions | None = None,
) -> Review:
    """Put a file in place of the table of this name. A fault within the file is `Refused`."""
    review = open_for_edit(review_id=review_id, actor=actor, seen_version=seen_version)
    options = read_options(review, options)
    table = TableName(review.type, name, snapshots.worksheets_of(review))
    stored = read_and_store(table, file, filename, options, replaces=own_rows(review, name))
    with changing(review_id=review_id, actor=actor, seen_version=seen_version) as change:
        require_room(change.review, stored)
        put(change, stored, reason=reason_with_answers(reason, {name: options}))
    return change.review


def read_and_store(
    table: TableName, file: IO[bytes], filename: str, options: ReadOptions, *, replaces: StoredTable | None
) -> TableVersion:
    """An upload that has no preview, for a review or a batch. A fault or an open question is `Refused`."""
    with refusing_bad_input(), temp_files.on_disk(file, filename) as path:
        old = load(replaces) if replaces else None
        return isolation.call(_read_and_store, table, path, options, old, size=path.stat().st_size)


def _read_and_store(table: TableName, path: Path, options: ReadOptions, old: exhibits.Table | None) -> TableVersion:
    read = table_files.read(path, table.spec, options, replaces=old)
    return store(read.attempt.table_or_error(), read.joined or path)


def require_room(review: Review, stored: TableVersion) -> None:
    """Refuse a worksheet's values that would take the worksheets past their limit."""
    if not stored.name.startswith(WORKSHEET_PREFIX):
        return
    rows = dict(review.tables.current().values_list("name", "rows")) | {stored.name: stored.rows}
    with refusing_bad_input():
        check_figure_count((each, rows.get(each.exhibit_name, 0)) for each in snapshots.worksheets_of(review))


def remove_table(*, review_id: int, actor: User, seen_version: int, name: str, reason: str = "") -> Review:
    """Take a table out of the review. Its versions stay stored."""
    with changing(review_id=review_id, actor=actor, seen_version=seen_version) as change:
        table = current_tables(change.review).get(name)
        if table is None:
            raise Refused(f"This review has no table {name!r} to remove.")
        remove(change, table, reason=reason)
        if not change.events:
            raise Refused(
                "All of this table's rows are shared. Remove it from the batch, or take the review out of that."
            )
    return change.review


def current_tables(review: Review) -> dict[str, TableVersion]:
    return {
        table.name: table
        for table in review.tables.current().select_related("added_by", "shared__added_by", "own__added_by")
    }


def load(version: StoredTable) -> exhibits.Table:
    """The engine's table, whose `frame` is read when it is first asked for."""
    return snapshots.engine_table(
        name=version.name,
        parquet=str(version.parquet),
        digest=version.digest,
        rows=version.rows,
        findings=version.findings,
    )


def own_rows(review: Review, name: str) -> TableVersion | None:
    """A table without the rows that the review's batch shares. This is all that an upload of it replaces."""
    table = current_tables(review).get(name)
    if table is not None and shared_rows.shared_in(review, table) is not None:
        return table.own
    return table


def without_shared_rows(review: Review, inputs: exhibits.Review, name: str) -> exhibits.Review:
    """The inputs with only the review's own rows of one table."""
    tables = {each: rows for each, rows in inputs.tables.items() if each != name}
    if own := own_rows(review, name):
        tables[name] = load(own)
    return replace(inputs, tables=tables)


def read_options(review: Review, answers: ReadOptions | None = None) -> ReadOptions:
    """The answers, and what the review's assumptions say about how to read its files."""
    return replace(answers or ReadOptions(), year_end_month=year_end_month(snapshots.assumptions_of(review)))


def reason_with_answers(reason: str, answers: Mapping[str, ReadOptions]) -> str:
    """For the audit trail, since an answer can change a number: the reason, and a sentence for each table with any."""
    sentences = [reason]
    for name, options in answers.items():
        if words := ", ".join(f"{option} = {value!r}" for option, value in options.answers()):
            sentences.append(f"The table {name} was read with {words}.")
    return " ".join(sentences)


def store(table: exhibits.Table, source: Path) -> TableVersion:
    """Store a parsed table and the file that it came from. The row is not saved until `put`."""
    with source.open("rb") as upload:
        file = {"filename": temp_files.plain_name(source.name), "upload": storage.put(upload, folder="uploads")}
    return TableVersion(name=table.name, **file, **_parsed(table))


def _parsed(table: exhibits.Table) -> dict[str, Any]:
    table.write_parquet(parquet := io.BytesIO())
    return {
        "parquet": storage.put(parquet, folder="tables"),
        "digest": table.digest,
        "rows": len(table.frame),
        "findings": [asdict(finding) for finding in table.findings],
    }


def content(table: StoredTable) -> dict[str, Any]:
    """The fields that a copy of it has too."""
    return {
        name: getattr(table, name) for name in ("name", "filename", "upload", "parquet", "digest", "rows", "findings")
    }


def put(change: Change, stored: TableVersion, *, reason: str = "") -> None:
    """Make a stored table current, after any shared rows. `stored` is copied, so it may be another review's."""
    old = change.review.tables.current().filter(name=stored.name).first()
    put_parts(change, stored.name, shared_rows.shared_in(change.review, old), stored, reason=reason)


def remove(change: Change, table: TableVersion, *, reason: str = "") -> None:
    """Shared rows stay: they are the batch's to remove."""
    shared = shared_rows.shared_in(change.review, table)
    if shared is None or table.own_id is not None:
        put_parts(change, table.name, shared, None, reason=reason)


def put_parts(
    change: Change,
    name: str,
    shared: SharedTable | None,
    own: TableVersion | None,
    *,
    prefer_shared: bool = False,
    reason: str = "",
) -> None:
    """Make the table of this name the shared rows followed by the own ones. With neither, take it out."""
    whole: StoredTable | None = shared or own
    own = _own_part(change, shared, own, prefer_shared) if shared and own else None
    if shared and own:
        with shared_rows.joined(change.review, shared, own) as (table, path):
            whole = store(table, path)
    old = list(change.review.tables.current().filter(name=name))
    change.end(old)
    before = old[0].describe() if old else None
    if whole is None:
        change.record("table.removed", subject=name, before=before, reason=reason)
        return
    new = TableVersion.objects.create(**change.stamp, **content(whole), shared=shared, own=own)
    parts = {whose: part.describe() for whose, part in {"shared": shared, "own": own}.items() if part}
    change.record("table.uploaded", subject=name, before=before, after=new.describe() | parts, reason=reason)


def _own_part(change: Change, shared: SharedTable, own: TableVersion, prefer_shared: bool) -> TableVersion | None:
    """Copies of shared rows are dropped for good, or they would clash with the next version of those rows."""
    kept = shared_rows.own_part(change.review, shared, own, prefer_shared=prefer_shared)
    if kept is None:
        return None
    if kept.digest != own.digest:
        own = TableVersion(**content(own) | _parsed(kept))
    if own.pk is None:
        own = TableVersion.objects.create(**change.stamp, **content(own), ended_version=change.version)
    return own


def take_shared_tables(change: Change, *, prefer_shared: bool = False, reason: str = "") -> None:
    """Give a review the shared tables as they now stand, if it lacks them. A clash with its own rows is `Refused`."""
    review = change.review
    if review.batch is None or not review.shared_tables_changed:
        return
    review.batch_version = version = review.batch.tables_version
    then = review.batch.tables.at_version(version)
    shared, present = {table.name: table for table in then}, current_tables(review)
    preferred = "Shared rows replace own rows of the same key." if prefer_shared else ""
    why = " ".join(filter(None, [f"With the shared tables of batch {review.batch_id}.", preferred, reason]))
    for name in dict.fromkeys([*present, *shared]):
        table = present.get(name)
        used = shared_rows.shared_in(review, table)
        if used != shared.get(name):
            own = table.own if table and used else table
            put_parts(change, name, shared.get(name), own, prefer_shared=prefer_shared, reason=why)
