"""Comments on figures."""

from django.core.paginator import Paginator
from django.db.models import F
from django.http import HttpRequest, HttpResponse

from exhibits.figures.explain import label_of
from reviews.errors import Refused
from reviews.models import Review
from reviews.services.calculation import results
from reviews.services.selections import comments
from reviews.views.base import Refusal, from_htmx, review_page, review_view, saved, user_of
from reviews.views.inspector import inspection_of

COMMENTS_A_PAGE = 100


@review_view("GET", "POST")
def comment_list(request: HttpRequest, review: Review) -> HttpResponse:
    if request.method == "POST":
        return _add(request, review)
    result = results.shown(review)
    open_first = comments.of(review).order_by(F("resolved_at").desc(nulls_first=True), "-id")
    page = Paginator(open_first, COMMENTS_A_PAGE).get_page(request.GET.get("page"))
    rows = [(each, label_of(result, each.figure), result and result.figure(each.figure)) for each in page]
    return review_page(request, review, "reviews/comments.html", {"page": page, "rows": rows})


def _add(request: HttpRequest, review: Review) -> HttpResponse:
    figure, text = request.POST.get("figure", ""), request.POST.get("text", "")
    try:
        comments.add_comment(review_id=review.pk, actor=user_of(request), figure=figure, text=text)
    except Refused as error:
        if not from_htmx(request):
            raise
        context = {"inspection": inspection_of(review, figure), "refusal": Refusal(error.message), "text": text}
        return review_page(request, review, "reviews/inspector/comment_form.html", context)
    return saved(request, review, "Comment added.", "comments")


@review_view("POST")
def resolve(request: HttpRequest, review: Review, comment_id: int) -> HttpResponse:
    comments.resolve_comment(review_id=review.pk, actor=user_of(request), comment_id=comment_id)
    return saved(request, review, "Comment resolved.", "comments")
