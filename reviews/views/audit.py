"""A review's audit trail."""

from itertools import groupby

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse, StreamingHttpResponse

from reviews.errors import Refused, ServiceError
from reviews.forms.audit import RestoreForm, TrailFilter
from reviews.models import Review
from reviews.services.audit_trail import query as audit_query
from reviews.services.audit_trail.text import Wording
from reviews.services.calculation import results
from reviews.services.retention.restoring import restore_version
from reviews.views.base import edit, refused, review_page, review_view, saved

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


@review_view("GET", "POST")
def restore(request: HttpRequest, review: Review) -> HttpResponse:
    form = RestoreForm(request.POST or None, initial={"restored": request.GET.get("restored")})
    refusal = None
    if form.is_valid():
        version = form.cleaned_data["restored"]
        try:
            restore_version(**edit(request, review), version=version, reason=form.cleaned_data["reason"])
            return saved(request, review, f"The review has the inputs of version {version}.", "audit")
        except ServiceError as error:
            refusal = refused(request, review, error)
    return review_page(request, review, "reviews/restore.html", {"form": form, "refusal": refusal})
