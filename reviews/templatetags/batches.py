"""Tags for a batch's pages, and for what a review's pages say of its batch."""

from django import template

from exhibits import Figure
from exhibits.figures.exhibit import DATA_PREFIX
from reviews.models import Batch, Review
from reviews.services.inputs import shared_rows
from reviews.views import navigation

register = template.Library()


@register.simple_tag(takes_context=True)
def batch_tabs(context: template.RequestContext, batch: Batch) -> list[tuple[str, str, bool]]:
    return navigation.resolve(navigation.BATCH_TABS, context["user"], context.request.path, batch.pk)


@register.simple_tag
def shared_origin(review: Review, figure: Figure) -> str:
    """For an uploaded number of a table that has shared rows, its file and its row there."""
    if review.good_run is None or figure.source_row is None:
        return ""
    return shared_rows.origin(review.good_run, figure.exhibit.name.removeprefix(DATA_PREFIX), figure.source_row)
