"""Lines of an exhibit that count records, whose rows an analyst can download."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from exhibits.figures.exhibit import Exhibit, Row

if TYPE_CHECKING:
    import pandas as pd

    from exhibits.inputs.calculation import Calculation


@dataclass(frozen=True)
class Listing:
    """A review type declares it, and the pages and the API offer the downloads."""

    method: str
    """It is for the exhibits named ``<method>.<key>``."""
    rows: tuple[str, ...]
    column: str
    """The one that counts what a row lists."""
    find: Callable[[Calculation, str, str], pd.DataFrame]
    """Given a calculation that has read its inputs, the key and the row: the records, by their rows in the file."""

    def rows_in(self, exhibit: Exhibit) -> list[Row]:
        """The rows of an exhibit that can be listed."""
        if not exhibit.name.startswith(f"{self.method}."):
            return []
        return [row for row in exhibit.rows.values() if row.key in self.rows]
