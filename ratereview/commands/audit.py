"""Check that no audit event has been altered, inserted or removed."""

import argparse
import sys

from ratereview.startup import django_ready, require_install


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("action", choices=["verify"])
    parser.add_argument("--seal", help="one that an earlier check printed, to prove that the trail is still that one")


def run(options: argparse.Namespace) -> int:
    with django_ready(migrate=False):  # migrating would put back a dropped trigger before it was reported
        from reviews import audit

        require_install()
        verdict = audit.verify(seal=options.seal)
    for fault in verdict.faults:
        print(f"error: {fault}", file=sys.stderr)
    if verdict.faults:
        return 1
    print(f"The audit trail is intact: {verdict.events:,} events.\nSeal: {verdict.seal}")
    return 0
