"""Filing an approved review, opening a filing, and recording what the regulator made of it."""

import datetime as dt
import tempfile
from dataclasses import dataclass

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.http import FileResponse
from django.utils.text import slugify

import exhibits
from exhibits.figures.formats import CHANGE
from exhibits.intake import write_review_zip
from reviews import audit, storage
from reviews.errors import NotReady, Refused
from reviews.models import Disposition, Filing, FilingJob, Review, Run, User
from reviews.services.base import jobs
from reviews.services.base.validation import refusing_bad_input, require_valid
from reviews.services.calculation import results, snapshots
from reviews.services.editing import approval_rules
from reviews.services.editing.edit import Change, changing
from reviews.services.filing import disclosure, document_data, exports, rate_history
from reviews.services.filing.sign_off import require_status

Outcome = Disposition.Outcome


@dataclass(frozen=True)
class File:
    label: str
    ending: str
    content_type: str


FILES = {
    **{key: File(each.label, f".{each.extension}", each.content_type) for key, each in exports.FORMATS.items()},
    "inputs": File("Input folder", "-inputs.zip", "application/zip"),
}


def request_filing(*, review_id: int, actor: User, seen_version: int, number: str = "", reason: str = "") -> FilingJob:
    """Queue the making of the files. `number` is for a review that was approved without a filing number."""
    with changing(review_id=review_id, actor=actor, seen_version=seen_version, recalculate=False) as change:
        review = change.review
        require_status(review, Review.Status.APPROVED, doing="filed")
        _require_shared_tables(review)
        approval = approval_rules.in_force(review)
        assert approval is not None
        if approval.jobs.filter(finished_at=None).exists():
            raise NotReady("This review is being filed already. Wait for that to finish.")
        approved, number = approval.details["filing_number"], number.strip()
        if approved and number not in ("", approved):
            raise Refused(f"The review was approved as filing {approved}. Use that number, or have another approved.")
        job = FilingJob(review=review, review_version=review.version, approval=approval, requested_by=actor)
        job.number, job.reason = approved or number, reason.strip()
        require_valid(job, "number", "reason")
        job.save()
        audit.record(actor=actor, review=review, action="filing.requested", subject=job.number, reason=job.reason)
    jobs.submit(job)
    return job


def _require_shared_tables(review: Review) -> None:
    if review.shared_tables_changed:
        raise NotReady(
            "The shared tables of this review's batch have changed. Recalculate it and have it approved again, "
            "or take it out of the batch to file it as it stands."
        )


def run_job(job: FilingJob, progress: jobs.Progress) -> None:
    """The worker's part. Every file is stored before one transaction makes the filing, so there is no half of one."""
    run, approval = job.approval.run, job.approval
    details = approval.details | {
        "filing_number": job.number,
        "approval": document_data.signature(approval.approver, approval.approved_at),
        "date": document_data.today(),
    }
    document, files = exports.Document(run, details), {"document": str(run.full_document or run.document)}
    storage.stream(files["document"]).close()  # the figures may come from memory, and the filing needs them on disk
    for place, (key, format) in enumerate(exports.FORMATS.items()):
        progress(place / len(FILES), f"Making the {format.label}")
        files[key] = storage.put(format.render(document), folder="filings")
    files["inputs"] = _store_inputs(run)
    filing = Filing(
        approval=approval,
        run=run,
        filed_by=job.requested_by,
        number=job.number,
        title=run.inputs["details"]["title"],
        effective_date=document_data.to_date(details["effective_date"] or document.result.heading.effective_date),
        overall_change=run.overall_change,
        engine_version=run.engine_version,
        details=details,
        **files,
    )
    try:
        with transaction.atomic():
            version = Review.objects.select_for_update(no_key=True).get(pk=job.review_id).version
            actor = User.objects.get(pk=job.requested_by_id)
            with changing(review_id=job.review_id, actor=actor, seen_version=version, recalculate=False) as change:
                _freeze(change, job, filing)
    except (Review.DoesNotExist, PermissionDenied) as error:
        raise Refused(f"{job.requested_by} may no longer change this review. Someone else has to file it.") from error


def _store_inputs(run: Run) -> str:
    with tempfile.SpooledTemporaryFile(2**24) as file, refusing_bad_input():
        inputs = snapshots.to_engine(run.inputs)
        write_review_zip(inputs, exhibits.review_type(inputs.type), file)
        return storage.put(file, folder="filings")


def _freeze(change: Change, job: FilingJob, filing: Filing) -> None:
    review = change.review
    if approval_rules.in_force(review) != job.approval or review.status != Review.Status.APPROVED:
        raise NotReady("The approval was withdrawn while the files were being made, so nothing was filed.")
    _require_shared_tables(review)
    if not jobs.finish(job):
        return
    filing.review, filing.review_version, filing.replaces = review, change.version, review.filings.first()
    filing.save()
    review.status = Review.Status.FILED
    after = {
        "id": filing.pk,
        "run": filing.run_id,
        "overall_change": filing.overall_change,
        "replaces": filing.replaces_id,
        "amends": filing.details["amends"],
        "sha256": filing.hashes,
    }
    change.record("filing.made", subject=filing.number, after=after, reason=job.reason)


def load(filing: Filing) -> exhibits.Result:
    """The figures as they were filed, from the filing's own document. Nothing is calculated."""
    return results.read(str(filing.document), key=str(filing.document))


def filename(filing: Filing, key: str) -> str:
    stem = slugify(f"{filing.title[:80]} {filing.number[:40]}") or "review"
    return f"{stem}-filed-v{filing.review_version}{FILES[key].ending}"


def download(filing: Filing, key: str, reader: User) -> FileResponse:
    """One of `FILES`, checked against its hash."""
    if key not in FILES:
        raise Filing.DoesNotExist
    disclosure.require_readable(filing.review, filing.details, reader, key)
    return storage.download(str(getattr(filing, key)), filename(filing, key), FILES[key].content_type)


def record_disposition(
    *,
    review_id: int,
    actor: User,
    seen_version: int,
    filing_id: int,
    outcome: str,
    approved_change: float | None = None,
    decided_on: dt.date | None = None,
    effective_date: dt.date | None = None,
    note: str = "",
) -> Review:
    """Note the regulator's decision. A later one supersedes it, and the filing itself is not touched."""
    with changing(review_id=review_id, actor=actor, seen_version=seen_version, recalculate=False) as change:
        filing = change.review.filings.get(pk=filing_id)
        old = filing.disposition
        new = Disposition(filing=filing, outcome=outcome, decided_on=decided_on, effective_date=effective_date)
        new.note = note.strip()
        require_valid(new, "outcome", "note")
        new.approved_change = _approved_change(filing, outcome, approved_change)
        if old is None or (_describe(old), old.note) != (_describe(new), new.note):
            new.save()
            sides = {"before": old and _describe(old), "after": _describe(new)}
            change.record("filing.disposition-recorded", subject=filing.number, reason=note, **sides)
    return change.review


def _approved_change(filing: Filing, outcome: str, given: float | None) -> float | None:
    rate_history.require_change(given, "approved change")
    if outcome == Outcome.MODIFIED:
        if given is None:
            raise Refused("The approved change is empty. Enter the overall change that the regulator allowed.")
        return given
    if outcome != Outcome.APPROVED:
        if given is not None:
            raise Refused(f"A filing that is {outcome} has no approved change. Leave it empty.")
        return None
    filed = filing.overall_change
    if None not in (given, filed) and CHANGE.text(given) != CHANGE.text(filed):
        raise Refused(
            f"The filed change is {CHANGE.text(filed)}, not {CHANGE.text(given)}. Leave the approved change empty, "
            f"or record the filing as {Outcome.MODIFIED.label.lower()}."
        )
    return given if filed is None else filed


def _describe(disposition: Disposition) -> dict[str, object]:
    names = ("outcome", "approved_change", "decided_on", "effective_date")
    facts = {name: document_data.plain(getattr(disposition, name)) for name in names}
    return {"filing": disposition.filing_id} | {name: value for name, value in facts.items() if value is not None}
