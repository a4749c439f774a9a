"""Bringing back the inputs of an earlier version, as a new version."""

from typing import Any

import exhibits
from reviews.errors import Refused
from reviews.models import Review, Selection, TableVersion, User
from reviews.services.editing.edit import Change, changing
from reviews.services.inputs import assumptions, tables, worksheets
from reviews.services.retention.purging import is_purged
from reviews.services.selections import selections


def restore_version(*, review_id: int, actor: User, seen_version: int, version: int, reason: str) -> Review:
    """Only what differs is written. If nothing does, the version stays."""
    with changing(review_id=review_id, actor=actor, seen_version=seen_version) as change:
        review = change.review
        if not 1 <= version <= review.version:
            raise Refused(f"This review has no version {version}. Choose one from 1 to {review.version}.")
        if not reason.strip():
            raise Refused("Restoring a version needs a reason. Say why, for the audit trail.")
        then = [row.worksheet for row in review.worksheets.at_version(version)]
        worksheets.replace_all(change, then, reason=reason)
        _restore_assumptions(change, version, reason)
        _restore_tables(change, version, reason)
        _restore_selections(change, version, reason)
        if change.events:
            change.record("review.restored", subject=f"version {version}", reason=reason)
    return change.review


def _restore_assumptions(change: Change, version: int, reason: str) -> None:
    values: dict[str, dict[str, Any]] = {}
    for row in change.review.assumptions.current():
        values.setdefault(row.key, {})[row.name] = None
    for row in change.review.assumptions.at_version(version):
        values.setdefault(row.key, {})[row.name] = row.value
    assumptions.put(change, values, reason=reason)


def _restore_tables(change: Change, version: int, reason: str) -> None:
    """Rows that a batch shares are the batch's, and stay as they are."""
    review = change.review
    now = tables.current_tables(review)
    then = {table.name: table for table in review.tables.at_version(version)}
    for name in now | then:
        wanted = then.get(name)
        if wanted is not None and wanted.shared_id is not None and review.batch_id is not None:
            wanted = wanted.own
        if _content(wanted) == _content(tables.own_rows(review, name)):
            continue
        if wanted is None:
            tables.remove(change, now[name], reason=reason)
        elif is_purged(wanted):
            raise Refused(f"Version {version} used {wanted.filename}, which has been purged. It cannot be restored.")
        else:
            tables.put(change, wanted, reason=reason)


def _content(table: TableVersion | None) -> dict[str, Any] | None:
    return None if table is None else tables.content(table)


def _restore_selections(change: Change, version: int, reason: str) -> None:
    """Selections apply in order, so one stays only if all that must come before it stay too."""
    missing = [_as_made(row) for row in change.review.selections.at_version(version)]
    for row in list(change.review.selections.current()):
        if missing and _as_made(row) == missing[0]:
            missing.pop(0)
        else:
            selections.withdraw(change, row, reason=reason)
    for selection in missing:
        selections.put(change, selections.unsaved(selection))


def _as_made(row: Selection) -> exhibits.Selection:
    return exhibits.Selection(**row.describe(), reason=row.reason)
