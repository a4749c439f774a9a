"""Where an upload waits while it is previewed: under ``cache/``, which no backup holds and which may be emptied.

The readings of one file share a folder. It goes when one of them is accepted or discarded, or after a day.
"""

import io
from contextlib import suppress
from dataclasses import asdict
from datetime import timedelta
from pathlib import Path
from typing import IO, Any

from django.core.files import File
from django.core.files.storage import default_storage
from django.utils import timezone

import exhibits
from reviews import storage
from reviews.errors import NotReady, NotStored
from reviews.models import TableVersion, Upload
from reviews.services.base import temp_files
from reviews.services.calculation import snapshots
from reviews.services.inputs.imports import Incoming

ORIGINAL = "original"
LIFETIME = timedelta(days=1)


def _folder(folder: str) -> str:
    return f"{storage.CACHE}/incoming/{folder}"


def hold(upload: Upload, name: str, file: IO[bytes]) -> str:
    try:
        default_storage.save(f"{_folder(upload.folder)}/{name}", File(file))
    except OSError as error:
        raise NotStored(error) from error
    return name


def held(upload: Upload, name: str) -> "File[bytes]":
    try:
        return default_storage.open(f"{_folder(upload.folder)}/{name}")
    except FileNotFoundError as error:
        raise NotReady("The server no longer has this file. Upload it again.") from error


def hold_table(upload: Upload, table: exhibits.Table, source: Path | None = None) -> dict[str, Any]:
    """Keep a parsed table, so that accepting it parses nothing. ``source`` is its file, if not the upload."""
    stem = f"{table.name}.{upload.pk}"
    table.write_parquet(parquet := io.BytesIO())
    if source is not None:
        with source.open("rb") as file:
            hold(upload, f"{stem}.source", file)
    return {
        "name": table.name,
        "filename": temp_files.plain_name(source.name) if source else upload.filename,
        "upload": f"{stem}.source" if source else ORIGINAL,
        "parquet": hold(upload, f"{stem}.parquet", parquet),
        "digest": table.digest,
        "rows": len(table.frame),
        "findings": [asdict(finding) for finding in table.findings],
    }


def stored_tables(upload: Upload) -> list[TableVersion]:
    """Move the held tables into storage. The rows are not saved until `tables.put`."""
    versions = []
    for table in upload.parsed["tables"]:
        with held(upload, table["upload"]) as source, held(upload, table["parquet"]) as parquet:
            files = {"upload": storage.put(source, folder="uploads"), "parquet": storage.put(parquet, folder="tables")}
        versions.append(TableVersion(**table | files))
    return versions


def _as_json(value: Any) -> Any:
    if isinstance(value, list):
        return [_as_json(item) for item in value]
    return value.isoformat() if hasattr(value, "isoformat") else value


def as_json(review: exhibits.Review, kind: exhibits.ReviewType) -> dict[str, Any]:
    """A review without its tables."""
    assumptions = {
        key: {name: _as_json(value) for name, value in values.items()}
        for key, values in kind.check_assumptions(review.assumptions).items()
    }
    return {
        "details": {name: getattr(review, name) for name in snapshots.DETAILS},
        "assumptions": assumptions,
        "selections": [selection.fields() for selection in review.selections],
        "worksheets": [worksheet.fields() for worksheet in review.worksheets],
        "findings": [asdict(finding) for finding in review.findings],
    }


def incoming(upload: Upload, reason: str) -> Incoming:
    """The whole review that an upload holds, with its tables moved into storage."""
    review = snapshots.to_engine(upload.parsed["review"] | {"tables": {}})
    return Incoming(review, stored_tables(upload), reason)


def clear(folder: str) -> None:
    """Remove a file, and every reading of it."""
    Upload.objects.filter(folder=folder).delete()
    with suppress(OSError):
        for name in default_storage.listdir(_folder(folder))[1]:
            default_storage.delete(f"{_folder(folder)}/{name}")
        default_storage.delete(_folder(folder))


def clear_old() -> None:
    recent = Upload.objects.filter(created_at__gte=timezone.now() - LIFETIME).values("folder")
    for folder in set(Upload.objects.exclude(folder__in=recent).values_list("folder", flat=True)):
        clear(folder)
