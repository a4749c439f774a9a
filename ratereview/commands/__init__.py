"""The subcommands. Each has `add_arguments` and `run`, and imports Django and the engine only inside `run`."""

import sys
from collections.abc import Sequence


class CommandError(Exception):
    """The command cannot go on. Its message, with the remedy, is all that the user sees."""


def exit_status(faults: Sequence[object]) -> int:
    """Print the faults, if there are any, and return the status to exit with."""
    for fault in faults:
        print(f"error: {fault}", file=sys.stderr)
    return 1 if faults else 0
