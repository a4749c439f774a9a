"""Restoring a backup into an empty install."""

import json
import zipfile
import zlib
from pathlib import Path
from typing import Any

from django.core.management import call_command
from django.core.management.color import no_style
from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor

from reviews import audit, storage
from reviews.audit import guards
from reviews.backup import rows
from reviews.backup.writing import Contents
from reviews.errors import Refused
from reviews.models import User

_FILES = "files/"


def restore(path: Path) -> Contents:
    """All of the rows arrive or none does. `faults` has whatever `audit.verify` then finds."""
    _require_empty()
    try:
        with zipfile.ZipFile(path) as archive:
            manifest = _manifest(archive)
            models = _migrate_to([(app, name) for app, name in manifest["migrations"]])
            contents = Contents(manifest["rows"], _restore_files(archive))
            _restore_rows(archive, models, contents.rows)
    except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, ValueError) as error:
        raise Refused(f"{path} is damaged, or is not a RateReview backup ({error}). Try another.") from error
    except OSError as error:
        raise Refused(f"Cannot read {path}: {error.strerror or error}.") from error
    call_command("migrate", verbosity=0, interactive=False, skip_checks=True)
    contents.faults = audit.verify().faults
    return contents


def _require_empty() -> None:
    if User._meta.db_table in connection.introspection.table_names() and User.objects.exists():
        raise Refused(
            "This install is in use, and a restore overwrites nothing. "
            "Set RATEREVIEW_HOME to a new folder, and DATABASE_URL (if you use it) to an empty database."
        )


def _manifest(archive: zipfile.ZipFile) -> dict[str, Any]:
    manifest: dict[str, Any] = json.loads(archive.read("manifest.json"))
    known = MigrationExecutor(connection).loader.graph.nodes
    if manifest["format"] > rows.FORMAT or any(tuple(each) not in known for each in manifest["migrations"]):
        raise Refused(
            f"The backup was made by a later release, {manifest['release']}. Upgrade to it, then restore. "
            "If it used single sign-on or one-time codes, install the extra [sso] too."
        )
    return manifest


def _migrate_to(migrations: list[rows.Migration]) -> dict[str, rows.Model]:
    """Give the empty tables the shape that they had, so that later migrations run over the restored rows."""
    graph = MigrationExecutor(connection).loader.graph
    order = [each for leaf in graph.leaf_nodes() for each in graph.forwards_plan(leaf) if each in migrations]
    last_of_each_app = dict(list(dict.fromkeys(order)))
    guards.remove(connection, inputs_only=True)  # the `migrate` that ends the restore puts them back
    # An install that has been started is at the newest migration, so this may run migrations backward.
    for app, name in last_of_each_app.items():
        MigrationExecutor(connection).migrate([(app, name)])
    return rows.models_at(MigrationExecutor(connection).loader, migrations)


def _restore_files(archive: zipfile.ZipFile) -> int:
    members = [member for member in archive.namelist() if member.startswith(_FILES) and not member.endswith("/")]
    for member in members:
        name = member.removeprefix(_FILES)
        with archive.open(member) as file:
            if ".." in name or name.startswith("/") or storage.put(file, folder=name.rsplit("/", 2)[0]) != name:
                raise ValueError(f"{member} does not match its hash")
    return len(members)


@transaction.atomic
def _restore_rows(archive: zipfile.ZipFile, models: dict[str, rows.Model], counts: dict[str, int]) -> None:
    for label, count in counts.items():
        # An install without users can still have rows: those that a migration adds, or a failed sign-in.
        rows.clear(models[label])
        with archive.open(f"rows/{label}.jsonl") as lines:
            rows.load(models[label], lines)
        if models[label]._base_manager.count() != count:
            raise ValueError(f"it should hold {count} rows of {label}")
    with connection.cursor() as cursor:
        for statement in connection.ops.sequence_reset_sql(no_style(), list(models.values())):
            cursor.execute(statement)
