"""What is approved and filed comes from a full calculation, and is kept in a file that opens by itself."""

import logging
import time

import exhibits
from reviews.errors import NotReady
from reviews.models import Run
from reviews.services.base.validation import in_brief, refusing_bad_input
from reviews.services.calculation import adhoc, documents, results, runs, snapshots

logger = logging.getLogger(__name__)


def confirm(run: Run) -> None:
    """Give a run its `full_document`, unless its own document is whole.

    A replayed run is calculated again for this. Should that give anything else, the full calculation takes the
    replay's place and this raises `NotReady`, so that nobody approves figures that they have not seen.
    """
    name = str(run.document)
    if run.full_document or documents.is_whole(name):
        return
    shown = results.load(run)
    if not documents.is_replay(name):
        _update(run, full_document=documents.store_whole(documents.read(name)))
        return
    started = time.perf_counter()
    with refusing_bad_input():
        full = adhoc.calculate(snapshots.to_engine(run.inputs))
    if not full.ok:
        raise NotReady(f"The review no longer calculates. {in_brief(full.findings)}", findings=full.findings)
    whole = documents.store_whole(full)
    if _are_alike(full, shown):
        _update(run, full_document=whole)
        return
    logger.error("The full calculation of %s differs from its replay", run)
    fields = runs.fields_of(full, document=whole, seconds=time.perf_counter() - started)
    _update(run, full_document=whole, **fields)
    raise NotReady("A full calculation has given other figures than those shown. Look at them again, then approve.")


def _are_alike(first: exhibits.Result, second: exhibits.Result) -> bool:
    return first.figures == second.figures and first.findings == second.findings


def _update(run: Run, **fields: object) -> None:
    Run.objects.filter(pk=run.pk).update(**fields)
    run.refresh_from_db()
