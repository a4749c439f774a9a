"""What a file would become, as plain data that JSON can hold: shown before anything is stored."""

from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import Any

import pandas as pd

from exhibits.figures.findings import Finding, InputError, errors_in
from exhibits.inputs.review import Review, ReviewType
from exhibits.intake.base.cell_range import column_letters
from exhibits.intake.folders.read import ReviewAttempt
from exhibits.intake.reconcile.spellings import aligned
from exhibits.intake.tables import Attempt
from exhibits.intake.updates.differences import as_rows, differences, subtotals, totals

SAMPLE_ROWS = 8
SHEET_ROWS, SHEET_COLUMNS = 60, 30


def preview_table(attempt: Attempt, kind: ReviewType, in_use: Review | None = None) -> dict[str, Any]:
    """One table, as it would be in the review ``in_use``."""
    in_use = in_use or Review(kind.name)
    name = attempt.reading.spec.name
    tables = {**in_use.tables, name: attempt.table} if attempt.table else in_use.tables
    before, after = _aligned(in_use, kind), _aligned(replace(in_use, tables=tables), kind)
    return _table(attempt, before, after, [each for each in after.findings if each not in before.findings])


def preview_review(attempt: ReviewAttempt, in_use: Review | None = None) -> dict[str, Any]:
    """A folder or an input workbook, and what it would change in the review ``in_use``."""
    kind, review = attempt.settings.kind, attempt.settings.review
    tables = {name: each.table for name, each in attempt.tables.items() if each.table}
    before, after = _aligned(in_use or Review(kind.name), kind), _aligned(replace(review, tables=tables), kind)
    faults = list(attempt.settings.faults)
    try:
        kind.check_assumptions(review.assumptions)
    except InputError as error:
        faults += error.findings
    shown = [
        _table(each, before, after, [found for found in after.findings if found.table == name])
        for name, each in attempt.tables.items()
    ]
    return {
        "type": kind.name,
        "title": review.title,
        "ok": not errors_in(faults) and all(each["ok"] for each in shown),
        "findings": [_finding(each) for each in faults],
        "tables": shown,
        "removed_tables": [name for name in before.tables if name not in attempt.tables],
        "assumptions": _changes(_flat(before.assumptions), _flat(after.assumptions)),
        "selections": _changes(_selections(before), _selections(after)),
        "worksheets": _changes(_worksheets(before), _worksheets(after)),
    }


def preview_refusal(error: InputError) -> dict[str, Any]:
    """A file that could not even be opened as a review."""
    return {"ok": False, "findings": [_finding(each) for each in error.findings], "tables": []}


def _aligned(review: Review, kind: ReviewType) -> Review:
    try:
        return aligned(replace(review, findings=()), kind)
    except InputError as error:
        return replace(review, findings=tuple(replace(each, level="warning") for each in error.findings))


def _finding(finding: Finding, *, question: bool = False) -> dict[str, Any]:
    return {**asdict(finding), "place": finding.place, "question": question}


def _table(attempt: Attempt, before: Review, after: Review, across: list[Finding]) -> dict[str, Any]:
    reading, spec = attempt.reading, attempt.reading.spec
    shown: dict[str, Any] = {
        "table": spec.name,
        "title": spec.title,
        "ok": attempt.table is not None,
        "options": reading.options.to_json(),
        "notes": reading.notes,
        "questions": [asdict(question) for question in reading.questions.values()],
        "fields": [{"name": each.name, "help": each.help, "optional": each.optional} for each in spec.fields],
        "columns": _columns(attempt),
        "sheet": _sheet(attempt),
    }
    findings = [*reading.findings, *across]
    if attempt.table is not None:
        frame = after.tables[spec.name].frame
        old = before.tables[spec.name].frame if spec.name in before.tables else None
        shown |= {
            "rows": len(frame),
            "sample": _sample(frame),
            "totals": totals(spec, frame, old),
            "subtotals": subtotals(spec, frame),
            "differences": None if old is None else differences(spec, frame, old),
        }
        message = "The total is about a thousand times that of the version in use, or a thousandth of it."
        remedy = "Check whether one of them is in thousands."
        jumps = [each["column"] for each in shown["totals"] if each["jump"]]
        findings += [
            Finding(message, remedy, "warning", spec.name, code="thousandfold-jump", column=name) for name in jumps
        ]
    return shown | {"findings": [_finding(each, question=each in reading.asking) for each in findings]}


def _sheet(attempt: Attempt) -> dict[str, Any] | None:
    """The top of a triangle's file as a spreadsheet shows it, with the cells that are read, for marking its range."""
    layout = attempt.layout
    if not attempt.reading.spec.wide or not attempt.head:
        return None
    head = attempt.head[:SHEET_ROWS]
    width = min(max(map(len, head)), SHEET_COLUMNS)
    read = {each.position for each in layout.placed} if layout else set()
    rows = []
    for number, cells in enumerate(head, 1):
        texts = [text.strip()[:20] for text in [*cells, *[""] * width][:width]]
        is_read = layout is not None and layout.row <= number <= (layout.area.bottom or number)
        shown = [{"text": text, "read": is_read and position in read} for position, text in enumerate(texts)]
        rows.append({"row": number, "cells": shown})
    findings = [each for each in attempt.reading.findings if each not in attempt.reading.asking]
    in_doubt = any(each.level == "error" or each.code.endswith("-left-out") for each in findings)
    columns = [column_letters(position) for position in range(width)]
    return {"columns": columns, "rows": rows, "open": in_doubt or bool(attempt.reading.options.range)}


def _sample(frame: pd.DataFrame) -> dict[str, Any]:
    first = frame.head(SAMPLE_ROWS)
    rows = [{"row": number, "cells": cells} for number, cells in zip(first.index.tolist(), as_rows(first), strict=True)]
    return {"columns": list(frame.columns), "rows": rows}


def _columns(attempt: Attempt) -> list[dict[str, Any]]:
    """Each header of the file, the column that it is read as (if any), how, and its first cells."""
    if attempt.layout is None:
        return []
    placed = {each.position: each for each in attempt.layout.placed}
    columns = []
    for position, header in enumerate(attempt.layout.headers):
        each = placed.get(position)
        examples = [row[position].strip() for row in attempt.layout.below if position < len(row)]
        if each or header:
            columns.append(
                {
                    "header": header,
                    "column": each.field.name if each else "",
                    "age": each.age if each else None,
                    "valued": each.valued.isoformat() if each and each.valued else None,
                    "how": (attempt.how or {}).get(each.name, "") if each else "Left out",
                    "examples": [text[:40] for text in dict.fromkeys(examples) if text][:3],
                }
            )
    return columns


def _flat(assumptions: Mapping[str, Mapping[str, Any]]) -> dict[str, str]:
    return {f"{key}: {name}": _text(value) for key, values in assumptions.items() for name, value in values.items()}


def _text(value: Any) -> str:
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_text, value))}]"
    return repr(value).removesuffix(".0") if isinstance(value, float) else str(value)


def _selections(review: Review) -> dict[str, str]:
    by_figure: dict[str, list[str]] = {}
    for each in review.selections:
        numbers = [f"{name} {_text(value)}" for name, value in each.fields().items() if name in ("min", "max")]
        words = [each.kind, *([] if each.value is None else [_text(each.value)]), *numbers]
        if each.formula is not None:
            words.append(each.formula)
        if each.after_rounding:
            words.append("after rounding")
        by_figure.setdefault(each.figure, []).append(" ".join(words))
    return {figure: ", then ".join(each) for figure, each in by_figure.items()}


def _worksheets(review: Review) -> dict[str, str]:
    """A line for each worksheet, and one for each of its columns."""
    lines = {}
    for worksheet in review.worksheets:
        settings = worksheet.fields()
        name, columns = settings.pop("name"), settings.pop("columns")
        lines[name] = _named(settings)
        for column in columns:
            key = column.pop("key")
            lines[f"{name}: {key}"] = _named(column)
    return lines


def _named(fields: Mapping[str, str]) -> str:
    return "; ".join(f"{name} {text}" for name, text in fields.items())


def _changes(before: dict[str, str], after: dict[str, str]) -> list[dict[str, str]]:
    return [
        {"name": name, "before": before.get(name, ""), "after": after.get(name, "")}
        for name in {**after, **before}
        if before.get(name) != after.get(name)
    ]
