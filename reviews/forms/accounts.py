"""Users, passwords and tokens."""

from typing import Any

from django import forms

from reviews.forms.base import PlainForm, reason_field
from reviews.models import Role
from reviews.services.accounts import users

ROLE_MEANINGS = {
    Role.VIEWER: "Reads and exports the reviews of which they are a member.",
    Role.ANALYST: "Also creates reviews and batches, and changes them.",
    Role.APPROVER: "Also approves the work of others.",
    Role.ADMIN: "Sees every review, and manages users.",
}


def _password(label: str, autocomplete: str, help_text: str = "") -> forms.CharField:
    widget = forms.PasswordInput({"autocomplete": autocomplete})
    return forms.CharField(label=label, strip=False, max_length=1000, widget=widget, help_text=help_text)


class NewUserForm(PlainForm):
    username = forms.CharField(max_length=150, widget=forms.TextInput({"autocomplete": "off"}))
    role = forms.ChoiceField(choices=Role.choices, initial=Role.ANALYST)


class RoleForm(PlainForm):
    role = forms.ChoiceField(choices=Role.choices)
    reason = reason_field()


class PasswordForm(PlainForm):
    current = _password("Present password", "current-password")
    new = _password("New password", "new-password", "At least 8 characters. A few unrelated words make a good one.")
    again = _password("New password again", "new-password")

    def clean_again(self) -> Any:
        if self.cleaned_data["again"] != self.cleaned_data.get("new"):
            raise forms.ValidationError("This differs from the new password. Type both again.")
        return self.cleaned_data["again"]


class TokenForm(PlainForm):
    days = forms.IntegerField(
        label="Days until it expires", initial=users.TOKEN_DAYS, min_value=1, max_value=users.MAX_TOKEN_DAYS
    )
