"""Do calculations and exports from the queue at CELERY_BROKER_URL. Run as many as you like."""

import argparse
import logging
import os
import sys
from pathlib import Path

from ratereview.commands import CommandError
from ratereview.startup import django_ready


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--concurrency", type=int, default=1, help="how many jobs it does at once (default: 1)")
    parser.add_argument(
        "--alive-file",
        type=Path,
        metavar="FILE",
        help="touch this every few seconds while connected, for health checks",
    )


def run(options: argparse.Namespace) -> int:
    if os.environ.get("CELERY_BROKER_URL", "").partition(":")[0] in ("", "memory"):
        raise CommandError(
            "CELERY_BROKER_URL is not set. Set it to your Redis, as in redis://localhost:6379/0, here and for "
            "`ratereview serve`. Without it the server does its own calculations, and no worker is needed."
        )
    if options.concurrency < 1:
        raise CommandError("--concurrency must be 1 or more.")
    with django_ready(check=_check_identity):
        from celery import signals
        from django.db import connection

        from ratereview import background
        from reviews.celery import app
        from reviews.services.calculation import results

        connection.close()
    results.recent.most = 2  # a worker seldom meets the same inputs twice
    background.warm_up()
    signals.setup_logging.connect(_keep_our_logging)
    signals.worker_ready.connect(_announce)
    background.Sweeper.alive_file = options.alive_file
    app.steps["consumer"].add(background.Sweeper)
    worker = app.Worker(
        hostname=f"ratereview-{os.getpid()}@%h",
        # A child process that dies takes only its job with it. Forking is not safe on Windows or macOS.
        pool_cls="prefork" if sys.platform == "linux" else "threads",
        concurrency=options.concurrency,
        quiet=True,
        redirect_stdouts=False,
        without_heartbeat=True,
        without_mingle=True,
        without_gossip=True,
    )
    worker.start()
    if background.Sweeper.fault:
        raise CommandError(background.Sweeper.fault)
    return int(worker.exitcode or 0)


def _check_identity() -> None:
    from ratereview import identity

    identity.check_worker()


def _keep_our_logging(**_: object) -> None:
    """Celery leaves logging alone if anything listens to this signal."""


def _announce(**_: object) -> None:
    logging.getLogger(__name__).info("The worker is ready.")
