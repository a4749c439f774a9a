"""Checks that several services share."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import models

from exhibits import Finding, InputError
from exhibits.figures.findings import errors_in
from reviews.errors import Refused
from reviews.models import User


@contextmanager
def refusing_bad_input() -> Iterator[None]:
    """Turn the engine's `InputError` into `Refused`, with the same findings."""
    try:
        yield
    except InputError as error:
        raise Refused(in_brief(error.findings), findings=error.findings) from error


def in_brief(findings: Sequence[Finding]) -> str:
    """The first error in full, and how many others there are."""
    first, *others = errors_in(findings) or findings
    place = f"{first.place[0].upper()}{first.place[1:]}: " if first.place else ""
    more = f" ({len(others):,} more to correct.)" if others else ""
    return f"{place}{first.message} {first.remedy}".strip() + more


def require_editor(actor: User) -> None:
    if not actor.can_edit:
        raise PermissionDenied("A viewer cannot change reviews. Ask an admin for the analyst role.")


def require_admin(actor: User | None) -> None:
    """`None` is whoever runs the `ratereview` command on the server."""
    if actor is not None and not actor.is_admin:
        raise PermissionDenied("Only an admin can do this.")


def require_storable(text: str, *, label: str, max_length: int | None = None) -> None:
    """Refuse text that one of the databases would cut short or choke on."""
    if max_length is not None and len(text) > max_length:
        raise Refused(f"The {label} has {len(text):,} characters. Shorten it to {max_length:,}.")
    if any(letter == "\0" or "\ud800" <= letter <= "\udfff" for letter in text):
        raise Refused(f"The {label} has a character that is not text. Retype it.")


def require_valid(row: models.Model, *names: str) -> None:
    """Refuse the row if one of the named fields breaks the model's rules."""
    for name in names:
        field, value = row._meta.get_field(name), getattr(row, name)
        assert isinstance(field, models.Field)
        label = str(field.verbose_name)
        if isinstance(value, str):
            require_storable(value, label=label, max_length=field.max_length)
            if not value.strip() and not field.blank:
                raise Refused(f"The {label} is empty. Enter one.")
        try:
            field.clean(value, row)
        except ValidationError as error:
            raise Refused(f"The {label} cannot be used. {' '.join(error.messages)}") from error
