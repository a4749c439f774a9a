"""The results that this process keeps in memory."""

import threading
from collections.abc import Callable

import exhibits
from exhibits.replay.view import changes_behind, copies_made

_MOST_RESULTS = 32
"""A replay holds the values that differ from its full calculation's, which come to 2 MB after many saves."""
_COPIES_IN_A_CALCULATION = 50_000
"""A replay that has had this many of its objects read weighs about as much as a large full calculation."""


class Recent:
    """The results last used. A large full calculation takes some 30 MB, and time in every full garbage collection.

    A replay takes little until much of it is read, but keeps its full calculation alive. So the limits count the full
    calculations that the results rest on.
    """

    def __init__(self, *, most: int, most_of_a_review: int) -> None:
        self.most, self.most_of_a_review = most, most_of_a_review
        self._results: dict[str, exhibits.Result] = {}  # the least recently used first
        self._lock = threading.Lock()

    def peek(self, key: str) -> exhibits.Result | None:
        return self._results.get(key)

    def get(self, key: str, make: Callable[[], exhibits.Result]) -> exhibits.Result:
        result = self._results.get(key)
        if result is None:
            result = make()
        with self._lock:
            self._results.pop(key, None)
            self._results[key] = result
            kin = [each for each, other in self._results.items() if other.heading == result.heading]
            self._keep_within(kin, self.most_of_a_review)
            self._keep_within(list(self._results), self.most)
        return result

    def _keep_within(self, keys: list[str], most: int) -> None:
        """Of these results, keep the newest, and as many more as fit."""
        calculations: set[int] = set()
        copies = 0
        for age, key in enumerate(reversed(keys)):
            result = self._results[key]
            changes = changes_behind(result)
            calculations.add(id(result if changes is None else changes.base))
            copies += copies_made(result)
            weight = len(calculations) + copies // _COPIES_IN_A_CALCULATION
            if age > 0 and (weight > most or age >= _MOST_RESULTS):
                del self._results[key]
