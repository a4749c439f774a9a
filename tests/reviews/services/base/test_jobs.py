import datetime as dt
import errno
import threading
from types import SimpleNamespace

import pytest
from django.utils import timezone

from reviews import tasks
from reviews.errors import DamagedFile, NotReady
from reviews.models import Run
from reviews.services.base import jobs
from reviews.services.calculation import results
from reviews.services.filing import exports
from reviews.services.inputs import assumptions, review_details
from tests.toy import TRUCKS


def load(edit, value):
    assumptions.set_assumptions(**edit(), values={"all": {"load": value}})
    return Run.objects.first()


def test_pending_review_never_passes_old_figures_off_as_current(review, edit, held_jobs):
    run = load(edit, 2)
    review.refresh_from_db()
    assert (review.calculation, review.out_of_date, run.waiting) == ("pending", True, True)
    with pytest.raises(NotReady):
        results.current_run(review)


def test_slow_old_run_does_not_replace_a_newer_one(review, edit, held_jobs):
    old, new = load(edit, 2), load(edit, 3)
    held_jobs.release(new, old)
    review.refresh_from_db()
    assert (review.good_run, results.shown(review)[TRUCKS]) == (new, pytest.approx(2.6))
    assert [event.overall_after for event in review.events.all()[:2]] == pytest.approx([2.15, 1.1])


def test_embedded_background_jobs_take_turns_and_hold_up_no_other(edit, held_jobs, monkeypatch):
    first, second, urgent = (load(edit, value) for value in (2, 3, 4))
    Run.objects.filter(pk__in=[first.pk, second.pk]).update(background=True)
    monkeypatch.setattr(jobs, "background_lane", lane := threading.Lock())
    with lane:
        held_jobs.release()
    assert list(Run.objects.filter(status="queued")) == [second, first]
    assert Run.objects.get(pk=urgent.pk).status == "done"
    tasks.calculate(first.pk)
    assert held_jobs == [second]


def test_repeated_message_does_nothing(review):
    before = Run.objects.values().get()
    tasks.calculate(review.latest_run_id)
    assert Run.objects.values().get() == before


def test_attempt_that_finishes_second_changes_nothing(review):
    assert not jobs.finish(review.latest_run, error="Too late")
    assert Run.objects.get().status == "done"


@pytest.mark.parametrize(
    ("silent_hours", "attempts", "status"), [(0, 1, "running"), (2, 1, "done"), (2, 2, "done"), (2, 3, "failed")]
)
def test_sweep_recovers_only_lapsed_leases_and_gives_up_in_the_end(edit, held_jobs, silent_hours, attempts, status):
    run = load(edit, 2)
    held_jobs.clear()
    heard = timezone.now() - dt.timedelta(hours=silent_hours)
    Run.objects.filter(pk=run.pk).update(status="running", attempts=attempts, heartbeat_at=heard)
    jobs.sweep()
    held_jobs.release()
    run.refresh_from_db()
    assert run.status == status


def test_crash_fails_the_run_and_recalculating_mends_it(review, edit, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr("exhibits.calculate", lambda *_, **__: 1 / 0)
        load(edit, 1.0417)
    review.refresh_from_db()
    assert "ZeroDivisionError), and your inputs are safe" in results.findings(review)[0].message
    review_details.recalculate(**edit())
    review.refresh_from_db()
    assert review.calculation == "ready"


def test_figures_of_another_engine_are_not_reused(review, edit, monkeypatch):
    monkeypatch.setattr(results, "engine_version", lambda: "9.0+later")
    review_details.recalculate(**edit())
    assert Run.objects.first().engine_version == "9.0+later"


def test_another_process_reads_the_same_figures_from_storage(review, monkeypatch):
    figures = results.shown(review).figures
    monkeypatch.setattr(results, "recent", results.Recent(most=1, most_of_a_review=1))
    monkeypatch.setattr("exhibits.calculate", lambda *_, **__: pytest.fail("calculated again"))
    assert results.shown(review).figures == figures


def test_one_busy_review_does_not_push_the_others_out_of_memory():
    recent, made = results.Recent(most=3, most_of_a_review=2), []
    for key in ["b1", "a1", "a2", "a3", "b1", "a2", "c1", "a3"]:
        recent.get(key, lambda key=key: made.append(key) or SimpleNamespace(heading=key[0]))
    assert made == ["b1", "a1", "a2", "a3", "c1", "a3"]


def test_export_is_made_once_for_a_version(review, edit, analyst):
    ask = {"review_id": review.pk, "actor": analyst, "format": "xlsx"}
    first = exports.request_export(**ask)
    assert exports.request_export(**ask) == first
    load(edit, 2)
    assert exports.request_export(**ask).filename == "toy-2024-v2.xlsx"


def test_export_that_fills_the_disk_leaves_no_file(review, analyst, settings, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setitem(exports.FORMATS, "pdf", exports.Format("", "pdf", "", lambda export: b"new content"))
    monkeypatch.setattr("os.fsync", full)
    files = {path for path in settings.MEDIA_ROOT.rglob("*") if path.is_file()}
    export = exports.request_export(review_id=review.pk, actor=analyst, format="pdf")
    export.refresh_from_db()
    assert (export.status, export.file.name) == ("failed", "")
    assert "No space left on device" in export.error
    assert {path for path in settings.MEDIA_ROOT.rglob("*") if path.is_file()} == files


def test_altered_file_is_not_served(review, analyst, settings, monkeypatch):
    monkeypatch.setitem(exports.FORMATS, "pdf", exports.Format("", "pdf", "", lambda export: b"+5.0%"))
    export = exports.request_export(review_id=review.pk, actor=analyst, format="pdf")
    export.refresh_from_db()
    (settings.MEDIA_ROOT / export.file.name).write_bytes(b"+9.0%")
    with pytest.raises(DamagedFile, match="has been altered"):
        exports.download(export, export.requested_by)
