"""A batch's files: workers make each review's exports, and the download packs them as one zip."""

import csv
import io
import shutil
import tempfile
import time
import zipfile
from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property

from django.db import transaction
from django.http import FileResponse
from django.utils.text import slugify

from exhibits.render.safe_text import csv_text
from reviews import audit, storage
from reviews.errors import NotReady, NotStored, Refused
from reviews.models import Batch, BatchExport, Export, Job, Review, User
from reviews.services.batches import status as batch_status
from reviews.services.filing import disclosure, exports

_HEADINGS = "state,title,status,version,indicated_change,selected_change,filed_change,files,note"
_MOVED = "Out of date: its figures, wording or approval have changed since the export."
_QUOTES_ANOTHER = "It quotes an earlier review of which you are no longer a member. Export the batch again."
_WHY_NOT = {
    "pending": "It was still being calculated.",
    "failed": "It could not be calculated.",
    "out-of-date": "It had not been recalculated with the shared tables.",
}


@dataclass(frozen=True)
class Omission:
    state: str
    why: str
    review: Review | None = None


@dataclass(frozen=True)
class Contents:
    """An export as it stands, less the reviews of which its user is no longer a member."""

    export: BatchExport
    files: list[Export]
    omissions: list[Omission]

    @property
    def made(self) -> list[Export]:
        return [file for file in self.files if file.status == Job.Status.DONE]

    @property
    def finished(self) -> bool:
        return all(file.finished for file in self.files)

    @property
    def progress(self) -> float:
        return sum(file.finished for file in self.files) / len(self.files) if self.files else 1

    @property
    def waiting(self) -> bool:
        return not self.finished and all(file.waiting for file in self.files if not file.finished)

    @cached_property
    def moved(self) -> set[int]:
        """The ids of the reviews whose files are out of date."""
        return {pk for pk, file in self.by_review.items() if _has_moved(file)}

    @property
    def by_review(self) -> dict[int, Export]:
        """One file of each review. Its others are of the same run and wording."""
        return {file.review_id: file for file in self.made}

    @property
    def out_of_date(self) -> bool:
        return bool(self.moved)

    @property
    def filename(self) -> str:
        return f"{slugify(self.export.batch.title)[:80] or 'batch'}.zip"


def request_export(*, batch_id: int, actor: User, formats: Collection[str]) -> BatchExport:
    """Queue the files of each review that the actor can see and that has current figures. The rest are listed."""
    batch = Batch.objects.visible_to(actor).get(pk=batch_id)
    if not formats or set(formats) - set(exports.FORMATS):
        raise Refused(f"Choose one or more of the formats {', '.join(exports.FORMATS)}.")
    chosen, files, left_out = [key for key in exports.FORMATS if key in formats], [], []
    for state in batch_status.overview(batch, actor).states:
        why = f"{_WHY_NOT.get(state.standing, '')} {state.error}".strip()
        if state.review and not why:
            asked = {"review_id": state.review.pk, "actor": actor, "background": True}
            try:
                files += [exports.request_export(**asked, format=key) for key in chosen]  # type: ignore[arg-type]
            except NotReady as error:  # it has changed in the meantime
                why = error.message
        if why:
            left_out.append({"state": state.name, "why": why, "review": state.review and state.review.pk})
    if not files:
        raise NotReady("No state has current figures to export. Recalculate the batch, or correct its states.")
    with transaction.atomic():
        export = BatchExport.objects.create(batch=batch, requested_by=actor, left_out=left_out)
        export.exports.set(files)
        facts = {"formats": chosen, "reviews": len({file.review_id for file in files}), "left_out": len(left_out)}
        audit.record(actor=actor, action="batch.exported", subject=batch.address, after=facts)
    return export


def contents(export: BatchExport, user: User) -> Contents:
    visible = Review.objects.visible_to(user)
    found = export.exports.filter(review__in=visible).select_related("review__batch", "run")
    files = list(found.defer("run__inputs", "run__findings").order_by("review__state", "review_id", "pk"))
    reviews = visible.in_bulk([each["review"] for each in export.left_out if each["review"]])
    omissions = [
        Omission(each["state"], each["why"], reviews.get(each["review"]))
        for each in export.left_out
        if each["review"] is None or each["review"] in reviews
    ]
    omissions += [
        Omission(_name(file.review), f"{file.filename}: {file.error}", file.review) for file in files if file.error
    ]
    readable = []
    for file in files:
        if disclosure.may_read(file.review, file.details, user, file.format):
            readable.append(file)
        else:
            omissions.append(Omission(_name(file.review), f"{file.filename}: {_QUOTES_ANOTHER}", file.review))
    return Contents(export, readable, omissions)


def wait(export: BatchExport, user: User, *, seconds: float) -> Contents:
    deadline = time.monotonic() + seconds
    while not (seen := contents(export, user)).finished and time.monotonic() < deadline:
        time.sleep(0.25)
    return seen


def download(export: BatchExport, user: User) -> FileResponse:
    """A folder for each state, and ``summary.csv`` with its changes or with why it has no files."""
    held = contents(export, user)
    if not held.finished:
        raise NotReady("The files are still being made. Try again when they are done.")
    folders = _folders(held.made)
    file = tempfile.SpooledTemporaryFile(2**24)  # noqa: SIM115 (the response closes it)
    try:
        with zipfile.ZipFile(file, "w") as archive:  # PDFs and workbooks are compressed already
            archive.writestr("summary.csv", _summary(held, folders))
            for made in held.made:
                entry = zipfile.ZipInfo(f"{folders[made.review_id]}/{made.filename}", made.created_at.timetuple()[:6])
                with storage.stream(str(made.file)) as source, archive.open(entry, "w") as packed:
                    shutil.copyfileobj(source, packed, 2**20)
    except OSError as error:
        raise NotStored(error) from error
    file.seek(0)
    return FileResponse(file, as_attachment=True, filename=held.filename, content_type="application/zip")


def _name(review: Review) -> str:
    return review.state or review.title


def _has_moved(file: Export) -> bool:
    review = file.review
    if file.run_id != review.latest_run_id or review.shared_tables_changed:
        return True
    # Comparing the wording takes several queries, which a review that nobody has written to is spared.
    return file.review_version != review.version and bool(exports.out_of_date(review, [file]))


def _folders(made: list[Export]) -> dict[int, str]:
    """By review. Where two have one state, their ids tell them apart."""
    names = {file.review_id: slugify(_name(file.review))[:50].upper() or "REVIEW" for file in made}
    used = list(names.values())
    return {pk: name if used.count(name) == 1 else f"{name}.{pk}" for pk, name in names.items()}


def _summary(held: Contents, folders: dict[int, str]) -> str:
    text = io.StringIO(f"\ufeff{_HEADINGS}\r\n")
    text.seek(0, io.SEEK_END)
    lines = csv.writer(text)
    for file in held.by_review.values():
        review, run = file.review, file.run
        about = (csv_text(_name(review)), csv_text(review.title), review.status, file.review_version)
        changes = (run.indicated_change, run.selected_change, run.filed_change)
        note = _MOVED if review.pk in held.moved else ""
        lines.writerow([*about, *changes, csv_text(folders[review.pk]), note])
    for omitted in held.omissions:
        title = omitted.review.title if omitted.review else ""
        lines.writerow([csv_text(omitted.state), csv_text(title), *[""] * 6, csv_text(f"Left out. {omitted.why}")])
    return text.getvalue()
