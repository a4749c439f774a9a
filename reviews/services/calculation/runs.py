"""Starting runs, and calculating them on a worker."""

import time
from dataclasses import asdict
from typing import Any

from django.db import transaction
from django.db.models import Q

import exhibits
from reviews.models import Review, Run
from reviews.services.base import jobs
from reviews.services.base.validation import in_brief
from reviews.services.calculation import documents, results, snapshots, what_if

_TOTALS = ("indicated_change", "selected_change", "filed_change")
_RESULT_FIELDS = ("engine_version", "document", "findings", "seconds", *_TOTALS)
ResultFields = dict[str, Any]


def store_result(result: exhibits.Result, *, review: Review, seconds: float) -> ResultFields:
    """Store the figures, if there are any, and return a run's fields for them."""
    document = ""
    if result.ok:
        earlier = Run.objects.filter(pk=review.good_run_id or 0).values_list("document", flat=True).first()
        document = documents.store(result, near=earlier or "")
    return fields_of(result, document=document, seconds=seconds)


def fields_of(result: exhibits.Result, *, document: str, seconds: float) -> ResultFields:
    fields: ResultFields = {
        "seconds": seconds,
        "engine_version": results.engine_version(),
        "findings": [asdict(finding) for finding in result.findings],
        "document": document,
    }
    for name in _TOTALS:
        figure = result.total(name)
        fields[name] = None if figure is None else figure.value
    return fields


def create(
    *,
    review: Review,
    snapshot: snapshots.Snapshot,
    known: dict[str, ResultFields] | None = None,
    background: bool = False,
) -> Run:
    """A queued run, for `jobs.submit`. A result that is `known` under its input hash spares the worker the work."""
    input_hash = snapshots.input_hash(snapshot)
    return Run.objects.create(
        review=review,
        review_version=review.version,
        inputs=snapshot,
        input_hash=input_hash,
        background=background,
        **(known or {}).get(input_hash, {}),
    )


def wait(review: Review, *, seconds: float) -> Review:
    """Give a pending calculation at most this long to finish, and return the review as it then stands."""
    if review.calculation == "ready":
        return review
    if review.latest_run is not None:
        jobs.wait(review.latest_run, seconds=seconds)
    return Review.objects.with_runs().get(pk=review.pk)


def run_job(run: Run, progress: jobs.Progress) -> None:
    """The worker's part."""
    fields = _stored_result(run) or _calculate_and_store(run, progress)
    if not fields["document"]:
        jobs.finish(run, error=in_brief(snapshots.to_findings(fields["findings"])), **fields)
        return
    run.engine_version, run.document = fields["engine_version"], fields["document"]
    computed = _first_computed_values(run)
    with transaction.atomic():
        # The review's lock comes first here as in every write, so the two cannot deadlock.
        review = Review.objects.select_for_update(no_key=True).get(pk=run.review_id)
        if not jobs.finish(run, **fields):
            return
        older = Q(good_run=None) | Q(good_run_id__lt=run.pk)
        Review.objects.filter(older, pk=review.pk).update(good_run=run)
        for pk, values in computed.items():
            review.selections.filter(pk=pk, computed=None).update(computed=values)


def _calculate_and_store(run: Run, progress: jobs.Progress) -> ResultFields:
    started = time.perf_counter()
    earlier = run.review.good_run
    if earlier is not None and _differ_only_in_selections(earlier, run):
        result = what_if.calculate(earlier.inputs, run.inputs["selections"]).result
    else:
        result = results.calculate(run.inputs, progress=progress)
    return store_result(result, review=run.review, seconds=time.perf_counter() - started)


def _differ_only_in_selections(earlier: Run, run: Run) -> bool:
    same_selections = earlier.inputs | {"selections": run.inputs["selections"]}
    return (
        earlier.engine_version == results.engine_version() and snapshots.input_hash(same_selections) == run.input_hash
    )


def _stored_result(run: Run) -> ResultFields | None:
    """From the calculation that checked a selection, or from any run of the same inputs, as after a withdrawal."""
    twin = results.stored_twin(run.input_hash)
    if twin is None:
        return None
    return {name: getattr(twin, name) for name in _RESULT_FIELDS} | {"document": str(twin.document)}


def _first_computed_values(run: Run) -> dict[int, dict[str, float | None]]:
    ids = [selection["id"] for selection in run.inputs["selections"]]
    unseen = run.review.selections.filter(computed=None).values_list("pk", "figure")
    return {pk: results.computed_at(results.load(run), figure) for pk, figure in unseen if pk in ids}
