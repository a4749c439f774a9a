"""The subcommands. Each has `add_arguments` and `run`, and imports Django and the engine only inside `run`."""


class CommandError(Exception):
    """The command cannot go on. Its message, with the remedy, is all that the user sees."""
