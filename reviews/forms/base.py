"""What the forms of a review share."""

from typing import Any

from django import forms

from reviews.services.changes import MAX_REASON_LENGTH


class PlainForm(forms.Form):
    """Show a field with ``{% include "reviews/parts/field.html" with field=form.name %}``."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.label_suffix = ""


def reason_field(*, required: bool = False) -> forms.CharField:
    return forms.CharField(
        label="Reason" if required else "Reason (optional)", required=required, max_length=MAX_REASON_LENGTH
    )
