"""A review's table in a batch: the shared rows, then its own. All else sees it as one ordinary table."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import exhibits
from exhibits.intake.folders.review_toml import year_end_month
from exhibits.intake.updates import shared_rows
from reviews.models import Review, Run, SharedTable, TableVersion
from reviews.models.inputs import StoredTable
from reviews.services.base.validation import refusing_bad_input
from reviews.services.calculation import snapshots


def shared_in(review: Review, table: TableVersion | None) -> SharedTable | None:
    """The shared rows of a review's table. Once the review has left their batch, they count as its own."""
    shared = table.shared if table else None
    return shared if shared and shared.batch_id == review.batch_id else None


def own_part(review: Review, shared: SharedTable, own: TableVersion, *, prefer_shared: bool) -> exhibits.Table | None:
    """What `own` adds to the shared rows. A clash is `Refused`."""
    with refusing_bad_input():
        spec = exhibits.review_type(review.type).table(shared.name)
        return shared_rows.own_rows(spec, _part(shared), _part(own), prefer_shared=prefer_shared)


@contextmanager
def joined(review: Review, shared: SharedTable, own: TableVersion) -> Iterator[tuple[exhibits.Table, Path]]:
    """Both as one table, and the file that its row numbers refer to."""
    month = year_end_month(snapshots.assumptions_of(review))
    with refusing_bad_input(), tempfile.TemporaryDirectory() as scratch:
        spec, path = exhibits.review_type(review.type).table(shared.name), Path(scratch, f"{shared.name}-joined.csv")
        yield shared_rows.join(spec, _part(shared), _part(own), path, year_end_month=month), path


def origin(run: Run, name: str, row: int) -> str:
    """Where a row of a run's table came from, as "row 14 of the shared triangles.csv". Empty if none is shared."""
    then = TableVersion.objects.at_version(run.review_version)
    table = then.filter(review=run.review_id, name=name).select_related("shared", "own").first()
    if table is None or table.shared is None:
        return ""
    shared = _part(table.shared)
    file, there = shared_rows.origin(shared, _part(table.own), row) if table.own else (shared.file, row)
    return f"row {there} of {file}" if there else ""


def _part(table: StoredTable) -> shared_rows.Part:
    whose = "the shared" if isinstance(table, SharedTable) else "this review's"
    loaded = snapshots.engine_table(
        name=table.name, parquet=str(table.parquet), digest=table.digest, rows=table.rows, findings=table.findings
    )
    return shared_rows.Part(loaded, f"{whose} {table.filename}")
