"""The formula editor, which stays open from page to page: its form, the cells that are clicked, and its preview."""

import json
from dataclasses import dataclass
from functools import cached_property

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.urls import reverse
from django_htmx.http import HttpResponseClientRedirect

import exhibits
from exhibits.figures.address import address_of, parts_of
from exhibits.figures.exhibit import ASSUMPTIONS, TOTAL
from exhibits.figures.language import pointing
from exhibits.figures.language.syntax import COMPUTED
from exhibits.figures.selection import EVERY_ROW, FORMULA
from exhibits.inputs.worksheet import WORKSHEET_PREFIX
from reviews.errors import Refused, ServiceError
from reviews.forms.selections import SelectionForm
from reviews.models import Review
from reviews.services.calculation import results, runs
from reviews.services.scenarios import scenarios
from reviews.services.selections import previews, selections
from reviews.services.worksheets import columns, editing, values
from reviews.templatetags.workbench import figure_url
from reviews.views import selections as selection_views
from reviews.views.base import SETTLE_SECONDS, Refusal, edit, from_htmx, refused, review_page, review_view
from reviews.views.inspector import Inspection, inspection_of
from reviews.views.scenarios import add_to_scenario

SELECTION = "selection"
_ROWS_PREVIEWED = 8


@dataclass
class SelectionTarget:
    """A figure, or a column of them, that the formula is to select."""

    inspection: Inspection
    defines = SELECTION

    @property
    def address(self) -> str:
        return self.inspection.address

    @property
    def formula(self) -> str:
        """The one in force, to start from."""
        rows = self.inspection.review.selections.current().filter(figure=self.address, kind=FORMULA)
        return next((row.formula for row in rows.reverse()), "")

    @property
    def reaches(self) -> list[tuple[str, str]]:
        """The addresses that the selection could be made on."""
        figure = self.inspection.figure
        if figure is None or figure.exhibit.name == ASSUMPTIONS:
            return []
        reaches = [(self.address, "This figure")]
        if self.inspection.column_address:
            reaches.append((self.inspection.column_address, "Whole column"))
        # One formula can fit a row of link ratios, but not a row of premiums, counts and ratios.
        in_row = inspection_of(self.inspection.review, self.inspection.row_address).figures
        if len(in_row) > 1 and all(each.format == figure.format for each in in_row):
            reaches.append((self.inspection.row_address, "Whole row"))
        return reaches if len(reaches) > 1 else []


@dataclass
class ColumnTarget:
    """A worksheet's column, or its total, that the formula is to define."""

    review: Review
    worksheet: exhibits.Worksheet
    column: exhibits.WorksheetColumn
    defines: str
    """The field of the column: ``formula`` or ``total``."""

    @property
    def address(self) -> str:
        row = TOTAL if self.defines == "total" else EVERY_ROW
        return address_of(self.worksheet.exhibit_name, row, self.column.key)

    @property
    def formula(self) -> str:
        return str(getattr(self.column, self.defines))

    @cached_property
    def has_values(self) -> bool:
        rows = values.of(self.review, self.worksheet).values()
        return any(cells.get(self.column.key) is not None for cells in rows)

    def with_formula(self, text: str) -> exhibits.Worksheet:
        """An empty one removes the formula."""
        return columns.changed(self.worksheet, self.column.key, **{self.defines: text if text.strip(" =\r\n") else ""})


def _target(request: HttpRequest, review: Review) -> SelectionTarget | ColumnTarget:
    """On a worksheet a formula defines the column or its total, unless the cell holds an entered value."""
    given = request.POST or request.GET
    address = given.get("target", "")
    name, row, key = parts_of(address)
    if name.startswith(WORKSHEET_PREFIX) and given.get("defines") != SELECTION:
        worksheet = editing.named(review, name.removeprefix(WORKSHEET_PREFIX))
        column = columns.column_of(worksheet, key)
        if row == TOTAL:
            return ColumnTarget(review, worksheet, column, "total")
        if row == EVERY_ROW or column.formula:
            return ColumnTarget(review, worksheet, column, "formula")
    inspection = inspection_of(review, address)
    if not inspection.figures:
        raise Http404
    return SelectionTarget(inspection)


def _named(review: Review) -> dict[str, exhibits.Exhibit]:
    result = results.shown(review)
    return dict(result.exhibits) if result else {}


@review_view("GET", "POST")
def editor(request: HttpRequest, review: Review) -> HttpResponse:
    target, refusal = _target(request, review), None
    if request.method == "POST":
        try:
            if isinstance(target, ColumnTarget):
                return _save_column(request, review, target)
            return _save_selection(request, review, target)
        except ServiceError as error:
            refusal = refused(request, review, error)
    formula = request.POST.get("formula", target.formula)
    names = pointing.names_in(formula, target.address, _named(review))
    context = {"target": target, "formula": formula, "names": json.dumps(names), "refusal": refusal}
    return review_page(request, review, "reviews/formulas/editor.html", context)


def _save_column(request: HttpRequest, review: Review, target: ColumnTarget) -> HttpResponse:
    worksheet = target.with_formula(request.POST.get("formula", ""))
    editing.change_worksheet(**edit(request, review), worksheet=worksheet, reason=request.POST.get("reason", ""))
    return _go_back(request, review, "Formula saved.", reverse("worksheet", args=[review.pk, worksheet.name]))


def _save_selection(request: HttpRequest, review: Review, target: SelectionTarget) -> HttpResponse:
    is_tried = "in_scenario" in request.POST
    form = SelectionForm(request.POST, for_preview=is_tried)
    if not form.is_valid():
        raise Refused(" ".join(str(error) for errors in form.errors.values() for error in errors))
    if is_tried:
        name = add_to_scenario(request, review, scenarios.Departure(**form.selection.fields()))
        message = f"Added to '{name}'. The review's own figures are unchanged."
    else:
        replacing = [old.pk for old in form.superseded(review.selections.current())]
        selections.add_selections(**edit(request, review), selections=[form.selection], replacing=replacing)
        message = "Selection saved."
    return _go_back(request, review, message, figure_url(review, target.address))


def _go_back(request: HttpRequest, review: Review, message: str, url: str) -> HttpResponse:
    """To the page of the formula's own figure, wherever the last cell was clicked."""
    runs.wait(Review.objects.with_runs().get(pk=review.pk), seconds=SETTLE_SECONDS)
    messages.success(request, message)
    return HttpResponseClientRedirect(url) if from_htmx(request) else redirect(url)


@review_view()
def reference(request: HttpRequest, review: Review) -> JsonResponse:
    """The reference to the cell that was ``picked``, and its name."""
    target, named, picked = _target(request, review), _named(review), request.GET.get("picked", "")
    if isinstance(target, SelectionTarget) and picked == target.address:
        written = COMPUTED
    else:
        fixed, function = "fixed" in request.GET, request.GET.get("function", "")
        written = pointing.reference_to(picked, target.address, named, fixed=fixed, function=function)
    names = pointing.names_in(f"SUM({written})", target.address, named)
    return JsonResponse({"reference": written, "name": names.get(written, picked)})


def _in_the_editor(error: ServiceError, target: ColumnTarget) -> Refusal:
    """A fault in the formula that is open need not say which worksheet and column it is in."""
    for finding in error.findings[:1]:
        if (finding.table, finding.column) == (target.worksheet.exhibit_name, target.column.key):
            return Refusal(f"{finding.message} {finding.remedy}")
    return Refusal(error.message)


@review_view("POST")
def preview(request: HttpRequest, review: Review) -> HttpResponse:
    target = _target(request, review)
    if isinstance(target, SelectionTarget):
        return selection_views.preview_of(request, review)
    try:
        worksheet = target.with_formula(request.POST.get("formula", ""))
        trial = editing.try_out(review, editing.draft_of(review, worksheet))
    except ServiceError as error:
        return review_page(request, review, "reviews/formulas/preview.html", {"refusal": _in_the_editor(error, target)})
    shown = previews.compare(trial.before, trial.after, target.address)
    rows = [(each.after.exhibit.rows[each.after.row].label, each) for each in shown.figures]
    context = {"preview": shown, "rows": rows[:_ROWS_PREVIEWED], "more": len(rows[_ROWS_PREVIEWED:])}
    return review_page(request, review, "reviews/formulas/preview.html", context)
