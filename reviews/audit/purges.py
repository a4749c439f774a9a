"""The trail is the record of which stored files an admin has purged."""

from reviews.models import AuditEvent

PURGED = "table.purged"


def purged_files() -> set[str]:
    events = AuditEvent.objects.filter(action=PURGED).values_list("before", flat=True)
    return {name for facts in events for name in facts["files"]}
