"""Serve the pages and the API. Without CELERY_BROKER_URL, also do the calculations."""

import argparse
import os
import shlex
import signal
import sys
from pathlib import Path
from typing import Any

from ratereview.commands import CommandError
from ratereview.startup import alone, django_ready

_EVERY_ADDRESS = ("0.0.0.0", "::")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--demo", action="store_true", help="load the example reviews, once, for every user to see")
    parser.add_argument("--host", default="127.0.0.1", help="the address to listen on (default: %(default)s)")
    parser.add_argument("--port", type=_port, default=8000, help="(default: %(default)s)")


def run(options: argparse.Namespace) -> int:
    with django_ready(check=_check_identity):
        from django.conf import settings
        from django.db import connection

        from ratereview import background, identity
        from reviews.services.base import jobs

        server = _listen(options.host, options.port)
        with alone():
            # Printed at once: the password cannot be shown again, and loading the examples may be interrupted.
            print(_how_to_sign_in(), flush=True)
            identity.mark_files()
            if settings.EMBEDDED_WORKER:
                jobs.sweep(workers_are_dead=True)
            if options.demo:
                _load_examples()
        install = identity.of_database()
        connection.close()
    background.warm_up()
    if settings.EMBEDDED_WORKER:
        background.start_embedded_worker()
    background.start_sweeper(install)
    background.start_collector()
    if settings.RETENTION_DAYS:
        background.start_pruner(settings.RETENTION_DAYS)
    print(f"RateReview is ready at {_address(server, options.host)} (Ctrl+C stops it).", flush=True)
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    server.run()  # returns on Ctrl+C or SIGTERM, once the requests under way are answered
    sys.stdout.flush()
    os._exit(0)  # without waiting for the worker's threads: their jobs are taken up at the next start


def _check_identity() -> None:
    from ratereview import identity

    identity.check_files()


def _port(text: str) -> int:
    if not text.isdecimal() or int(text) > 65535:
        raise argparse.ArgumentTypeError(f"{text!r} is not a port from 0 to 65535")
    return int(text)


def _listen(host: str, port: int) -> Any:
    from django.conf import settings

    from ratereview.http_server import create_server

    if host not in _EVERY_ADDRESS:
        settings.ALLOWED_HOSTS.append(_in_url(host))
    elif not settings.PUBLIC_URL and not os.environ.get("RATEREVIEW_ALLOWED_HOSTS"):
        settings.ALLOWED_HOSTS.append("*")  # asked to serve the network, and not told under what name
    try:
        return create_server(host, port)
    except (OSError, ValueError) as error:
        raise CommandError(f"Cannot listen on {host}, port {port}: {error} Try another --host or --port.") from error


def _in_url(host: str) -> str:
    return f"[{host}]" if ":" in host else host


def _address(server: Any, host: str) -> str:
    from django.conf import settings

    if settings.PUBLIC_URL:
        return str(settings.PUBLIC_URL.geturl())
    port = server.effective_listen[0][1] if hasattr(server, "effective_listen") else server.effective_port
    return f"http://{'localhost' if host in _EVERY_ADDRESS else _in_url(host)}:{port}/"


def _how_to_sign_in() -> str:
    from django.conf import settings

    from reviews.services.accounts import users

    if created := users.create_first_admin():
        admin, password = created
        return (
            f"Your data is kept in {settings.HOME}\n"
            f"Sign in with the following. The password is shown only this once.\n"
            f"  Username: {admin.username}\n"
            f"  Password: {password}"
        )
    name = users.admins()[0].username
    return (
        f"Your data is kept in {settings.HOME}\n"
        f"Sign in as {name}. If the password is lost, get a new one with:\n"
        f"  {_command_line()} password {name}"
    )


def _command_line() -> str:
    """How to reach this install from another terminal."""
    home = os.environ.get("RATEREVIEW_HOME")
    program = sys.argv[0] if "ratereview" in Path(sys.argv[0]).name else f"{sys.executable} -m ratereview"
    return f"RATEREVIEW_HOME={shlex.quote(home)} {program}" if home and os.name == "posix" else program


def _load_examples() -> None:
    from reviews.errors import Refused
    from reviews.services.accounts import users
    from reviews.services.inputs import imports

    for name in imports.examples_to_load():
        try:
            review = imports.import_example(actor=users.admins()[0], name=name, shared=True)
        except Refused as error:
            print(f"warning: The example {name} was not loaded. {error}", file=sys.stderr)
        else:
            print(f"Loaded the example: {review.title}", flush=True)
