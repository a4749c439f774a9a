"""A selection in words, as the PDF and the workbook both print it."""

from exhibits.figures.figure import Figure
from exhibits.figures.formula_text import precise
from exhibits.figures.selection import CAP, EXCLUDE, NO_CHANGE, Selection


def describe(selection: Selection, figure: Figure) -> str:
    """What a selection asks for, in the format of a figure that it is on."""
    if selection.kind == EXCLUDE:
        return "Excluded"
    if selection.kind == NO_CHANGE:
        return "No change"
    if selection.kind != CAP:
        return f"Set to {precise(selection.value, figure.format)}"
    low, high = (precise(bound, figure.format) for bound in (selection.min, selection.max))
    if selection.min is None or selection.max is None:
        return f"Held to at most {high}" if selection.min is None else f"Held to at least {low}"
    return f"Held between {low} and {high}"
