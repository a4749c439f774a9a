"""Files that a command writes for the user."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ratereview.commands import CommandError


@contextmanager
def replacing(target: Path) -> Iterator[Path]:
    """A draft to write to, which takes the target's place only if the block succeeds."""
    if target.is_dir():
        raise CommandError(f"{target} is a folder. Name a file in it.")
    draft = target.with_name(f".{target.name}.{os.getpid()}.part")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        yield draft
        draft.replace(target)
    except OSError as error:
        raise CommandError(
            f"Cannot write {target}: {error.strerror or error}. Close it if it is open, or choose another place."
        ) from error
    finally:
        with suppress(OSError):
            draft.unlink()
