"""Editing what the documents say."""

from django.http import Http404, HttpRequest, HttpResponse

from exhibits.render.filing_details import PriorRevision
from exhibits.render.narrative import SECTIONS
from reviews.errors import ServiceError
from reviews.forms.filings import ParticularsForm, RevisionForm, SectionForm
from reviews.models import Review
from reviews.services.filing import disclosure, narrative, rate_history
from reviews.views.base import edit, posted_ids, refused, review_page, review_view, saved, user_of


@review_view("GET", "POST")
def particulars(request: HttpRequest, review: Review) -> HttpResponse:
    stored, user = narrative.entered(review), user_of(request)
    offered = narrative.suggested(review, user) if user.can_edit else {}
    offered = {name: text for name, text in offered.items() if not stored[name]}
    form, refusal = ParticularsForm(request.POST or None, initial=stored | offered), None
    if form.is_valid():
        values = {name: form.cleaned_data[name] for name in narrative.FIELDS}
        try:
            narrative.edit_particulars(**edit(request, review), values=values, reason=form.cleaned_data["reason"])
            return saved(request, review, "Saved.", "sign-off")
        except ServiceError as error:
            refusal = refused(request, review, error)
    context = {"form": form, "refusal": refusal, "offered": offered}
    return review_page(request, review, "reviews/sign_off/particulars.html", context)


@review_view("GET", "POST")
def section_page(request: HttpRequest, review: Review, key: str) -> HttpResponse:
    if key not in SECTIONS:
        raise Http404
    section = narrative.section(review, key)
    form, refusal = SectionForm(request.POST or None, initial={"text": section.text}), None
    if form.is_valid():
        text = None if "reset" in request.POST else form.cleaned_data["text"]
        try:
            narrative.edit_section(**edit(request, review), key=key, text=text, reason=form.cleaned_data["reason"])
            return saved(request, review, f"{section.title}: saved.", "sign-off")
        except ServiceError as error:
            refusal = refused(request, review, error)
    context = {
        "section": section,
        "form": form,
        "refusal": refusal,
        "printed": section.printed if form.errors else narrative.preview(review, form["text"].value() or "")[0],
        "placeholders": narrative.placeholders(review),
    }
    return review_page(request, review, "reviews/sign_off/section.html", context)


@review_view("POST")
def preview(request: HttpRequest, review: Review) -> HttpResponse:
    printed, faults = narrative.preview(review, request.POST.get(request.POST.get("field", "text"), ""))
    return review_page(request, review, "reviews/sign_off/preview.html", {"printed": printed, "faults": faults})


@review_view("GET", "POST")
def prior_revisions(request: HttpRequest, review: Review) -> HttpResponse:
    removed, refusal = posted_ids(request, "remove"), None
    form = RevisionForm(None if removed else request.POST or None)
    if removed or form.is_valid():
        kept = [
            rate_history.to_engine(each) for at, each in enumerate(rate_history.entered(review)) if at not in removed
        ]
        try:
            added = [] if removed else [PriorRevision(**form.cleaned_data)]
            rate_history.set_revisions(**edit(request, review), revisions=kept + added)
            return saved(request, review, "Revision removed." if removed else "Revision added.", "prior-revisions")
        except ServiceError as error:
            refusal = refused(request, review, error)
    entered = rate_history.entered(review)
    shown = disclosure.revisions_for(review, user_of(request))
    rows = [(each, entered.index(each) if each in entered else None) for each in shown]
    context = {"form": form, "refusal": refusal, "rows": rows}
    return review_page(request, review, "reviews/sign_off/revisions.html", context)
