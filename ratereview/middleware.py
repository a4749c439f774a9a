"""What applies to every request, for pages and the API alike."""

import ipaddress
import logging
import secrets
import time
from collections.abc import Callable

from django.conf import settings
from django.http import HttpRequest, HttpResponse, HttpResponseBase, JsonResponse

from ratereview import health, logs

Handler = Callable[[HttpRequest], HttpResponseBase]

logger = logging.getLogger("ratereview.request")


def find_client_address(get_response: Handler) -> Handler:
    """Behind trusted proxies, make REMOTE_ADDR the user's address, for lockouts and logs."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        address = request.META.get("REMOTE_ADDR", "")
        # Each proxy adds the address that it saw. Whatever stands before the last trusted one's entry can be forged.
        forwarded = request.headers.get("X-Forwarded-For", "").split(",")
        while forwarded and _is_trusted_proxy(address):
            earlier = _ip_address(forwarded.pop())
            if not earlier:
                break
            address = earlier
        request.META["REMOTE_ADDR"] = address
        return get_response(request)

    return middleware


def _ip_address(text: str) -> str:
    """The address without any port, which some proxies add. Empty if it is no address.

    >>> _ip_address(" 192.0.2.7:4711"), _ip_address("[2001:db8::1]:443"), _ip_address("unknown")
    ('192.0.2.7', '2001:db8::1', '')
    """
    text = text.strip()
    if text.startswith("["):
        text = text[1:].partition("]")[0]
    elif text.count(":") == 1:
        text = text.partition(":")[0]
    try:
        return str(ipaddress.ip_address(text))
    except ValueError:
        return ""


def _is_trusted_proxy(address: str) -> bool:
    if not _ip_address(address):
        return False
    return any(ipaddress.ip_address(_ip_address(address)) in network for network in settings.TRUSTED_PROXIES)


def answer_probes(get_response: Handler) -> Handler:
    """Answer health checks before the Host is checked, since a load balancer asks by IP address."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        probe = health.PROBES.get(request.path)
        return probe(request) if probe else get_response(request)

    return middleware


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
        "client": request.META.get("REMOTE_ADDR", ""),
    }
    logger.info("%s %s %r %s", facts["client"], request.method, request.path, response.status_code, extra=facts)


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
