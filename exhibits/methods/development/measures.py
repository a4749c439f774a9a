"""Whose losses a triangle holds, and what it measures."""

from exhibits.inputs.schema import Field, Kind, code

STATE, MULTISTATE = "state", "multistate"
SCOPE = code("scope", "Whether the losses are this state's or many states'.", choices=(STATE, MULTISTATE))

REPORTED, PAID, CASE = "reported", "paid", "case"
CLAIMS, OPEN, CLOSED = "claims", "open", "closed"
SEVERITY, ADJUSTED = "severity", "adjusted"
DEVELOPED = (REPORTED, PAID, CLAIMS, SEVERITY, ADJUSTED)
"""The measures that get factors to ultimate."""

WORDS = {
    REPORTED: "reported losses",
    PAID: "paid losses",
    CASE: "case reserves",
    CLAIMS: "reported claims",
    OPEN: "open claims",
    CLOSED: "closed claims",
    SEVERITY: "reported severity",
    ADJUSTED: "adjusted reported losses",
}


def measure_field(help: str, choices: tuple[str, ...] = (REPORTED, PAID, CLAIMS)) -> Field:
    """The column ``measure``. It comes last in a table's key, so that reported rows are named without it."""
    return Field("measure", Kind.CODE, f"{help} If empty, reported.", optional=True, choices=choices, if_empty=REPORTED)
