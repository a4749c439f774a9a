"""Tags and filters that lay out findings, so that hundreds can still be read."""

from collections.abc import Iterable
from dataclasses import dataclass

from django import template

from exhibits import Finding
from exhibits.figures.findings import heaviest_first, of_weight
from reviews.models import Review
from reviews.services.calculation import results

register = template.Library()

_SHOWN_OF_A_KIND = 5


@dataclass(frozen=True)
class Kind:
    """Findings with one code about one column. The first few are shown, and the others folded away."""

    shown: list[Finding]
    folded: list[Finding]


@register.filter
def by_kind(findings: Iterable[Finding]) -> list[Kind]:
    """Those that block and the checks, without the notes."""
    kinds: dict[tuple[str, ...], list[Finding]] = {}
    for finding in heaviest_first(findings):
        if finding.weight != "note":
            kinds.setdefault((finding.weight, finding.code, finding.table, finding.column), []).append(finding)
    return [Kind(alike[:_SHOWN_OF_A_KIND], alike[_SHOWN_OF_A_KIND:]) for alike in kinds.values()]


@register.filter
def notes(findings: Iterable[Finding]) -> list[Finding]:
    return of_weight(findings, "note")


@register.filter
def tone(finding: Finding) -> str:
    """The style of its notice or badge."""
    return {"blocks": "error", "check": "warning", "note": ""}[finding.weight]


@register.filter
def is_blocked(review: Review) -> bool:
    """Whether the review has figures that cannot be approved."""
    return review.calculation == "ready" and bool(of_weight(results.findings(review), "blocks"))
