"""What the upload forms and the preview need."""

from typing import Any

from django import template

import exhibits
from exhibits.figures.formats import AMOUNT, GENERAL
from reviews.forms.uploads import chosen_for
from reviews.models import Review
from reviews.services.calculation import snapshots
from reviews.services.inputs import uploads

register = template.Library()
register.filter("chosen_for", chosen_for)


@register.simple_tag
def byte_limit(review: Review | None = None, table: str = "") -> str:
    return str(uploads.byte_limit(snapshots.type_of(review) if review else None, table))


@register.filter
def as_findings(shown: list[dict[str, Any]]) -> list[exhibits.Finding]:
    """A preview's findings, without those that its questions already put."""
    fields = exhibits.Finding.__dataclass_fields__
    findings = []
    for each in shown:
        if not each["question"]:
            # A preview that an earlier release stored lacks the fields that have been added since.
            findings.append(exhibits.Finding(**{name: each[name] for name in fields if name in each}))
    return findings


@register.filter
def asks(shown: dict[str, Any], option: str) -> bool:
    return any(question["option"] == option for question in shown["questions"])


@register.filter
def total(value: float | None) -> str:
    """A sum, without the last digits that adding floats leaves."""
    if value is None:
        return ""
    return AMOUNT.text(value) if abs(value) >= 1e12 else f"{value:,.2f}" if abs(value) >= 1e10 else GENERAL.text(value)
