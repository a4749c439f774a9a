"""A filing's own pages. They show only what was frozen, and nothing of the review as it now stands."""

from django.http import FileResponse, Http404, HttpRequest, HttpResponse

from exhibits.figures.contents import WHOLE_REVIEW, by_coverage
from reviews.errors import ServiceError
from reviews.forms.filings import DispositionForm
from reviews.forms.numbers import typed
from reviews.models import Disposition, Filing, Review
from reviews.services.filing import disclosure, document_data, filings, narrative
from reviews.views.base import edit, refused, review_page, review_view, saved, user_of
from reviews.views.exhibit_table import ExhibitTable


@review_view("GET", "POST")
def filing_page(request: HttpRequest, review: Review, filing_id: int) -> HttpResponse:
    filing = review.filings.in_full().get(pk=filing_id)
    form, refusal = DispositionForm(request.POST or None, initial=_initial(filing.disposition)), None
    if form.is_valid():
        try:
            filings.record_disposition(**edit(request, review), filing_id=filing.pk, **form.cleaned_data)
            return saved(request, review, "Disposition recorded.", "filing", str(filing.pk))
        except ServiceError as error:
            refusal = refused(request, review, error)
    context: dict[str, object] = {
        "form": form,
        "refusal": refusal,
        "files": [(key, file.label, filing.hashes[key]) for key, file in filings.FILES.items()],
    }
    try:
        result = filings.load(filing)
        said = document_data.to_engine(disclosure.for_reader(review, filing.details, user_of(request)))
        context |= _frame(filing) | {"said": said, "printed": narrative.as_printed(result, said)}
    except ServiceError as error:  # the other files can still be downloaded
        context |= {"filing": filing, "damage": error.message}
    return review_page(request, review, "reviews/filings/filing.html", context)


@review_view()
def exhibit_page(request: HttpRequest, review: Review, filing_id: int, name: str) -> HttpResponse:
    filing = review.filings.in_full().get(pk=filing_id)
    exhibit = filings.load(filing).exhibits.get(name)
    if exhibit is None:
        raise Http404
    exhibit_table = ExhibitTable(exhibit, query=request.GET.get("rows", ""), page=request.GET.get("page", ""))
    context = _frame(filing) | {
        "exhibit": exhibit,
        "exhibit_table": exhibit_table,
        "coverage": exhibit.coverage or WHOLE_REVIEW,
    }
    return review_page(request, review, "reviews/filings/exhibit.html", context)


@review_view()
def download(request: HttpRequest, review: Review, filing_id: int, key: str) -> FileResponse:
    return filings.download(review.filings.get(pk=filing_id), key, user_of(request))


def _frame(filing: Filing) -> dict[str, object]:
    result = filings.load(filing)
    totals = {name.capitalize(): result.total(f"{name}_change") for name in ("indicated", "selected", "filed")}
    return {
        "filing": filing,
        "coverages": by_coverage(result),
        "coverage": WHOLE_REVIEW,
        "totals": [(label, figure.text) for label, figure in totals.items() if figure is not None and figure.text],
    }


def _initial(disposition: Disposition | None) -> dict[str, object]:
    if disposition is None:
        return {}
    initial = {name: getattr(disposition, name) for name in ("outcome", "decided_on", "effective_date", "note")}
    if disposition.outcome == Disposition.Outcome.MODIFIED and disposition.approved_change is not None:
        initial["approved_change"] = typed(disposition.approved_change, percent=True)
    return initial
