"""Audit events in analysts' words: labels for addresses, and values as they print."""

import csv
import io
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from django.template.defaultfilters import pluralize
from django.utils import timezone

import exhibits
from exhibits.figures.address import parts_of
from exhibits.figures.exhibit import ASSUMPTIONS
from exhibits.figures.explain import format_of, label_of
from exhibits.figures.formats import CHANGE, GENERAL, Format
from exhibits.figures.formula_text import precise, selection_text
from exhibits.inputs.assumption_spec import ALL
from exhibits.inputs.worksheet import WORKSHEET_PREFIX
from exhibits.render.safe_text import csv_text
from reviews.models import AuditEvent, Review
from reviews.models.scenarios import AS_COMPUTED
from reviews.services.audit_trail.worksheet_text import worksheet_change

_CSV_HEADINGS = "event,time,user,version,action,what,address,before,after,reason,overall_before,overall_after,hash"
_FIGURES_LISTED = 3
_ACTIONS = {
    "batch.joined": "Joined a batch",
    "batch.left": "Left its batch",
    "batch.table-shared": "Table shared",
    "batch.table-removed": "Table no longer shared",
    "table.changed-in-batch": "Shared table changed",
    "judgment.accepted": "Accepted as computed",
    "review.copied": "Copied to another review",
    "review.restored": "Version restored",
    "inputs.altered-outside": "Changed outside RateReview",
    "sign-off.submitted": "Submitted for review",
    "sign-off.sent-back": "Sent back",
    "sign-off.approved": "Approved",
    "sign-off.withdrawn": "Approval withdrawn",
    "sign-off.reopened": "Reopened for amendment",
    "filing.made": "Filed",
    "filing.disposition-recorded": "Disposition recorded",
}
_FOR_PROGRAMS = ("id", "run", "replaces", "filing", "sha256")


@dataclass(frozen=True)
class Entry:
    event: AuditEvent
    action: str
    subject: str
    before: str
    after: str
    figure: str = ""
    """The address to link to, if the review has figures there."""


class Wording:
    """Words one review's events. An action that it does not know reads as its name and its fields."""

    def __init__(self, review: Review, result: exhibits.Result | None) -> None:
        self._result = result
        self._exhibits = result.exhibits if result else {}
        try:
            kind = exhibits.review_type(review.type)
            self._tables = {spec.name: spec.title for spec in kind.tables}
            self._assumptions = {spec.name: spec for spec in kind.assumptions}
        except exhibits.InputError:  # the trail outlives a type that is uninstalled
            self._tables, self._assumptions = {}, {}

    def entry(self, event: AuditEvent) -> Entry:
        action = _action(event)
        topic, sides = event.action.partition(".")[0], (event.before, event.after)
        if topic == "table":
            before, after = map(_table, sides)
            return Entry(event, action, self._table_title(event.subject), before, after)
        if topic == "worksheet":
            return Entry(event, action, *worksheet_change(event.before, event.after, self._exhibits))
        if topic == "assumption":
            (subject, before), (_, after) = (self.assumption(event.subject, side) for side in sides)
            return Entry(event, action, subject, before, after)
        if topic in ("selection", "comment", "proposal"):
            label, format = label_of(self._result, event.subject), format_of(self._result, event.subject)
            before, after = (_on_figure(side or {}, format, self._exhibits) for side in sides)
            return Entry(event, action, label, before, after, "" if label == event.subject else event.subject)
        if topic == "judgment":
            before, after = (side["text"] if side else "" for side in sides)
            return Entry(event, action, (event.after or event.before)["label"], before, after)
        if topic == "check":
            check = event.after or event.before
            return Entry(event, action, check["message"], "", "")
        if event.action.startswith("scenario.selection"):
            before, after = map(self._in_scenario, sides)
            return Entry(event, action, event.subject, before, after)
        if event.action.startswith("scenario.assumption"):
            before, after = map(self._varied_in_scenario, sides)
            return Entry(event, action, event.subject, before, after)
        if topic in ("sign-off", "filing", "revision"):
            before, after = (_of_filing(side or {}) for side in sides)
            return Entry(event, action, event.subject, before, after)
        return Entry(event, action, event.subject, _plain(event.before), _plain(event.after))

    def _table_title(self, name: str) -> str:
        if name.startswith(WORKSHEET_PREFIX) and name in self._exhibits:
            return f"{self._exhibits[name].title}, entered values"
        return self._tables.get(name, name)

    def _in_scenario(self, facts: dict[str, Any] | None) -> str:
        if facts is None:
            return ""
        address = facts["figure"]
        text = (
            "As computed"
            if facts["kind"] == AS_COMPUTED
            else selection_text(facts, format_of(self._result, address), self._exhibits)
        )
        return f"{label_of(self._result, address)}. {text}"

    def _varied_in_scenario(self, facts: dict[str, Any] | None) -> str:
        return "" if facts is None else ": ".join(self.assumption(facts["assumption"], facts["value"]))

    def key_label(self, key: str) -> str:
        exhibit = self._result.exhibits.get(ASSUMPTIONS) if self._result else None
        return exhibit.rows[key].label if exhibit and key in exhibit.rows else key

    def assumption(self, address: str, value: Any) -> tuple[str, str]:
        """What people call it, and its value in words."""
        _, key, name = parts_of(address)
        spec = self._assumptions.get(name)
        label = spec.label if spec else name.capitalize()
        if key != ALL:
            label = f"{label}, for {self.key_label(key)}"
        return label, "not set" if value is None else _plain(value, spec.format if spec else GENERAL)


def plain_entry(event: AuditEvent) -> Entry:
    """For an event of a user or a batch, on the page of which it is shown."""
    sides = (event.before, event.after)
    table = next((side["table"] for side in sides if side and "table" in side), "")
    return Entry(event, _action(event), table, _table(event.before), _table(event.after))


def _action(event: AuditEvent) -> str:
    return _ACTIONS.get(event.action) or event.action.replace(".", " ").replace("-", " ").capitalize()


def _table(facts: Any) -> str:
    return (
        f"{facts['filename']}, {facts['rows']:,} row{pluralize(facts['rows'])}"
        if isinstance(facts, dict) and "rows" in facts
        else _plain(facts)
    )


def _of_filing(facts: dict[str, Any]) -> str:
    if "status" in facts:
        parts = [str(Review.Status(facts["status"]).label)]
        if facts.get("own_work"):
            parts.append("by its author")
        for state in ("accepted", "open"):
            if checks := facts.get(f"{state}_checks"):
                codes = ", ".join(dict.fromkeys(check["code"] for check in checks))
                parts.append(f"with {len(checks):,} {state} check{pluralize(len(checks))} ({codes})")
        return ", ".join(parts)
    kept = {name: value for name, value in facts.items() if name not in _FOR_PROGRAMS and value is not None}
    return _plain({name: CHANGE.text(value) if name.endswith("_change") else value for name, value in kept.items()})


def _on_figure(facts: dict[str, Any], format: Format, named: Mapping[str, exhibits.Exhibit]) -> str:
    if isinstance(moved := facts.get("computed"), dict):
        values = "; ".join(precise(value, format) for value in list(moved.values())[:_FIGURES_LISTED])
        more = f"; and {len(moved) - _FIGURES_LISTED} more" if len(moved) > _FIGURES_LISTED else ""
        return f"Computed {values}{more}"
    if "kind" in facts:
        text = selection_text(facts, format, named)
        if facts["kind"] in ("cap", "formula") and "result" in facts:
            text += f", giving {precise(facts['result'], format)}"
        return text
    return precise(facts["value"], format) if "value" in facts else str(facts.get("text", ""))


def _plain(value: Any, format: Format = GENERAL) -> str:
    if isinstance(value, dict):
        return "; ".join(f"{name.replace('_', ' ')}: {_plain(item)}" for name, item in value.items() if item != "")
    if isinstance(value, list):
        return "; ".join(_plain(item, format) for item in value) or "none"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return precise(value, format)
    return "" if value is None else str(value)


def as_csv(events: Iterable[AuditEvent], wording: Wording) -> Iterator[str]:
    """The lines of a file that Excel opens, with a byte order mark so that it reads them as UTF-8."""
    yield f"\ufeff{_CSV_HEADINGS}\r\n"
    for event in events:
        entry, line = wording.entry(event), io.StringIO()
        texts = (entry.action, entry.subject, event.subject, entry.before, entry.after, event.reason)
        at = timezone.localtime(event.at).isoformat(timespec="seconds")
        who = (event.pk, at, csv_text(event.actor), event.review_version)
        csv.writer(line).writerow([*who, *map(csv_text, texts), event.overall_before, event.overall_after, event.hash])
        yield line.getvalue()
