"""Uploading and removing tables."""

import io
from collections.abc import Mapping
from dataclasses import asdict, replace
from pathlib import Path
from typing import IO

import exhibits
from exhibits.intake import ReadOptions, attempt_file
from exhibits.intake.merging import KEEP, join_the_others
from exhibits.intake.settings import year_end_month
from reviews import storage
from reviews.errors import Refused
from reviews.models import Review, TableVersion, User
from reviews.services import snapshots, uploads
from reviews.services.changes import Change, changing, open_for_edit
from reviews.services.checks import refusing_bad_input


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
    with refusing_bad_input(), uploads.on_disk(file, filename) as path:
        spec = exhibits.review_type(review.type).table(name)
        attempt, source = attempt_file(path, spec, read_options(review, options)), path
        if options and options.others == KEEP and (old := current_tables(review).get(name)):
            source = join_the_others(attempt, load(old), path.parent) or path
        stored = store(attempt.table_or_error(), source)
    with changing(review_id=review_id, actor=actor, seen_version=seen_version) as change:
        put(change, stored, reason=" ".join([reason, *answers_in_words({name: options or ReadOptions()})]))
    return change.review


def remove_table(*, review_id: int, actor: User, seen_version: int, name: str, reason: str = "") -> Review:
    """Take a table out of the review. Its versions stay stored."""
    with changing(review_id=review_id, actor=actor, seen_version=seen_version) as change:
        table = current_tables(change.review).get(name)
        if table is None:
            raise Refused(f"This review has no table {name!r} to remove.")
        remove(change, table, reason=reason)
    return change.review


def current_tables(review: Review) -> dict[str, TableVersion]:
    return {table.name: table for table in review.tables.current().select_related("added_by")}


def load(version: TableVersion) -> exhibits.Table:
    """The engine's table, whose `frame` is read when it is first asked for."""
    return snapshots.engine_table(
        name=version.name,
        parquet=str(version.parquet),
        digest=version.digest,
        rows=version.rows,
        findings=version.findings,
    )


def read_options(review: Review, answers: ReadOptions | None = None) -> ReadOptions:
    """The answers, and what the review's assumptions say about how to read its files."""
    return replace(answers or ReadOptions(), year_end_month=year_end_month(snapshots.assumptions_of(review)))


def answers_in_words(answers: Mapping[str, ReadOptions]) -> list[str]:
    """For the audit trail, since an answer can change a number: a sentence for each table that has any."""
    given = {
        name: ", ".join(f"{option} = {value!r}" for option, value in each.answers()) for name, each in answers.items()
    }
    return [f"The table {name} was read with {words}." for name, words in given.items() if words]


def store(table: exhibits.Table, source: Path) -> TableVersion:
    """Store a parsed table and the file that it came from. The row is not saved until `put`."""
    parquet = io.BytesIO()
    table.write_parquet(parquet)
    with source.open("rb") as upload:
        return TableVersion(
            name=table.name,
            filename=uploads.plain_name(source.name),
            upload=storage.put(upload, folder="uploads"),
            parquet=storage.put(parquet, folder="tables"),
            digest=table.digest,
            rows=len(table.frame),
            findings=[asdict(finding) for finding in table.findings],
        )


def put(change: Change, stored: TableVersion, *, reason: str = "") -> None:
    """Make a stored table current. `stored` is copied, so it may be another review's."""
    old = list(change.review.tables.current().filter(name=stored.name))
    change.end(old)
    content = ("name", "filename", "upload", "parquet", "digest", "rows", "findings")
    new = TableVersion.objects.create(**change.stamp, **{name: getattr(stored, name) for name in content})
    before = old[0].describe() if old else None
    change.record("table.uploaded", subject=new.name, before=before, after=new.describe(), reason=reason)


def remove(change: Change, table: TableVersion, *, reason: str = "") -> None:
    change.end([table])
    change.record("table.removed", subject=table.name, before=table.describe(), reason=reason)
