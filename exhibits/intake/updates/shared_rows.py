"""One table from two files: rows that many reviews share, followed by a review's own."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd

from exhibits.figures.findings import Finding, InputError
from exhibits.inputs.schema import TableSpec
from exhibits.inputs.table import Table, with_declared_columns
from exhibits.intake.base.read_log import LISTED
from exhibits.intake.columns.validation import cell_text, without_implied_codes
from exhibits.intake.folders.write import settled_options, write_csv
from exhibits.intake.reconcile.year_ends import bare_rows
from exhibits.intake.tables import read_table

_FIRST_ROW = 2


@dataclass(frozen=True)
class Part:
    table: Table
    file: str
    """Its file in words, such as "the shared triangles.csv"."""


def own_rows(spec: TableSpec, shared: Part, own: Part, *, prefer_shared: bool = False) -> Table | None:
    """The own rows that add to the shared ones, or None if there are none.

    A mere copy of a shared row is dropped. A row with a shared row's key and other values is a clash: it raises
    `InputError`, unless ``prefer_shared`` drops it too.
    """
    if not spec.key:
        if prefer_shared or _same_rows(shared.table, own.table):
            return None
        message = f"The rows of this table have no key, so {own.file} cannot be told apart from {shared.file}."
        raise InputError(message, "Keep the table in only one of the two.", table=spec.name)
    frames = [with_declared_columns(spec, part.table.frame) for part in (shared, own)]
    theirs, ours = (as_texts(without_implied_codes(frame, spec)) for frame in frames)
    if odd := sorted(set(theirs.columns) ^ set(ours.columns)):
        message = f"Only one of {shared.file} and {own.file} has the column '{odd[0]}'."
        raise InputError(message, "Give both the same columns.", table=spec.name)
    key = [*spec.key, *(name for name in theirs.columns if spec.field(name) is None)]
    places = pd.MultiIndex.from_frame(theirs[key]).get_indexer(pd.MultiIndex.from_frame(ours[key]))
    if not prefer_shared:
        _refuse(list(_clashes(spec, key, theirs.iloc[places[places >= 0]], ours.loc[places >= 0], shared, own)))
    if (places < 0).all():
        return own.table
    kept = own.table.frame[places < 0]
    return None if kept.empty else Table(spec.name, kept, findings=own.table.findings)


def join(spec: TableSpec, shared: Part, own: Part, path: Path, *, year_end_month: int = 12) -> Table:
    """The shared rows, then those from `own_rows`.

    Its row numbers are those of the CSV file written at ``path``, whose last two columns say where each row came from.
    """
    parts = (shared, own)
    frames = [with_declared_columns(spec, part.table.frame) for part in parts]
    frames = [frame[frames[0].columns] for frame in frames]
    _write(frames, path)
    options = replace(settled_options(spec, shared.table.frame), year_end_month=year_end_month)
    for option, value in settled_options(spec, own.table.frame).answers():
        options = options.answer(option, value)
    try:
        joined = read_table(path, spec, options)
    except InputError as error:
        raise InputError.of(_in_file(each, *origin(shared, own, each.row or 0)) for each in error.findings) from None
    _write(
        [
            frame.assign(source_file=part.file, source_row=frame.index)
            for part, frame in zip(parts, frames, strict=True)
        ],
        path,
    )
    warnings = (*warnings_lost(shared, joined), *warnings_lost(own, joined))
    return Table(spec.name, joined.frame, findings=(*joined.findings, *warnings))


def warnings_lost(part: Part, joined: Table) -> list[Finding]:
    """The warnings from reading a part that the joined file, being clean, does not raise again."""
    said = {each.message for each in joined.findings}
    return [_in_file(each, part.file, each.row) for each in part.table.findings if each.message not in said]


def origin(shared: Part, own: Part, row: int) -> tuple[str, int | None]:
    """The file that a row of the joined table came from, and its row there."""
    place = row - _FIRST_ROW
    for part in (shared, own):
        if 0 <= place < len(part.table.frame):
            return part.file, int(part.table.frame.index[place])
        place -= len(part.table.frame)
    return f"{shared.file} with {own.file}", None


def _same_rows(first: Table, second: Table) -> bool:
    return first.digest == second.digest or first.frame.equals(second.frame)


def as_texts(frame: pd.DataFrame) -> pd.DataFrame:
    """A bare year stays a year, since the month that it is shown with depends on the review."""
    columns = {name: [cell_text(cell) for cell in column.tolist()] for name, column in frame.items()}
    for name, bare in bare_rows(frame).items():
        columns[name] = [text[:4] if is_bare else text for text, is_bare in zip(columns[name], bare, strict=True)]
    return pd.DataFrame(columns, index=frame.index, dtype=object)


def _clashes(
    spec: TableSpec, key: list[str], theirs: pd.DataFrame, ours: pd.DataFrame, shared: Part, own: Part
) -> Iterator[Finding]:
    """Of two frames that have the same keys in the same order."""
    differs = theirs.to_numpy() != ours[theirs.columns].to_numpy()
    for place in differs.any(axis=1).nonzero()[0].tolist():
        column, their, our = theirs.columns[differs[place].argmax()], theirs.iloc[place], ours.iloc[place]
        named = ", ".join(f"{name} {our[name] or 'empty'}" for name in key)
        yield Finding(
            f"Row {our.name} of {own.file} clashes with row {their.name} of {shared.file}: both have {named}, "
            f"but {column} is {our[column] or 'empty'} against {their[column] or 'empty'}.",
            "Delete the row from one of the two.",
            table=spec.name,
        )


def _refuse(clashes: list[Finding]) -> None:
    if len(clashes) > LISTED:
        clashes[LISTED:] = [replace(clashes[0], message=f"{len(clashes) - LISTED:,} more rows clash.", remedy="")]
    if clashes:
        raise InputError.of(clashes)


def _in_file(finding: Finding, file: str, row: int | None) -> Finding:
    return replace(finding, row=None, message=f"In {f'row {row} of ' if row else ''}{file}: {finding.message}")


def _write(frames: list[pd.DataFrame], path: Path) -> None:
    with path.open("wb") as file:
        for place, frame in enumerate(frames):
            write_csv(frame, file, header=place == 0)
