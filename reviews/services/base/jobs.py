"""Sending, running and recovering jobs, so that each takes effect exactly once.

The job's row is the truth. A worker claims the row, renews its lease from a thread, and
finishes it with one conditional update; so a message may be lost or repeated harmlessly.
`sweep` sends again whatever the queue has lost or a dead worker has dropped.
"""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta
from typing import Any, TypeVar

from django.apps import apps
from django.conf import settings
from django.db import DatabaseError, connection, transaction
from django.db.models import F, Q, QuerySet
from django.db.models.functions import Now
from django.utils import timezone
from kombu.exceptions import ChannelError

from exhibits.inputs.calculation import Progress as Progress
from reviews.celery import app
from reviews.errors import NotStored, ServiceError
from reviews.models import Job

logger = logging.getLogger(__name__)

J = TypeVar("J", bound=Job)

MAX_ATTEMPTS = 3
SWEEP_SECONDS = 1.0
_PROGRESS_SECONDS = 0.25
_UNFINISHED = (Job.Status.QUEUED, Job.Status.RUNNING)
_KILLED = (
    f"The worker stopped while doing this, {MAX_ATTEMPTS} times over, most likely for lack of "
    "memory. Try again with less data, or ask an admin to look at the worker's log."
)
_CRASHED = (
    "This failed through a fault in RateReview ({}), and your inputs are safe. "
    "Try again, or ask an admin to look at the log."
)

background_lane: "threading.Lock | None" = None
"""Set by the embedded worker, whose queue has no priorities: background jobs then keep to one of its threads."""


def submit(job: Job) -> None:
    """Send a saved job to the workers, once the present transaction commits."""
    transaction.on_commit(lambda: send(job), robust=True)


def send(job: Job) -> bool:
    """Put the job on the queue. If the queue is down the job waits for a later sweep."""
    try:
        # Redis serves the lowest number first.
        app.tasks[job.task].apply_async([job.pk], priority=9 if job.background else 0)
    except Exception as error:  # each broker and each kind of outage raises its own
        logger.warning("The queue is down, so %s waits: %s", job, error)
        return False
    _row(job).update(sent_at=Now())
    return True


def execute(model: type[J], pk: int, work: Callable[[J, Progress], None]) -> None:
    """Do `work` if the job is still to be done. `work` ends by calling `finish`."""
    if background_lane is None or not model._default_manager.filter(pk=pk, background=True).exists():
        _attempt(model, pk, work)
    elif background_lane.acquire(blocking=False):  # else it stays queued, and is sent again in its turn
        try:
            _attempt(model, pk, work)
        finally:
            background_lane.release()
        _send_next_in_background()


def _send_next_in_background() -> None:
    for model in _job_models():
        if job := model._default_manager.filter(status=Job.Status.QUEUED, background=True).order_by("pk").first():
            send(job)
            return


def _attempt(model: type[J], pk: int, work: Callable[[J, Progress], None]) -> None:
    claimed = model._default_manager.filter(pk=pk, status=Job.Status.QUEUED).update(
        status=Job.Status.RUNNING, attempts=F("attempts") + 1, heartbeat_at=Now()
    )
    if not claimed:
        return
    job, started = model._default_manager.get(pk=pk), time.perf_counter()
    try:
        with _lease(job):
            work(job, _reporter(job))
    except ServiceError as error:
        finish(job, error=error.message)
    except OSError as error:  # a renderer's scratch file, say
        logger.exception("%s could not use the disk", job)
        finish(job, error=NotStored(error).message)
    except DatabaseError:
        logger.exception("The database failed during %s, which will be tried again", job)
        return
    except Exception as error:
        logger.exception("%s crashed", job)
        finish(job, error=_CRASHED.format(type(error).__name__))
    facts = {"job": job.task, "id": pk, "status": job.status, "attempt": job.attempts}
    milliseconds = round((time.perf_counter() - started) * 1000)
    logger.info("%s: %s", job, job.status, extra=facts | {"milliseconds": milliseconds})


def finish(job: Job, *, error: str = "", **fields: Any) -> bool:
    """End the job, as failed if there is an `error`. False if another attempt got there first.

    Whatever else the job changes belongs in the same transaction, and only if this is true.
    """
    fields |= {"status": Job.Status.FAILED if error else Job.Status.DONE, "error": error}
    fields |= {"progress": 1, "step": ""}
    if not _row(job).filter(status__in=_UNFINISHED).update(finished_at=Now(), **fields):
        return False
    for name, value in fields.items():
        setattr(job, name, value)
    return True


def wait(job: Job, *, seconds: float) -> bool:
    """Wait at most this long for the job to finish. Refresh it to see how it ended."""
    deadline, pause = time.monotonic() + seconds, 0.01
    while _row(job).filter(status__in=_UNFINISHED).exists():
        if time.monotonic() >= deadline:
            return False
        time.sleep(pause)
        pause = min(pause * 1.2, 0.2)
    return True


def sweep(*, workers_are_dead: bool = False) -> None:
    """Recover the jobs of dead workers, and send those that are not on the queue.

    The embedded server passes `workers_are_dead` as it starts, since its worker died with it.
    """
    lease = timedelta(seconds=0 if workers_are_dead else settings.JOB_LEASE_SECONDS)
    for model in _job_models():
        _reclaim(model._default_manager.all(), lease)
        _resend(model._default_manager.filter(status=Job.Status.QUEUED), lease)


def _job_models() -> list[type[Job]]:
    return [model for model in apps.get_models() if issubclass(model, Job)]


def _reclaim(jobs: QuerySet[J], lease: timedelta) -> None:
    dropped = jobs.filter(status=Job.Status.RUNNING, heartbeat_at__lte=Now() - lease)
    if not dropped.exists():  # reading takes no lock
        return
    failed = dropped.filter(attempts__gte=MAX_ATTEMPTS).update(
        status=Job.Status.FAILED, error=_KILLED, step="", finished_at=Now()
    )
    queued = dropped.update(status=Job.Status.QUEUED, sent_at=None, progress=0, step="")
    logger.warning("A worker stopped: %d jobs queued again, %d given up", queued, failed)


def _resend(queued: QuerySet[J], lease: timedelta) -> None:
    due = Q(sent_at=None)
    # While the queue holds messages, a job that has not started may be among them.
    overdue = Q(sent_at__lte=Now() - lease / 4)
    if queued.filter(overdue).exists() and _queue_is_empty():
        due |= overdue
    for job in queued.filter(due).order_by("pk"):
        if not send(job):
            return


def queue_length() -> int:
    """How many messages wait for a worker. Raises if the queue is down."""
    with app.connection_for_write() as broker:
        try:
            queue = broker.default_channel.queue_declare(app.conf.task_default_queue, passive=True)
        except ChannelError:  # Redis keeps no empty lists
            return 0
        return int(queue.message_count)


def longest_wait() -> int | None:
    """For how many seconds the oldest job that no worker has started has waited. None if there is none."""
    queued = [model._default_manager.filter(status=Job.Status.QUEUED) for model in _job_models()]
    times = [each.order_by("pk").values_list("created_at", flat=True).first() for each in queued]
    oldest = min(filter(None, times), default=None)
    return None if oldest is None else round((timezone.now() - oldest).total_seconds())


def _queue_is_empty() -> bool:
    try:
        return queue_length() == 0
    except Exception:
        return False


def _row(job: J) -> QuerySet[J]:
    return type(job)._default_manager.filter(pk=job.pk)


@contextmanager
def _lease(job: Job) -> Iterator[None]:
    stop = threading.Event()

    def beat() -> None:
        while not stop.wait(settings.JOB_LEASE_SECONDS / 5):
            try:
                _row(job).filter(status=Job.Status.RUNNING).update(heartbeat_at=Now())
            except DatabaseError as error:
                logger.warning("Could not renew the lease on %s: %s", job, error)
            finally:
                connection.close()

    threading.Thread(target=beat, name="heartbeat", daemon=True).start()
    try:
        yield
    finally:
        stop.set()


def _reporter(job: Job) -> Progress:
    reported = time.monotonic()

    def report(fraction: float, step: str) -> None:
        nonlocal reported
        if time.monotonic() - reported >= _PROGRESS_SECONDS:
            reported = time.monotonic()
            _row(job).filter(status=Job.Status.RUNNING).update(progress=fraction, step=step[:200])

    return report
