"""Checking the stored inputs, and users' roles, against what the trail says was done to them."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from reviews.models import AuditEvent, Batch, Review, User
from reviews.models.inputs import Input

_TABLE_FACTS = ("filename", "rows", "sha256", "digest")


@dataclass
class _Entry:
    """One input, for as long as it was in force."""

    facts: Any
    added_by: int | None
    added_version: int | None
    ended_version: int | None = None


_History = dict[str, list[_Entry]]
"""By what a person would call the input, in the order of the versions."""


def faults() -> list[str]:
    try:
        found = list(_differences())
        # A write in the middle of the check looks like a difference, but only once.
        again = set(_differences()) if found else set()
    except (AttributeError, KeyError, TypeError, ValueError):
        return ["The inputs cannot be checked against the trail: an event or an input can no longer be read."]
    return [fault for fault in found if fault in again]


def _differences() -> Iterator[str]:
    for review in Review.objects.order_by("pk"):
        yield from _of_review(review)
    for batch in Batch.objects.order_by("pk"):
        yield from _of_batch(batch)
    yield from _of_users()


def _of_review(review: Review) -> Iterator[str]:
    recorded: _History = defaultdict(list)
    for event in review.events.filter(action__in=_REPLAYS).order_by("pk"):
        name, facts = _REPLAYS[event.action](event)
        entries = recorded[name]
        if entries and entries[-1].ended_version is None:
            entries[-1].ended_version = event.review_version
        if facts is not None:
            entries.append(_Entry(facts, event.user_id, event.review_version))

    stored = _stored(review)
    for name in dict.fromkeys([*recorded, *stored]):
        if _once_in_force(recorded[name]) != _once_in_force(stored[name]):
            yield f"In review {review.pk}, {name} was added, altered or removed outside RateReview."


def _stored(review: Review) -> _History:
    history: _History = defaultdict(list)

    def add(name: str, row: Input, facts: Any) -> None:
        history[name].append(_Entry(facts, row.added_by_id, row.added_version, row.ended_version))

    for selection in review.selections.all():
        add(f"selection {selection.pk}", selection, (selection.describe(), selection.reason))
    for assumption in review.assumptions.all():
        add(_assumption_name(str(assumption)), assumption, assumption.value)
    for table in review.tables.all():
        add(f"the table {table.name}", table, _table_facts(table.describe()))
    for worksheet in review.worksheets.order_by("pk"):
        add(f"the worksheet {worksheet.name}", worksheet, worksheet.definition)
    return history


def _once_in_force(entries: list[_Entry]) -> list[_Entry]:
    """Leaves out what one write both added and ended, such as the own part of a batch's table."""
    return [entry for entry in entries if entry.added_version != entry.ended_version]


def _selection_added(event: AuditEvent) -> tuple[str, Any]:
    fields = {name: value for name, value in event.after.items() if name not in ("id", "result")}
    return f"selection {event.after['id']}", (fields, event.reason)


def _selection_withdrawn(event: AuditEvent) -> tuple[str, Any]:
    return f"selection {event.before['id']}", None


def _assumption_changed(event: AuditEvent) -> tuple[str, Any]:
    return _assumption_name(event.subject), event.after


def _table_changed(event: AuditEvent) -> tuple[str, Any]:
    return f"the table {event.subject}", event.after and _table_facts(event.after)


def _worksheet_changed(event: AuditEvent) -> tuple[str, Any]:
    return f"the worksheet {(event.after or event.before)['name']}", event.after


_REPLAYS: dict[str, Callable[[AuditEvent], tuple[str, Any]]] = {
    "selection.added": _selection_added,
    "selection.withdrawn": _selection_withdrawn,
    "assumption.set": _assumption_changed,
    "assumption.unset": _assumption_changed,
    "table.uploaded": _table_changed,
    "table.removed": _table_changed,
    "worksheet.added": _worksheet_changed,
    "worksheet.changed": _worksheet_changed,
    "worksheet.removed": _worksheet_changed,
}
"""By action: which input an event is about, and what that became. None means that it ended."""


def _assumption_name(address: str) -> str:
    return address.replace("%2F", "/")  # release 0.1.0 wrote a slash in a key as it is


def _table_facts(described: dict[str, Any]) -> list[Any]:
    return [described[name] for name in _TABLE_FACTS]


def _of_batch(batch: Batch) -> Iterator[str]:
    """A batch's events carry no version, so only the tables in force are compared."""
    recorded = {}
    actions = ("batch.table-shared", "batch.table-removed")
    for event in AuditEvent.objects.filter(review=None, subject=batch.address, action__in=actions).order_by("pk"):
        name = (event.after or event.before)["table"]
        recorded[name] = event.after and _table_facts(event.after)
    stored = {table.name: _table_facts(table.describe()) for table in batch.tables.current()}
    for name in dict.fromkeys([*recorded, *stored]):
        if recorded.get(name) != stored.get(name):
            yield f"In batch {batch.pk}, the table {name} was added, altered or removed outside RateReview."


def _of_users() -> Iterator[str]:
    roles, deactivated = {}, set()
    for event in AuditEvent.objects.filter(review=None, action__startswith="user.").order_by("pk"):
        if event.action in ("user.added", "user.role-changed"):
            roles[event.subject] = (event.after or {}).get("role")
        elif event.action == "user.deactivated":
            deactivated.add(event.subject)
        elif event.action == "user.reactivated":
            deactivated.discard(event.subject)
    for user in User.objects.all():
        name = user.username
        if name not in roles:
            yield f"The user {name} was added or renamed outside RateReview."
        elif user.role != roles[name]:
            yield f"The user {name} has the role {user.role}, but the trail says {roles[name]}."
        elif user.is_active == (name in deactivated):
            yield f"The user {name} was {'reactivated' if user.is_active else 'deactivated'} outside RateReview."
