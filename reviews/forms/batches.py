"""Making a batch, and changing its shared tables."""

from typing import Any

from django import forms

import exhibits
from reviews.forms.base import PlainForm
from reviews.forms.details import UploadForm


class BatchTitleForm(PlainForm):
    title = forms.CharField(max_length=200, widget=forms.TextInput({"size": 50}))


class BatchZipForm(PlainForm):
    file = forms.FileField(label="Zip", error_messages={"required": "Choose a zip.", "empty": "The file is empty."})


class SharedTableForm(UploadForm):
    name = forms.ChoiceField(label="Table")
    field_order = ("name", "file", "reason")

    def __init__(self, kind: exhibits.ReviewType, *args: Any) -> None:
        super().__init__(*args, auto_id="shared_%s")
        self.fields["name"].choices = [("", "Choose…"), *((spec.name, spec.title) for spec in kind.tables)]  # type: ignore[attr-defined]
