"""Checking the chain against itself, its head, the reviews and their inputs, and a seal kept elsewhere."""

from collections.abc import Iterator
from dataclasses import dataclass

from django.db import connection
from django.db.models import Exists, OuterRef

from reviews.audit import filings, guards, inputs
from reviews.audit.chain import HASHED_COLUMNS, link
from reviews.models import AuditEvent, AuditHead, Review


@dataclass(frozen=True)
class Verdict:
    events: int
    seal: str  # "length:hash"; written down elsewhere, it vouches for every event so far
    faults: list[str]


def verify(*, seal: str | None = None) -> Verdict:
    """Find altered, inserted and removed events. Others may go on writing meanwhile."""
    head = AuditHead.objects.first() or AuditHead()
    try:
        faults = list(_broken_links(head))
    except (ValueError, AttributeError):
        faults = ["An event was altered: its time, `before` or `after` can no longer be read."]
    faults += [*_beyond_head(), *_unrecorded_versions(), *filings.faults(), *inputs.faults()]
    if seal is not None and not _holds(seal):
        faults.append(f"The trail does not match the seal {seal}: it has been rewritten since.")
    if absent := guards.missing(connection):
        faults.append(
            f"The database no longer protects the trail: it lacks the triggers {', '.join(absent)}. "
            "The next start of the server puts them back."
        )
    return Verdict(events=head.length, seal=str(head), faults=faults)


def _broken_links(head: AuditHead) -> Iterator[str]:
    events = AuditEvent.objects.filter(pk__lte=head.length).order_by("pk")
    last, previous_hash = 0, ""
    for *columns, stored_hash in events.values_list(*HASHED_COLUMNS, "hash").iterator(2000):
        number = columns[0]
        if number < 1:
            yield f"Event {number} was inserted before the start of the trail."
            continue
        if number > last + 1:
            yield _removed(last + 1, number - 1)
        elif link(previous_hash, columns) != stored_hash:
            yield f"Event {number} was altered or inserted: it does not match its hash."
        last, previous_hash = number, stored_hash
    if last < head.length:
        yield _removed(last + 1, head.length)
    elif previous_hash != head.hash:
        yield f"Event {last} was altered: it is not the one that ended the trail."


def _removed(first: int, last: int) -> str:
    return f"Event {first} was removed." if first == last else f"Events {first} to {last} were removed."


def _beyond_head() -> Iterator[str]:
    # One statement, so that an event written during the check is not taken for an intruder.
    counted = AuditHead.objects.filter(length__gte=OuterRef("pk"))
    for number in AuditEvent.objects.exclude(Exists(counted)).values_list("pk", flat=True):
        yield f"Event {number} was inserted after the end of the trail."


def _unrecorded_versions() -> Iterator[str]:
    recorded = AuditEvent.objects.filter(review=OuterRef("pk"), review_version=OuterRef("version"))
    for pk, version in Review.objects.exclude(Exists(recorded)).values_list("pk", "version"):
        yield f"Review {pk} is at version {version}, but the event that made it so was removed."


def _holds(seal: str) -> bool:
    number, _, expected = seal.partition(":")
    if seal == str(AuditHead()):
        return True
    return number.isdecimal() and AuditEvent.objects.filter(pk=number, hash=expected).exists()
