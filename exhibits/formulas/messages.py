"""The errors of formulas that are well written but cannot be calculated."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from exhibits.figures.address import address_of
from exhibits.figures.figure import Figure
from exhibits.figures.findings import Finding, InputError
from exhibits.figures.language.expressions import MOST_OPERANDS
from exhibits.figures.language.syntax import Formula, Place, Reference, error_at
from exhibits.figures.language.words import formula_in_words
from exhibits.figures.ledger import Ledger

MOST_ERRORS = 200
_LONGEST_CIRCLE = 40
_BREAK_THE_CIRCLE = (
    "Change the formula so that it does not read a figure that follows from it. "
    "In a selection, COMPUTED gives the figure's own value before the selection."
)


def no_figure(formula: Formula, reference: Reference, place: Place, hint: str) -> InputError:
    address = address_of(*reference.seen_from(place))
    problem = f"refers to '{address}', which is no figure of this review,"
    remedy = f"{hint}Correct the reference, or click the figure that you mean."
    return error_at(formula.text, reference.at, problem, remedy, "formula-reference")


def absent(ledger: Ledger, formula: Formula, reference: Reference, place: Place, where: Mapping[str, Any]) -> Finding:
    hint = ledger.nearest(address_of(*reference.seen_from(place)))
    return replace(no_figure(formula, reference, place, hint).findings[0], **where)


def blank(ledger: Ledger, formula: Formula, place: Place, where: Mapping[str, Any]) -> Finding:
    name, row, column = place
    exhibit = ledger.exhibits.get(name)
    figure = exhibit[row].get(column) if exhibit and row in exhibit.rows else None
    label = address_of(*place) if figure is None else figure.label
    words = formula_in_words(formula.text, address_of(*place), ledger.exhibits)
    return Finding(
        f"The formula leaves '{label}' blank. It is: {words}.",
        "Look for a blank figure or a division by zero in it, and provide for that with IF(ISNUMBER(…), …, COMPUTED).",
        code="formula-blank",
        **where,
    )


def circle(figures: list[Figure], owners: Mapping[str, Mapping[str, Any]]) -> Finding:
    """Starts from the figure with the latest selection, which is the likeliest to have closed the circle."""

    def lateness(figure: Figure) -> int:
        if figure.address not in owners:
            return -2
        return int(owners[figure.address].get("selection", -1))

    start = figures.index(max(figures, key=lateness))
    in_order = [*figures[start:], *figures[:start]]
    names = [f"'{figure.label}' ({figure.address})" for figure in in_order[:_LONGEST_CIRCLE]]
    if len(in_order) > _LONGEST_CIRCLE:
        names.append(f"{len(in_order) - _LONGEST_CIRCLE:,} more figures in turn")
    first = in_order[0]
    if len(names) == 1:
        steps = f"{names[0]} reads itself"
    else:
        steps = f"{names[0]} reads " + ", which reads ".join([*names[1:], f"'{first.label}' again"])
    where = owners.get(first.address, {})
    return Finding(f"The formulas go in a circle: {steps}.", _BREAK_THE_CIRCLE, code="formula-circle", **where)


def unsettled(addresses: list[str], owners: Mapping[str, Mapping[str, Any]]) -> Finding:
    """For a circle through something that no formula records, such as the choice of the review years."""
    moving = ", ".join(f"'{address}'" for address in addresses[:_LONGEST_CIRCLE]) or "what they read"
    where = list(owners.values())[-1] if owners else {}
    message = f"The formulas go in a circle: each calculation of the review changes {moving} again."
    return Finding(message, _BREAK_THE_CIRCLE, code="formula-circle", **where)


def too_large(where: Mapping[str, Any]) -> InputError:
    return InputError(
        f"The review's formulas pass the limit of {MOST_OPERANDS:,} terms, counted over all of their rows.",
        "Shorten the formula, or work out what all the rows share in a total, and refer to that.",
        code="formula-limit",
        **where,
    )
