"""Totals to tie a table out with, and what differs between two versions of it. All as plain data."""

from typing import Any

import pandas as pd

from exhibits.inputs.schema import Kind, TableSpec
from exhibits.inputs.table import with_declared_columns
from exhibits.intake.columns.plausibility import JUMP
from exhibits.intake.columns.scale import is_fraction
from exhibits.intake.columns.validation import cell_text

LISTED = 30


def totals(spec: TableSpec, frame: pd.DataFrame, before: pd.DataFrame | None) -> list[dict[str, Any]]:
    """The sum of each amount, beside that of the version in use. A triangle is tied out by its latest diagonal."""
    rows = []
    for name in _amounts(spec, frame):
        total = float(_summed(spec, frame)[name].sum())
        old = float(_summed(spec, before)[name].sum()) if before is not None and name in before else None
        jump = bool(old and total and max(abs(total / old), abs(old / total)) >= JUMP)
        label = f"{name}, latest diagonal" if spec.wide else name
        rows.append({"column": name, "label": label, "total": total, "before": old, "jump": jump})
    return rows


def subtotals(spec: TableSpec, frame: pd.DataFrame) -> dict[str, Any] | None:
    """The same sums for each segment, or whatever the table's first code is, if there are only a few."""
    by = [field.name for field in spec.fields if field.kind == Kind.CODE and field.name in ("segment", *spec.key)]
    by, names = by[: 2 if spec.wide else 1], _amounts(spec, frame)
    if not by or not names or tuple(by) == spec.key or len(frame[by[0]].cat.categories) > 2 * LISTED:
        return None
    sums = _summed(spec, frame).groupby(by, observed=True, dropna=False)[names].sum().reset_index()
    rows = [
        {"key": ", ".join(map(cell_text, row[: len(by)])), "totals": list(row[len(by) :])}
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
    return rows.drop_duplicates([name for name in spec.key if name != across], keep="last")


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
    rows = [dict(zip(frame.columns, row, strict=True)) for row in as_rows(frame)]
    return {
        ", ".join(row[name] or "empty" for name in key) or f"row {number}": row for number, row in enumerate(rows, 1)
    }
