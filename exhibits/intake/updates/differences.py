"""Totals to tie a table out with, and what differs between two versions of it. All as plain data."""

from typing import Any

import pandas as pd

from exhibits.inputs.schema import Kind, TableSpec
from exhibits.inputs.table import with_declared_columns
from exhibits.intake.columns.plausibility import JUMP
from exhibits.intake.columns.scale import is_fraction
from exhibits.intake.columns.validation import cell_text, without_implied_codes

LISTED = 30


def totals(spec: TableSpec, frame: pd.DataFrame, before: pd.DataFrame | None) -> list[dict[str, Any]]:
    """The sum of each amount, beside that of the version in use. A triangle is tied out by its latest diagonal."""
    rows = []
    earlier = {} if before is None else _by_measure(spec, before)
    for measure, part in _by_measure(spec, frame).items():
        for name in _amounts(spec, part):
            total, old = float(_summed(spec, part)[name].sum()), None
            if measure in earlier and name in earlier[measure]:
                old = float(_summed(spec, earlier[measure])[name].sum())
            jump = bool(old and total and max(abs(total / old), abs(old / total)) >= JUMP)
            label = f"{measure or name}, latest diagonal" if spec.wide else name
            rows.append({"column": name, "label": label, "total": total, "before": old, "jump": jump})
    return rows


def _by_measure(spec: TableSpec, frame: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Dollars and counts have no common total, so triangles of each measure are summed apart. The usual one is ""."""
    column = next((field.name for field in spec.fields if field.if_empty and field.name in frame), None)
    if column is None or not spec.wide or frame.empty:
        return {"": frame}
    measures = without_implied_codes(frame, spec)[column].astype(object).fillna("")
    return {str(measure): part for measure, part in frame.groupby(measures.to_numpy(), sort=False)}


def subtotals(spec: TableSpec, frame: pd.DataFrame) -> dict[str, Any] | None:
    """The same sums for each segment, or whatever the table's first code is, if there are only a few."""
    by = [field.name for field in spec.fields if field.kind == Kind.CODE and field.name in ("segment", *spec.key)]
    frame = without_implied_codes(frame, spec)
    by = [name for name in by if name in frame and frame[name].notna().any()] if spec.wide else by[:1]
    names = _amounts(spec, frame)
    if not by or not names or tuple(by) == spec.key or len(frame[by[0]].cat.categories) > 2 * LISTED:
        return None
    sums = _summed(spec, frame).groupby(by, observed=True, dropna=False)[names].sum().reset_index()
    rows = [
        {"key": ", ".join(filter(None, map(cell_text, row[: len(by)]))), "totals": list(row[len(by) :])}
        for row in sums.to_numpy(object).tolist()
    ]
    return {"by": ", ".join(by), "columns": names, "rows": rows} if len(rows) > 1 else None


def _amounts(spec: TableSpec, frame: pd.DataFrame) -> list[str]:
    fields = [each for each in spec.fields if each.is_numeric and each.name not in spec.key and not is_fraction(each)]
    return [each.name for each in fields if not each.name.endswith("year") and frame[each.name].notna().any()]


def _summed(spec: TableSpec, frame: pd.DataFrame) -> pd.DataFrame:
    if not spec.wide:
        return frame
    across, filled = spec.wide
    rows = frame[frame[filled].notna()].sort_values(across, kind="stable")
    return rows.drop_duplicates([name for name in spec.key if name != across and name in rows], keep="last")


def differences(spec: TableSpec, frame: pd.DataFrame, before: pd.DataFrame) -> dict[str, Any]:
    """Rows added, removed and changed, with the first few. Records are compared by their count and totals alone."""
    found: dict[str, Any] = {"rows_before": len(before), "by_row": not spec.records}
    if spec.records:
        return found
    new, old = _by_key(spec, frame), _by_key(spec, with_declared_columns(spec, before))
    changes = [
        {"key": key, "column": name, "before": old[key].get(name, ""), "after": cells.get(name, "")}
        for key, cells in new.items()
        if key in old
        for name in {**old[key], **cells}
        if old[key].get(name, "") != cells.get(name, "")
    ]
    added, removed = [key for key in new if key not in old], [key for key in old if key not in new]
    lists: dict[str, list[Any]] = {"added": added, "removed": removed, "changed": changes}
    found["same"] = not any(lists.values())
    return found | {name: {"count": len(each), "first": each[:LISTED]} for name, each in lists.items()}


def as_rows(frame: pd.DataFrame) -> list[list[str]]:
    columns = [list(map(cell_text, column.tolist())) for _, column in frame.items()]
    return [list(row) for row in zip(*columns, strict=True)]


def _by_key(spec: TableSpec, frame: pd.DataFrame) -> dict[str, dict[str, str]]:
    key = [name for name in frame.columns if name in spec.key or (spec.key and spec.field(name) is None)]
    implied = {field.name for field in spec.fields if field.if_empty}
    by_key = {}
    for number, cells in enumerate(as_rows(without_implied_codes(frame, spec)), 1):
        row = dict(zip(frame.columns, cells, strict=True))
        parts = [row[name] or "empty" for name in key if row[name] or name not in implied]
        by_key[", ".join(parts) or f"row {number}"] = row
    return by_key
