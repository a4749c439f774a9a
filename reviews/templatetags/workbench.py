"""Tags and filters for the pages. They format and link; they compute nothing."""

import datetime as dt
from itertools import groupby
from typing import Any
from urllib.parse import quote

from django import template
from django.urls import reverse
from django.utils import timezone
from django.utils.html import format_html
from django.utils.safestring import SafeString

from exhibits import Exhibit, Figure, Finding, InputError, Result, review_type
from exhibits.figures import contents, formula_text
from exhibits.figures.exhibit import ASSUMPTIONS, DATA_PREFIX
from exhibits.figures.explain import format_of, label_of
from exhibits.figures.formats import GENERAL, Format
from exhibits.guide.coverages import shortened
from exhibits.inputs.worksheet import WORKSHEET_PREFIX
from reviews.models import Batch, Review, Selection
from reviews.services.calculation import results
from reviews.services.inputs import shared_rows
from reviews.views import navigation

register = template.Library()
register.filter("search_text", contents.search_text)

_RANGES_LISTED = 6


@register.simple_tag(takes_context=True)
def site_links(context: template.RequestContext) -> list[tuple[str, str, bool]]:
    return navigation.resolve(navigation.SITE_LINKS, context["user"], context.request.path)


@register.simple_tag(takes_context=True)
def review_menu(context: template.RequestContext, review: Review) -> navigation.Menu:
    return navigation.review_menu(context["user"], context.request.path, review.pk)


@register.simple_tag(takes_context=True)
def seen_version(context: template.RequestContext) -> str:
    """A form that comes back with a fault keeps its version, until its user has been told what has changed since."""
    told = getattr(context.get("refusal"), "stale", False)
    return str(context["review"].version if told else context.request.POST.get("version", context["review"].version))


@register.simple_tag
def figure_url(review: Review, address: str) -> str:
    """The figure's exhibit, with the panel open on it."""
    return (
        f"{reverse('exhibit', args=[review.pk, address.partition('/')[0] or '-'])}?figure={quote(address, safe='/*')}"
    )


@register.inclusion_tag("reviews/parts/finding.html", takes_context=True)
def finding(context: template.RequestContext, found: Finding, *, linked: bool = True) -> dict[str, Any]:
    """A finding, with its place in words and a link to where it can be put right."""
    review: Review | None = context.get("review")
    result = results.shown(review) if review and found.figure else None
    label = label_of(result, found.figure)
    table = "Assumptions" if found.table == ASSUMPTIONS else found.table and f"Table {found.table}"
    place = [table, found.row is not None and f"row {found.row}", found.column and f"column {found.column}"]
    if linked and review and review.batch_id and review.latest_run and found.row is not None:
        place.append((there := shared_rows.origin(review.latest_run, found.table, found.row)) and f"which is {there}")
    if label not in found.message:
        place.append(label)
    links = _remedies(review, found, has_figure=label != found.figure) if review and linked else []
    return {"finding": found, "place": ", ".join(filter(None, place)), "links": links}  # type: ignore[arg-type]


def _remedies(review: Review, found: Finding, *, has_figure: bool) -> list[tuple[str, str]]:
    links = []
    if found.table == ASSUMPTIONS:
        links.append(("Go to the assumption", f"{reverse('assumptions', args=[review.pk])}#{found.column}"))
    elif (name := found.table.removeprefix(WORKSHEET_PREFIX)) != found.table:
        links.append(("Go to the worksheet", reverse("worksheet", args=[review.pk, name])))
    elif found.table in _table_names(review):
        links.append(("Go to the table", reverse("table", args=[review.pk, found.table])))
    if found.selection is not None and (found.level == "error" or not has_figure):
        links.append(("Go to the selections", reverse("selections", args=[review.pk])))
    elif has_figure:
        links.append(("Go to the figure", figure_url(review, found.figure)))
    elif found.figure:
        links.append(
            ("Select this figure", f"{reverse('new-selection', args=[review.pk])}?figure={quote(found.figure)}")
        )
    return links


def _table_names(review: Review) -> list[str]:
    try:
        return [spec.name for spec in review_type(review.type).tables]
    except InputError:
        return []


@register.simple_tag
def findings_of(review: Review) -> tuple[Finding, ...]:
    return results.findings(review)


@register.filter
def type_title(review: Review | Batch) -> str:
    try:
        return review_type(review.type).title
    except InputError:
        return review.type


@register.filter
def change(value: float | None, digits: int = 1) -> str:
    """A fraction as a signed percentage, or a dash for none."""
    return "–" if value is None else Format("change", digits).text(value)


@register.filter
def precise(value: float | None, format: Format = GENERAL) -> str:
    return formula_text.precise(value, format)


@register.filter
def selection_text(selection: Selection, result: Result | None) -> str:
    format = format_of(result, selection.figure)
    return formula_text.selection_text(selection.describe(), format, result.exhibits if result else {})


@register.filter
def figure_label(address: str, result: Result | None) -> str:
    return label_of(result, address)


@register.filter
def finer(figure: Figure | None) -> str:
    """A figure with one more digit than it prints with, so that a small effect shows."""
    if figure is None or figure.value is None:
        return "–"
    return figure.text if figure.frozen else Format(figure.format.style, figure.format.digits + 1).text(figure.value)


@register.filter
def table_name(figure: Figure) -> str:
    return figure.exhibit.name.removeprefix(DATA_PREFIX)


@register.filter
def ranges(numbers: list[int]) -> str:
    """Sorted whole numbers as runs: 2–5, 9."""
    runs = [[number for _, number in run] for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])]
    texts = [str(run[0]) if len(run) == 1 else f"{run[0]}–{run[-1]}" for run in runs]
    return ", ".join(texts[:_RANGES_LISTED]) + (f", … ({len(numbers):,} in all)" if len(texts) > _RANGES_LISTED else "")


@register.filter
def moment(at: dt.datetime) -> SafeString:
    local = timezone.localtime(at)
    return format_html('<time datetime="{}">{}</time>', local.isoformat(), f"{local:%Y-%m-%d %H:%M %Z}")


@register.filter
def get(mapping: dict[str, Any], key: str) -> Any:
    return mapping.get(key)


@register.filter
def shown(value: float | None, format: Format) -> str:
    return format.text(value) or "blank"


@register.filter
def short_title(exhibit: Exhibit) -> str:
    """Its title under its coverage's heading, which need not be said again."""
    return shortened(exhibit.title, exhibit.coverage)
