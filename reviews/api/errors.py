"""Every refusal in one form: `detail` in words, and `findings` that say where."""

import logging
from collections.abc import Iterator
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import ObjectDoesNotExist, SuspiciousOperation
from django.db import OperationalError
from django.http import HttpRequest, JsonResponse
from django.views.decorators.csrf import csrf_exempt
from rest_framework import exceptions
from rest_framework.response import Response

from reviews.api.serializers import FindingSerializer
from reviews.errors import DatabaseDown, ServiceError, StaleEdit

logger = logging.getLogger(__name__)


def answer(error: Exception, context: dict[str, Any]) -> Response | None:
    from rest_framework.views import exception_handler  # which imports this module through the settings

    if isinstance(error, OperationalError):
        logger.error("The database failed during a request", exc_info=error)
        error = DatabaseDown()
    if isinstance(error, ServiceError):
        body = {"detail": error.message, "findings": FindingSerializer(error.findings, many=True).data}
        extra = {"current_version": error.current_version} if isinstance(error, StaleEdit) else {}
        return Response(body | extra, status=error.status)
    if isinstance(error, ObjectDoesNotExist):
        error = exceptions.NotFound("There is no such thing here, or you are not a member of its review.")
    elif isinstance(error, SuspiciousOperation):
        error = exceptions.ParseError(str(error))
    response = exception_handler(error, context)
    if response is not None:
        invalid = isinstance(error, exceptions.ValidationError)
        detail = " ".join(_sentences(response.data)) if invalid else response.data["detail"]
        response.data = {"detail": detail, "findings": []}
    return response


def _sentences(problems: Any, path: tuple[str, ...] = ()) -> Iterator[str]:
    if isinstance(problems, dict):
        for name, inner in problems.items():
            yield from _sentences(inner, path if name == "non_field_errors" else (*path, str(name)))
    elif isinstance(problems, list):
        for index, inner in enumerate(problems):
            yield from _sentences(inner, path if isinstance(inner, str) else (*path, str(index)))
    else:
        yield f"{'.'.join(path)}: {problems}" if path else str(problems)


@csrf_exempt
@login_not_required
def no_such_route(request: HttpRequest) -> JsonResponse:
    detail = "The API has no such route. Routes end in a slash, and /api/v1/docs/ lists them."
    return JsonResponse({"detail": detail, "findings": []}, status=404)
