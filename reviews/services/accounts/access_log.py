"""Sign-ins and downloads in the audit trail, where `AUDIT_ACCESS` asks for them."""

import re
from email.message import Message
from typing import Any

from django.conf import settings
from django.http import HttpRequest

from reviews import audit
from reviews.models import AuditEvent, Review, User
from reviews.services.accounts import users

_OF_A_REVIEW = re.compile(r"(?:/api/v1)?/reviews/(\d+)/")


def record_sign_in(*, request: HttpRequest, user: User, **_: Any) -> None:
    """Receives Django's signal, the one thing that passwords, codes and single sign-on have in common."""
    if settings.AUDIT_ACCESS:
        audit.record(actor=user, action="user.signed-in", subject=user.username, after=_origin(request))


def record_lockout(*, request: HttpRequest, username: str | None, **_: Any) -> None:
    """Single wrong guesses are not recorded, or anyone could fill a trail that can never be shortened."""
    user = users.find(username) if settings.AUDIT_ACCESS and username and username.isprintable() else None
    if user is None:
        return
    about_the_user = AuditEvent.objects.filter(review=None, subject=user.username, action__startswith="user.")
    if about_the_user.values_list("action", flat=True).first() != "user.locked-out":
        event = AuditEvent(actor="(unknown)", action="user.locked-out", subject=user.username, after=_origin(request))
        audit.append([event])


def record_download(request: HttpRequest, user: User, content_disposition: str) -> None:
    """In the trail of the review that the file belongs to, or else in the user's own."""
    header = Message()
    header["Content-Disposition"] = content_disposition
    filename = (header.get_filename() or "")[:255]
    facts = {"path": request.path, **_origin(request)}
    if match := _OF_A_REVIEW.match(request.path):
        review = Review.objects.get(pk=match[1])
        audit.record(actor=user, action="file.downloaded", review=review, subject=filename, after=facts)
    else:
        audit.record(actor=user, action="user.downloaded", subject=user.username, after={"file": filename, **facts})


def _origin(request: HttpRequest) -> dict[str, str]:
    return {"address": request.META.get("REMOTE_ADDR", "")}
