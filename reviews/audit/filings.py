"""Checking each filing against the event that made it, and its files against their hashes."""

from collections.abc import Iterator

from reviews import storage
from reviews.errors import DamagedFile
from reviews.models import AuditEvent, Filing


def faults() -> Iterator[str]:
    try:  # the events first: a filing is saved with its event, so one made meanwhile is simply not checked
        events = list(AuditEvent.objects.filter(action="filing.made").order_by("pk"))
    except (ValueError, AttributeError):  # the check of the chain reports an event that cannot be read
        return
    for event in events:
        facts = event.after if isinstance(event.after, dict) else {}
        filing = Filing.objects.filter(pk=facts.get("id", 0)).first()
        if filing is None:
            yield f"Filing {event.subject}, which event {event.pk} made, was removed."
        elif (filing.number, filing.hashes) != (event.subject, facts.get("sha256")):
            yield f"Filing {filing} was altered: it does not match event {event.pk}, which made it."
        else:
            yield from _damage(filing)


def _damage(filing: Filing) -> Iterator[str]:
    for name in Filing.FILES:
        try:
            storage.stream(str(getattr(filing, name))).close()
        except DamagedFile as error:
            yield f"Filing {filing} is damaged. {error.message}"
