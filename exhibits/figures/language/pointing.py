"""The reference that a click on a cell adds to a formula, so that nobody has to type an address."""

from collections.abc import Mapping

from exhibits.figures.address import address_of, parts_of
from exhibits.figures.exhibit import Exhibit
from exhibits.figures.findings import InputError
from exhibits.figures.language import syntax
from exhibits.figures.language.syntax import COMPUTED, EVERY, SAME
from exhibits.figures.language.words import reference_name

COMPUTED_NAME = "Computed value"


def reference_to(
    picked: str, target: str, exhibits: Mapping[str, Exhibit], *, fixed: bool = False, function: str = ""
) -> str:
    """How the formula of ``target`` refers to ``picked``. The row of either may be ``*``, for a whole column.

    What the two share is written as ``@``, so that the formula fits other rows and columns too, unless it is ``fixed``.
    ``function`` is the one of which the reference is to be an argument.
    """
    name, row, column = parts_of(picked)
    own_name, own_row, own_column = parts_of(target)
    if not fixed:
        if _means_same_row(exhibits, (name, row), (own_name, own_row), function):
            row = SAME
        if column == own_column and row != SAME:
            column = SAME
    if name != own_name:
        return "{" + address_of(name, row, column) + "}"
    if row == SAME and column.isidentifier():
        return "{" + column + "}"
    return "{" + address_of(SAME, row, column) + "}"


def _means_same_row(
    exhibits: Mapping[str, Exhibit], picked: tuple[str, str], target: tuple[str, str], function: str
) -> bool:
    (name, row), (own_name, own_row) = picked, target
    if name not in exhibits or own_name not in exhibits:
        return False
    theirs = {line.key for line in exhibits[name].details()}
    ours = {own_row}
    if own_row == EVERY:
        ours = {line.key for line in exhibits[own_name].details()}
    if row == EVERY:  # a column's heading
        signature = syntax.FUNCTIONS.get(function.upper())
        if signature is not None and signature.takes_lists:
            return False
    elif row not in ours:
        return False
    if name == own_name:
        return True
    return bool(ours) and ours <= theirs


def names_in(text: str, target: str, exhibits: Mapping[str, Exhibit]) -> dict[str, str]:
    """What people call each reference in the formula of ``target``, by the text that it is written as."""
    names = {COMPUTED: COMPUTED_NAME}
    try:
        references = syntax.parse(text).references
    except InputError:
        return names
    for reference in references:
        written = text[reference.at : text.index("}", reference.at) + 1]
        names[written] = reference_name(reference, parts_of(target), exhibits)
    return names
