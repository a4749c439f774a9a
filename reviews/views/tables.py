"""A review's data: the tables that it takes, and uploading them."""

from django.http import FileResponse, Http404, HttpRequest, HttpResponse

from exhibits.figures.exhibit import DATA_PREFIX
from exhibits.inputs.schema import TableSpec
from reviews import storage
from reviews.errors import ServiceError
from reviews.forms.details import UploadForm
from reviews.models import Review
from reviews.services.calculation import results, snapshots
from reviews.services.inputs import optional_parts, shared_rows, tables
from reviews.services.retention import purging
from reviews.views.base import Refusal, edit, refused, review_page, review_view, saved, type_of, user_of
from reviews.views.uploads import to_preview

VERSIONS_LISTED = 50


def _upload_form(request: HttpRequest) -> UploadForm:
    return UploadForm(request.POST, request.FILES) if request.method == "POST" else UploadForm()


def _exhibit_name(review: Review, name: str) -> str:
    """Empty unless the figures on view include the table."""
    result = results.shown(review)
    return DATA_PREFIX + name if result and DATA_PREFIX + name in result.exhibits else ""


@review_view("GET", "POST")
def table_list(request: HttpRequest, review: Review) -> HttpResponse:
    """What is posted here is a whole review, as a zip or a workbook."""
    form, refusal = _upload_form(request), None
    if form.is_valid():
        file, reason = form.cleaned_data["file"], form.cleaned_data["reason"]
        try:
            return to_preview(request, file, review, reason=reason)
        except ServiceError as error:
            refusal = refused(request, review, error)
    present, findings = tables.current_tables(review), results.findings(review)
    parts = optional_parts.states(review)
    shown_parts = optional_parts.names_shown(parts)
    rows = [
        {
            "spec": spec,
            "version": present.get(spec.name),
            "exhibit": _exhibit_name(review, spec.name),
            "findings": [finding for finding in findings if finding.table == spec.name],
        }
        for spec in sorted(type_of(review).showing(shown_parts).tables, key=lambda spec: not spec.required)
    ]
    context = {"rows": rows, "form": form, "refusal": refusal, "parts": parts, "shown_parts": shown_parts}
    return review_page(request, review, "reviews/tables.html", context)


@review_view("GET", "POST")
def table_page(request: HttpRequest, review: Review, name: str) -> HttpResponse:
    spec, form, refusal = _spec(review, name), _upload_form(request), None
    if form.is_valid():
        file, reason = form.cleaned_data["file"], form.cleaned_data["reason"]
        try:
            return to_preview(request, file, review, name, reason)
        except ServiceError as error:
            refusal = refused(request, review, error)
    return _table_page(request, review, spec, form, refusal)


@review_view("POST")
def remove(request: HttpRequest, review: Review, name: str) -> HttpResponse:
    spec = _spec(review, name)
    try:
        tables.remove_table(**edit(request, review), name=name, reason=request.POST.get("why", ""))
    except ServiceError as error:
        return _table_page(request, review, spec, UploadForm(), refused(request, review, error))
    return saved(request, review, "The table was taken out. Its uploads stay stored.", "tables")


@review_view()
def download(request: HttpRequest, review: Review, version_id: int) -> FileResponse:
    version = review.tables.get(pk=version_id)
    if purging.is_purged(version):
        raise Http404
    return storage.download(str(version.upload), version.filename)


@review_view("POST")
def purge(request: HttpRequest, review: Review, version_id: int) -> HttpResponse:
    version = review.tables.get(pk=version_id)
    try:
        purging.purge_upload(actor=user_of(request), version=version, reason=request.POST.get("reason", ""))
    except ServiceError as error:
        return _table_page(request, review, _spec(review, version.name), UploadForm(), refused(request, review, error))
    return saved(request, review, f"{version.filename} was purged. Its hash stays in the audit trail.", "tables")


def _spec(review: Review, name: str) -> TableSpec:
    spec = next((spec for spec in type_of(review).tables if spec.name == name), None)
    if spec is None:
        raise Http404
    return spec


def _table_page(
    request: HttpRequest, review: Review, spec: TableSpec, form: UploadForm, refusal: Refusal | None
) -> HttpResponse:
    versions = list(review.tables.filter(name=spec.name).select_related("added_by").order_by("-id")[:VERSIONS_LISTED])
    current = next((version for version in versions if version.is_current), None)
    findings = [finding for finding in results.findings(review) if finding.table == spec.name] if current else []
    parts = optional_parts.states(review)
    # The table of a part that is not added yet can still be opened, as from the list of parts.
    own_parts = [state.part.name for state in parts if spec.name in state.part.tables]
    shown = type_of(review).showing([*optional_parts.names_shown(parts), *own_parts])
    context = {
        "spec": shown.table(spec.name),
        "more_columns": [state.part for state in parts if not state.shown and state.part.columns_of(spec.name)],
        "versions": versions,
        "purged": purging.purged_ids(review),
        "current": current,
        "shared": shared_rows.shared_in(review, current),
        "exhibit": _exhibit_name(review, spec.name),
        "findings": list(dict.fromkeys([*findings, *snapshots.to_findings(current.findings if current else ())])),
        "form": form,
        "refusal": refusal,
    }
    return review_page(request, review, "reviews/table.html", context)
