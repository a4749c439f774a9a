"""Uploaded files on their way to the engine, which reads paths."""

import re
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from reviews.errors import NotStored


def plain_name(filename: str) -> str:
    """A file's name without folders, or characters that some system forbids in one."""
    name = re.sub(r'[\x00-\x1f<>:"|?*\ud800-\udfff]', "_", re.split(r"[/\\]", filename)[-1]).strip(" .")
    return name.encode()[-200:].decode(errors="ignore") or "upload"


@contextmanager
def on_disk(file: IO[bytes], filename: str) -> Iterator[Path]:
    """A scratch copy under the file's own name, which the readers' messages use."""
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch) / plain_name(filename)
        try:
            file.seek(0)
            with path.open("wb") as copy:
                shutil.copyfileobj(file, copy, 2**20)
        except OSError as error:
            raise NotStored(error) from error
        yield path
