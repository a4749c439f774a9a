"""The assumptions form."""

from collections import defaultdict

from django.http import HttpRequest, HttpResponse

import exhibits
from exhibits.inputs.schema import Kind
from reviews.errors import ServiceError
from reviews.forms.assumptions import AssumptionsForm
from reviews.models import Review
from reviews.services.audit_trail.text import Wording
from reviews.services.calculation import results, snapshots
from reviews.services.inputs import assumptions, optional_parts, tables
from reviews.views.base import edit, refused, review_page, review_view, saved, type_of

_KEYS_SUGGESTED = 300


@review_view("GET", "POST")
def assumptions_page(request: HttpRequest, review: Review) -> HttpResponse:
    kind, stored, refusal = type_of(review), snapshots.assumptions_of(review), None
    wording = Wording(review, results.shown(review))
    parts = optional_parts.states(review)
    shown = kind.showing([*optional_parts.names_shown(parts), *_parts_posted(request, kind)])
    form = AssumptionsForm(shown, stored, {key: wording.key_label(key) for key in stored}, request.POST)
    if request.method == "POST" and not form.errors:
        try:
            after = assumptions.set_assumptions(
                **edit(request, review), values=form.changes, reason=request.POST.get("reason", "")
            )
            message = "Nothing had changed." if after.version == review.version else "Assumptions saved."
            return saved(request, review, message, "assumptions")
        except ServiceError as error:
            refusal = refused(request, review, error)
    context = {
        "form": form,
        "parts": parts,
        "refusal": refusal,
        "findings": [finding for finding in results.findings(review) if finding.table == "assumptions"],
        "suggestions": _suggested_keys(review, kind),
    }
    return review_page(request, review, "reviews/assumptions.html", context)


def _parts_posted(request: HttpRequest, kind: exhibits.ReviewType) -> list[str]:
    """What was typed is read even if someone has removed its part since the form was loaded."""
    posted = {name.split(":")[1] for name in request.POST if ":" in name}
    return [part.name for part in kind.parts if posted.intersection(part.assumptions)]


def _suggested_keys(review: Review, kind: exhibits.ReviewType) -> dict[str, list[str]]:
    """For each set of columns that assumptions are keyed on, the names that the small tables have in them."""
    wanted = {column for spec in kind.assumptions for column in spec.on}
    names: dict[str, dict[str, None]] = defaultdict(dict)
    present = tables.current_tables(review)
    for spec in kind.tables:
        columns = [each.name for each in spec.fields if each.name in wanted and each.kind == Kind.CODE]
        if columns and spec.name in present and not spec.records:
            frame = tables.load(present[spec.name]).frame
            for column in frame.columns.intersection(columns):
                names[column] |= dict.fromkeys(frame[column].dropna().unique())
    return {
        "-".join(spec.on): sorted({*kind.keys, *(name for column in spec.on for name in names[column])})[
            :_KEYS_SUGGESTED
        ]
        for spec in {spec.on: spec for spec in kind.assumptions if spec.on}.values()
    }
