"""What the pages of a review share. A page that writes looks like this:

    @review_view("GET", "POST")
    def rename(request, review):
        form, refusal = RenameForm(request.POST or None), None
        if form.is_valid():
            try:
                details.edit_details(**edit(request, review), title=form.cleaned_data["title"])
                return saved(request, review, "Renamed.", "details")
            except ServiceError as error:
                refusal = refused(request, review, error)
        return review_page(request, review, "reviews/rename.html", {"form": form, "refusal": refusal})

Its template extends ``reviews/review_base.html``, and its form includes ``reviews/parts/write.html``.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import wraps
from typing import Any, TypedDict

from django.contrib import messages
from django.core.exceptions import BadRequest, ObjectDoesNotExist
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.views.decorators.http import require_http_methods
from django_htmx.http import trigger_client_event

import exhibits
from reviews.errors import ServiceError, StaleEdit
from reviews.models import AuditEvent, Review, User
from reviews.services.audit_trail.text import Entry, Wording
from reviews.services.base.validation import refusing_bad_input, require_editor
from reviews.services.calculation import results, runs, snapshots

View = Callable[..., HttpResponseBase]

# Most calculations end within this, so the page after a save has the new figures and no progress bar.
SETTLE_SECONDS = 1.5
_EVENTS_SHOWN = 5


class Edit(TypedDict):
    review_id: int
    actor: User
    seen_version: int


@dataclass(frozen=True)
class Refusal:
    """Why a write was not carried out, for ``reviews/parts/refusal.html``."""

    message: str
    findings: Sequence[exhibits.Finding] = ()
    stale: bool = False
    since: Sequence[Entry] = ()
    """For a stale edit, the latest of the changes that the user had not seen."""


def user_of(request: HttpRequest) -> User:
    assert isinstance(request.user, User)
    return request.user


def from_htmx(request: HttpRequest) -> bool:
    return bool(getattr(request, "htmx", False))


def review_view(*methods: str, viewers_may_post: bool = False) -> Callable[[View], View]:
    """Give a view the review of its route's ``<int:pk>``, if the user may see it. The default method is GET."""
    return record_view(
        lambda user, pk: Review.objects.visible_to(user).with_runs().get(pk=pk), methods, viewers_may_post
    )


def record_view(
    find: Callable[[User, int], object], methods: Sequence[str], viewers_may_post: bool
) -> Callable[[View], View]:
    """Give a view what ``find`` has for this user and the route's ``<int:pk>``, and answer refusals with a page."""

    def decorate(view: View) -> View:
        @require_http_methods([*methods, "HEAD"] if "GET" in methods else list(methods) or ["GET", "HEAD"])
        @wraps(view)
        def wrapper(request: HttpRequest, pk: int, **kwargs: Any) -> HttpResponseBase:
            try:
                record = find(user_of(request), pk)
                if request.method == "POST" and not viewers_may_post:
                    require_editor(user_of(request))
                return view(request, record, **kwargs)
            except ObjectDoesNotExist as error:
                raise Http404 from error
            except ServiceError as error:
                context = {"message": error.message, "error": error}
                return render(request, "reviews/problem.html", context, status=error.status)

        return wrapper

    return decorate


def type_of(review: Review) -> exhibits.ReviewType:
    with refusing_bad_input():
        return snapshots.type_of(review)


def review_page(
    request: HttpRequest, review: Review, template: str, context: Mapping[str, Any] | None = None
) -> HttpResponse:
    return render(request, template, {"review": review, **(context or {})})


def edit(request: HttpRequest, review: Review) -> Edit:
    """The arguments of a service that writes, with the version that the posted form was loaded at."""
    return Edit(review_id=review.pk, actor=user_of(request), seen_version=seen_version(request))


def posted_ids(request: HttpRequest, name: str) -> list[int]:
    return [_whole_number(text, name) for text in request.POST.getlist(name)]


def seen_version(request: HttpRequest) -> int:
    return _whole_number(request.POST.get("version", ""), "version")


def _whole_number(text: str, name: str) -> int:
    if not text.isdecimal() or len(text) > 18:
        raise BadRequest(f"The form has no usable '{name}'.")
    return int(text)


def saved(request: HttpRequest, review: Review, message: str, url_name: str, *args: str) -> HttpResponse:
    """Answer a write: go to a page of the review or, for a form sent by htmx, refresh the page that it is on."""
    runs.wait(Review.objects.with_runs().get(pk=review.pk), seconds=SETTLE_SECONDS)
    if from_htmx(request):
        return trigger_client_event(HttpResponse(status=204), "review-saved", {"message": message})
    messages.success(request, message)
    return redirect(url_name, review.pk, *args)


def refused(request: HttpRequest, review: Review, error: ServiceError) -> Refusal:
    """Explain a refusal. After a stale edit `review` is brought up to date, so that saving again goes through."""
    if not isinstance(error, StaleEdit):
        return Refusal(error.message, error.findings)
    review.refresh_from_db()
    unseen = AuditEvent.objects.filter(review=review, review_version__gt=seen_version(request))
    wording = Wording(review, results.shown(review))
    return Refusal(
        "Nothing was saved, because the review has changed since you opened this page. "
        "What you typed is kept: look at these changes, then save again.",
        stale=True,
        since=[wording.entry(event) for event in unseen[:_EVENTS_SHOWN]],
    )
