"""What the forms of a review share."""

from collections.abc import Iterable
from copy import copy
from typing import Any

from django import forms

from reviews.services.editing.edit import MAX_REASON_LENGTH


class PlainForm(forms.Form):
    """Show a field with ``{% include "reviews/parts/field.html" with field=form.name %}``."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.label_suffix = ""


class EditForm(PlainForm):
    """A form that opens with present values. A field that is left alone follows them, should they change meanwhile.

    Otherwise, saving again after a stale edit would put back what someone else had just changed.
    """

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.follow(self.initial)

    def follow(self, names: Iterable[str]) -> None:
        data: Any = copy(self.data)
        self.data = data
        for field in map(self.__getitem__, names):
            field.field.show_hidden_initial = True
            if field.html_initial_name in data:
                if not field._has_changed():  # type: ignore[attr-defined]
                    data[field.html_name] = field.initial
                data[field.html_initial_name] = field.initial


def reason_field(*, required: bool = False) -> forms.CharField:
    return forms.CharField(
        label="Reason" if required else "Reason (optional)", required=required, max_length=MAX_REASON_LENGTH
    )
