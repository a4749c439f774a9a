"""Exports: a file made by a worker from the figures of one run."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

from django.db import transaction
from django.http import FileResponse

from exhibits import Result
from exhibits.render.flat_csv import render_csv
from reviews import storage
from reviews.errors import NotReady, Refused, StaleEdit
from reviews.models import Export, Review, Run, User
from reviews.services.base import jobs
from reviews.services.calculation import results
from reviews.services.filing import disclosure, document_data
from reviews.services.next_review import prior_review, what_matters

_WITH_RANKING = "what_matters"


@dataclass(frozen=True)
class Document:
    """What a file is made from: one run's figures, and what is said about them."""

    run: Run
    details: document_data.Details

    @property
    def result(self) -> Result:
        return results.load(self.run)


@dataclass(frozen=True)
class Format:
    label: str
    extension: str
    content_type: str
    render: Callable[[Document], bytes]


def _pdf(document: Document) -> bytes:
    from exhibits.render.pdf import render_pdf

    said = document_data.to_engine(document.details)
    prior = None
    if (prior_run := document.details["prior_run"]) is not None:
        prior = Run.objects.get(pk=prior_run)
        said = replace(said, comparison=prior_review.compare_runs(prior, document.run))
    if _WITH_RANKING in document.details:
        said = replace(said, ranking=what_matters.rank_run(document.run, prior))
    return render_pdf(document.result, said)


def _workbook(document: Document) -> bytes:
    from exhibits.render.workbook import render_workbook

    return render_workbook(document.result, document_data.to_engine(document.details))


def _flat_csv(document: Document) -> bytes:
    return render_csv(document.result)


XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
FORMATS = {
    "pdf": Format("PDF", "pdf", "application/pdf", _pdf),
    "xlsx": Format("Excel workbook", "xlsx", XLSX, _workbook),
    "csv": Format("CSV of the manual pages", "csv", "text/csv; charset=utf-8", _flat_csv),
}


def request_export(
    *,
    review_id: int,
    actor: User,
    format: str,
    seen_version: int | None = None,
    background: bool = False,
    with_ranking: bool = False,
) -> Export:
    """Queue an export of the present figures, or return the one that this version already has with the same details.

    Anyone who can see a review may export it. Without current figures this is `NotReady`.
    """
    review = Review.objects.visible_to(actor).with_runs().get(pk=review_id)
    if format not in FORMATS:
        raise Refused(f"There is no export format {format!r}. Use one of: {', '.join(FORMATS)}.")
    if seen_version is not None and seen_version != review.version:
        raise StaleEdit(current_version=review.version, seen_version=seen_version)
    if with_ranking and format != "pdf":
        raise Refused("Only the PDF can include the ranking of judgments. Ask for a PDF, or leave the ranking out.")
    run = results.final_run(review)
    details = disclosure.for_export(review, document_data.printed(review), actor, format)
    if with_ranking:
        details = _with_ranking(details)
    same = {"run": run, "review_version": review.version, "format": format, "details": details}
    export = review.exports.filter(**same).exclude(status=Export.Status.FAILED).first()
    if export is None:
        ending = "-what-matters" if with_ranking else ""
        filename = f"{review.slug}-v{review.version}{ending}.{FORMATS[format].extension}"
        with transaction.atomic():
            export = Export.objects.create(
                review=review, requested_by=actor, filename=filename, background=background, **same
            )
            jobs.submit(export)
    return export


def _with_ranking(details: document_data.Details) -> document_data.Details:
    """A PDF with a further section is not the one that was approved, so it is a draft."""
    kept = {name: part for name, part in details.items() if name not in ("approval", "filing")}
    return kept | {_WITH_RANKING: True}


def run_job(export: Export, progress: jobs.Progress) -> None:
    """The worker's part. The row names the file only once all of it is stored."""
    details = export.details or document_data.printed(export.review)
    if "filing" in details:  # while a review stands as filed, its exports are the filed files
        name = str(getattr(export.review.filings.get(pk=details["filing"]), export.format))
        jobs.finish(export, file=name, size=len(storage.read(name)))
        return
    content = FORMATS[export.format].render(Document(export.run, details))
    jobs.finish(export, file=storage.put(content, folder="exports"), size=len(content))


def out_of_date(review: Review, made: Iterable[Export]) -> set[int]:
    """The ids of the exports whose figures, wording or approval are no longer the review's. Their dates may differ."""
    if review.shared_tables_changed:
        return {each.pk for each in made}
    printed, stale = document_data.printed(review), set()
    for export in made:
        now = disclosure.for_export(review, printed, export.requested_by, export.format)
        if _WITH_RANKING in (export.details or {}):
            now = _with_ranking(now)
        if export.run_id != review.latest_run_id or not document_data.same_wording(export.details or {}, now):
            stale.add(export.pk)
    return stale


def download(export: Export, reader: User) -> FileResponse:
    """The finished file, checked against its hash."""
    disclosure.require_readable(export.review, export.details, reader, export.format)
    if export.status != Export.Status.DONE:
        raise NotReady(export.error or "The export is still being made. Try again when it is done.")
    return storage.download(str(export.file), export.filename, FORMATS[export.format].content_type)
