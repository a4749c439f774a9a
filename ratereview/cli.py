"""The `ratereview` command. Each subcommand is a module of `ratereview.commands`."""

import argparse
import importlib
import io
import os
import sys
from collections.abc import Sequence
from importlib.metadata import version

from ratereview.commands import CommandError, exit_status

COMMANDS = ("calc", "serve", "worker", "adduser", "password", "audit", "backup", "restore", "prune")


def main(arguments: Sequence[str] | None = None) -> int:
    _never_fail_to_print()
    options = _parser().parse_args(arguments)
    try:
        status: int = options.run(options)
        sys.stdout.flush()
    except CommandError as error:
        return exit_status([error])
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # as under `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    return status


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="ratereview", description="Property and casualty rate reviews.")
    parser.add_argument("--version", action="version", version=f"ratereview {version('ratereview')}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for name in COMMANDS:
        module = importlib.import_module(f"ratereview.commands.{name}")
        command = commands.add_parser(name, help=module.__doc__, description=module.__doc__)
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    return parser


def _never_fail_to_print() -> None:
    """A Windows console or a redirected stream may not have every letter of a title."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
