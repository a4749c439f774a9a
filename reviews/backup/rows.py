"""Any model's rows to lines of JSON and back, exactly."""

import base64
import datetime as dt
import json
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

from django.core.serializers.json import DjangoJSONEncoder
from django.db import connection, models
from django.db.migrations.loader import MigrationLoader

FORMAT = 1
Model = type[models.Model]
Migration = tuple[str, str]

# Sessions end with a restore, and `migrate` makes the other two afresh. RateReview has no use for groups.
_LEFT_OUT = {"sessions", "contenttypes", "auth"}
_BATCH = 2000


def models_at(loader: MigrationLoader, migrations: Iterable[Migration]) -> dict[str, Model]:
    """The models to keep, as they stood after these migrations, by label."""
    state = loader.graph.make_state(nodes=sorted(migrations), real_apps=loader.unmigrated_apps)
    return {
        model._meta.label_lower: model for model in state.apps.get_models(include_auto_created=True) if _kept(model)
    }


def _kept(model: Model) -> bool:
    targets = [field.related_model for field in model._meta.fields if isinstance(field.related_model, type)]
    own_table = model._meta.managed and not model._meta.proxy
    return bool(own_table) and not any(each._meta.app_label in _LEFT_OUT for each in (model, *targets))


def _fields(model: Model) -> "dict[str, models.Field[Any, Any]]":
    return {field.attname: field for field in model._meta.local_fields if field.concrete and not field.generated}


class _Encoder(DjangoJSONEncoder):
    def default(self, o: Any) -> Any:
        if isinstance(o, dt.datetime | dt.time):
            return o.isoformat()  # Django's own drops the microseconds, which the audit hashes cover
        if isinstance(o, bytes | memoryview):
            return base64.b64encode(o).decode()
        return super().default(o)


def dump(model: Model) -> Iterator[bytes]:
    names, encode = list(_fields(model)), _Encoder().encode
    yield f"{encode(names)}\n".encode()
    for row in model._base_manager.order_by("pk").values_list(*names).iterator(_BATCH):
        yield f"{encode(row)}\n".encode()


def clear(model: Model) -> None:
    with connection.cursor() as cursor:
        cursor.execute(f"DELETE FROM {connection.ops.quote_name(model._meta.db_table)}")


def load(model: Model, lines: Iterator[bytes]) -> None:
    """Plain SQL, because saving through the model would overwrite `auto_now` times."""
    by_name, quote = _fields(model), connection.ops.quote_name
    fields = [by_name[name] for name in json.loads(next(lines))]
    columns, slots = ", ".join(quote(str(field.column)) for field in fields), ", ".join(["%s"] * len(fields))
    statement = f"INSERT INTO {quote(model._meta.db_table)} ({columns}) VALUES ({slots})"
    with connection.cursor() as cursor:
        database = cursor.db

        def prepared(line: bytes) -> list[Any]:
            pairs = zip(fields, json.loads(line), strict=True)
            return [field.get_db_prep_save(field.to_python(value), database) for field, value in pairs]

        while batch := [prepared(line) for line in islice(lines, _BATCH)]:
            cursor.executemany(statement, batch)


def file_names(model: Model) -> set[str]:
    """The stored files that the model's rows name."""
    columns = [name for name, field in _fields(model).items() if isinstance(field, models.FileField)]
    return {name for column in columns for name in model._base_manager.values_list(column, flat=True) if name}
