"""Entering a selection."""

from collections.abc import Iterable, Sequence
from typing import Any

from django import forms
from django.core.exceptions import ValidationError

import exhibits
from exhibits.figures.selection import CAP, EVERY_ROW, EXCLUDE, FORMULA, NO_CHANGE, VALUE, takes_the_place_of
from reviews.forms.base import PlainForm
from reviews.forms.numbers import parse_number
from reviews.models import Selection
from reviews.services.editing.edit import MAX_REASON_LENGTH

KIND_LABELS = {VALUE: "Value", CAP: "Cap", EXCLUDE: "Exclude", NO_CHANGE: "N.C."}
_NUMBERS_OF = {VALUE: ("value",), CAP: ("min", "max")}


def _number_field(label: str) -> forms.CharField:
    widget = forms.TextInput({"autocomplete": "off", "spellcheck": "false"})
    return forms.CharField(label=label, required=False, max_length=100, widget=widget)


class SelectionForm(PlainForm):
    figure = forms.CharField(label="Address of the figure", max_length=500, help_text="As exhibit/row/column.")
    # The unit travels with the form, so numbers are read as the fields showed them whatever has changed since.
    percent = forms.BooleanField(required=False)
    kind = forms.ChoiceField(choices=[*KIND_LABELS.items(), (FORMULA, "Formula")])
    value = _number_field("Value")
    # A fit or an average shows its digits as the value, and is stored as this.
    formula = forms.CharField(required=False, strip=False)
    min = _number_field("At least")
    max = _number_field("At most")
    whole_column = forms.BooleanField(label="Cap every row of this column", required=False)
    rounding_may_pass = forms.BooleanField(label="Let rounding pass the cap", required=False)
    reason = forms.CharField(
        max_length=MAX_REASON_LENGTH,
        error_messages={"required": "Say why, for the audit trail and the filing."},
        widget=forms.Textarea({"rows": 2, "placeholder": "Printed in the filing"}),
    )

    def __init__(
        self, *args: Any, figures: Sequence[exhibits.Figure] = (), for_preview: bool = False, **kwargs: Any
    ) -> None:
        """`figures` are those at the posted address, where they are known."""
        super().__init__(*args, **kwargs)
        self._is_percentage = any(figure.format.is_percentage for figure in figures)
        self.fields["reason"].required = not for_preview

    def clean(self) -> None:
        given = self.cleaned_data
        if given.get("kind") == VALUE and given.get("formula"):
            given["kind"] = FORMULA
        names = _NUMBERS_OF.get(given.get("kind", ""), ())
        if names and not any(given.get(name) for name in names):
            self.add_error(names[-1], "Enter a value." if names == ("value",) else "Enter a limit, or both.")
        numbers = {}
        for name in filter(given.get, names):
            try:
                numbers[name] = self._number(given[name])
            except ValidationError as error:
                self.add_error(name, error)
        if len(numbers) == 2 and numbers["min"] > numbers["max"]:
            self.add_error("max", "This is below the lower limit. Swap or correct them.")
        if not self.errors:
            self._make_selection(numbers)

    def _number(self, text: str) -> float:
        percent = self.cleaned_data["percent"]
        if self._is_percentage and not percent and not text.endswith("%"):
            raise ValidationError("This figure is a percentage. Type it with its sign, as 5%.")
        return parse_number(text, percent=percent)

    def _make_selection(self, numbers: dict[str, float]) -> None:
        given = self.cleaned_data
        parts = given["figure"].split("/")
        if given["whole_column"] and given["kind"] == CAP and len(parts) == 3:
            parts[1] = EVERY_ROW
        held = given["kind"] == CAP and names_a_change(given["figure"]) and not given["rounding_may_pass"]
        formula = given["formula"] if given["kind"] == FORMULA else None
        try:
            self.selection = exhibits.Selection(
                "/".join(parts), given["kind"], reason=given["reason"], after_rounding=held, formula=formula, **numbers
            )
        except exhibits.InputError as error:
            self.add_error(None, f"{error.findings[0].message} {error.findings[0].remedy}")

    def superseded(self, in_force: Iterable[Selection]) -> list[Selection]:
        """Those at the same address whose place the new one takes: a cap's for a cap, and so on."""
        new = self.selection
        return [old for old in in_force if old.figure == new.figure and takes_the_place_of(new.kind, old.kind)]


def names_a_change(address: str) -> bool:
    """Only a cap on a change is followed by a rounding that could pass it."""
    return address.endswith(("/formula_change", "/indicated_change", "/selected_change"))


def fitting_kinds(figures: Sequence[exhibits.Figure]) -> list[str]:
    """The kinds that fit all of these figures; with none, every kind."""
    unfit = {
        EXCLUDE: len(figures) > 1 or any(figure.excluded or not figure.excludable for figure in figures),
        NO_CHANGE: any(not figure.freezable for figure in figures),
    }
    return [kind for kind in KIND_LABELS if not unfit.get(kind)]
