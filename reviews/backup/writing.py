"""Making a backup, while others go on working."""

import json
import shutil
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import IO, Any

from django.db import connection, transaction
from django.db.migrations.loader import MigrationLoader
from django.utils import timezone

import exhibits
from reviews import audit, storage
from reviews.backup import rows
from reviews.errors import DamagedFile, Refused


@dataclass
class Contents:
    rows: dict[str, int] = field(default_factory=dict)
    """How many, by model."""
    files: int = 0
    faults: list[str] = field(default_factory=list)

    def __str__(self) -> str:
        reviews, events = self.rows["reviews.review"], self.rows["reviews.auditevent"]
        return f"reviews: {reviews:,}, audit events: {events:,}, files: {self.files:,}"


def back_up(target: IO[bytes]) -> Contents:
    """A stored file that is missing or damaged is left out and reported, so that the rest is still saved."""
    loader = MigrationLoader(connection)
    if unknown := sorted(set(loader.applied_migrations) - set(loader.graph.nodes)):
        raise Refused(
            f"The database is of a later release (it has {'.'.join(unknown[0])}). Back it up with that one, "
            "and with the extra [sso] if the server has it."
        )
    contents, named = Contents(), set[str]()
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        with _one_moment():
            for label, model in rows.models_at(loader, loader.applied_migrations).items():
                contents.rows[label] = model._base_manager.count()
                named |= rows.file_names(model)
                with archive.open(f"rows/{label}.jsonl", "w", force_zip64=True) as member:
                    member.writelines(rows.dump(model))
        # A file is stored before any row names it and is never changed, so listing them afterward misses none.
        for name in sorted((named - audit.purged_files()).union(storage.names())):
            _add_file(archive, name, contents)
        manifest = {
            "format": rows.FORMAT,
            "release": exhibits.__version__,
            "made_at": timezone.now().isoformat(),
            "migrations": sorted(loader.applied_migrations),
            "rows": contents.rows,
        }
        archive.writestr("manifest.json", json.dumps(manifest, indent=1))
    return contents


def _add_file(archive: zipfile.ZipFile, name: str, contents: Contents) -> None:
    try:
        with storage.stream(name) as file, archive.open(f"files/{name}", "w", force_zip64=True) as member:
            shutil.copyfileobj(file, member, 2**20)
    except DamagedFile as error:
        contents.faults.append(error.message)
    else:
        contents.files += 1


@contextmanager
def _one_moment() -> Iterator[None]:
    """Read all tables as of one moment, holding up no writer."""
    with connection.cursor() as cursor:
        database: Any = cursor.db
        if database.vendor == "sqlite":
            usual, database.transaction_mode = database.transaction_mode, "DEFERRED"
            try:
                with transaction.atomic():
                    yield
            finally:
                database.transaction_mode = usual
        else:
            with transaction.atomic():
                cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
                yield
