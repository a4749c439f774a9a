"""A stored formula as people read it, with the figures' names in place of their addresses."""

import re
from collections.abc import Mapping

from exhibits.figures.address import address_of, parts_of
from exhibits.figures.exhibit import ASSUMPTIONS, Exhibit
from exhibits.figures.findings import InputError
from exhibits.figures.language import syntax
from exhibits.figures.language.syntax import EVERY, SAME, Place, Reference

_PIECE = re.compile(rf"{syntax.REFERENCE}|[0-9.]+[eE][+-]?[0-9]+|[A-Za-z]+|<=|>=|<>|\s+|.")
_SIGNS = {"*": "×", "/": "÷", "-": "−", "<=": "≤", ">=": "≥", "<>": "≠"}


def formula_in_words(text: str, address: str, exhibits: Mapping[str, Exhibit]) -> str:
    """The formula of the figures at ``address``, which may have ``*`` for its row or column.

    Each name stands in square brackets, unless it is the whole formula. A reference to no figure keeps its address.

    >>> formula_in_words("=min(COMPUTED * 2, {summary/total/cap})", "summary/total/change", {})
    'MIN([Computed value] × 2, [summary/total/cap])'
    """
    try:
        formula = syntax.parse(text)
    except InputError:
        return text
    names = {each.at: reference_name(each, parts_of(address), exhibits) for each in formula.references}
    if isinstance(formula.tree, Reference):
        return names[formula.tree.at]
    pieces = []
    for piece in _PIECE.finditer(text):
        if piece.start() in names:
            pieces.append(f"[{names[piece.start()]}]")
        elif piece[0].upper() == syntax.COMPUTED:
            pieces.append("[Computed value]")
        elif piece[0].isspace():
            pieces.append(" ")
        else:
            pieces.append(_SIGNS.get(piece[0], piece[0].upper()))
    return "".join(pieces).strip().removeprefix("=").strip()


def reference_name(reference: Reference, place: Place, exhibits: Mapping[str, Exhibit]) -> str:
    """What people call a reference, leaving out what it shares with the figure at ``place``."""
    name, row, column = reference.seen_from(place)
    exhibit = exhibits.get(name)
    has_row = exhibit is not None and (row == EVERY or row in exhibit.rows)
    if exhibit is None or not has_row or not (column == EVERY or column in exhibit.columns):
        return address_of(name, row, column)
    is_own = name == place[0]
    parts = []
    if reference.row not in (SAME, EVERY) and not (name == ASSUMPTIONS and row == "all"):
        parts.append(exhibit.rows[row].label)
    if column != EVERY and not (is_own and reference.column == SAME and parts):
        parts.append(exhibit.columns[column].label)
    if reference.is_list:
        parts.append("every row")
    elif reference.row == SAME and not is_own:
        parts.append("same row")
    if column == EVERY and not is_own:
        parts.append("same column")
    words = ", ".join(parts) or "this figure"
    return words if is_own else f"{exhibit.title}: {words}"
