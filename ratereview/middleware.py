"""What applies to every request, for pages and the API alike."""

import logging
import secrets
import time
from collections.abc import Callable

from django.conf import settings
from django.http import HttpRequest, HttpResponse, HttpResponseBase, JsonResponse

from ratereview import logs

Handler = Callable[[HttpRequest], HttpResponseBase]

logger = logging.getLogger("ratereview.request")


def log_requests(get_response: Handler) -> Handler:
    """Log one line a request, under an id that the response and any traceback carry too."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        started, request_id = time.perf_counter(), secrets.token_hex(8)
        token = logs.request_id.set(request_id)
        try:
            response = get_response(request)
            response["X-Request-ID"] = request_id
            _log(request, response, time.perf_counter() - started)
            return response
        finally:
            logs.request_id.reset(token)

    return middleware


def _log(request: HttpRequest, response: HttpResponseBase, seconds: float) -> None:
    if request.path.startswith("/health/") or not logger.isEnabledFor(logging.INFO):
        return
    # Naming the user may need the database, which may be what has just failed.
    user = getattr(request, "user", None) if response.status_code < 500 else None
    facts = {
        "method": request.method,
        "path": request.path,
        "status": response.status_code,
        "milliseconds": round(seconds * 1000),
        "user": user.get_username() if user else "",
    }
    logger.info("%s %r %s", request.method, request.path, response.status_code, extra=facts)


def protect_responses(get_response: Handler) -> Handler:
    """Add the content security policy, and keep figures out of shared and stale caches."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        response = get_response(request)
        response.setdefault("Content-Security-Policy", settings.CONTENT_SECURITY_POLICY)
        response.setdefault("Cache-Control", "private, no-cache")
        return response

    return middleware


def limit_uploads(get_response: Handler) -> Handler:
    """Refuse a request above the upload limit before Django reads any of it."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        length = str(request.META.get("CONTENT_LENGTH", ""))
        if not length.isdecimal() or int(length) <= settings.MAX_UPLOAD_BYTES:
            return get_response(request)
        message = (
            f"The upload is above the limit of {settings.MAX_UPLOAD_BYTES // 2**20:,} MB. "
            "Save it as Parquet, or ask an admin to raise RATEREVIEW_MAX_UPLOAD_MB."
        )
        if request.path.startswith("/api/"):
            return JsonResponse({"detail": message, "findings": []}, status=413)
        return HttpResponse(message, status=413, content_type="text/plain")

    return middleware
