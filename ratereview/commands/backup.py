"""Write the database and all stored files to one zip. The server may keep running."""

import argparse
import os
from pathlib import Path

from ratereview.commands import exit_status
from ratereview.files import replacing
from ratereview.startup import django_ready, require_install


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", type=Path)


def run(options: argparse.Namespace) -> int:
    with django_ready(
        migrate=False, all_tables=True
    ):  # a backup taken before an upgrade must be of the database as it was
        from reviews.backup import back_up

        require_install()
        with replacing(options.file) as draft:
            draft.touch(mode=0o600)  # it holds password hashes
            with draft.open("wb") as file:
                contents = back_up(file)
                file.flush()
                os.fsync(file.fileno())
    print(f"Wrote {options.file} ({contents}).")
    return exit_status(contents.faults)
