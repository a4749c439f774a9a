"""What the documents say, prior revisions, and a filing's disposition."""

from typing import Any

from django import forms

from reviews.forms.base import EditForm, PlainForm, reason_field
from reviews.forms.numbers import parse_number
from reviews.models import Disposition
from reviews.services.filing.narrative import MAX_SECTION_LENGTH


class ChangeField(forms.CharField):
    """Typed in percent, and cleaned to a fraction."""

    def clean(self, value: Any) -> Any:
        text = super().clean(value)
        return parse_number(text, percent=True) if text else None


def _date(label: str, *, help_text: str = "", required: bool = False) -> forms.DateField:
    widget = forms.DateInput({"type": "date"}, format="%Y-%m-%d")
    return forms.DateField(label=label, help_text=help_text, required=required, widget=widget)


def _passage(label: str, help_text: str, *, rows: int, max_length: int = MAX_SECTION_LENGTH) -> forms.CharField:
    widget = forms.Textarea({"rows": rows})
    return forms.CharField(label=label, help_text=help_text, required=False, max_length=max_length, widget=widget)


class ParticularsForm(EditForm):
    organisation = forms.CharField(
        label="Organization", max_length=200, required=False, help_text="The documents go under this name."
    )
    filing_number = forms.CharField(max_length=100, required=False, help_text="It can wait until you file.")
    effective_date = _date("Effective date", help_text="If empty, the one in the assumptions. It moves no figure.")
    renewal_effective_date = _date("Effective date for renewals", help_text="If it is another.")
    rule_of_application = _passage(
        "Rule of application", "Which policies the revision applies to.", rows=2, max_length=1000
    )
    actuary_name = forms.CharField(label="Name", max_length=200, required=False)
    actuary_qualifications = forms.CharField(label="Qualifications", max_length=200, required=False)
    actuary_statement = _passage("Statement", "In the actuary's own words. It takes placeholders.", rows=6)
    reason = reason_field()


class SectionForm(PlainForm):
    text = _passage(
        "Text",
        "A blank line ends a paragraph, and “- ” starts an item of a list. An empty text leaves the section out.",
        rows=14,
    )
    reason = reason_field()


class RevisionForm(PlainForm):
    effective_date = _date("Effective date", required=True)
    filing_number = forms.CharField(max_length=100, required=False)
    filed_change = ChangeField(required=False)
    approved_change = ChangeField(required=False)
    disposition = forms.CharField(max_length=100, required=False)


class DispositionForm(PlainForm):
    outcome = forms.ChoiceField(label="Disposition", choices=Disposition.Outcome.choices)
    approved_change = ChangeField(required=False, help_text="If it is not as filed.")
    decided_on = _date("Decided on")
    effective_date = _date("Effective date", help_text="If it is not as filed.")
    note = forms.CharField(label="Note (optional)", max_length=10_000, required=False)
