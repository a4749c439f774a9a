"""Writing a review as a folder or a zip that reads back to the same figures."""

import csv
import io
import shutil
import tempfile
import zipfile
from pathlib import Path
from typing import IO, Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv
import tomli_w

from exhibits.figures.findings import InputError
from exhibits.inputs.review import Review, ReviewType
from exhibits.inputs.schema import TableSpec
from exhibits.intake.base.cells import matches
from exhibits.intake.base.options import ReadOptions
from exhibits.intake.columns.scale import AS_WRITTEN, large_fractions
from exhibits.intake.folders.review_toml import FILE_NAME, TEXT_FIELDS
from exhibits.intake.layout.totals import LABEL
from exhibits.intake.reconcile.year_ends import bare_rows
from exhibits.intake.triangles.ages import likely_unit
from exhibits.render.safe_text import csv_text


def write_review_folder(review: Review, kind: ReviewType, folder: Path) -> None:
    """Write ``review.toml`` and a clean CSV file for each table. The folder must be new or empty."""
    if folder.exists() and any(folder.iterdir()):
        raise InputError(f"The folder '{folder.name}' is not empty.", "Choose a new one, so that no old table is read.")
    kind = kind.with_worksheets(review.worksheets)
    (folder / "data").mkdir(parents=True)
    (folder / FILE_NAME).write_bytes(tomli_w.dumps(_settings(review, kind)).encode(errors="replace"))
    for name, table in review.tables.items():
        with (folder / "data" / f"{kind.table(name).name}.csv").open("wb") as file:
            write_csv(table.frame, file)


def write_review_zip(review: Review, kind: ReviewType, file: IO[bytes]) -> None:
    """The folder, zipped. The same review gives the same bytes."""
    with tempfile.TemporaryDirectory() as scratch, zipfile.ZipFile(file, "w") as archive:
        write_review_folder(review, kind, Path(scratch))
        for path in [Path(scratch, FILE_NAME), *sorted(Path(scratch, "data").iterdir())]:
            entry = zipfile.ZipInfo(path.relative_to(scratch).as_posix())
            entry.compress_type, entry.file_size = zipfile.ZIP_DEFLATED, path.stat().st_size
            entry.create_system, entry.external_attr = 3, 0o100644 << 16
            with path.open("rb") as source, archive.open(entry, "w") as packed:
                shutil.copyfileobj(source, packed, 1024**2)


def checked_assumptions(review: Review, kind: ReviewType) -> dict[str, dict[str, Any]]:
    """With dates as dates. If some are wrong, all as they are, since a review in any state can be written."""
    try:
        return kind.check_assumptions(review.assumptions)
    except InputError:
        return {key: dict(values) for key, values in review.assumptions.items()}


def settled_options(spec: TableSpec, frame: pd.DataFrame) -> ReadOptions:
    """The answers that the table, written cleanly, would still be asked for."""
    options = ReadOptions()
    if likely_unit(frame, spec) != "months":
        options = options.answer("ages", "months")
    for name, column in frame.items():
        field = spec.field(str(name))
        if isinstance(column.dtype, pd.CategoricalDtype):
            if matches(pa.array(column.cat.categories, pa.large_string()), LABEL).any():
                options = options.answer("totals", "data")
        elif field and field.is_numeric and len(large_fractions(column.to_numpy(), field)):
            options = options.answer(f"scale.{name}", AS_WRITTEN)
    return options


def _settings(review: Review, kind: ReviewType) -> dict[str, Any]:
    reading = {name: settled_options(kind.table(name), table.frame) for name, table in sorted(review.tables.items())}
    settings = {
        **{name: getattr(review, name) for name in TEXT_FIELDS},
        "assumptions": checked_assumptions(review, kind),
        "selections": [selection.fields() for selection in review.selections],
        "worksheets": [worksheet.fields() for worksheet in review.worksheets],
        "reading": {name: options.to_json() for name, options in reading.items() if options.to_json()},
    }
    return {name: value for name, value in settings.items() if value}


def write_csv(frame: pd.DataFrame, file: IO[bytes], *, header: bool = True) -> None:
    """A table's frame as clean CSV: every digit of its numbers, and its bare years still bare."""
    if header:
        csv.writer(line := io.StringIO(), lineterminator="\n").writerow(map(csv_text, frame.columns))
        file.write(line.getvalue().encode())
    bare = bare_rows(frame)
    columns = [_column(column, bare.get(str(name))) for name, column in frame.items()]
    texts = [each.dictionary if pa.types.is_dictionary(each.type) else None for each in columns]
    plain = not any(matches(each, '[,"\r\n]').any() for each in texts if each is not None)
    options = pyarrow.csv.WriteOptions(include_header=False, quoting_style="none" if plain else "needed")
    pyarrow.csv.write_csv(pa.table(columns, names=list(frame.columns)), file, options)


def _column(column: pd.Series, bare: Any) -> pa.Array:
    if column.dtype.kind == "M":
        dates = pa.array(column.to_numpy().astype("datetime64[D]"), from_pandas=True)
        if bare is None:
            return dates
        years = pc.year(dates).cast(pa.string())
        return pc.if_else(bare, years, dates.cast(pa.string())).dictionary_encode()
    if column.dtype.kind in "fi":
        values = column.to_numpy(np.float64)
        is_whole = not ((np.floor(values) < values) | (np.abs(values) > 2**53)).any()
        return pa.array(values, from_pandas=True).cast(pa.int64() if is_whole else pa.float64())
    codes = column.astype("category").cat
    texts = pa.array([csv_text(text) for text in codes.categories.tolist()], pa.string())
    places = codes.codes.to_numpy()
    return pa.DictionaryArray.from_arrays(pa.array(places, mask=places < 0), texts)
