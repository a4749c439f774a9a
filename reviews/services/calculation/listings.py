"""Downloads of the records behind a line of an exhibit."""

from django.http import Http404, HttpResponse
from django.utils.http import content_disposition_header

from exhibits.listings import listing_csv
from reviews.models import Review
from reviews.services.base.temp_files import plain_name
from reviews.services.base.validation import refusing_bad_input
from reviews.services.calculation import results, snapshots
from reviews.services.calculation.disk_cache import StoredReductions


def download(review: Review, exhibit: str, row: str) -> HttpResponse:
    """A file cannot say that it is out of date, so it is made only from current figures."""
    run = results.final_run(review)
    cache = StoredReductions(results.engine_version())
    with refusing_bad_input():
        content = listing_csv(snapshots.to_engine(run.inputs), results.load(run), exhibit, row, cache=cache)
    if content is None:
        raise Http404(f"The exhibit {exhibit!r} has no row {row!r} with records to download.")
    name = content_disposition_header(True, plain_name(f"{review.slug}-{exhibit.replace('/', '-')}-{row}.csv")) or ""
    return HttpResponse(content, content_type="text/csv; charset=utf-8", headers={"Content-Disposition": name})
