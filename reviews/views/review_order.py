"""The columns by which the list of reviews sorts."""

from dataclasses import dataclass

from django.db.models import Case, Expression, F, When
from django.db.models.functions import Lower

from reviews.models import Review
from reviews.models.review import ReviewQuerySet

DEFAULT = "-changed"


def _change(name: str) -> Case:
    """The list shows no change for a review that is yet to be calculated, so it is not sorted by an old one."""
    return Case(When(good_run=F("latest_run"), then=F(f"good_run__{name}_change")))


_PROGRESS = Case(*(When(status=status, then=place) for place, status in enumerate(Review.Status.values)))
# By key: the heading, what it sorts by, and whether it is a number, which sorts from the greatest first.
_COLUMNS: dict[str, tuple[str, Expression | F, bool]] = {
    "title": ("Review", Lower("title"), False),
    "state": ("State", Lower("state"), False),
    "line": ("Line", Lower("line"), False),
    "status": ("Status", _PROGRESS, False),
    "indicated": ("Indicated", _change("indicated"), True),
    "selected": ("Selected", _change("selected"), True),
    "filed": ("Proposed or filed", _change("filed"), True),
    "changed": ("Last changed", F("updated_at"), True),
}


@dataclass(frozen=True)
class Heading:
    label: str
    is_number: bool
    direction: str
    """As `aria-sort` has it, if the list is sorted by this column."""
    sort: str
    """What a click on it asks for."""


def in_order(reviews: ReviewQuerySet, sort: str) -> tuple[ReviewQuerySet, list[Heading]]:
    """`sort` is a column's key, with a minus sign before it for descending order."""
    if sort.removeprefix("-") not in _COLUMNS:
        sort = DEFAULT
    chosen, descending = sort.removeprefix("-"), sort.startswith("-")
    headings = []
    for key, (label, _, is_number) in _COLUMNS.items():
        direction, next_descending = "", is_number
        if key == chosen:
            direction, next_descending = "descending" if descending else "ascending", not descending
        headings.append(Heading(label, is_number, direction, f"-{key}" if next_descending else key))
    _, value, _ = _COLUMNS[chosen]
    order = value.desc(nulls_last=True) if descending else value.asc(nulls_last=True)
    return reviews.order_by(order, "-id"), headings
