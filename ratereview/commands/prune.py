"""Remove old figures, exports and sessions that no approval or filing needs. The server may keep running."""

import argparse

from ratereview.commands import CommandError
from ratereview.startup import django_ready, require_install


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--days", type=int, help="keep what is newer than this (default: RATEREVIEW_RETENTION_DAYS)")
    parser.add_argument("--dry-run", action="store_true", help="only count what would be removed")


def run(options: argparse.Namespace) -> int:
    with django_ready():
        from django.conf import settings

        from reviews.services.retention import pruning

        require_install()
        days = settings.RETENTION_DAYS if options.days is None else options.days
        if days is None or not 0 <= days <= 36_500:
            raise CommandError("Say how many days to keep, from 0 to 36,500, by --days or RATEREVIEW_RETENTION_DAYS.")
        pruned = pruning.prune(days=days, dry_run=options.dry_run)
    print(f"{'Would remove' if options.dry_run else 'Removed'} {pruned}.")
    return 0
