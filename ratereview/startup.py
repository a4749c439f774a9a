"""What the commands that use the database do first."""

import logging
import os
import sqlite3
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager

from ratereview.commands import CommandError

_MIGRATION_LOCK = 0x5241_5445  # any number that no other program locks in this database


@contextmanager
def django_ready(
    *, migrate: bool = True, all_tables: bool = False, check: Callable[[], None] | None = None
) -> Iterator[None]:
    """Set Django up and bring the database up to date. Faults that a user can mend become `CommandError`.

    `check` runs before any migration, so that a wrong database is left as it was.
    """
    import django
    from django.core.exceptions import ImproperlyConfigured
    from django.db import DatabaseError

    from ratereview import sign_in_settings
    from reviews.errors import ServiceError

    # Not DJANGO_SETTINGS_MODULE, which a user's shell may hold for some other project.
    os.environ["DJANGO_SETTINGS_MODULE"] = os.environ.get("RATEREVIEW_SETTINGS") or "ratereview.settings"
    if all_tables:
        os.environ[sign_in_settings.ALL_TABLES] = "1"
    try:
        django.setup()
        logging.captureWarnings(True)
        if check is not None:
            with alone():
                check()
        if migrate:
            _migrate()
        yield
    except (ImproperlyConfigured, ServiceError) as error:
        raise CommandError(error) from error
    except DatabaseError as error:
        reason = " ".join(str(error).split())
        raise CommandError(f"The database cannot be used: {reason} Check DATABASE_URL and RATEREVIEW_HOME.") from error
    except BrokenPipeError:
        raise
    except OSError as error:
        raise CommandError(f"The stored files cannot be used: {error}. Check where they are set to be kept.") from error


def require_install() -> None:
    """For the commands that only read: an empty database most likely means a wrong setting."""
    from django.db import connection

    from reviews.models import AuditEvent

    if AuditEvent._meta.db_table not in connection.introspection.table_names():
        name = connection.settings_dict["NAME"]
        raise CommandError(f"The database {name} holds no RateReview. Check RATEREVIEW_HOME and DATABASE_URL.")


@contextmanager
def alone() -> Iterator[None]:
    """Make the processes of one install that start together take turns."""
    from django.conf import settings
    from django.db import connection

    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_lock(%s)", [_MIGRATION_LOCK])
            try:
                yield
            finally:
                cursor.execute("SELECT pg_advisory_unlock(%s)", [_MIGRATION_LOCK])
    else:
        # SQLite's own lock on an empty file works on every system, and dies with its process.
        with closing(sqlite3.connect(settings.HOME / "start.lock", timeout=600, isolation_level=None)) as lock:
            lock.execute("BEGIN EXCLUSIVE")
            yield


def _migrate() -> None:
    from django.core.management import call_command
    from django.db import connection
    from django.db.migrations.executor import MigrationExecutor

    from reviews.audit import guards

    with alone():
        executor = MigrationExecutor(connection)
        graph = executor.loader.graph
        if any(key[0] == "reviews" and key not in graph.nodes for key in executor.loader.applied_migrations):
            raise CommandError("The database was last used by a later release of RateReview. Upgrade to that one.")
        if executor.migration_plan(graph.leaf_nodes()):
            call_command("migrate", verbosity=0, interactive=False, skip_checks=True)
        guards.install(connection)
