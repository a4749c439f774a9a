"""Starting a review from another: first how far it is, and then what it gets."""

from typing import Any

from django import forms
from django.core.exceptions import ValidationError

from exhibits.roll_forward import Moved
from reviews.forms.assumptions import from_text, to_text
from reviews.forms.base import EditForm, PlainForm
from reviews.services.next_review.roll_forward import MOST_YEARS, Plan


class MoveForm(PlainForm):
    state = forms.CharField(max_length=50, required=False)
    years = forms.IntegerField(label="Years on", min_value=0, max_value=MOST_YEARS)


class NextReviewForm(EditForm):
    title = forms.CharField(max_length=200)
    same_members = forms.BooleanField(label="Share it with everyone who sees this review", required=False)

    def __init__(self, data: Any, plan: Plan) -> None:
        carried = [table.name for table in plan.tables if table.carried]
        super().__init__(data, initial={"title": plan.title, "same_members": True})
        self.fields["tables"] = forms.MultipleChoiceField(
            required=False, initial=carried, choices=[(table.name, table.title) for table in plan.tables]
        )
        # Named by address, so that a value cannot land on another assumption if the review changes meanwhile.
        self._moved = {f"{moved.key}/{moved.spec.name}": moved for moved in plan.assumptions}
        for name, moved in self._moved.items():
            self.fields[name] = forms.CharField(required=False, max_length=999, initial=to_text(moved.spec, moved.new))
        self.follow(self._moved)
        self.values: dict[str, dict[str, Any]] = {}

    @property
    def moved(self) -> list[tuple[Moved, forms.BoundField]]:
        return [(moved, self[name]) for name, moved in self._moved.items()]

    def clean(self) -> None:
        for name, moved in self._moved.items():
            if name in self.data and name in self.cleaned_data:
                try:
                    value = from_text(moved.spec, self.cleaned_data[name])
                except ValidationError as error:
                    self.add_error(name, error)
                else:
                    self.values.setdefault(moved.key, {})[moved.spec.name] = value
