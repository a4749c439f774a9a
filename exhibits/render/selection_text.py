"""A selection in words, as the PDF and the workbook both print it."""

from collections.abc import Mapping

from exhibits.figures.exhibit import Exhibit
from exhibits.figures.figure import Figure
from exhibits.figures.formula_text import precise
from exhibits.figures.language.words import formula_in_words
from exhibits.figures.selection import CAP, EXCLUDE, NO_CHANGE, Selection


def describe(selection: Selection, figure: Figure, exhibits: Mapping[str, Exhibit]) -> str:
    """What a selection asks for, in the format of a figure that it is on."""
    if selection.formula is not None:
        return f"Set by the formula: {formula_in_words(selection.formula, selection.figure, exhibits)}"
    if selection.kind == EXCLUDE:
        return "Excluded"
    if selection.kind == NO_CHANGE:
        return "No change"
    if selection.kind != CAP:
        return f"Set to {precise(selection.value, figure.format)}"
    low, high = (precise(bound, figure.format) for bound in (selection.min, selection.max))
    if selection.min is None:
        held = f"Held to at most {high}"
    elif selection.max is None:
        held = f"Held to at least {low}"
    else:
        held = f"Held between {low} and {high}"
    return f"{held} after rounding" if selection.after_rounding else held
