"""Setting and unsetting assumptions."""

import datetime as dt
from collections.abc import Mapping
from typing import Any

import exhibits
from reviews.errors import Refused
from reviews.models import Assumption, Review, User
from reviews.services.base.validation import refusing_bad_input, require_storable, require_valid
from reviews.services.editing.edit import Change, changing

Values = Mapping[str, Mapping[str, Any]]
"""By key and then name. A value of None unsets the assumption."""


def set_assumptions(*, review_id: int, actor: User, seen_version: int, values: Values, reason: str = "") -> Review:
    """Change those named and leave the rest. If none differs, nothing is written and the version stays."""
    with changing(review_id=review_id, actor=actor, seen_version=seen_version) as change:
        put(change, values, reason=reason)
    return change.review


def put(change: Change, values: Values, *, reason: str = "") -> None:
    current = {(row.key, row.name): row for row in change.review.assumptions.current()}
    added = []
    for (key, name), value in checked_values(change.review, values).items():
        old = current.get((key, name))
        before = old.value if old else None
        if value == before:
            continue
        change.end([old] if old else [])
        new = Assumption(**change.stamp, key=key, name=name, value=value)
        if value is not None:
            require_valid(new, "key")
            added.append(new)
        action = "assumption.unset" if value is None else "assumption.set"
        change.record(action, subject=str(new), before=before, after=value, reason=reason)
    Assumption.objects.bulk_create(added)


def checked_values(review: Review, values: Values) -> dict[tuple[str, str], Any]:
    """By key and name, each as it is stored; or `Refused`."""
    given = {key: {name: value for name, value in named.items() if value is not None} for key, named in values.items()}
    for key, named in given.items():
        if named and key != key.strip():
            raise Refused(f"{key!r} cannot be an assumption's key. Use 'all', or a name as the data has it.")
    with refusing_bad_input():
        checked = exhibits.review_type(review.type).check_assumptions(given)
    return {(key, name): _plain(checked.get(key, {}).get(name)) for key, named in values.items() for name in named}


def _plain(value: Any) -> Any:
    if isinstance(value, list):
        return [_plain(item) for item in value]
    if isinstance(value, str):
        require_storable(value, label="assumption", max_length=5000)
    return value.isoformat() if isinstance(value, dt.date) else value
