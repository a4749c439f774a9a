"""Fewer bytes over a network: compressed responses, and static files that browsers keep."""

import hashlib
from functools import cache
from pathlib import Path

from django.conf import settings
from django.contrib.staticfiles import finders
from django.contrib.staticfiles.storage import StaticFilesStorage
from django.http import HttpRequest, HttpResponseBase
from django.middleware.gzip import GZipMiddleware

_TEXT_TYPES = ("text/", "application/json", "application/javascript", "image/svg+xml")
_FOR_GOOD = "public, max-age=31536000, immutable"


@cache
def _version(name: str) -> str:
    path = finders.find(name)
    if not isinstance(path, str) or not Path(path).is_file():
        return ""
    return hashlib.sha256(Path(path).read_bytes()).hexdigest()[:12]


class VersionedStaticFiles(StaticFilesStorage):
    """A file's URL carries a hash of its content, so that an upgrade is never hidden by a browser's cache."""

    def url(self, name: str | None) -> str:
        version = _version(name or "")
        return f"{super().url(name)}?v={version}" if version else super().url(name)


class CompressAndCache(GZipMiddleware):
    def process_response(self, request: HttpRequest, response: HttpResponseBase) -> HttpResponseBase:
        static_name = request.path.removeprefix(settings.STATIC_URL)
        if (
            static_name != request.path
            and response.status_code == 200
            and request.GET.get("v") == _version(static_name)
        ):
            response["Cache-Control"] = _FOR_GOOD
        if response.status_code == 206 or not response.get("Content-Type", "").startswith(_TEXT_TYPES):
            return response  # PDFs, workbooks and zips are compressed already
        etag = response.get("ETag")
        response = super().process_response(request, response)
        if etag:
            # Django weakens it, but it is the review's version, which programs send back as If-Match.
            response["ETag"] = etag
        return response
