"""Reading the edits that the grid has staged, as they were typed or pasted."""

import json
from dataclasses import dataclass

from django.core.exceptions import BadRequest, ValidationError

import exhibits
from exhibits.figures.explain import figures_at, label_of
from exhibits.figures.selection import CAP, EXCLUDE, FORMULA, NO_CHANGE, VALUE
from reviews.errors import Refused
from reviews.forms.numbers import parse_number
from reviews.models import Review
from reviews.services.base.validation import refusing_bad_input, require_storable
from reviews.services.calculation import results
from reviews.services.selections import summary_edits
from reviews.services.selections.edits import Edits, require_few_enough

CLEAR = "clear"
SPREAD = "spread"


@dataclass(frozen=True)
class Staged:
    figure: str
    kind: str
    value: str
    formula: str


class BadEdit(Refused):
    def __init__(self, message: str, figure: str, *, may_spread: bool = False) -> None:
        super().__init__(message)
        self.figure = figure
        self.may_spread = may_spread


def read_edits(review: Review, posted: str) -> Edits:
    result = results.shown(review)
    if result is None:
        raise Refused("The review has no figures to edit yet. Correct what the summary lists first.")
    edits = Edits()
    for staged in _parse(posted):
        try:
            _add(review, result, edits, staged)
        except ValidationError as error:
            message = f"{label_of(result, staged.figure)}: {error.messages[0]}"
            raise BadEdit(message, staged.figure, may_spread=error.code == SPREAD) from error
    return edits


def _parse(posted: str) -> list[Staged]:
    staged = []
    try:
        for each in json.loads(posted):
            texts = [str(each.get(name, "")) for name in ("figure", "kind", "value", "formula")]
            require_storable("".join(texts), label="edit")
            staged.append(Staged(*texts))
    except (ValueError, TypeError, AttributeError) as error:
        raise BadRequest("The form has no usable 'edits'.") from error
    require_few_enough(staged)
    return staged


def _add(review: Review, result: exhibits.Result, edits: Edits, staged: Staged) -> None:
    figures = figures_at(result, staged.figure)
    if not figures:
        raise ValidationError("The review no longer has this figure. Take the edit back.")
    drivers = [driver.address for driver in summary_edits.drivers_of(result, staged.figure)]
    is_total = bool(drivers) and summary_edits.is_total(staged.figure)

    if staged.kind == CLEAR:
        addresses = {staged.figure} if is_total else {staged.figure, *drivers}
        if not review.selections.current().filter(figure__in=addresses).exclude(kind=CAP).exists():
            raise ValidationError("It has no selection of its own to delete. Take the edit back.")
        edits.cleared |= addresses
    elif staged.kind == SPREAD and is_total:
        summary_edits.spread(review, edits, staged.figure, _number(staged.value, figures[0]))
    elif is_total:
        raise ValidationError("A total follows its lines. Spread the change over them, or take it back.", code=SPREAD)
    else:
        for address in drivers or [staged.figure]:
            edits.add(_selection(address, staged, figures[0]))


def _selection(address: str, staged: Staged, figure: exhibits.Figure) -> exhibits.Selection:
    with refusing_bad_input():
        if staged.kind == FORMULA:
            return exhibits.Selection(address, FORMULA, formula=staged.formula)
        if staged.kind == EXCLUDE:
            return exhibits.Selection(address, EXCLUDE)
        if staged.kind == NO_CHANGE or staged.value.upper() in ("N.C.", "NC"):
            return exhibits.Selection(address, NO_CHANGE)
        return exhibits.Selection(address, VALUE, _number(staged.value, figure))


def _number(text: str, figure: exhibits.Figure) -> float:
    percent = figure.format.is_percentage
    number = parse_number(text, percent=percent)
    # A spreadsheet may hand over 5% as 0.05.
    if percent and "%" not in text and 0 < abs(number) < 0.01:
        raise ValidationError(f"'{text}' could be a fraction or a percentage. Type it with its sign, as 0.5% or 50%.")
    return number
