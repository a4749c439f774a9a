"""A worksheet's settings, its columns, and a formula that is built by clicking cells."""

from typing import Any

from django import forms
from django.db.models import QuerySet

import exhibits
from exhibits.figures.contents import WHOLE_REVIEW, by_coverage
from exhibits.inputs.worksheet import STEPS
from reviews.forms.base import EditForm, PlainForm, reason_field
from reviews.models import WorksheetVersion
from reviews.services.inputs.worksheets import MOST_NOTE_CHARACTERS, MOST_TITLE_CHARACTERS

FORMAT_LABELS = {
    "amount": "Amount: 1,234",
    "cents": "Cents: 12.34",
    "ratio": "Ratio: 1.234",
    "percent": "Percent: 12.3%",
    "change": "Change: +1.2%",
}


class WorksheetForm(EditForm):
    title = forms.CharField(max_length=MOST_TITLE_CHARACTERS)
    rows = forms.ChoiceField(required=False, help_text="Rows taken from an exhibit follow it when its data change.")
    step = forms.ChoiceField(
        label="Prints under", required=False, choices=[(key, str(step)) for key, step in STEPS.items()]
    )
    coverage = forms.ChoiceField(required=False)
    note = forms.CharField(
        label="Note (optional)",
        required=False,
        max_length=MOST_NOTE_CHARACTERS,
        widget=forms.Textarea({"rows": 2, "placeholder": "Printed under the title"}),
    )

    def __init__(
        self, *args: Any, result: exhibits.Result | None, worksheet: exhibits.Worksheet | None = None, **kwargs: Any
    ) -> None:
        initial = {"step": exhibits.Worksheet.step}
        if worksheet is not None:
            initial = {name: getattr(worksheet, name) for name in self.base_fields} | {"title": worksheet.heading}
        super().__init__(*args, initial=initial, **kwargs)
        groups = by_coverage(result) if result else []
        sources: list[tuple[str, Any]] = [("", "Those that I paste")]
        coverages = {"": WHOLE_REVIEW}
        for group in groups:
            members = [each for step in group.steps.values() for each in step if each.details()]
            others = [each for each in members if worksheet is None or each.name != worksheet.exhibit_name]
            sources.append((group.name, [(each.name, each.title) for each in others]))
            coverages |= {each.coverage: each.coverage for each in members if each.coverage}
        # What it has now stays on offer, even while the review has no figures.
        if worksheet is not None and worksheet.rows and not (result and worksheet.rows in result.exhibits):
            sources.append((worksheet.rows, worksheet.rows))
        if worksheet is not None:
            coverages.setdefault(worksheet.coverage, worksheet.coverage)
        self.fields["rows"].choices = sources  # type: ignore[attr-defined]
        self.fields["coverage"].choices = list(coverages.items())  # type: ignore[attr-defined]

    def clean_step(self) -> str:
        return str(self.cleaned_data["step"] or self.initial["step"])


class ColumnForm(PlainForm):
    label = forms.CharField(label="Heading", max_length=MOST_TITLE_CHARACTERS)
    format = forms.ChoiceField(choices=list(FORMAT_LABELS.items()), initial="ratio")


class CopyForm(PlainForm):
    source = forms.ChoiceField(label="Worksheet")
    with_values = forms.BooleanField(label="Copy its values too", required=False)
    reason = reason_field()

    def __init__(self, *args: Any, offered: QuerySet[WorksheetVersion], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.choices = [
            (f"{row.review_id}/{row.name}", f"{row.review.title}: {row.definition.get('title', row.name)}")
            for row in offered.select_related("review")
        ]
        self.fields["source"].choices = self.choices  # type: ignore[attr-defined]
