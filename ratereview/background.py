"""The threads that work beside the web server, and the worker's share of the same duties."""

import gc
import logging
import threading
import time
from pathlib import Path
from typing import Any

from celery import bootsteps
from django.db import connection

import exhibits
from reviews.queue import app
from reviews.services import jobs, results

logger = logging.getLogger(__name__)

_EMBEDDED_THREADS = 3  # so that an export or two does not hold up a calculation


def warm_up() -> None:
    """Import what the first calculation needs, and tune the garbage collector for results."""
    exhibits.review_types()
    results.engine_version()
    # A calculation makes 100,000 objects that all live on. By default they would be scanned over and over.
    gc.freeze()
    gc.set_threshold(200_000, 5, 5)


def start_embedded_worker() -> None:
    worker = app.WorkController(
        pool_cls="threads",
        concurrency=_EMBEDDED_THREADS,
        without_heartbeat=True,
        without_mingle=True,
        without_gossip=True,
    )
    threading.Thread(target=worker.start, name="worker", daemon=True).start()


def start_sweeper() -> None:
    def sweep_for_ever() -> None:
        while True:
            time.sleep(jobs.SWEEP_SECONDS)
            _sweep()

    threading.Thread(target=sweep_for_ever, name="sweeper", daemon=True).start()


class Sweeper(bootsteps.StartStopStep):  # type: ignore[misc]
    """Sweeps from a worker's own timer, because a thread would not be safe in a process that forks."""

    alive_file: Path | None = None
    timer: Any = None

    def start(self, consumer: Any) -> None:
        self.stop(consumer)
        self.timer = consumer.timer.call_repeatedly(3 * jobs.SWEEP_SECONDS, self.sweep)

    def stop(self, consumer: Any) -> None:
        if self.timer is not None:
            self.timer.cancel()

    def sweep(self) -> None:
        _sweep()
        connection.close()  # a forked child must not inherit it
        if self.alive_file:
            self.alive_file.touch()


def _sweep() -> None:
    try:
        jobs.sweep()
    except Exception as error:
        logger.warning("Could not look for unfinished jobs: %s", error)
        connection.close()
