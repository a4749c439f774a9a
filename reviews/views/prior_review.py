"""A review among those before and after it: choosing its prior, and the comparison with that."""

from dataclasses import dataclass
from itertools import accumulate, groupby, pairwise

from django.http import Http404, HttpRequest, HttpResponse

from exhibits.figures.comparison import Waterfall
from exhibits.figures.rounding import round_half_up
from reviews.errors import ServiceError
from reviews.models import Review
from reviews.services.next_review import prior_review
from reviews.views.base import edit, posted_ids, refused, review_page, review_view, saved, user_of

_CANDIDATES_LISTED = 200
_DIGITS = 4


@dataclass(frozen=True)
class Stair:
    label: str
    change: float
    level: float


def stairs(waterfall: Waterfall) -> list[Stair]:
    """Each effect is the difference of two rounded levels, so that those printed add up too."""
    exact = list(accumulate((step.change for step in waterfall.steps), initial=waterfall.start))
    levels = [round_half_up(level, _DIGITS) for level in (*exact[:-1], waterfall.end)]
    return [
        Stair(step.label, after - before, after)
        for step, (before, after) in zip(waterfall.steps, pairwise(levels), strict=True)
    ]


@review_view("GET", "POST")
def years(request: HttpRequest, review: Review) -> HttpResponse:
    user, refusal = user_of(request), None
    if request.method == "POST":
        prior_id = posted_ids(request, "prior")[0] if request.POST.get("prior") else None
        try:
            prior_review.set_prior(**edit(request, review), prior_id=prior_id)
            return saved(request, review, "Prior review saved.", "years")
        except ServiceError as error:
            refusal = refused(request, review, error)
    prior, others = prior_review.visible_prior(review, user), prior_review.candidates(review, user)
    listed = others.filter(archived=False).exclude(pk=review.prior_id or 0)[:_CANDIDATES_LISTED]
    context = {
        "refusal": refusal,
        "prior": prior,
        "in_pdf": prior_review.printable_run_id(review) is not None,
        "candidates": sorted(listed, key=lambda other: other.state != review.state),
        "followers": others.filter(prior=review),
    }
    return review_page(request, review, "reviews/prior_review/page.html", context)


@review_view()
def comparison(request: HttpRequest, review: Review) -> HttpResponse:
    """The page asks for this part by itself, since the first time it takes several calculations."""
    try:
        compared = prior_review.comparison(review, user_of(request))
    except ServiceError as error:
        return review_page(request, review, "reviews/prior_review/comparison.html", {"problem": error.message})
    steps = stairs(compared.waterfall) if compared.waterfall else []
    groups = [(name, list(factors)) for name, factors in groupby(compared.factors, lambda factor: factor.group)]
    context = {
        "compared": compared,
        "stairs": steps,
        "total": sum(stair.change for stair in steps),
        "groups": [(name, rows, sum(row.prior_text != row.current_text for row in rows)) for name, rows in groups],
    }
    return review_page(request, review, "reviews/prior_review/comparison.html", context)


@review_view()
def waterfall_chart(request: HttpRequest, review: Review) -> HttpResponse:
    from exhibits.render.charts import render_waterfall

    waterfall = prior_review.comparison(review, user_of(request)).waterfall
    if waterfall is None:
        raise Http404
    return HttpResponse(render_waterfall(waterfall, "Effect of each cause"), content_type="image/svg+xml")
