"""Filling a table from a filing: choose the source, look at the match, and store it."""

from django.http import HttpRequest, HttpResponse

from reviews.errors import Refused, ServiceError
from reviews.models import Filing, Review
from reviews.services.filing import adopt_loss_costs
from reviews.services.inputs import tables
from reviews.views.base import Refusal, edit, refused, review_page, review_view, saved, user_of


@review_view("GET", "POST")
def adopt(request: HttpRequest, review: Review, name: str) -> HttpResponse:
    """The query names the source, also when the form is posted, so that what is stored is what was previewed."""
    spec, user = adopt_loss_costs.spec_of(review, name), user_of(request)
    filings = list(Filing.objects.visible_to(user).exclude(review=review).select_related("review", "replaced_by"))
    filing = next((each for each in filings if str(each.pk) == request.GET.get("filing")), None)
    pages = adopt_loss_costs.pages(filing) if filing else []
    page = next((each.name for each in pages if each.name == request.GET.get("page")), "")
    segment, preview, refusal = request.GET.get("segment", ""), None, None
    if filing and page:
        try:
            preview = adopt_loss_costs.preview(
                review=review, actor=user, name=name, filing_id=filing.pk, page=page, segment=segment
            )
        except Refused as error:
            refusal = Refusal(error.message)
    if preview and request.method == "POST":
        try:
            adopt_loss_costs.adopt(
                **edit(request, review),
                name=name,
                filing_id=preview.filing.pk,
                page=page,
                segment=segment,
                accept_gaps="accept_gaps" in request.POST,
                reason=request.POST.get("reason", ""),
            )
            return saved(request, review, f"Filled from filing {preview.filing.number}.", "table", name)
        except ServiceError as error:
            refusal = refused(request, review, error)
    context = {
        "spec": spec,
        "uploaded": name in tables.current_tables(review),
        "filings": filings,
        "pages": pages,
        "segments": adopt_loss_costs.segments(review, spec),
        "chosen": {"filing": filing, "page": page, "segment": segment},
        "preview": preview,
        "refusal": refusal,
    }
    return review_page(request, review, "reviews/filings/adopt.html", context)
