"""Who may read what a review's PDF says about other reviews: the comparison with its prior, and their filings.

Members come and go after a document is approved or made, so this is asked for each reader, at each reading.
"""

from django.core.exceptions import PermissionDenied

from reviews.models import Review, Run, User
from reviews.services.filing import rate_history
from reviews.services.filing.document_data import Details

_QUOTING_FORMAT = "pdf"
"""The only file that prints anything of another review."""


def for_reader(review: Review, details: Details, reader: User) -> Details:
    """The details without whatever comes from a review that the reader cannot open."""
    visible = Review.objects.visible_to(reader)
    shown = dict(details)
    prior_run = details["prior_run"]
    if prior_run is not None and not Run.objects.filter(pk=prior_run, review__in=visible).exists():
        shown["prior_run"] = None

    revisions = details["prior_revisions"]
    # Release 0.1.0 did not record the sources, so for its documents they are looked up as they now stand.
    sources = details.get("revision_sources") or rate_history.sources(review, revisions)
    open_sources = {None, *visible.filter(pk__in=list(filter(None, sources))).values_list("pk", flat=True)}
    if not open_sources.issuperset(sources):
        kept = [place for place, source in enumerate(sources) if source in open_sources]
        shown["prior_revisions"] = [revisions[place] for place in kept]
        shown["revision_sources"] = [sources[place] for place in kept]
    return shown


def revisions_for(review: Review, reader: User) -> list[rate_history.Revision]:
    """The table of prior revisions as it now stands, as far as the reader may see it."""
    details = {"prior_run": None, "prior_revisions": rate_history.table(review)}
    return list(for_reader(review, details, reader)["prior_revisions"])


def for_export(review: Review, details: Details, reader: User, format: str) -> Details:
    """What a reader's export says. A PDF with something left out is not the one that was approved, so it is a draft."""
    if format != _QUOTING_FORMAT:
        return details
    shown = for_reader(review, details, reader)
    if shown != details:
        shown.pop("approval", None)
        shown.pop("filing", None)
    return shown


def may_read(review: Review, details: Details | None, reader: User, format: str) -> bool:
    """Whether the reader may have a file that was made with these details."""
    return details is None or for_export(review, details, reader, format) == details


def require_readable(review: Review, details: Details | None, reader: User, format: str) -> None:
    if not may_read(review, details, reader, format):
        raise PermissionDenied(
            "This PDF quotes an earlier review of which you are not a member. "
            "Ask that review's owner to add you, or export a PDF of your own, which leaves it out."
        )
