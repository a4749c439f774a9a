"""A snapshot is all of a review's inputs as plain JSON. Each run keeps the one that it calculates.

    {"format": 1, "details": {type, title, state, filing, source}, "assumptions": {key: {name: value}},
     "selections": [{id, figure, kind, value, min, max, reason}], "tables": {name: {parquet, digest, rows, findings}},
     "findings": [warnings from an import], "worksheets": [as review.toml has them; left out if there are none]}

To try other selections (a preview, a scenario), pass a snapshot to `what_if.calculate`.
"""

import hashlib
import io
import json
from collections.abc import Iterable, Sequence
from dataclasses import asdict
from functools import lru_cache, partial
from typing import Any

import pandas as pd

import exhibits
from reviews import storage
from reviews.models import Review, Selection, TableVersion

Snapshot = dict[str, Any]

FORMAT = 1
DETAILS = ("type", "title", "state", "filing", "source")
_SMALL_TABLE_ROWS = 20_000
_OF_A_TABLE = ("name", "parquet", "digest", "rows", "findings")


def take(review: Review, *, findings: Iterable[exhibits.Finding] = ()) -> Snapshot:
    """The review's present inputs."""
    tables = review.tables.current().order_by("name").values(*_OF_A_TABLE)
    snapshot = {
        "format": FORMAT,
        "details": {name: getattr(review, name) for name in DETAILS},
        "assumptions": assumptions_of(review),
        "selections": [of_selection(selection) for selection in review.selections.current()],
        "tables": {table["name"]: table for table in tables},
        "findings": [asdict(finding) for finding in findings],
    }
    return with_worksheets(snapshot, worksheets_of(review))


def with_worksheets(snapshot: Snapshot, worksheets: Sequence[exhibits.Worksheet]) -> Snapshot:
    """With these in place of its own. A review without any keeps the hash that release 0.1.0 gave it."""
    changed = {name: part for name, part in snapshot.items() if name != "worksheets"}
    if worksheets:
        changed["worksheets"] = [worksheet.fields() for worksheet in worksheets]
    return changed


def with_table(snapshot: Snapshot, name: str, version: TableVersion | None) -> Snapshot:
    """With this version of a table in place of its own, or without the table."""
    tables = {each: table for each, table in snapshot["tables"].items() if each != name}
    if version is not None:
        tables[name] = {field: getattr(version, field) for field in _OF_A_TABLE} | {"parquet": str(version.parquet)}
    return snapshot | {"tables": dict(sorted(tables.items()))}


def worksheets_of(review: Review) -> list[exhibits.Worksheet]:
    return [row.worksheet for row in review.worksheets.current()]


def type_of(review: Review) -> exhibits.ReviewType:
    """Its type, with a table for the values of each of its worksheets."""
    return exhibits.review_type(review.type).with_worksheets(worksheets_of(review))


def assumptions_of(review: Review) -> dict[str, dict[str, Any]]:
    """By key and then name, in the order that they were first set, so that changing one moves no row of an exhibit."""
    values: dict[str, dict[str, Any]] = {}
    for key, name, value, ended in review.assumptions.values_list("key", "name", "value", "ended_version"):
        values.setdefault(key, {})[name] = value if ended is None else None
    in_force = {key: {n: v for n, v in named.items() if v is not None} for key, named in values.items()}
    return {key: named for key, named in in_force.items() if named}


def of_selection(selection: Selection) -> dict[str, Any]:
    return {"id": selection.pk, **selection.describe(), "reason": selection.reason}


def input_hash(snapshot: Snapshot) -> str:
    """Equal for snapshots that give the engine the same inputs."""
    essence = snapshot | {"selections": [_without_id(selection) for selection in snapshot["selections"]]}
    return hashlib.sha256(json.dumps(essence).encode()).hexdigest()


def to_engine(snapshot: Snapshot) -> exhibits.Review:
    """The engine's review. A table's file is read only if the calculation asks for its rows."""
    kind = exhibits.review_type(snapshot["details"]["type"])
    return exhibits.Review(
        **snapshot["details"],
        assumptions=kind.check_assumptions(snapshot["assumptions"]),
        selections=tuple(exhibits.Selection(**_without_id(selection)) for selection in snapshot["selections"]),
        tables={name: engine_table(**table) for name, table in snapshot["tables"].items()},
        findings=to_findings(snapshot["findings"]),
        worksheets=tuple(map(exhibits.Worksheet.from_fields, snapshot.get("worksheets", ()))),
    )


def engine_table(*, name: str, parquet: str, digest: str, rows: int, findings: list[dict[str, Any]]) -> exhibits.Table:
    read = _read_small_frame if rows <= _SMALL_TABLE_ROWS else _read_frame
    return exhibits.Table(name, partial(read, parquet), digest=digest, findings=to_findings(findings))


def to_findings(stored: Iterable[dict[str, Any]]) -> tuple[exhibits.Finding, ...]:
    return tuple(exhibits.Finding(**finding) for finding in stored)


def _without_id(selection: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in selection.items() if name != "id"}


def _read_frame(name: str) -> pd.DataFrame:
    return exhibits.Table.read_parquet(io.BytesIO(storage.read(name)))


@lru_cache(maxsize=512)
def _remembered_frame(name: str) -> pd.DataFrame:
    return _read_frame(name)


def _read_small_frame(name: str) -> pd.DataFrame:
    return _remembered_frame(name).copy(deep=False)  # copy-on-write keeps the remembered one intact
