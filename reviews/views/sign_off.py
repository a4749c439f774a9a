"""The Sign-off tab: where the review stands, and the steps from draft to filed."""

from django.core.exceptions import BadRequest
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django_htmx.http import HttpResponseClientRedirect

from reviews.errors import ServiceError
from reviews.models import FilingJob, Review
from reviews.services.audit_trail.text import Wording
from reviews.services.base import jobs
from reviews.services.calculation import results
from reviews.services.filing import disclosure, document_data, filings, narrative, sign_off
from reviews.views.base import edit, from_htmx, refused, review_page, review_view, saved, user_of

_PATIENCE_SECONDS = 0.5


@review_view("GET", "POST")
def sign_off_page(request: HttpRequest, review: Review) -> HttpResponse:
    refusal = None
    if request.method == "POST":
        try:
            return _take_step(request, review)
        except ServiceError as error:
            refusal = refused(request, review, error)
    status, result = sign_off.SignOffStatus(review, user_of(request)), results.shown(review)
    details = document_data.printed(review) if status.approval else status.details
    said = document_data.to_engine(disclosure.for_reader(review, details, status.user))
    wording, latest = Wording(review, result), next(iter(status.history), None)
    context = {
        "sign_off": status,
        "refusal": refusal,
        "stages": _stages(review),
        "said": said,
        "printed": narrative.as_printed(result, said) if result else None,
        "latest": latest,
        "history": [wording.entry(event) for event in status.history],
        "filings": review.filings.in_full(),
        "job": status.approval.jobs.first() if status.approval else None,
    }
    return review_page(request, review, "reviews/sign_off/page.html", context)


def _take_step(request: HttpRequest, review: Review) -> HttpResponse:
    step, comment, write = request.POST.get("step"), request.POST.get("comment", ""), edit(request, review)
    if step == "submit":
        sign_off.submit(**write, comment=comment)
        return saved(request, review, "Submitted for review.", "sign-off")
    if step == "send-back":
        sign_off.send_back(**write, comment=comment)
        return saved(request, review, "Sent back.", "sign-off")
    if step == "approve":
        sign_off.approve(**write, fingerprint=request.POST.get("fingerprint", ""), comment=comment)
        return saved(request, review, "Approved.", "sign-off")
    if step == "file":
        filings.request_filing(**write, number=request.POST.get("number", ""))
        return redirect("sign-off", review.pk)
    raise BadRequest("The form has no usable 'step'.")


def _stages(review: Review) -> list[tuple[str, str]]:
    """Each status, and whether it is done, current or to come."""
    reached = Review.Status.values.index(review.status)
    return [
        (label, "done" if place < reached else "current" if place == reached else "")
        for place, label in enumerate(map(str, Review.Status.labels))
    ]


@review_view()
def filing_progress(request: HttpRequest, review: Review, job_id: int) -> HttpResponse:
    job: FilingJob = review.filing_jobs.get(pk=job_id)
    if jobs.wait(job, seconds=_PATIENCE_SECONDS) or not from_htmx(request):
        page = redirect("sign-off", review.pk)
        return HttpResponseClientRedirect(page.url) if from_htmx(request) else page
    return review_page(request, review, "reviews/sign_off/progress.html", {"job": job})
