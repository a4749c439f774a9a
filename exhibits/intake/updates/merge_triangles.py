"""Triangles often come one at a time, so a file with some of them can join the rest instead of replacing all."""

from pathlib import Path

import pandas as pd

from exhibits.inputs.schema import Kind
from exhibits.inputs.table import Table, with_declared_columns
from exhibits.intake.folders.write import settled_options, write_csv
from exhibits.intake.tables import Attempt, read_table
from exhibits.intake.triangles.cells import triangle_names
from exhibits.intake.updates.shared_rows import Part, warnings_lost

KEEP = "keep"


def join_the_others(attempt: Attempt, in_use: Table | None, folder: Path) -> Path | None:
    """Ask whether the triangles that the file lacks are to stay; if so, make the attempt's table all of them.

    Returns the file, written in ``folder``, that the joined table's row numbers refer to.
    """
    reading, spec = attempt.reading, attempt.reading.spec
    if attempt.table is None or in_use is None or not spec.wide:
        return None
    new, old = attempt.table.frame, with_declared_columns(spec, in_use.frame)
    names = [field.name for field in spec.fields if field.kind == Kind.CODE and field.name in spec.key]
    old_names = pd.Index(triangle_names(old, spec))
    lacking = ~old_names.isin(triangle_names(new, spec))
    others = old[lacking]
    if others.empty:
        return None
    listed = old_names[lacking].unique()
    text = f"The review has {len(listed)} triangle(s) that the file lacks, such as {listed[0]}. What becomes of them?"
    answer = reading.ask("others", text, {KEEP: "keep them", "remove": "remove them"})
    if answer != KEEP:
        attempt.table = attempt.table if answer else None
        return None
    path = folder / f"{spec.name}-joined.csv"
    with path.open("wb") as file:
        write_csv(others, file)
        write_csv(new, file, header=False)
    options = settled_options(spec, pd.concat([others, new]).astype(dict.fromkeys(names, "category")))
    if reading.options.amounts:
        options = options.answer("amounts", "cumulative")  # as they now are, whatever the upload held
    joined = read_table(path, spec, options)
    warnings = warnings_lost(Part(attempt.table, "the uploaded file"), joined)
    attempt.table = Table(spec.name, joined.frame, findings=(*joined.findings, *warnings))
    return path
