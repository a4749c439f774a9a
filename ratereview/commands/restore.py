"""Fill an empty install, on either database, from a backup."""

import argparse
from pathlib import Path

from ratereview.commands import exit_status
from ratereview.startup import alone, django_ready


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", type=Path)


def run(options: argparse.Namespace) -> int:
    with django_ready(migrate=False, all_tables=True), alone():
        from reviews.backup import restore

        contents = restore(options.file)
    print(f"Restored {options.file} ({contents}).")
    return exit_status(contents.faults)
