"""Stored files. Each is named by its SHA-256, written whole or not at all, and never changed."""

import hashlib
import os
import re
import secrets
from collections.abc import Iterator
from contextlib import suppress
from io import BytesIO
from pathlib import Path
from typing import IO, Any

from django.core.files import File
from django.core.files.base import ContentFile
from django.core.files.storage import FileSystemStorage, default_storage
from django.http import FileResponse

from reviews.errors import DamagedFile, NotStored

CACHE = "cache"
"""The one folder whose files have other names, and may be deleted."""
_SHA256 = re.compile("[0-9a-f]{64}")


class AtomicFileStorage(FileSystemStorage):
    """Local files that appear complete or not at all, through a full disk or a crash."""

    def get_available_name(self, name: str, max_length: int | None = None) -> str:
        return name  # one name means one content, so two writers cannot disagree

    def _save(self, name: str, content: "File[Any]") -> str:
        path = Path(self.path(name))
        path.parent.mkdir(parents=True, exist_ok=True)
        draft = path.with_name(f".draft-{secrets.token_hex(8)}")
        try:
            with draft.open("wb") as file:
                file.writelines(content.chunks())
                file.flush()
                os.fsync(file.fileno())
            if not path.exists():
                draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
        _sync_folder(path.parent)
        return name


def _sync_folder(folder: Path) -> None:
    with suppress(OSError):  # Windows cannot open a folder, and does not need to
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def put(content: bytes | IO[bytes], *, folder: str) -> str:
    """Store the content, unless it is there already, and return its name. A damaged copy is replaced."""
    file = File(BytesIO(content) if isinstance(content, bytes) else content)
    digest = _sha256(file)
    name = f"{folder}/{digest[:2]}/{digest}"
    try:
        if default_storage.exists(name) and not is_intact(name):
            default_storage.delete(name)
        if not default_storage.exists(name):
            default_storage.save(name, file)
    except OSError as error:
        raise NotStored(error) from error
    return name


def is_intact(name: str) -> bool:
    """Whether the file is there, as it was written."""
    try:
        stream(name).close()
    except DamagedFile:
        return False
    return True


def stream(name: str) -> "File[bytes]":
    """The file that `put` stored under this name, checked against it, and open for the caller to close."""
    try:
        file = default_storage.open(name)
    except FileNotFoundError as error:
        raise DamagedFile(name, "is missing") from error
    if _sha256(file) != sha256_of(name):
        file.close()
        raise DamagedFile(name, "has been altered")
    file.seek(0)
    return file


def download(name: str, filename: str, content_type: str = "application/octet-stream") -> FileResponse:
    return FileResponse(stream(name), as_attachment=True, filename=filename, content_type=content_type)


def read(name: str) -> bytes:
    with stream(name) as file:
        content: bytes = file.read()
    return content


def _sha256(file: "File[bytes]") -> str:
    digest = hashlib.sha256()
    for chunk in file.chunks(2**20):
        digest.update(chunk)
    return digest.hexdigest()


def sha256_of(name: str) -> str:
    return name.rpartition("/")[2]


def names(folder: str = "") -> Iterator[str]:
    """Every file that `put` has stored."""
    with suppress(FileNotFoundError):
        folders, files = default_storage.listdir(folder)
        yield from (f"{folder}{name}" for name in files if _SHA256.fullmatch(name))
        for name in folders:
            if folder + name != CACHE:
                yield from names(f"{folder}{name}/")


def check_writable() -> None:
    """Raise if a file cannot be stored."""
    name = default_storage.save(f"{CACHE}/probe-{secrets.token_hex(8)}", ContentFile(b"probe"))
    default_storage.delete(name)


def exists(name: str) -> bool:
    return default_storage.exists(name)
