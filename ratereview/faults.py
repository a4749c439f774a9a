"""The answer to a request that failed on the server's side."""

import sys

from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.views import defaults

from reviews.errors import DatabaseDown


def server_error(request: HttpRequest) -> HttpResponse:
    """A database that is down can stop a request before any view, as when its session is read."""
    if not isinstance(sys.exception(), OperationalError | InterfaceError):
        return defaults.server_error(request)
    down = DatabaseDown()
    if request.path.startswith("/api/"):
        return JsonResponse({"detail": down.message, "findings": []}, status=down.status)
    # Rendered without the request, whose user would need the database.
    return render(None, "503.html", {"message": down.message}, status=down.status)
