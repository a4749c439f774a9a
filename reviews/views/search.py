"""Search within a review: its judgments, exhibits, rows, columns and assumptions."""

from django.http import HttpRequest, HttpResponse
from django.urls import reverse

from exhibits.guide.search import search
from exhibits.guide.words import Query, read_query
from reviews.models import Review
from reviews.services.calculation import results
from reviews.services.inputs import optional_parts
from reviews.services.next_review import checklist
from reviews.views.base import from_htmx, review_page, review_view, type_of

MOST_ON_THE_PAGE = 200
MOST_WHILE_TYPING = 8


@review_view()
def search_page(request: HttpRequest, review: Review) -> HttpResponse:
    """The search box asks by htmx as one types, and is given the first few of each kind."""
    text = request.GET.get("q", "").strip()
    query, result = read_query(text), results.shown(review)
    found: dict[str, object] = {}
    if query.terms:
        judgments = [status for status in checklist.of(review) if query.is_in(status.item.label)]
        hits = search(result, text) if result else []
        inputs = _inputs(review, query)
        found = {"judgments": judgments, "hits": hits, "inputs": inputs}
        found["count"] = len(judgments) + len(hits) + len(inputs)
    if from_htmx(request):
        template, most = "reviews/guide/found.html", MOST_WHILE_TYPING
    else:
        template, most = "reviews/guide/search.html", MOST_ON_THE_PAGE
    return review_page(request, review, template, {"query": text, "most": most, **found})


def _inputs(review: Review, query: Query) -> list[tuple[str, str]]:
    """The labels and addresses of the type's assumptions, tables and optional parts, given yet or not."""
    parts = optional_parts.states(review)
    kind = type_of(review)
    shown = kind.showing(optional_parts.names_shown(parts))
    found = []
    for assumption in shown.assumptions:
        if query.is_in(f"{assumption.label} | {assumption.name}"):
            found.append((assumption.label, f"{reverse('assumptions', args=[review.pk])}#{assumption.name}"))
    for table in shown.tables:
        if query.is_in(table.title):
            found.append((f"Table: {table.title}", reverse("table", args=[review.pk, table.name])))
    for state in parts:
        part = state.part
        if not state.shown and query.is_in(" | ".join([part.title, part.help, *part.assumptions])):
            found.append((f"Part to add: {part.title}", reverse("parts", args=[review.pk])))
    return found
