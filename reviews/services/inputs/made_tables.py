"""Storing a table whose rows RateReview has made."""

import tempfile
from pathlib import Path

import pandas as pd

from exhibits.inputs.schema import TableSpec
from exhibits.intake import attempt_file
from exhibits.intake.folders.write import settled_options, write_csv
from reviews.errors import NotStored
from reviews.models import Review, TableVersion
from reviews.services.base.validation import refusing_bad_input
from reviews.services.inputs import tables


def store_rows(review: Review, spec: TableSpec, frame: pd.DataFrame, filename: str) -> TableVersion:
    """Written as a file and read back, so that it is checked, and can be downloaded, like any upload."""
    try:
        with tempfile.TemporaryDirectory() as folder, refusing_bad_input():
            path = Path(folder, filename)
            with path.open("wb") as file:
                write_csv(frame, file)
            options = tables.read_options(review, settled_options(spec, frame))
            return tables.store(attempt_file(path, spec, options).table_or_error(), path)
    except OSError as error:
        raise NotStored(error) from error
