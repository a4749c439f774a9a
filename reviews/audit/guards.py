"""Database triggers that keep the audit trail, filings and stored inputs append-only, whoever sends the SQL."""

from typing import Any

from django.db import DEFAULT_DB_ALIAS, connections, transaction
from django.db.backends.base.base import BaseDatabaseWrapper

_EVENTS, _HEAD, _FILINGS = "reviews_auditevent", "reviews_audithead", "reviews_filing"
_MESSAGE = "The audit trail, filings and stored inputs are append-only."
_INPUTS = (
    "reviews_assumption",
    "reviews_selection",
    "reviews_sharedtable",
    "reviews_tableversion",
    "reviews_worksheetversion",
)
_FILLED_IN_ONCE = ("computed", "ended_version")

# name: (operation, table, condition)
_GUARDS = {
    "audit_event_no_update": ("UPDATE", _EVENTS, ""),
    "audit_event_no_delete": ("DELETE", _EVENTS, ""),
    "audit_head_no_delete": ("DELETE", _HEAD, ""),
    "audit_head_no_rewind": ("UPDATE", _HEAD, "WHEN (NEW.length <= OLD.length)"),
    "filing_no_update": ("UPDATE", _FILINGS, ""),
    "filing_no_delete": ("DELETE", _FILINGS, ""),
}
# Each database has one more way to lose a row, which fires no DELETE trigger.
_OWN_GUARDS = {
    "sqlite": {
        "audit_event_no_replace": (
            "INSERT",
            _EVENTS,
            f"WHEN EXISTS (SELECT 1 FROM {_EVENTS} WHERE id = NEW.id)",
        ),
        "filing_no_replace": (
            "INSERT",
            _FILINGS,
            f"WHEN EXISTS (SELECT 1 FROM {_FILINGS} "
            "WHERE id = NEW.id OR approval_id = NEW.approval_id OR replaces_id = NEW.replaces_id)",
        ),
    },
    "postgresql": {
        "audit_event_no_truncate": ("TRUNCATE", _EVENTS, ""),
        "filing_no_truncate": ("TRUNCATE", _FILINGS, ""),
    },
}
_LIST_TRIGGERS = {
    "sqlite": "SELECT name FROM sqlite_master WHERE type = 'trigger'",
    "postgresql": "SELECT tgname FROM pg_trigger WHERE tgenabled IN ('O', 'A') AND pg_table_is_visible(tgrelid)",
}
_POSTGRESQL_FUNCTION = f"""
    CREATE OR REPLACE FUNCTION audit_refuse() RETURNS trigger LANGUAGE plpgsql AS $$
    BEGIN RAISE EXCEPTION '{_MESSAGE}' USING ERRCODE = 'integrity_constraint_violation'; END $$
"""


def _guards(connection: BaseDatabaseWrapper) -> dict[str, tuple[str, str, str]]:
    tables = connection.introspection.table_names()  # an earlier migration has fewer
    guards = {name: guard for name, guard in (_GUARDS | _OWN_GUARDS[connection.vendor]).items() if guard[1] in tables}
    for table in _INPUTS:
        if table in tables:
            guards |= _input_guards(connection, table)
    return guards


def _input_guards(connection: BaseDatabaseWrapper, table: str) -> dict[str, tuple[str, str, str]]:
    """A stored input is never edited or deleted. It can only be ended, once."""
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT * FROM {table} LIMIT 0")
        columns = [column[0] for column in cursor.description]
    fixed = ", ".join(connection.ops.quote_name(column) for column in columns if column not in _FILLED_IN_ONCE)
    guards = {
        f"{table}_no_update": (f"UPDATE OF {fixed}", table, ""),
        f"{table}_no_delete": ("DELETE", table, ""),
    }
    for column in _FILLED_IN_ONCE:
        if column in columns:
            guards[f"{table}_{column}_once"] = (f"UPDATE OF {column}", table, f"WHEN (OLD.{column} IS NOT NULL)")
    if connection.vendor == "postgresql":
        guards[f"{table}_no_truncate"] = ("TRUNCATE", table, "")
    else:
        guards[f"{table}_no_replace"] = ("INSERT", table, f"WHEN EXISTS (SELECT 1 FROM {table} WHERE id = NEW.id)")
    return guards


def missing(connection: BaseDatabaseWrapper) -> list[str]:
    """The names of the triggers that are absent or switched off."""
    with connection.cursor() as cursor:
        cursor.execute(_LIST_TRIGGERS[connection.vendor])
        present = {name for (name,) in cursor.fetchall()}
    return [name for name in _guards(connection) if name not in present]


def install(connection: BaseDatabaseWrapper) -> None:
    if not missing(connection):
        return
    with transaction.atomic(connection.alias), connection.cursor() as cursor:
        remove(connection)
        refuse = f"BEGIN SELECT RAISE(ABORT, '{_MESSAGE}'); END"
        if connection.vendor == "postgresql":
            cursor.execute(_POSTGRESQL_FUNCTION)
            refuse = "EXECUTE FUNCTION audit_refuse()"
        for name, (operation, table, condition) in _guards(connection).items():
            each = "STATEMENT" if operation == "TRUNCATE" else "ROW"
            cursor.execute(f"CREATE TRIGGER {name} BEFORE {operation} ON {table} FOR EACH {each} {condition} {refuse}")


def remove(connection: BaseDatabaseWrapper, *, inputs_only: bool = False) -> None:
    with connection.cursor() as cursor:
        for name, (_, table, _) in _guards(connection).items():
            if inputs_only and table not in _INPUTS:
                continue
            on_table = f" ON {table}" if connection.vendor == "postgresql" else ""
            cursor.execute(f"DROP TRIGGER IF EXISTS {name}{on_table}")


def lift_before_migrate(*, plan: Any = None, using: str = DEFAULT_DB_ALIAS, **_: Any) -> None:
    """The inputs' triggers list their tables' columns, which a migration may change or fill."""
    if plan:
        remove(connections[using], inputs_only=True)


def install_after_migrate(*, using: str = DEFAULT_DB_ALIAS, **_: Any) -> None:
    connection = connections[using]
    if _EVENTS in connection.introspection.table_names():
        install(connection)
