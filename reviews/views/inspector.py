"""The panel beside an exhibit: one figure or column, why it is what it is, and what can be done with it."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse

from exhibits import Figure, Result
from exhibits.figures.address import address_of
from exhibits.figures.explain import Explanation, alternatives, explain, figures_at, label_of, short_label
from exhibits.figures.language.syntax import SAME
from exhibits.figures.selection import CAP, EVERY_COLUMN, EVERY_ROW, EXCLUDE, VALUE
from reviews.forms.numbers import typed
from reviews.forms.selections import KIND_LABELS, SelectionForm, fitting_kinds, names_a_change
from reviews.models import Comment, Review
from reviews.services.calculation import results
from reviews.services.selections import comments, confirmations
from reviews.views.base import review_page, review_view


@dataclass(frozen=True)
class Choice:
    """A fit or an average. Pressing it shows its digits as the value, and stores a formula that follows it."""

    label: str
    text: str
    digits: str
    formula: str


@dataclass
class Inspection:
    """An address, and all that the panel says of it. It reaches no figure while the review has none there."""

    review: Review
    result: Result | None
    address: str

    @cached_property
    def figures(self) -> list[Figure]:
        return figures_at(self.result, self.address) if self.result else []

    @cached_property
    def figure(self) -> Figure | None:
        """None for a whole column."""
        return self.result.figure(self.address) if self.result else None

    @property
    def label(self) -> str:
        return label_of(self.result, self.address)

    @property
    def name(self) -> str:
        """The label without the exhibit's title."""
        return self.label.removeprefix(f"{self.figures[0].exhibit.title}: ")

    @cached_property
    def explanation(self) -> Explanation | None:
        return explain(self.result, self.figure) if self.result and self.figure is not None else None

    @property
    def inputs(self) -> list[tuple[str, Figure]]:
        return self._labeled(self.explanation.inputs) if self.explanation else []

    @property
    def feeds(self) -> list[tuple[str, Figure]]:
        return self._labeled(self.explanation.feeds) if self.explanation else []

    def _labeled(self, figures: list[Figure]) -> list[tuple[str, Figure]]:
        return [(short_label(each, self.figures[0]), each) for each in figures]

    @cached_property
    def column_address(self) -> str:
        """The address of its whole column, if a selection on that would reach it."""
        if self.result is None or self.figure is None:
            return ""
        address = address_of(self.figure.exhibit.name, EVERY_ROW, self.figure.column)
        return address if self.figure in figures_at(self.result, address) else ""

    @property
    def row_address(self) -> str:
        return "" if self.figure is None else address_of(self.figure.exhibit.name, self.figure.row, EVERY_COLUMN)

    @property
    def statuses(self) -> list[confirmations.SelectionStatus]:
        """The selections in force that reach it."""
        wanted = {self.address, self.column_address}
        if self.figure is not None:
            wanted.update(selection.figure for selection in self.figure.selections)
        return [each for each in confirmations.statuses(self.review) if each.selection.figure in wanted]

    @property
    def comments(self) -> list[Comment]:
        return list(comments.of(self.review).filter(figure=self.address))

    @property
    def kinds(self) -> list[tuple[str, str]]:
        return [(kind, KIND_LABELS[kind]) for kind in fitting_kinds(self.figures)]

    @property
    def choices(self) -> list[Choice]:
        if self.figure is None:
            return []
        percent = self.figure.format.is_percentage
        choices = []
        for each in alternatives(self.figure):
            digits = each.text.removeprefix("+").removesuffix("%" * percent)
            formula = "{" + address_of(SAME, each.row, SAME) + "}"
            choices.append(Choice(each.exhibit.rows[each.row].label, each.text, digits, formula))
        return choices

    @property
    def is_change(self) -> bool:
        return names_a_change(self.address)

    def blank_form(self) -> SelectionForm:
        kind = CAP if self.figures and self.figure is None else VALUE
        if self.figure is not None and EXCLUDE in fitting_kinds(self.figures):
            kind = EXCLUDE
        percent = bool(self.figures) and all(figure.format.is_percentage for figure in self.figures)
        initial: dict[str, Any] = {"figure": self.address, "kind": kind, "percent": percent}
        for cap in self.figures[0].selections if self.figures else ():
            if cap.kind == CAP and cap.figure == self.address:
                initial |= {
                    name: typed(n, percent=percent) for name in ("min", "max") if (n := getattr(cap, name)) is not None
                }
                initial["rounding_may_pass"] = not cap.after_rounding
        return SelectionForm(initial=initial)


def inspection_of(review: Review, address: str) -> Inspection:
    return Inspection(review, results.shown(review), address.strip())


def inspected(request: HttpRequest, review: Review) -> Inspection | None:
    """What ``?figure=`` asks a page to open its panel on. Pass it to the template as `panel`."""
    inspection = inspection_of(review, request.GET.get("figure", ""))
    return inspection if inspection.figures else None


@review_view()
def panel(request: HttpRequest, review: Review) -> HttpResponse:
    return _part(request, review, "reviews/inspector/panel.html")


@review_view()
def trace(request: HttpRequest, review: Review) -> HttpResponse:
    """What a figure feeds and the rows that it rests on. These take a search, so the panel does not wait for them."""
    return _part(request, review, "reviews/inspector/trace.html")


def _part(request: HttpRequest, review: Review, template: str) -> HttpResponse:
    inspection = inspected(request, review)
    if inspection is None:
        raise Http404
    return review_page(request, review, template, {"inspection": inspection})
