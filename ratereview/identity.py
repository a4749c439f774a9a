"""Whether the database, the stored files and the queue that a process was given all belong to one install.

An install is known by the hash of its first audit event, which a backup keeps. The server writes that beside the
stored files, and repeats it in Redis for as long as it runs.
"""

from typing import Any

from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.db import connection

from reviews import storage
from reviews.celery import app
from reviews.models import AuditEvent, TableVersion

MARKER = "install-id"
_SERVER_KEY, _WORKER_KEY = "ratereview:server", "ratereview:worker"
_SECONDS_REMEMBERED = 12
_ADVICE = "Give every process the same DATABASE_URL, CELERY_BROKER_URL, and RATEREVIEW_HOME or RATEREVIEW_STORAGE_URL."


def of_database() -> str:
    """Empty until the install has its first user."""
    if AuditEvent._meta.db_table not in connection.introspection.table_names():
        return ""
    return AuditEvent.objects.order_by("pk").values_list("hash", flat=True).first() or ""


def _of_files() -> str:
    if not default_storage.exists(MARKER):
        return ""
    with default_storage.open(MARKER) as file:
        return str(file.read().decode("ascii", "replace").strip())


def _place_of_files() -> str:
    bucket = getattr(default_storage, "bucket_name", None)
    return f"the bucket {bucket}" if bucket else str(settings.HOME)


def check_files() -> None:
    files, database = _of_files(), of_database()
    if files and files != database:
        raise ImproperlyConfigured(
            f"The stored files belong to another install than the database {connection.settings_dict['NAME']}. "
            f"{_ADVICE} To start afresh, choose a new RATEREVIEW_HOME."
        )
    if database and not files and _lacks_the_tables():
        raise ImproperlyConfigured(
            f"The files that the database names are not in {_place_of_files()}. {_ADVICE} "
            "If they are lost, restore a backup."
        )


def _lacks_the_tables() -> bool:
    """An install of release 0.1.0, or one just restored, has no marker yet. Its files show whether they are its own."""
    names = TableVersion.objects.order_by("-pk").values_list("parquet", flat=True)[:20]
    return bool(names) and not any(storage.exists(name) for name in names)


def check_worker() -> None:
    """A worker must also agree with the server that fills its queue, if that is running."""
    server = _recall(_SERVER_KEY)  # first, since the server says this only once the other two are there
    check_files()
    if server and server != of_database():
        raise ImproperlyConfigured(f"The server on this queue has another database than this worker. {_ADVICE}")
    if server and server != _of_files():
        raise ImproperlyConfigured(
            f"The server on this queue keeps its files elsewhere than {_place_of_files()}. {_ADVICE}"
        )


def mark_files() -> None:
    if not _of_files():
        default_storage.save(MARKER, ContentFile(of_database().encode()))


def announce_server(identity: str) -> None:
    _remember(_SERVER_KEY, identity)


def announce_worker() -> None:
    _remember(_WORKER_KEY, "alive")


def has_worker() -> bool:
    """Only Redis can tell. The embedded worker lives as long as the server does."""
    return not _uses_redis() or bool(_recall(_WORKER_KEY))


def _uses_redis() -> bool:
    return not settings.CELERY_BROKER_URL.startswith(("memory", "amqp", "pyamqp"))


def _remember(key: str, value: str) -> None:
    _ask_redis("set", key, value, ex=_SECONDS_REMEMBERED)


def _recall(key: str) -> str:
    value = _ask_redis("get", key)
    return str(value.decode()) if value else ""


def _ask_redis(command: str, *arguments: str, **options: int) -> Any:
    """None while there is no Redis: the queue's own health check reports that."""
    if not _uses_redis():
        return None
    try:
        with app.connection_for_write() as broker:
            return getattr(broker.default_channel.client, command)(*arguments, **options)
    except Exception:  # each kind of outage raises its own
        return None
