"""Exports: asking for one, waiting for it, and downloading it."""

from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import redirect

from reviews.errors import ServiceError
from reviews.models import Export, Review
from reviews.services.base import jobs
from reviews.services.filing import exports
from reviews.views.base import edit, from_htmx, refused, review_page, review_view, user_of

EXPORTS_LISTED = 30
_PATIENCE_SECONDS = 0.5


@review_view("GET", "POST", viewers_may_post=True)
def export_list(request: HttpRequest, review: Review) -> HttpResponse:
    refusal = None
    if request.method == "POST":
        try:
            format, with_ranking = request.POST.get("format", ""), "what_matters" in request.POST
            export = exports.request_export(**edit(request, review), format=format, with_ranking=with_ranking)
            return _progress(request, review, export) if from_htmx(request) else redirect("exports", review.pk)
        except ServiceError as error:
            refusal = refused(request, review, error)
        if from_htmx(request):
            return review_page(request, review, "reviews/parts/refusal.html", {"refusal": refusal})
    made = review.exports.select_related("requested_by")[:EXPORTS_LISTED]
    old = exports.out_of_date(review, made) if made else ()
    context = {"formats": exports.FORMATS, "made": made, "refusal": refusal, "old": old}
    return review_page(request, review, "reviews/exports.html", context)


@review_view()
def progress(request: HttpRequest, review: Review, export_id: int) -> HttpResponse:
    return _progress(request, review, review.exports.get(pk=export_id))


def _progress(request: HttpRequest, review: Review, export: Export) -> HttpResponse:
    jobs.wait(export, seconds=_PATIENCE_SECONDS)
    export.refresh_from_db()
    return review_page(request, review, "reviews/parts/export.html", {"export": export})


@review_view()
def download(request: HttpRequest, review: Review, export_id: int) -> FileResponse:
    return exports.download(review.exports.get(pk=export_id), user_of(request))
