"""Calculating a review with other selections than its own.

Previews, saves, accepted proposals and scenarios all come through `calculate`, so they cannot disagree.
"""

import time
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import exhibits
from exhibits.figures.findings import errors_in
from reviews.services.base.validation import refusing_bad_input
from reviews.services.calculation import results, snapshots
from reviews.services.calculation.disk_cache import StoredReductions
from reviews.services.calculation.snapshots import Snapshot


@dataclass(frozen=True)
class WhatIf:
    inputs: Snapshot
    result: exhibits.Result
    seconds: float

    @property
    def errors(self) -> list[exhibits.Finding]:
        """Without their positions among the selections, which would be taken for positions among the review's own."""
        return [replace(error, selection=None) for error in errors_in(self.result.findings)]


def calculate(
    base: Snapshot,
    selections: Sequence[dict[str, Any]],
    *,
    assumptions: dict[str, dict[str, Any]] | None = None,
    keep_in_memory: bool = True,
) -> WhatIf:
    """The review of `base` with these selections in place of its own. Nothing is stored, and `base` is not changed.

    With other `assumptions`, which take the place of all of its own, it is calculated in full.
    The result may be shared with other requests, so never change it.
    Turn `keep_in_memory` off for a result that no page will show, so that it does not push out those on view.
    """
    started = time.perf_counter()
    inputs = base | {"selections": list(selections)}
    if assumptions is not None:
        inputs["assumptions"] = assumptions

    def work_out() -> exhibits.Result:
        review = _to_engine(inputs)
        return exhibits.what_if(review, results.at_hand(base), review.selections, cache=_reductions())

    result = results.recent.get(results.key_of(inputs), work_out) if keep_in_memory else work_out()
    return WhatIf(inputs, result, time.perf_counter() - started)


def values(base: Snapshot, selections: Sequence[dict[str, Any]], addresses: Iterable[str]) -> dict[str, float | None]:
    """Only some figures' values under these selections. Raises `exhibits.InputError` if the review would fail.

    To try very many lists, call `exhibits.what_if_values` with one `snapshots.to_engine` and `results.at_hand`.
    """
    review = _to_engine(base | {"selections": list(selections)})
    return exhibits.what_if_values(review, results.at_hand(base), review.selections, addresses, cache=_reductions())


def _to_engine(inputs: Snapshot) -> exhibits.Review:
    with refusing_bad_input():
        return snapshots.to_engine(inputs)


def _reductions() -> StoredReductions:
    return StoredReductions(results.engine_version())


def selections_except(base: Snapshot, ids: Collection[int]) -> list[dict[str, Any]]:
    return [selection for selection in base["selections"] if selection["id"] not in ids]
