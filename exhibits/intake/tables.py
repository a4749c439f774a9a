"""Reading one table: from a file of any kind to checked rows."""

import hashlib
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from exhibits.figures.findings import InputError, errors_in
from exhibits.inputs.schema import Field, Kind, TableSpec
from exhibits.inputs.table import BARE_YEARS, EVERY_ROW, ROW, Table
from exhibits.intake.base.cells import Cells, Mask, Parsed
from exhibits.intake.base.options import ReadOptions
from exhibits.intake.base.read_log import Reading
from exhibits.intake.base.unused_options import report_unused_options
from exhibits.intake.columns.codes import read_codes, read_text
from exhibits.intake.columns.dates import read_dates
from exhibits.intake.columns.numbers import Spelling, ask_about_dashes, read_numbers
from exhibits.intake.columns.periods import move_starts_to_ends
from exhibits.intake.columns.plausibility import find_oddities
from exhibits.intake.columns.scale import rescale
from exhibits.intake.columns.validation import check_column, check_key
from exhibits.intake.formats import Body, Source, open_source
from exhibits.intake.layout.header import find_layout
from exhibits.intake.layout.left_out import leave_out_block_below, report_amounts_left_out
from exhibits.intake.layout.placement import Layout, Placed
from exhibits.intake.layout.report_rows import filler_rows
from exhibits.intake.layout.totals import data_rows
from exhibits.intake.triangles.ages import with_ages_in_months
from exhibits.intake.triangles.gaps import report_gaps
from exhibits.intake.triangles.increments import accumulated
from exhibits.intake.triangles.padding import without_padding
from exhibits.version import VERSION


@dataclass
class Attempt:
    """All that came of reading a file. There is a table only if nothing is wrong and nothing is left to ask."""

    reading: Reading
    layout: Layout | None = None
    how: dict[str, str] | None = None
    """By column, how it was read."""
    table: Table | None = None
    head: list[list[str]] | None = None
    """The first rows of the file."""

    def table_or_error(self) -> Table:
        if self.table is None:
            raise InputError.of(errors_in(self.reading.findings))
        return self.table


def read_table(
    path: Path, spec: TableSpec, options: ReadOptions | None = None, progress: Callable[[float], None] | None = None
) -> Table:
    """Parse and check a file, or raise `InputError` with all that is wrong in it."""
    return attempt_file(path, spec, options, progress).table_or_error()


def attempt_file(
    path: Path, spec: TableSpec, options: ReadOptions | None = None, progress: Callable[[float], None] | None = None
) -> Attempt:
    reading = Reading(spec, options or ReadOptions(), progress or (lambda share: None))
    if not spec.records:
        return attempt(lambda: open_source(path, reading), reading)
    with ThreadPoolExecutor(1) as pool:
        digests = []

        def source() -> Source:
            opened = open_source(path, reading)  # first, so that a file past the limits is not hashed
            digests.append(pool.submit(_digest, path, reading))
            return opened

        return attempt(source, reading, lambda: digests[0].result())


def attempt(source: Callable[[], Source], reading: Reading, digest: Callable[[], str] = str) -> Attempt:
    made = _attempt(source, reading, digest)
    if made.table is not None or made.layout is None:
        return made
    # A column that could not be read as declared may be a rating variable of the same name.
    for name in reading.spec.or_variables:
        if any(each.field.name == name for each in made.layout.placed):
            again = _attempt(source, Reading(reading.spec.without([name]), reading.options), digest)
            if again.table is not None and _holds_levels(again.table.frame, name, reading.spec):
                return again
    return made


def _holds_levels(frame: pd.DataFrame, name: str, spec: TableSpec) -> bool:
    """Whether a column has only words, repeats each of its values, or is all that could tell the rows apart."""
    if name not in frame:
        return False
    values = frame[name].dropna().astype("str")
    is_alone = all(spec.field(column) for column in frame.columns)
    return is_alone or not values.str.contains(r"\d").any() or bool(values.duplicated(keep=False).all())


def _attempt(source: Callable[[], Source], reading: Reading, digest: Callable[[], str]) -> Attempt:
    made, frame = Attempt(reading), None
    try:
        opened = source()
        made.head = opened.head
        made.layout = find_layout(opened.head, reading)
        leave_out_block_below(made.layout, reading)
        report_amounts_left_out(made.layout, reading)
        frame, made.how = _frame(opened.body(made.layout), made.layout, reading)
    except InputError as error:
        reading.findings += [replace(finding, table=reading.spec.name) for finding in error.findings]
    if frame is not None and reading.ok:
        find_oddities(frame, reading)
        report_gaps(frame, reading)
        if reading.spec.wide:
            reading.used.add("others")  # it takes effect when the table joins a review
        reading.used.add("merge")  # likewise
        report_unused_options(reading)
    reading.findings = sorted(dict.fromkeys(reading.findings), key=lambda found: (found.level, found.row or 0))
    if frame is not None and reading.ok:
        made.table = Table(reading.spec.name, frame, digest=digest(), findings=tuple(reading.findings))
    return made


def _digest(path: Path, reading: Reading) -> str:
    """Of the bytes and of all that decides how they are read: far quicker than hashing millions of parsed rows."""
    digest = hashlib.sha256(repr((VERSION, reading.spec, reading.options)).encode())
    with path.open("rb") as file:
        while block := file.read(4 * 1024**2):
            digest.update(block)
    return digest.hexdigest()


def _frame(body: Body, layout: Layout, reading: Reading) -> tuple[pd.DataFrame | None, dict[str, str]]:
    fields = {each.name: each.field for each in layout.placed}
    columns = _parse(body, layout, reading)
    keep = data_rows(fields, columns, body.rows, filler_rows(columns, layout, body.rows, reading), reading)
    for name, text in layout.constants.items():
        reading.used.add(f"constants.{name}")
        fields[name] = next(field for field in reading.spec.fields if field.name == name)
        constant = Body(body.rows, {0: Cells.constant(text, len(body.rows))})
        columns |= _parse(constant, Layout(layout.row, [], placed=[Placed(0, name, fields[name])]), reading)
    for each in layout.placed:
        declared = reading.spec.field(each.field.name)
        if declared and declared.kind == Kind.PERIOD_END:
            move_starts_to_ends(columns, each.name, each.header, keep, reading)
    for name, column in columns.items():
        ask_about_dashes(column, name, body.rows, keep, reading)
        check_column(column, fields[name], name, body.rows, keep, reading)
    how = {name: column.how for name, column in columns.items()}
    frame = _kept(columns, body.rows, keep)
    _check_key(frame, fields, columns, keep, layout, reading)
    bare_years = _bare_years(columns, body.rows, keep, reading)
    if not reading.ok:
        return None, how
    frame = _complete(_long(frame, layout, reading.spec), reading.spec)
    if reading.spec.wide:
        frame = _as_triangles(frame, layout, bare_years, reading)
    frame.attrs = {BARE_YEARS: bare_years} if bare_years else {}
    if frame.empty:
        reading.warn(
            "The table has a header and no rows.",
            "Check that the export is complete.",
            code="empty-table",
            row=layout.row,
        )
    return frame, how


def _as_triangles(frame: pd.DataFrame, layout: Layout, bare_years: dict[str, object], reading: Reading) -> pd.DataFrame:
    """With ages in months and cumulative amounts. ``bare_years`` loses the columns that no longer hold any."""
    assert reading.spec.wide
    across = reading.spec.wide[0]
    is_wide = bool(layout.ages)
    by_year = bare_years.pop(across, None) == EVERY_ROW or layout.valued_by_year
    if frame[across].dtype.kind == "M" and not by_year and bare_years:
        # The ages hold only for the month in which the years were read to end, so that month must not move later.
        bare_years.clear()
        reading.note(f"The ages are for years that end in month {reading.options.year_end_month} (year_end_month).")
    frame = with_ages_in_months(frame, reading, is_wide=is_wide, by_year=by_year)
    frame = without_padding(frame, reading, is_wide=is_wide)
    return accumulated(frame, " ".join([layout.title, *layout.headers]), reading)


def _parse(body: Body, layout: Layout, reading: Reading) -> dict[str, Parsed]:
    spellings = {
        each.name: Spelling.of(words, each.field)
        for each in layout.placed
        if each.field.is_numeric and len(words := body.columns[each.position].words)
    }
    for spelling in spellings.values():
        reading.marks.update(spelling.proofs())
    columns = {}
    for each in layout.placed:
        cells, field, name = body.columns[each.position], each.field, each.name
        if field.is_numeric:
            columns[name] = read_numbers(cells, spellings.pop(name, None), field, name, body.rows, reading)
            rescale(columns[name], field, each.header, layout.title, body.rows, reading)
        elif field.kind in (Kind.DATE, Kind.PERIOD_END):
            columns[name] = read_dates(cells, field, name, body.rows, reading)
        else:
            columns[name] = read_codes(cells, field, reading.spec) if field.kind == Kind.CODE else read_text(cells)
    return columns


def _kept(columns: dict[str, Parsed], rows: pd.Index, keep: Mask) -> pd.DataFrame:
    count = int(keep.sum())
    chosen: slice | Mask = slice(count) if keep[:count].all() else keep
    values = {name: column.values[chosen] for name, column in columns.items()}
    for name, column in values.items():
        if isinstance(column, pd.Categorical) and count < len(keep):
            used = np.bincount(column.codes.astype(np.int32) + 1, minlength=len(column.categories) + 1)[1:]
            values[name] = column if used.all() else column.set_categories(column.categories[used > 0])
    return pd.DataFrame(values, index=rows[chosen].rename(ROW), copy=False)


def _check_key(
    frame: pd.DataFrame,
    fields: dict[str, Field],
    columns: dict[str, Parsed],
    keep: Mask,
    layout: Layout,
    reading: Reading,
) -> None:
    """Among the rows whose key could be read, so that duplicates are listed along with other faults."""
    spec = reading.spec
    declared = [field for field in spec.fields if field.name in spec.key]
    declared = [field for field in declared if not (layout.ages and field.name in (spec.wide or ()))]
    if not declared or any(field.name not in fields and not field.optional for field in declared):
        return
    key = [field.name for field in declared if field.name in fields]
    key += [name for name in fields if spec.open_columns and not spec.records and spec.field(name) is None]
    if not reading.ok:
        known = [frame[name].notna() | (columns[name].empty[keep] & fields[name].may_be_empty) for name in key]
        frame = frame[np.logical_and.reduce(known)] if known else frame
    check_key(frame, key, reading)


def _bare_years(columns: dict[str, Parsed], rows: pd.Index, keep: Mask, reading: Reading) -> dict[str, object]:
    marked: dict[str, object] = {}
    for name, column in columns.items():
        if column.bare_years is None or not (bare := column.bare_years & keep).any():
            continue
        dated = keep & ~bare & ~column.empty
        if not dated.any():
            marked[name] = EVERY_ROW
        elif not reading.spec.records:
            marked[name] = rows[bare].tolist()
        elif reading.ok:
            row = int(rows[int(min(bare, dated, key=np.sum).argmax())])
            reading.fault("The column mixes bare years with dates.", "Write all alike.", row=row, column=name)
    return marked


def _long(frame: pd.DataFrame, layout: Layout, spec: TableSpec) -> pd.DataFrame:
    """A wide triangle with a row for each filled cell; any other table as it is."""
    if not layout.ages or not spec.wide:
        return frame
    across, filled = spec.wide
    names = [each.name for each in layout.ages]
    cells = frame[names].to_numpy(np.float64)
    rows, columns = np.nonzero(~np.isnan(cells))
    ages: np.ndarray = np.array([each.age for each in layout.ages], np.float64)
    if layout.ages[0].valued:
        ages = np.array([each.valued for each in layout.ages], "datetime64[s]")
    return frame.drop(columns=names).iloc[rows].assign(**{across: ages[columns], filled: cells[rows, columns]})


def _complete(frame: pd.DataFrame, spec: TableSpec) -> pd.DataFrame:
    """With every declared column, in their order, and then the open ones."""
    columns = {
        field.name: frame[field.name].array if field.name in frame else _nothing(field, len(frame))
        for field in spec.fields
    }
    columns |= {name: frame[name].array for name in frame.columns if name not in columns}
    return pd.DataFrame(columns, index=frame.index, copy=False)


def _nothing(field: Field, size: int) -> object:
    if field.kind == Kind.CODE:
        return pd.Categorical.from_codes(np.full(size, -1, np.int8), pd.Index([], dtype="str"))
    if field.kind == Kind.TEXT:
        return pd.array(np.full(size, None), dtype="str")
    return np.full(size, np.nan) if field.is_numeric else np.full(size, "NaT", "datetime64[s]")
