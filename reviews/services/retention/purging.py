"""Purging a mistaken upload, with the figures and exports made from it. Its hash and an event stay."""

from contextlib import suppress

from django.core.files.storage import default_storage
from django.db import transaction
from django.db.models import Q

from reviews import audit, storage
from reviews.errors import Refused
from reviews.models import AuditEvent, Export, Review, Run, SharedTable, TableVersion, Upload, User
from reviews.models.inputs import StoredTable
from reviews.services.base.validation import require_admin, require_storable
from reviews.services.editing.edit import MAX_REASON_LENGTH
from reviews.services.inputs import staging
from reviews.services.retention import pruning


def purge_upload(*, actor: User | None, version: TableVersion, reason: str) -> None:
    """Equal content is stored once, so it goes from every review that has had it."""
    require_admin(actor)
    require_storable(reason, label="reason", max_length=MAX_REASON_LENGTH)
    if not reason.strip():
        raise Refused("A purge needs a reason. Say why, for the audit trail.")
    holders = _holders(version)
    _require_unused(holders)
    runs = _runs_made_from(holders)
    contents = {str(name) for each in holders for name in (each.upload, each.parquet)}
    with transaction.atomic():
        files = pruning.forget(Run.objects.filter(pk__in=runs), Export.objects.filter(run__in=runs))
        for holder in holders:
            facts = {"id": holder.pk, "files": [str(holder.upload), str(holder.parquet)]}
            audit.record(
                actor=actor,
                action=audit.PURGED,
                review=holder.review,
                subject=holder.name,
                before=holder.describe() | facts,
                reason=reason.strip(),
            )
    for name in contents:
        default_storage.delete(name)
    pruning.delete_unless_used(files)
    for folder in set(
        Upload.objects.filter(review__in=[each.review for each in holders]).values_list("folder", flat=True)
    ):
        staging.clear(folder)
    _clear_reductions()


def is_purged(version: StoredTable) -> bool:
    name = str(version.upload)
    return not storage.exists(name) and name in audit.purged_files()


def purged_ids(review: Review) -> set[int]:
    events = AuditEvent.objects.filter(review=review, action=audit.PURGED)
    return {facts["id"] for facts in events.values_list("before", flat=True)}


def _holders(version: TableVersion) -> list[TableVersion]:
    """The rows with this content, and the tables of a batch's reviews that it was joined into."""
    same = Q(parquet=version.parquet) | Q(own__parquet=version.parquet) | Q(shared__parquet=version.parquet)
    return list(TableVersion.objects.filter(same).select_related("review"))


def _require_unused(holders: list[TableVersion]) -> None:
    for holder in holders:
        if holder.is_current:
            raise Refused(f"This upload is in use in review {holder.review_id}. Replace or remove it there first.")
    shared = SharedTable.objects.current().filter(parquet__in=[each.parquet for each in holders]).first()
    if shared is not None:
        raise Refused(f"This upload is shared in batch {shared.batch_id}. Replace or remove it there first.")


def _runs_made_from(holders: list[TableVersion]) -> list[int]:
    approved, needed = pruning.approved_run_ids(), pruning.needed_run_ids()
    found = []
    for holder in holders:
        while_in_force = {"review_version__gte": holder.added_version, "review_version__lt": holder.ended_version}
        for run_id in holder.review.runs.filter(**while_in_force).values_list("pk", flat=True):
            if run_id in approved:
                raise Refused(f"Review {holder.review_id} was approved or filed with this upload, so it has to stay.")
            if run_id in needed:
                raise Refused(
                    f"Review {holder.review_id} still shows figures from this upload. "
                    "Correct its data so that it calculates, then purge the upload."
                )
            found.append(run_id)
    return found


def _clear_reductions() -> None:
    """Their names do not say which table they came from, and all can be calculated again."""
    with suppress(FileNotFoundError):
        for folder in default_storage.listdir(storage.CACHE)[0]:
            for name in default_storage.listdir(f"{storage.CACHE}/{folder}")[1]:
                default_storage.delete(f"{storage.CACHE}/{folder}/{name}")
