"""Exports: a file made by a worker from the figures of one run."""

from collections.abc import Callable
from dataclasses import dataclass

from django.db import transaction
from django.http import FileResponse
from django.utils.text import slugify

from reviews import storage
from reviews.errors import NotReady, Refused, StaleEdit
from reviews.models import Export, Review, User
from reviews.services import jobs, results


@dataclass(frozen=True)
class Format:
    label: str
    extension: str
    content_type: str
    render: Callable[[Export], bytes]


def _pdf(export: Export) -> bytes:
    from exhibits.render.pdf import render_pdf

    return render_pdf(results.load(export.run))


def _workbook(export: Export) -> bytes:
    from exhibits.render.workbook import render_workbook

    return render_workbook(results.load(export.run))


XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
FORMATS = {
    "pdf": Format("PDF", "pdf", "application/pdf", _pdf),
    "xlsx": Format("Excel workbook", "xlsx", XLSX, _workbook),
}


def request_export(*, review_id: int, actor: User, format: str, seen_version: int | None = None) -> Export:
    """Queue an export of the present figures, or return the one that this version already has.

    Anyone who can see a review may export it. Without current figures this is `NotReady`.
    """
    review = Review.objects.visible_to(actor).with_runs().get(pk=review_id)
    if format not in FORMATS:
        raise Refused(f"There is no export format {format!r}. Use one of: {', '.join(FORMATS)}.")
    if seen_version is not None and seen_version != review.version:
        raise StaleEdit(current_version=review.version, seen_version=seen_version)
    same = {"run": results.current_run(review), "review_version": review.version, "format": format}
    export = review.exports.filter(**same).exclude(status=Export.Status.FAILED).first()
    if export is None:
        filename = f"{slugify(review.title)[:80] or 'review'}-v{review.version}.{FORMATS[format].extension}"
        with transaction.atomic():
            export = Export.objects.create(review=review, requested_by=actor, filename=filename, **same)
            jobs.submit(export)
    return export


def carry_out(export: Export, progress: jobs.Progress) -> None:
    """The worker's part. The row names the file only once all of it is stored."""
    content = FORMATS[export.format].render(export)
    jobs.finish(export, file=storage.put(content, folder="exports"), size=len(content))


def download(export: Export) -> FileResponse:
    """The finished file, checked against its hash."""
    if export.status != Export.Status.DONE:
        raise NotReady(export.error or "The export is still being made. Try again when it is done.")
    file, content_type = storage.stream(str(export.file)), FORMATS[export.format].content_type
    return FileResponse(file, as_attachment=True, filename=export.filename, content_type=content_type)
