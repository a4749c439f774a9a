"""The list of reviews, and starting a new one."""

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_http_methods, require_safe

import exhibits
from exhibits.examples import example_names
from reviews.errors import ServiceError
from reviews.forms.details import NewReviewForm, ReviewFilter, UploadForm
from reviews.models import Review
from reviews.services.base.validation import require_editor
from reviews.services.inputs import imports, review_details
from reviews.views.base import Refusal, saved, user_of
from reviews.views.review_order import in_order
from reviews.views.uploads import to_preview

REVIEWS_A_PAGE = 50


@require_safe
def review_list(request: HttpRequest) -> HttpResponse:
    visible = Review.objects.visible_to(user_of(request))
    form = ReviewFilter(request.GET, visible)
    reviews, headings = in_order(form.matching().with_runs(), request.GET.get("sort", ""))
    page = Paginator(reviews, REVIEWS_A_PAGE).get_page(request.GET.get("page"))
    context = {"form": form, "page": page, "headings": headings, "any_reviews": visible.exists()}
    return render(request, "reviews/list.html", context)


@require_http_methods(["GET", "HEAD", "POST"])
def new_review(request: HttpRequest) -> HttpResponse:
    """From nothing, from a file, or from an example, as the posted `start` says."""
    actor, start, refusal = user_of(request), request.POST.get("start"), None
    require_editor(actor)
    form = NewReviewForm(request.POST if start == "empty" else None)
    upload = UploadForm(request.POST, request.FILES) if start == "file" else UploadForm()
    try:
        if form.is_valid():
            return saved(request, review_details.create_review(actor=actor, **form.cleaned_data), "Created.", "review")
        if upload.is_valid():
            return to_preview(request, upload.cleaned_data["file"])
        if start == "example":
            review = imports.import_example(actor=actor, name=request.POST.get("example", ""))
            return saved(request, review, "This copy of the example is yours to change.", "review")
    except ServiceError as error:
        refusal = Refusal(error.message, error.findings)
    context = {
        "form": form,
        "upload": upload,
        "refusal": refusal,
        "types": exhibits.review_types().values(),
        "examples": {name: name.replace("-", " ").capitalize() for name in example_names()},
    }
    return render(request, "reviews/new.html", context)
