"""The threads that work beside the web server, and the worker's share of the same duties."""

import gc
import importlib
import logging
import threading
import time
from pathlib import Path
from typing import Any

from celery import bootsteps
from celery.exceptions import WorkerShutdown
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.db import DatabaseError, connection

import exhibits
from ratereview import identity
from reviews.celery import app
from reviews.services.base import jobs
from reviews.services.calculation import results
from reviews.services.retention import pruning

logger = logging.getLogger(__name__)

_EMBEDDED_THREADS = 3  # so that an export or two does not hold up a calculation


def warm_up() -> None:
    """Import what the first request or job needs, and put all that is loaded out of the garbage collector's way."""
    importlib.import_module(settings.ROOT_URLCONF)
    exhibits.review_types()
    results.engine_version()
    gc.freeze()


def start_collector() -> None:
    """Collect garbage when the server is idle, rather than in the middle of someone's click.

    A full calculation is some 200,000 objects in cycles, and each collection scans them all. A server that is never
    idle collects after every two or so. Python's own collections would mostly pass over results that have grown old.
    """

    def collect() -> None:
        while True:
            before = time.process_time()
            time.sleep(1)
            is_idle = time.process_time() - before < 0.05
            if gc.get_count()[0] > (100_000 if is_idle else 400_000):
                started = time.perf_counter()
                gc.collect()
                time.sleep(5 * (time.perf_counter() - started))  # however much is in memory, most time goes to work

    gc.set_threshold(4_000_000, 1, 1)
    threading.Thread(target=collect, name="collector", daemon=True).start()


def start_embedded_worker() -> None:
    jobs.background_lane = threading.Lock()
    worker = app.WorkController(
        pool_cls="threads",
        concurrency=_EMBEDDED_THREADS,
        without_heartbeat=True,
        without_mingle=True,
        without_gossip=True,
    )
    threading.Thread(target=worker.start, name="worker", daemon=True).start()


def start_sweeper(install: str) -> None:
    """`install` is the identity that workers are to agree with."""
    identity.announce_server(install)

    def sweep_for_ever() -> None:
        while True:
            time.sleep(jobs.SWEEP_SECONDS)
            _sweep()
            identity.announce_server(install)

    threading.Thread(target=sweep_for_ever, name="sweeper", daemon=True).start()


def start_pruner(days: int) -> None:
    def prune_daily() -> None:
        while True:
            try:
                logger.info("Removed %s", pruning.prune(days=days))
            except Exception:
                logger.exception("Could not remove old runs and exports")
            connection.close()
            time.sleep(24 * 3600)

    threading.Thread(target=prune_daily, name="pruner", daemon=True).start()


class Sweeper(bootsteps.StartStopStep):  # type: ignore[misc]
    """Sweeps from a worker's own timer, because a thread would not be safe in a process that forks."""

    alive_file: Path | None = None
    timer: Any = None
    fault = ""
    """Why the worker stopped itself, if it did."""

    def start(self, consumer: Any) -> None:
        self.stop(consumer)
        identity.announce_worker()
        self.timer = consumer.timer.call_repeatedly(3 * jobs.SWEEP_SECONDS, self.sweep)

    def stop(self, consumer: Any) -> None:
        if self.timer is not None:
            self.timer.cancel()

    def sweep(self) -> None:
        try:
            identity.check_worker()  # the server may have started only after this worker
        except ImproperlyConfigured as error:
            Sweeper.fault = str(error)
            raise WorkerShutdown(1) from error
        except (DatabaseError, OSError) as error:
            logger.warning("Could not check the install: %s", error)
        else:
            identity.announce_worker()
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
