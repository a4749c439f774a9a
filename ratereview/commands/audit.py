"""Check that no audit event has been altered, inserted or removed."""

import argparse

from ratereview.commands import exit_status
from ratereview.startup import django_ready, require_install


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("action", choices=["verify"])
    parser.add_argument("--seal", help="one that an earlier check printed, to prove that the trail is still that one")


def run(options: argparse.Namespace) -> int:
    with django_ready(migrate=False):  # migrating would put back a dropped trigger before it was reported
        from reviews import audit

        require_install()
        verdict = audit.verify(seal=options.seal)
    if not verdict.faults:
        print(f"The audit trail is intact: {verdict.events:,} events.\nSeal: {verdict.seal}")
    return exit_status(verdict.faults)
