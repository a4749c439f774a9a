"""The web server: waitress, taught to refuse a large request before it has spooled the body to disk."""

from importlib import import_module
from typing import Any

import waitress
from django.conf import settings
from django.contrib.auth import get_user
from django.db import DatabaseError, connection
from django.http import HttpRequest
from django.http.cookie import parse_cookie
from rest_framework.exceptions import AuthenticationFailed
from waitress.channel import HTTPChannel
from waitress.parser import HTTPRequestParser
from waitress.server import BaseWSGIServer
from waitress.utilities import RequestEntityTooLarge

from ratereview.wsgi import application
from reviews.api.authentication import TokenAuthentication

UNSIGNED_BYTES = 2**20
"""The largest body that is read from someone who is not signed in."""
_THREADS = 24


class _Parser(HTTPRequestParser):  # type: ignore[misc]
    """Hands a request that will be refused to Django without its body, so that the refusal is the usual one."""

    error: Any
    vetted = False

    def received(self, data: bytes) -> int:
        consumed: int = super().received(data)
        size = max(self.content_length, self.body_bytes_received)  # a chunked request declares no length
        if isinstance(self.error, RequestEntityTooLarge):
            self.error = None
            self._cut_short(declared_size=size)
        elif size > UNSIGNED_BYTES and not self.vetted and not self.completed:
            self.vetted = True
            if not _is_signed_in(self.headers):
                self._cut_short(declared_size=0)
        return consumed

    def _cut_short(self, *, declared_size: int) -> None:
        self.close()
        self.body_rcv = None
        self.completed = True
        self.expect_continue = False
        self.headers["CONTENT_LENGTH"] = str(declared_size)
        self.headers["CONNECTION"] = "close"  # the rest of the body must not be read as another request


class _Channel(HTTPChannel):  # type: ignore[misc]
    parser_class = _Parser


def _is_signed_in(headers: dict[str, str]) -> bool:
    request = HttpRequest()
    request.META["HTTP_AUTHORIZATION"] = headers.get("AUTHORIZATION", "")
    cookies = parse_cookie(headers.get("COOKIE", ""))
    request.session = import_module(settings.SESSION_ENGINE).SessionStore(cookies.get(settings.SESSION_COOKIE_NAME))
    try:
        return TokenAuthentication().authenticate(request) is not None or get_user(request).is_authenticated
    except (AuthenticationFailed, DatabaseError):
        return False
    finally:
        connection.close()  # this is the server's own thread, which Django never tidies


def create_server(host: str, port: int) -> Any:
    sockets: dict[int, Any] = {}
    server = waitress.create_server(
        application,
        map=sockets,
        host=host,
        port=port,
        threads=_THREADS,
        connection_limit=400,
        url_scheme="https" if settings.HTTPS else "http",
        max_request_body_size=settings.MAX_UPLOAD_BYTES + 1,
        # With trusted proxies, `middleware.find_client_address` decides whose X-Forwarded-For counts.
        clear_untrusted_proxy_headers=not settings.TRUSTED_PROXIES,
        ident="RateReview",
    )
    for listener in sockets.values():  # a host name may stand for several addresses
        if isinstance(listener, BaseWSGIServer):
            listener.channel_class = _Channel
    return server
