"""Making a batch, and changing its shared tables."""

from typing import Any

from django import forms

import exhibits
from exhibits.intake import ReadOptions
from reviews.forms.base import PlainForm
from reviews.forms.details import UploadForm


class BatchTitleForm(PlainForm):
    title = forms.CharField(max_length=200, widget=forms.TextInput({"size": 50}))


class BatchZipForm(PlainForm):
    file = forms.FileField(label="Zip", error_messages={"required": "Choose a zip.", "empty": "The file is empty."})


class SharedTableForm(UploadForm):
    name = forms.ChoiceField(label="Table")
    others = forms.ChoiceField(
        label="Shared triangles that the file lacks",
        choices=[("keep", "Keep them"), ("remove", "Remove them")],
        required=False,
    )
    options = forms.CharField(
        label="Reading options",
        required=False,
        help_text="Only if an upload asks for them. Write one on each line, such as dash = zero.",
        widget=forms.Textarea({"rows": 2}),
    )
    field_order = ("name", "file", "others", "options", "reason")

    def __init__(self, kind: exhibits.ReviewType, *args: Any) -> None:
        super().__init__(*args, auto_id="shared_%s")
        self.fields["name"].choices = [("", "Choose…"), *((spec.name, spec.title) for spec in kind.tables)]  # type: ignore[attr-defined]
        self.triangle_tables = [spec.name for spec in kind.tables if spec.wide]
        if not self.triangle_tables:
            del self.fields["others"]

    def clean_options(self) -> ReadOptions:
        options = ReadOptions()
        for line in self.cleaned_data["options"].splitlines():
            if not line.strip():
                continue
            option, equals, value = line.rpartition("=")
            if not equals:
                raise forms.ValidationError(f"'{line}' has no equals sign. Write it like dash = zero.")
            try:
                # Messages show an answer in quotation marks, so it may be typed with them.
                options = options.answer(option.strip(), value.strip().strip('"'))
            except exhibits.InputError as error:
                raise forms.ValidationError(str(error)) from error
        return options

    def read_options(self) -> ReadOptions:
        """The typed options, with the choice about other triangles where it applies and was not typed."""
        options: ReadOptions = self.cleaned_data["options"]
        if self.cleaned_data["name"] in self.triangle_tables and not options.others:
            return options.answer("others", self.cleaned_data["others"])
        return options
