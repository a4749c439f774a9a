"""Calculations that belong to no run, such as a scenario's. Only the little that is shown of them is kept."""

import hashlib
from collections.abc import Callable
from typing import TypeVar

import exhibits
from reviews.services.calculation import results
from reviews.services.calculation.disk_cache import StoredReductions

_Kept = TypeVar("_Kept")


def calculate(review: exhibits.Review) -> exhibits.Result:
    """Unlike `results.calculate`, this does not push the figures on view out of memory."""
    return exhibits.calculate(review, cache=StoredReductions(results.engine_version()))


def remembered(identity: tuple[str, ...], make: Callable[[], _Kept]) -> _Kept:
    """What `make` gives, which must follow from `identity` and the engine alone. All processes share it."""
    cache, key = StoredReductions(results.engine_version()), hashlib.sha256(repr(identity).encode()).hexdigest()
    kept: _Kept | None = cache.get(key)
    if kept is None:
        kept = make()
        cache.set(key, kept)
    return kept
