"""Creating reviews, naming them, and finding them in the list."""

from typing import Any

from django import forms

from reviews.forms.base import EditForm, PlainForm, reason_field
from reviews.models import Review
from reviews.models.review import ReviewQuerySet


class NewReviewForm(PlainForm):
    type = forms.CharField(error_messages={"required": "Choose a type of review."})
    title = forms.CharField(max_length=200)
    state = forms.CharField(max_length=50, required=False)
    filing = forms.CharField(label="Filing number", max_length=100, required=False)


class DetailsForm(EditForm):
    title = forms.CharField(max_length=200)
    state = forms.CharField(max_length=50, required=False)
    line = forms.CharField(label="Line of business", max_length=100, required=False)
    filing = forms.CharField(label="Filing number", max_length=100, required=False)
    source = forms.CharField(
        label="Source of the data",
        help_text="Printed in the exports.",
        max_length=5000,
        required=False,
        widget=forms.Textarea(attrs={"rows": 3}),
    )
    archived = forms.BooleanField(
        required=False, help_text="An archived review leaves the usual list. Nothing in it is deleted."
    )
    reason = reason_field()


class UploadForm(PlainForm):
    file = forms.FileField(
        error_messages={"required": "Choose a file.", "empty": "The file is empty. Save it again with its rows."}
    )
    reason = reason_field()


class ReviewFilter(PlainForm):
    q = forms.CharField(label="Search", required=False, widget=forms.SearchInput({"placeholder": "Title or filing"}))
    state = forms.CharField(required=False, widget=forms.Select)
    line = forms.CharField(required=False, widget=forms.Select)
    status = forms.CharField(required=False, widget=forms.Select(choices=[("", "Any"), *Review.Status.choices]))
    archived = forms.BooleanField(required=False)

    def __init__(self, data: Any, reviews: ReviewQuerySet) -> None:
        super().__init__(data)
        self._reviews = reviews
        for name in ("state", "line"):
            used = reviews.exclude(**{name: ""}).order_by(name).values_list(name, flat=True).distinct()
            self.fields[name].widget.choices = [("", "Any"), *((value, value) for value in used)]

    def matching(self) -> ReviewQuerySet:
        if not self.is_valid():
            return self._reviews.none()
        given = self.cleaned_data
        exact = {name: given[name] for name in ("state", "line", "status") if given[name]}
        reviews = self._reviews.filter(archived=given["archived"], **exact)
        for word in given["q"].split()[:20]:
            reviews = reviews.containing(word)
        return reviews
