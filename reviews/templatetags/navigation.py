"""Tags for finding the way: links to coverages, the checklist's marks, and the words of a draft."""

from typing import Any

from django import template

from exhibits import Exhibit
from exhibits.guide import coverages
from exhibits.guide.draft import as_proposed
from exhibits.inputs.worksheet import WORKSHEET_PREFIX
from reviews.models import Review
from reviews.services.calculation import results
from reviews.services.next_review import checklist
from reviews.views import navigation

register = template.Library()
register.simple_tag(navigation.coverage_url)


@register.simple_tag
def judgment_marks(review: Review) -> dict[str, checklist.Tally]:
    return checklist.tally_by_exhibit(checklist.of(review))


@register.inclusion_tag("reviews/guide/neighbors.html")
def exhibit_neighbors(review: Review, exhibit: Exhibit) -> dict[str, Any]:
    result = results.shown(review)
    assert result is not None
    previous, following = coverages.neighbors(result, result.exhibits[exhibit.name])
    return {"review": review, "coverage": coverages.name_of(exhibit), "previous": previous, "next": following}


@register.simple_tag(takes_context=True)
def worded(context: template.Context, text: str, exhibit: Exhibit | None = None) -> str:
    """The product's own words, with "proposed" for "filed" until the review is. An analyst's headings stay as typed."""
    if context.get("filing") or context["review"].status == Review.Status.FILED:
        return text
    if exhibit and (exhibit.holds_inputs or exhibit.name.startswith(WORKSHEET_PREFIX)):
        return text
    return as_proposed(text)


@register.filter
def within(label: str, coverage: str) -> str:
    """A label on its coverage's page, which need not be named again."""
    return coverages.shortened(label, coverage)


@register.filter
def points(swing: float | None) -> str:
    """A difference between two changes, in percentage points."""
    if swing is None:
        return "–"
    return "< 0.01" if 1e-9 < swing < 0.00005 else f"{swing * 100:.2f}"
