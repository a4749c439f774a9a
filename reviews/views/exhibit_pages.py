"""The exhibits: their contents page, each one's page, its charts, and its text for the clipboard."""

from django.http import Http404, HttpRequest, HttpResponse

from exhibits import Exhibit, Result
from exhibits.figures.contents import WHOLE_REVIEW, by_coverage
from exhibits.guide.draft import chart_as_proposed
from exhibits.inputs.worksheet import WORKSHEET_PREFIX
from exhibits.listings import rows_to_list
from exhibits.render.clipboard import as_tab_separated
from reviews.models import Review, Run
from reviews.services.calculation import listings, results
from reviews.views.base import review_page, review_view, type_of
from reviews.views.exhibit_table import table_of
from reviews.views.inspector import inspected
from reviews.views.row_choices import row_choices


@review_view()
def contents(request: HttpRequest, review: Review) -> HttpResponse:
    result = results.shown(review)
    return review_page(request, review, "reviews/contents.html", {"coverages": by_coverage(result) if result else []})


@review_view()
def exhibit_page(request: HttpRequest, review: Review, name: str) -> HttpResponse:
    result = results.shown(review)
    exhibit = _exhibit(result, name)
    assert result is not None
    context = {
        "exhibit": exhibit,
        "exhibit_table": table_of(request, review, exhibit),
        # A page that refreshes in place keeps its list of exhibits.
        "coverages": [] if "X-Live-Regions" in request.headers else by_coverage(result),
        "coverage": exhibit.coverage or WHOLE_REVIEW,
        "findings": [each for each in results.findings(review) if each.figure.startswith(f"{name}/")],
        "listed_rows": rows_to_list(type_of(review), exhibit),
        "row_choices": row_choices(exhibit),
        "panel": inspected(request, review),
        "worksheet_name": name.removeprefix(WORKSHEET_PREFIX) if name.startswith(WORKSHEET_PREFIX) else "",
    }
    return review_page(request, review, "reviews/exhibit.html", context)


@review_view()
def chart(request: HttpRequest, review: Review, run_id: int, name: str, number: int) -> HttpResponse:
    """Its address names the run, so it matches the table beside it and a browser may keep it."""
    from exhibits.render.charts import render_chart

    exhibit = _exhibit(_result_of_run(review, run_id), name)
    if number >= len(exhibit.charts):
        raise Http404
    drawn = exhibit.charts[number]
    if request.GET.get("change") == "proposed":
        drawn = chart_as_proposed(exhibit, drawn)
    svg = render_chart(exhibit, drawn)
    return HttpResponse(svg, content_type="image/svg+xml", headers={"Cache-Control": "private, max-age=3600"})


@review_view()
def clipboard(request: HttpRequest, review: Review, run_id: int, name: str) -> HttpResponse:
    text = as_tab_separated(_exhibit(_result_of_run(review, run_id), name))
    return HttpResponse(text, content_type="text/tab-separated-values; charset=utf-8")


@review_view()
def listing(request: HttpRequest, review: Review, name: str, row: str) -> HttpResponse:
    return listings.download(review, name, row)


def _result_of_run(review: Review, run_id: int) -> Result:
    return results.load(
        review.runs.exclude(document="").defer("inputs", "findings").get(pk=run_id, status=Run.Status.DONE)
    )


def _exhibit(result: Result | None, name: str) -> Exhibit:
    if result is None or name not in result.exhibits:
        raise Http404
    return result.exhibits[name]
