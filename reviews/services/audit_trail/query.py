"""A review's audit trail, filtered and as a file."""

from typing import Any

from django.db.models import Q
from django.http import StreamingHttpResponse
from django.utils.http import content_disposition_header

from reviews.models import AuditEvent, Review
from reviews.models.audit import AuditEventQuerySet
from reviews.services.audit_trail.text import Wording, as_csv
from reviews.services.calculation import results

_MOST_WORDS = 20


def events(review: Review, *, search: str = "", **filters: Any) -> AuditEventQuerySet:
    """The newest first. Each word of `search` is in the address or the reason; `filters` are those of `matching`."""
    found = AuditEvent.objects.filter(review=review).matching(**filters)
    for word in search.split()[:_MOST_WORDS]:
        found = found.filter(Q(subject__icontains=word) | Q(reason__icontains=word))
    return found.with_effects()


def download(review: Review, chosen: AuditEventQuerySet) -> StreamingHttpResponse:
    lines = as_csv(chosen.iterator(), Wording(review, results.shown(review)))
    name = content_disposition_header(True, f"{review.slug}-audit-trail.csv") or ""
    return StreamingHttpResponse(lines, content_type="text/csv; charset=utf-8", headers={"Content-Disposition": name})
