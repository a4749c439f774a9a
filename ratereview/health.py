"""Health endpoints. They need no sign-in, so they say only what is up."""

import logging
from collections.abc import Callable

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, JsonResponse
from django.views.decorators.http import require_safe

from ratereview import identity
from reviews import storage
from reviews.models import User
from reviews.services.base import jobs

logger = logging.getLogger(__name__)


@login_not_required
@require_safe
def live(request: HttpRequest) -> JsonResponse:
    """The web process answers."""
    return JsonResponse({"status": "ok"})


@login_not_required
@require_safe
def ready(request: HttpRequest) -> JsonResponse:
    """Work can be saved. Without the queue or a worker it still can, so that alone is not a 503."""
    parts = {
        "database": _probe(User.objects.exists),
        "files": _probe(storage.check_writable),
        "queue": _probe(jobs.queue_length),
        "workers": "ok" if identity.has_worker() else "down",
    }
    if "down" in (parts["database"], parts["files"]):
        return JsonResponse({"status": "down", **parts}, status=503)
    status = "degraded" if "down" in parts.values() else "ok"
    return JsonResponse({"status": status, **parts, "oldest_waiting_job_seconds": jobs.longest_wait()})


def _probe(check: Callable[[], object]) -> str:
    try:
        check()
    except Exception as error:
        logger.warning("A health check failed: %s", error)
        return "down"
    return "ok"


PROBES = {"/health/live/": live, "/health/ready/": ready}
