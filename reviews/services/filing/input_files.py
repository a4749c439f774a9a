"""A review's inputs as one file to download: the input workbook, or a zip of its folder."""

import tempfile
from collections.abc import Sequence

from django.http import FileResponse

import exhibits
from exhibits.intake import write_input_workbook, write_review_zip
from reviews.errors import NotStored
from reviews.models import Review
from reviews.services.base.validation import refusing_bad_input
from reviews.services.calculation import snapshots
from reviews.services.filing.exports import XLSX

CONTENT_TYPES = {"xlsx": XLSX, "zip": "application/zip"}


def filled(review: Review, extension: str) -> FileResponse:
    """From the latest run's snapshot, which is of one version even while someone is writing the next."""
    assert review.latest_run is not None
    with refusing_bad_input():
        inputs = snapshots.to_engine(review.latest_run.inputs)
    return _download(inputs, f"{review.slug}-v{review.version}-inputs", extension, review.added_parts)


def blank(kind: exhibits.ReviewType, parts: str = "") -> FileResponse:
    """``parts`` names the optional parts to include, with commas between them."""
    names = [kind.part(name.strip()).name for name in parts.split(",") if name.strip()]
    return _download(exhibits.Review(kind.name), f"{kind.name}-inputs", "xlsx", names)


def _download(inputs: exhibits.Review, stem: str, extension: str, parts: Sequence[str]) -> FileResponse:
    file = tempfile.SpooledTemporaryFile(2**24)  # noqa: SIM115 (the response closes it)
    try:
        with refusing_bad_input():
            kind = exhibits.review_type(inputs.type)
            if extension == "zip":
                write_review_zip(inputs, kind, file)
            else:
                write_input_workbook(inputs, kind, file, [part.name for part in kind.parts if part.name in parts])
    except OSError as error:
        raise NotStored(error) from error
    file.seek(0)
    name = f"{stem}.{extension}"
    return FileResponse(file, as_attachment=True, filename=name, content_type=CONTENT_TYPES[extension])
