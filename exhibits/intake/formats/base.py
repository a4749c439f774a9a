"""What every kind of file offers to the reader."""

from dataclasses import dataclass
from typing import Protocol

import pandas as pd

from exhibits.intake.base.cells import Cells
from exhibits.intake.layout.placement import Layout


@dataclass
class Body:
    rows: pd.Index
    """The file's number for each row."""
    columns: dict[int, Cells]
    """By position in the file."""


class Source(Protocol):
    head: list[list[str]]
    """The first rows as text, empty ones included."""

    def body(self, layout: Layout) -> Body:
        """The placed columns of the rows below the header."""
