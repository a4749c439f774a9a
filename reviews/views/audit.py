"""A review's audit trail."""

from itertools import groupby

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse, StreamingHttpResponse

from reviews.errors import Refused
from reviews.forms.audit import TrailFilter
from reviews.models import Review
from reviews.services.audit_trail import query as audit_query
from reviews.services.audit_trail.text import Wording
from reviews.services.calculation import results
from reviews.views.base import review_page, review_view

EVENTS_A_PAGE = 100


@review_view()
def audit_page(request: HttpRequest, review: Review) -> HttpResponse:
    form, wording = TrailFilter(request.GET, review), Wording(review, results.shown(review))
    page = Paginator(form.matching(), EVENTS_A_PAGE).get_page(request.GET.get("page"))
    # The events of one write share its time and its effect on the overall change, which are shown once.
    grouped = groupby(page, key=lambda event: (event.at, event.actor, event.run_id))
    writes = [[wording.entry(event) for event in events] for _, events in grouped]
    return review_page(request, review, "reviews/audit.html", {"form": form, "page": page, "writes": writes})


@review_view()
def download(request: HttpRequest, review: Review) -> StreamingHttpResponse:
    form = TrailFilter(request.GET, review)
    if not form.is_valid():
        raise Refused("The filter cannot be read. Give dates as 2024-07-01.")
    return audit_query.download(review, form.matching())
