"""Noticing inputs that changed with no event, so that their effect is not laid at the door of the next writer."""

from collections.abc import Sequence
from typing import Any

from exhibits.figures.address import address_of
from exhibits.inputs.worksheet import WORKSHEET_PREFIX
from reviews.models import AuditEvent
from reviews.services.calculation.snapshots import Snapshot

UNKNOWN_ACTOR = "(unknown)"  # no user name can have brackets
ACTION = "inputs.altered-outside"


def event_for(before: Snapshot, after: Snapshot, events: Sequence[AuditEvent]) -> AuditEvent | None:
    """An event that names what differs between two runs' inputs, beyond what the events between them account for."""
    accounted_for = {_input_of(event) for event in events}
    then, now = _inputs(before), _inputs(after)
    altered = [name for name in then | now if then.get(name) != now.get(name) and name not in accounted_for]
    if not altered:
        return None
    return AuditEvent(
        actor=UNKNOWN_ACTOR,
        action=ACTION,
        subject=", ".join(altered)[:500],
        before={name: then.get(name) for name in altered},
        after={name: now.get(name) for name in altered},
        reason="These inputs were changed in the database, not through RateReview.",
    )


def _inputs(snapshot: Snapshot) -> dict[str, Any]:
    inputs = {f"selection {selection['id']}": selection for selection in snapshot["selections"]}
    for key, named in snapshot["assumptions"].items():
        for name, value in named.items():
            inputs[address_of("assumptions", key, name)] = value
    for name, table in snapshot["tables"].items():
        inputs[f"table {name}"] = [table["parquet"], table["digest"]]
    for worksheet in snapshot.get("worksheets", ()):
        inputs[WORKSHEET_PREFIX + worksheet["name"]] = worksheet
    return inputs


def _input_of(event: AuditEvent) -> str:
    if event.action in ("selection.added", "selection.withdrawn"):
        selection = event.after if event.action == "selection.added" else event.before
        return f"selection {selection['id']}"
    if event.action in ("table.uploaded", "table.removed"):
        return f"table {event.subject}"
    return event.subject if event.action.startswith(("assumption.", "worksheet.")) else ""
