"""The analyst's worksheets: the list of them, and the page on which one is built."""

from dataclasses import dataclass, replace

from django.core.exceptions import BadRequest
from django.http import HttpRequest, HttpResponse

import exhibits
from exhibits.figures.address import address_of
from exhibits.figures.contents import WHOLE_REVIEW, by_coverage
from exhibits.figures.exhibit import TOTAL
from exhibits.figures.language.syntax import parse
from exhibits.figures.language.words import formula_in_words
from exhibits.figures.selection import EVERY_ROW
from reviews.errors import Refused, ServiceError
from reviews.forms.worksheets import FORMAT_LABELS, ColumnForm, CopyForm, WorksheetForm
from reviews.models import Review, Selection, WorksheetVersion
from reviews.services.base.validation import refusing_bad_input
from reviews.services.calculation import results
from reviews.services.inputs.worksheets import current_worksheets
from reviews.services.worksheets import columns, editing, pasting
from reviews.views.base import edit, refused, review_page, review_view, saved, user_of
from reviews.views.exhibit_table import table_of
from reviews.views.inspector import inspected

_MOST_OFFERED = 500


@dataclass(frozen=True)
class ListedColumn:
    """A column with its two formulas in words, and the addresses that they define."""

    column: exhibits.WorksheetColumn
    address: str
    formula: str
    total_address: str
    total: str


@review_view("GET", "POST")
def worksheet_list(request: HttpRequest, review: Review) -> HttpResponse:
    action, refusal = request.POST.get("action"), None
    present = current_worksheets(review)
    others = Review.objects.visible_to(user_of(request)).exclude(pk=review.pk)
    offered = WorksheetVersion.objects.current().filter(review__in=others).order_by("-review__updated_at", "position")
    form = WorksheetForm(request.POST if action == "create" else None, result=results.shown(review))
    copy_form = CopyForm(request.POST if action == "copy" else None, offered=offered[:_MOST_OFFERED])
    try:
        if form.is_valid():
            name = columns.free_key(form.cleaned_data["title"], present, separator="-", otherwise="worksheet")
            with refusing_bad_input():
                worksheet = exhibits.Worksheet(name, **form.cleaned_data)
            editing.add_worksheet(**edit(request, review), worksheet=worksheet)
            return saved(request, review, "Worksheet added.", "worksheet", name)
        if copy_form.is_valid():
            source, _, name = copy_form.cleaned_data.pop("source").partition("/")
            editing.copy_worksheet(
                **edit(request, review), from_review=int(source), name=name, **copy_form.cleaned_data
            )
            return saved(request, review, "Worksheet copied.", "worksheet", name)
    except ServiceError as error:
        refusal = refused(request, review, error)
    context = {"rows": list(present.values()), "form": form, "copy_form": copy_form, "refusal": refusal}
    return review_page(request, review, "reviews/worksheets/list.html", context)


@review_view("GET", "POST")
def worksheet_page(request: HttpRequest, review: Review, name: str) -> HttpResponse:
    worksheet, result = editing.named(review, name), results.shown(review)
    action, refusal = request.POST.get("action"), None
    form = WorksheetForm(request.POST if action == "settings" else None, result=result, worksheet=worksheet)
    try:
        if action == "remove":
            editing.remove_worksheet(**edit(request, review), name=name, reason=request.POST.get("reason", ""))
            return saved(request, review, "The worksheet was taken out. Its versions stay stored.", "worksheets")
        if action == "paste":
            cells, reason = request.POST.get("cells", ""), request.POST.get("reason", "")
            pasting.paste(**edit(request, review), name=name, text=cells, reason=reason)
            return saved(request, review, "Values pasted.", "worksheet", name)
        if request.method == "POST" and not form.errors:
            editing.change_worksheet(**edit(request, review), worksheet=_changed(request, worksheet, form))
            return saved(request, review, "Worksheet saved.", "worksheet", name)
    except ServiceError as error:
        refusal = refused(request, review, error)
    exhibit = result.exhibits.get(worksheet.exhibit_name) if result else None
    context = {
        "worksheet": worksheet,
        "exhibit": exhibit,
        "exhibit_table": None if exhibit is None else table_of(request, review, exhibit),
        "coverages": by_coverage(result) if result else [],
        "coverage": (exhibit and exhibit.coverage) or WHOLE_REVIEW,
        "columns": [_listed(worksheet, column, result) for column in worksheet.columns],
        "formats": FORMAT_LABELS,
        "readers": _selections_reading(review, worksheet),
        "findings": [each for each in results.findings(review) if _concerns(each, worksheet)],
        "form": form,
        "column_form": ColumnForm(auto_id="new_%s"),
        "refusal": refusal,
        "panel": inspected(request, review),
        "result": result,
    }
    return review_page(request, review, "reviews/worksheets/page.html", context)


def _changed(request: HttpRequest, worksheet: exhibits.Worksheet, settings: WorksheetForm) -> exhibits.Worksheet:
    """The worksheet as the button that was pressed leaves it."""
    action, key = request.POST.get("action"), request.POST.get("column", "")
    if settings.is_valid():
        with refusing_bad_input():
            return replace(worksheet, **settings.cleaned_data)
    if action == "move-column":
        return columns.moved_left(worksheet, key)
    if action == "remove-column":
        return columns.without(worksheet, key)
    if action not in ("add-column", "change-column"):
        raise BadRequest("The form has no usable 'action'.")
    form = ColumnForm(request.POST)
    if not form.is_valid():
        raise Refused("A column needs a short heading and a format. Enter both.")
    if action == "add-column":
        return columns.added(worksheet, **form.cleaned_data)
    return columns.changed(worksheet, key, **form.cleaned_data)


def _listed(
    worksheet: exhibits.Worksheet, column: exhibits.WorksheetColumn, result: exhibits.Result | None
) -> ListedColumn:
    named = result.exhibits if result else {}
    address = address_of(worksheet.exhibit_name, EVERY_ROW, column.key)
    total_address = address_of(worksheet.exhibit_name, TOTAL, column.key)
    formula = formula_in_words(column.formula, address, named)
    return ListedColumn(column, address, formula, total_address, formula_in_words(column.total, total_address, named))


def _selections_reading(review: Review, worksheet: exhibits.Worksheet) -> list[Selection]:
    readers = []
    for selection in review.selections.current().exclude(formula=""):
        if any(each.exhibit == worksheet.exhibit_name for each in parse(selection.formula).references):
            readers.append(selection)
    return readers


def _concerns(finding: exhibits.Finding, worksheet: exhibits.Worksheet) -> bool:
    """But for the check that nothing follows from it, which the page has its own words for."""
    is_about_it = finding.table == worksheet.exhibit_name or finding.figure.startswith(f"{worksheet.exhibit_name}/")
    return is_about_it and finding.code != "worksheet-not-used"
