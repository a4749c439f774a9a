"""Removing the figures of old runs, old exports and expired sessions.

A pruned run keeps its row, with its totals, because the audit trail shows them. Inputs are never pruned.
"""

from collections.abc import Iterable
from dataclasses import asdict, dataclass
from datetime import timedelta

from django.contrib.sessions.models import Session
from django.core.files.storage import default_storage
from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone

from reviews import audit
from reviews.models import Approval, BatchExport, Export, Filing, Job, Review, Run
from reviews.services.calculation import documents

_FINISHED = (Job.Status.DONE, Job.Status.FAILED)


@dataclass(frozen=True)
class Pruned:
    runs: int
    exports: int
    sessions: int = 0

    def __str__(self) -> str:
        return f"runs: {self.runs:,}, exports: {self.exports:,}, sessions: {self.sessions:,}"


def prune(*, days: int, dry_run: bool = False) -> Pruned:
    """Remove what is older than this and is neither on view nor part of an approval or a filing."""
    cutoff = timezone.now() - timedelta(days=days)
    exports = Export.objects.filter(created_at__lt=cutoff, status__in=_FINISHED).exclude(run__in=approved_run_ids())
    still_exported = Export.objects.exclude(pk__in=exports).values("run")
    runs = Run.objects.filter(created_at__lt=cutoff, status__in=_FINISHED).exclude(inputs={})
    runs = runs.exclude(pk__in=needed_run_ids()).exclude(pk__in=still_exported)
    sessions = Session.objects.filter(expire_date__lt=timezone.now())
    pruned = Pruned(runs.count(), exports.count(), sessions.count())
    if dry_run:
        return pruned
    with transaction.atomic():
        files = forget(runs, exports)
        sessions.delete()
        if pruned.runs or pruned.exports:
            audit.record(actor=None, action="retention.pruned", after={"days": days, **asdict(pruned)})
    delete_unless_used(files)
    return pruned


def approved_run_ids() -> set[int]:
    """Those that were ever approved or filed, and the earlier reviews' runs that their PDFs compare with."""
    ids = set()
    for model in (Approval, Filing):
        for run_id, details in model.objects.values_list("run_id", "details"):
            ids |= {run_id, details.get("prior_run")}
    return ids - {None}


def needed_run_ids() -> set[int]:
    on_view = {run_id for pair in Review.objects.values_list("latest_run_id", "good_run_id") for run_id in pair}
    return approved_run_ids() | {run_id for run_id in on_view if run_id is not None}


def forget(runs: QuerySet[Run], exports: QuerySet[Export]) -> set[str]:
    """Empty the runs and delete the exports. Returns their files, to delete once the transaction has committed."""
    run_ids = list(runs.values_list("pk", flat=True))
    export_ids = list(exports.values_list("pk", flat=True))
    files: set[str] = set()
    for some in _in_batches(run_ids):
        chosen = Run.objects.filter(pk__in=some)
        files |= _with_their_bases(chosen.values_list("document", flat=True))
        chosen.update(inputs={}, findings=[], document="")
    for some in _in_batches(export_ids):
        made = Export.objects.filter(pk__in=some)
        files |= set(made.values_list("file", flat=True))
        BatchExport.objects.filter(
            pk__in=list(BatchExport.objects.filter(exports__in=some).values_list("pk", flat=True))
        ).delete()
        made.delete()
    return files - {""}


def _in_batches(ids: list[int]) -> Iterable[list[int]]:
    """A database takes only so many values in one statement."""
    for start in range(0, len(ids), 500):
        yield ids[start : start + 500]


def delete_unless_used(files: set[str]) -> None:
    """Files are named by their content, so one file may serve several rows, and one run's may rest on another's."""
    if not files:
        return
    figures = {
        name for pair in Run.objects.filter(~Q(document="")).values_list("document", "full_document") for name in pair
    }
    used = _with_their_bases(figures | set(Filing.objects.values_list("document", flat=True)))
    used |= set(Export.objects.values_list("file", flat=True))
    used |= {name for names in Filing.objects.values_list(*Filing.FILES) for name in names}
    for name in files - used:
        default_storage.delete(name)


def _with_their_bases(names: Iterable[str]) -> set[str]:
    found: set[str] = set()
    waiting = set(names) - {""}
    while waiting:
        name = waiting.pop()
        found.add(name)
        waiting |= set(documents.bases_of(name)) - found
    return found
