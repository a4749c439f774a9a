"""A batch's work, as one job for each state, so that workers share it and one state's failure stops no other."""

from dataclasses import asdict, replace

from django.core.exceptions import PermissionDenied
from django.db import transaction

from reviews import storage
from reviews.errors import Refused
from reviews.models import BatchStep, Review, User
from reviews.services.base import jobs, temp_files
from reviews.services.batches.edit import changing_batch
from reviews.services.editing.edit import changing
from reviews.services.inputs import imports, review_details, tables


def recalculate(*, batch_id: int, actor: User, seen_version: int, prefer_shared: bool = False, reason: str = "") -> int:
    """Queue the batch's reviews of which the actor is a member, and return how many.

    With `prefer_shared`, an own row that clashes with a shared one gives way to it instead of failing its state.
    """
    with changing_batch(batch_id=batch_id, actor=actor, seen_version=seen_version, managing=False) as change:
        batch = change.batch
        asked = {"batch": batch, "batch_version": change.version, "requested_by": actor, "background": True}
        reviews = [each for each in batch.reviews.visible_to(actor).order_by("state", "pk") if _is_due(each)]
        if reviews:
            change.record("batch.recalculated", after={"reviews": len(reviews)}, reason=reason)
        change.steps += BatchStep.objects.bulk_create(
            BatchStep(**asked, review=review, prefer_shared=prefer_shared, reason=reason.strip()) for review in reviews
        )
    return len(reviews)


def _is_due(review: Review) -> bool:
    """A new run ends an approval, so an approved review gets one only for new shared rows, and a filed one never."""
    return review.shared_tables_changed or not review.is_signed_off


def run_job(step: BatchStep, progress: jobs.Progress) -> None:
    """The worker's part. The review's calculation is a job of its own."""
    try:
        (_import if step.review_id is None else _recalculate)(step)
    except Refused as error:
        jobs.finish(step, error=error.message, findings=[asdict(finding) for finding in error.findings])
    except (Review.DoesNotExist, PermissionDenied):
        jobs.finish(step, error=f"{step.requested_by} may no longer change this review. Someone else has to ask.")


def _import(step: BatchStep) -> None:
    with storage.stream(str(step.source)) as file, temp_files.on_disk(file, "state.zip") as path:
        incoming = replace(imports.read(path), reason=step.reason)
    if incoming.review.type != step.batch.type:
        raise Refused(
            f"The folder is of type '{incoming.review.type}', and the batch of '{step.batch.type}'. Remove it."
        )
    with transaction.atomic():
        if not jobs.finish(step):
            return
        with review_details.creating(actor=step.requested_by, type=step.batch.type, texts=incoming.texts) as change:
            change.review.batch, change.background = step.batch, True
            change.record("batch.joined", subject=step.batch.title, after={"batch": step.batch_id})
            imports.adopt(change, incoming)
            tables.take_shared_tables(change)
            BatchStep.objects.filter(pk=step.pk).update(review=change.review)


def _recalculate(step: BatchStep) -> None:
    with transaction.atomic():
        review = Review.objects.select_for_update(no_key=True).get(pk=step.review_id or 0)
        if not jobs.finish(step) or review.batch_id != step.batch_id or not _is_due(review):
            return
        with changing(review_id=review.pk, actor=step.requested_by, seen_version=review.version) as change:
            change.background = True
            tables.take_shared_tables(change, prefer_shared=step.prefer_shared, reason=step.reason)
            change.record("review.recalculated", reason=step.reason)
