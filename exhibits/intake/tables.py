"""Reading one table from a clean CSV file."""

from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from exhibits.figures.findings import InputError
from exhibits.inputs.schema import TableSpec
from exhibits.inputs.table import Table


@dataclass(frozen=True)
class ReadOptions:
    """Answers to what a file alone leaves open."""

    year_end_month: int = 12


def read_table(path: Path, spec: TableSpec, options: ReadOptions | None = None) -> Table:
    """Parse and check a file, or raise `InputError` with all that is wrong in it."""
    frame = pd.read_csv(path, dtype=str, keep_default_na=False, na_values=[""])
    for field in spec.fields:
        if field.name not in frame and not field.optional:
            raise InputError("The column is missing.", "Add it.", table=spec.name, column=field.name)
    return Table.from_frame(spec, frame)
