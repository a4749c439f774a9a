"""Finding the header row, and which of the table's columns each header stands for."""

import datetime as dt
import difflib
import re
import unicodedata
from dataclasses import dataclass, field, replace
from itertools import pairwise, zip_longest

from exhibits.inputs.review import name_remedy
from exhibits.inputs.schema import NOT_NEGATIVE, Field, Kind, TableSpec, period_end
from exhibits.intake.base.cell_range import CellRange, column_letters
from exhibits.intake.base.cells import Cells
from exhibits.intake.base.read_log import Question, Reading, quoted
from exhibits.intake.columns.codes import squashed
from exhibits.intake.columns.dates import is_period, read_dates
from exhibits.intake.triangles.ages import MONTHS_IN, UNITS

HEAD_ROWS = 100
"""The header is sought in this many rows."""
_YEARS = ("accidentyear", "ay", "year")
_MONTHS_OF_AGE = ("age", "months", "ageinmonths", "developmentmonths")
_AGES = (*_MONTHS_OF_AGE, "developmentage", "maturity", "ageyears", "ageinyears")
_LAGS = ("lag", "developmentlag", "development", "dev", "developmentperiod", "developmentyear")
_VALUATIONS = ("valuation", "valuationdate", "valuationyear", "evaluation", "evaluationdate", "asof", "asofdate")
_OTHER_NAMES = {
    "period_end": (*_YEARS, "period", "periodending", "periodenddate", "yearending", "accidentyearending", "origin"),
    "age_months": (*_AGES, *_LAGS, *_VALUATIONS),
    "accident_date": ("dateofloss", "lossdate"),
}
_UNIT = re.compile(
    r"[(\[]\s*(in )?(\$|usd|dollars|months|%|percent|pct|\$? ?(000'?s?|thousands|millions|k|mm?))\s*[)\]]"
    r"|\$?\b000'?s?$",
    re.IGNORECASE,
)
_AGE = re.compile(
    r"(?:(?:age|dev|development|lag|months?|at|@)[ _]*)?(?:(?:years?|yr|dy)[ _]*)?(?P<count>\d{1,3})(?:\.0+)?"
    r"\+?[-_ ]*(?:(?P<months>m|mos?|mths?|months?)|(?P<years>y|years?|yrs?))?\.?"
    r" ?(?:[+*†‡]+|[(\[][a-z][)\]]|(?:and|&|or) (?:over|later|more|up))?",
    re.IGNORECASE,
)
_VALUED = re.compile(r"^(as (of|at)|valued( at)?|at|@) ?", re.IGNORECASE)


@dataclass(frozen=True)
class Placed:
    """A column of the file that is read."""

    position: int
    header: str
    field: Field
    age: int | None = None
    """In a wide triangle, the age that heads it; 0 if a valuation does."""
    valued: dt.date | None = None

    @property
    def name(self) -> str:
        return self.field.name if self.age is None else self.header


@dataclass(frozen=True)
class _AgeColumn:
    """A column of a wide triangle, before it is known whether its header counts months, quarters or years."""

    position: int
    header: str
    count: int
    has_unit: bool
    """Whether the header names its unit, in which case the count is in months already."""


@dataclass
class Layout:
    row: int
    headers: list[str]
    title: str = ""
    """The text above the header."""
    below: list[list[str]] = field(default_factory=list)
    """The first rows under it."""
    placed: list[Placed] = field(default_factory=list)
    constants: dict[str, str] = field(default_factory=dict)
    area: CellRange = field(default_factory=CellRange)
    """The cells that are read."""
    valued_by_year: bool = False
    """Whether the valuations that head a wide triangle are years alone."""

    @property
    def width(self) -> int:
        """Without the empty headers that trailing separators leave."""
        return max((position + 1 for position, header in enumerate(self.headers) if header), default=0)

    @property
    def ages(self) -> list[Placed]:
        return [each for each in self.placed if each.age is not None]


def _named(header: str, reading: Reading) -> Field | None:
    spec = reading.spec
    if header in reading.options.columns:
        return spec.field(reading.options.columns[header])
    name = _plain(header)
    return next((each for each in spec.fields if squashed(each.name) == name), None)


def _plain(header: str) -> str:
    return squashed(_UNIT.sub("", unicodedata.normalize("NFKC", header)))


def _age(header: str) -> int | None:
    match = _AGE.fullmatch(header)
    if match is None:
        return None
    return int(match["count"]) * (12 if match["years"] else 1)


def _valuation(header: str) -> str:
    """The date or year that a header such as "As of 12/31/2024" gives; empty if it gives none."""
    text = _VALUED.sub("", header)
    return text if is_period(text) else ""


def head_rows(reading: Reading) -> int:
    """How many of a file's first rows are looked at to find its layout. A triangle's end is sought there too."""
    options = reading.options
    return max(options.header_row, options.area.top - 1) + HEAD_ROWS * (5 if reading.spec.wide else 1)


def _headers(cells: list[str]) -> list[str]:
    return [" ".join(re.sub(r"\ufeff|^'(?=[-=+@])", "", cell).split()) for cell in cells]


def fit(cells: list[str], reading: Reading) -> int:
    """How many of the table's columns a row names."""
    headers = [header for header in _headers(cells) if header]
    named = {each.name for header in headers if (each := _named(header, reading))}
    headers = _first_block(_headers(cells))
    ages = [age for age in map(_age, headers) if age is not None]
    steps = {later - earlier for earlier, later in pairwise(ages)}
    is_wide = reading.spec.wide and len(ages) >= max(2, len(headers) - 5) and steps and steps <= {1, 3, 6, 9, 12}
    return len(named) + (2 if is_wide or (reading.spec.wide and _has_valuations(headers)) else 0)


def _first_block(headers: list[str]) -> list[str]:
    """The filled headers, as far as an empty one that follows ages. Another table may stand beyond that."""
    block: list[str] = []
    for header in headers:
        if header:
            block.append(header)
        elif len(block) >= 2 and all(_age(each) is not None for each in block[-2:]):
            break
    return block


def _has_valuations(headers: list[str]) -> bool:
    """Whether a row ends in dates. Amounts can pass for Excel's serial dates or for years, but not a year apart."""
    dates = [text for header in headers if (text := _valuation(header))]
    if len(dates) < max(2, len(headers) - 5) or not all(map(_valuation, headers[-2:])):
        return False
    if all(text.isdigit() for text in dates):
        return all(abs(int(later) - int(earlier)) in (1, 100, 10_000) for earlier, later in pairwise(dates))
    return not any(text.isdigit() for text in dates)


def best_row(head: list[list[str]], reading: Reading) -> tuple[int, int]:
    """The fit of the row that is most like a header, and its position."""
    area = reading.options.area
    head = area.cut(head)
    if reading.options.header_row:
        position = reading.options.header_row - 1
        return fit(head[position], reading) if position < len(head) else 0, position
    needed = sum(not each.optional for each in reading.spec.fields)
    best = (0, 0, 0)
    for position, cells in enumerate(head[: area.top - 1 + HEAD_ROWS]):
        found, filled = fit(cells, reading), sum(1 for cell in cells if cell.strip())
        best = max(best, (found if filled > 1 or needed == 1 else 0, 0 if found else filled, -position))
        if found >= needed:
            break
    return best[0], -best[2]


def find_layout(head: list[list[str]], reading: Reading) -> Layout:
    """Match the header to the table's columns, noting each that is missing, doubled or left out."""
    _check_options(reading)
    position = best_row(head, reading)[1]
    area = reading.options.area
    whole_head, head = head, area.cut(head)
    reading.used.add("header_row")
    if not any(cell.strip() for cells in head for cell in cells):
        if reading.options.range:
            raise reading.error(f"The range {reading.options.range} is empty.", "Give the cells that hold the table.")
        raise reading.error("The file is empty.", f"Give it a header row: {_column_list(reading.spec)}.")
    if position >= len(head):
        message = f"The header cannot be on row {position + 1}."
        raise reading.error(message, f"Give one of the file's first {len(head)} rows as header_row.")
    top, position, headers = _header_rows(head, position, reading)
    # A title such as "in thousands" still holds when it is outside the range.
    title = " ".join(cell for cells in whole_head[:top] for cell in cells)
    layout = Layout(position + 1, headers, title, head[position + 1 :], area=area)
    reading.used.update(f"columns.{header}" for header in headers)
    if reading.spec.wide:
        _leave_out_block_beside(layout, reading)
    if title.strip():
        reading.note(f"The header is on row {layout.row}; the rows above it are left out.")
    _place_named(layout, reading)
    if reading.spec.wide:
        _place_ages(layout, reading, *reading.spec.wide)
    _place_other_names(layout, reading)
    if reading.spec.wide:
        _loosen_age_column(layout, reading.spec.wide[0])
    if reading.spec.open_columns:
        _place_open(layout, reading)
    _account_for_the_rest(layout, reading)
    return layout


def _header_rows(head: list[list[str]], position: int, reading: Reading) -> tuple[int, int, list[str]]:
    """The first and last row of the header, and its names. Ages, units or second words may be on a row of their own."""
    if reading.options.header_row:
        return position, position, _headers(head[position])
    fit_alone = fit(head[position], reading)
    # Try the row together with the one below it, then with the one above.
    for top in (position, position - 1):
        if top < 0 or top + 1 >= len(head):
            continue
        upper = _headers(head[top])
        lower = _headers(head[top + 1])
        if _is_title(upper) or not _may_continue_header(lower):
            continue
        names = [_stacked(*pair, reading) for pair in zip_longest(upper, lower, fillvalue="")]
        if _has_triangle_title(names, reading):
            continue
        units_below = top == position and _has_only_units(lower)
        if units_below or fit(names, reading) > fit_alone:
            return top, top + 1, names
    return position, position, _headers(head[position])


def _is_title(cells: list[str]) -> bool:
    """Whether a row is a lone cell, or a line such as "Segment: trucks"."""
    filled = [cell for cell in cells if cell]
    return len(filled) < 2 or any(cell.endswith(":") for cell in filled)


def _may_continue_header(cells: list[str]) -> bool:
    """Whether a row has text and no data. Digits are data, unless they are an age or a unit such as (000s)."""
    for cell in cells:
        if _age(cell) is None and re.search(r"\d", _UNIT.sub("", cell)):
            return False
    return any(cells)


def _has_only_units(cells: list[str]) -> bool:
    return all(_UNIT.fullmatch(cell) for cell in cells if cell)


def _has_triangle_title(names: list[str], reading: Reading) -> bool:
    """Beside ages, a name such as "Losses" is the title above a triangle's corner, and heads no column."""
    if not any(_age(name) is not None for name in names):
        return False
    for name in names:
        named = _named(name, reading)
        if named and named.name in (reading.spec.wide or ()):
            return True
    return False


def _stacked(upper: str, lower: str, reading: Reading) -> str:
    both = f"{upper} {lower}".strip()
    return lower if _age(lower) is not None or (_named(lower, reading) and not _named(both, reading)) else both


def _column_list(spec: TableSpec) -> str:
    return ", ".join(each.name for each in spec.fields if not each.optional)


def _check_options(reading: Reading) -> None:
    options, spec = reading.options, reading.spec
    mapped = [] if spec.open_columns else filter(None, options.columns.values())
    for name in [*mapped, *options.constants, *options.date_order, *options.scale]:
        if spec.field(name) is None:
            message = f"The reading options name the column '{name}', which this table does not have."
            raise reading.error(message, name_remedy(name, [each.name for each in spec.fields]), column=name)


def _free(layout: Layout, reading: Reading) -> list[tuple[int, str]]:
    """The headers that are neither placed nor left out on purpose."""
    taken = {each.position for each in layout.placed}
    headers = enumerate(layout.headers)
    return [(at, header) for at, header in headers if at not in taken and reading.options.columns.get(header) != ""]


def _absent(layout: Layout, reading: Reading) -> list[Field]:
    present = {each.field.name for each in layout.placed} | set(layout.constants)
    present |= set(reading.spec.wide or ()) if layout.ages else set()
    return [each for each in reading.spec.fields if each.name not in present]


def _place(layout: Layout, new: Placed, reading: Reading) -> None:
    meaning = (new.field.name, new.age, new.valued)
    twin = next((each for each in layout.placed if (each.field.name, each.age, each.valued) == meaning), None)
    if twin is None:
        layout.placed.append(new)
        return
    message = f"Two columns, {quoted(twin.header)} and {quoted(new.header)}, both stand for {new.name}."
    reading.fault(message, "Delete or rename one of them, or mark the table's range.", row=layout.row, column=new.name)


def _place_named(layout: Layout, reading: Reading) -> None:
    mapped = reading.options.columns
    chosen = {mapped[header] for header in layout.headers if header in mapped}
    for position, header in enumerate(layout.headers):
        named = _named(header, reading) if header else None
        if named and (header in mapped or named.name not in chosen):
            _place(layout, Placed(position, header, named), reading)


def _place_other_names(layout: Layout, reading: Reading) -> None:
    for absent in _absent(layout, reading):
        names = _OTHER_NAMES.get(absent.name, ())
        if absent.name == "age_months" and not reading.spec.wide:
            names = _MONTHS_OF_AGE  # only a triangle's ages are turned into months
        free = _free(layout, reading)
        found = [(at, header) for at, header in free if _plain(header) in names]
        if len(found) > 1 and absent.name == "age_months":
            # A file may give both the age and the valuation, which say the same.
            found = [min(found, key=lambda each: names.index(_plain(each[1])))]
        if not found and layout.ages and absent.kind == Kind.PERIOD_END:
            found = [(at, header) for at, header in free if at < layout.ages[0].position][-1:]
        if len(found) == 1 and not reading.options.constants.get(absent.name):
            layout.placed.append(Placed(*found[0], absent))


def _place_ages(layout: Layout, reading: Reading, across: str, filled: str) -> None:
    field = reading.spec.field(filled)
    placed = {each.field.name for each in layout.placed}
    if filled not in placed and across in placed:
        _refuse_periods_across(layout, reading)
    if field is None or placed & {across, filled}:
        return
    field = replace(field, blank=True)
    columns = _age_columns(layout, reading)
    if not columns:
        _place_valuations(layout, reading, across, field)
        return
    months = _months_per_step(columns, layout, reading)
    # Where quarters or years are counted from 0, lag 0 is the first of them.
    offset = 1 if columns[0].count == 0 and months > 1 else 0
    for column in columns:
        age_months = column.count if column.has_unit else (column.count + offset) * months
        _place(layout, Placed(column.position, column.header, field, age_months), reading)
    listed = ", ".join(str(each.age) for each in layout.ages)
    reading.note(f"It is a wide triangle, with the ages {listed} months.")


def _age_columns(layout: Layout, reading: Reading) -> list[_AgeColumn]:
    columns = []
    for position, header in _free(layout, reading):
        match = _AGE.fullmatch(header)
        if match is not None:
            has_unit = bool(match["years"] or match["months"])
            columns.append(_AgeColumn(position, header, _age(header) or 0, has_unit))
    return columns


def _months_per_step(columns: list[_AgeColumn], layout: Layout, reading: Reading) -> int:
    """Headers such as 1, 2, 3 count periods, so the analyst must say how long a period is. Others are months."""
    if all(column.has_unit for column in columns):
        return 1
    is_consecutive = all(later.count == earlier.count + 1 for earlier, later in pairwise(columns))
    counts_periods = is_consecutive and (columns[0].count <= 1 or len(columns) > 1)
    if not counts_periods and not reading.options.ages:
        return 1
    first_headers = ", ".join(column.header for column in columns[:3])
    text = f"The columns are headed {first_headers}. What do they count?"
    return MONTHS_IN.get(reading.ask("ages", text, UNITS, row=layout.row), 1)


def _place_valuations(layout: Layout, reading: Reading, across: str, field: Field) -> None:
    """A wide triangle whose columns are headed by the dates or years at which it was valued."""
    columns = [(position, header) for position, header in _free(layout, reading) if _valuation(header)]
    if not columns:
        return
    texts = Cells.of_values([_valuation(header) for _, header in columns], numeric=False)
    dates = read_dates(texts, period_end(name=across), across, [layout.row] * len(columns), reading)
    layout.valued_by_year = dates.bare_years is not None and bool(dates.bare_years.all())
    for (position, header), date in zip(columns, dates.values.astype("datetime64[D]").tolist(), strict=True):
        if date is None and reading.ok:
            reading.fault(f"{quoted(header)} is not a date.", "Write a date such as 2017-06-30.", row=layout.row)
        _place(layout, Placed(position, header, field, 0, date or dt.date.min + dt.timedelta(position)), reading)
    reading.note("It is a wide triangle, with a column for each valuation.")


def _loosen_age_column(layout: Layout, across: str) -> None:
    """A column of ages may hold valuations, or count years from 0, so it is checked once it is in months."""
    for place, each in enumerate(layout.placed):
        if each.field.name != across:
            continue
        texts = [cells[each.position].strip() for cells in layout.below if each.position < len(cells)]
        texts = [text for text in texts if re.search(r"\d", text)]
        has_valuations = 2 * sum(map(is_period, texts)) > len(texts)
        kind = Kind.PERIOD_END if has_valuations else Kind.NUMBER
        layout.placed[place] = replace(each, field=replace(each.field, kind=kind, bounds=NOT_NEGATIVE))


def _refuse_periods_across(layout: Layout, reading: Reading) -> None:
    """A triangle on its side, with the ages down the first column."""
    dated = [header for _, header in _free(layout, reading) if _valuation(header)]
    if len(dated) > 1:
        message = f"The columns are headed by years or dates, such as {quoted(dated[0])}, and the rows by ages."
        remedy = "Head them with ages in months (12, 24, 36), and put the periods down the side: transpose the cells."
        reading.fault(message, remedy, row=layout.row, column=dated[0])


def _leave_out_block_beside(layout: Layout, reading: Reading) -> None:
    """End a wide triangle at an empty column, if what follows has no later age and so cannot continue it."""
    if layout.area.right or fit(layout.headers, reading) < 2:
        return
    ages = [_age(header) for header in layout.headers]
    for position, header in enumerate(layout.headers):
        before = [age for age in ages[:position] if age is not None]
        if header or len(before) < 2:
            continue
        if any(cells[position].strip() for cells in layout.below if position < len(cells)):
            continue
        beyond = [cells[position:] for cells in (layout.headers, *layout.below)]
        continues = any(age is not None and age > max(before) for age in ages[position:])
        if continues or any(_named(each, reading) for each in beyond[0]) or not any(map(any, beyond)):
            return
        layout.area = replace(layout.area, right=position)
        layout.headers = layout.headers[:position]
        layout.below = [cells[:position] for cells in layout.below]
        columns = f"{column_letters(layout.area.left - 1)}:{column_letters(position - 1)}"
        reading.warn(
            f"The triangle ends in column {column_letters(position - 1)}. The block beside it is left out.",
            f'If that is right, the range "{columns}" says so: give it in the preview or as the reading option range.',
            code="block-left-out",
            row=layout.row,
        )
        return


def _place_open(layout: Layout, reading: Reading) -> None:
    for position, header in _free(layout, reading):
        name = reading.options.columns.get(header, header)
        if name and not re.fullmatch(r"Unnamed: \d+", name):
            variable = Field(name, Kind.CODE, "A rating variable.", blank=True)
            _place(layout, Placed(position, header, variable), reading)


def _account_for_the_rest(layout: Layout, reading: Reading) -> None:
    """Give each column that the file lacks its constant, or else say that it is missing."""
    spare = [header for _, header in _free(layout, reading) if header]
    absent = _absent(layout, reading)
    _refuse_needless_constants(absent, reading)
    for each in absent:
        constant = reading.options.constants.get(each.name, "")
        _offer_constant(each, constant, reading)
        if constant:
            layout.constants[each.name] = constant
        elif not each.optional:
            _refuse_missing(each, spare, layout, reading)
        elif spare:
            _warn_if_misnamed(each, spare, layout, reading)


def _refuse_needless_constants(absent: list[Field], reading: Reading) -> None:
    for name in reading.options.constants.keys() - {each.name for each in absent}:
        if reading.options.constants[name]:
            message = "One value is given for every row, but the file has this column too."
            reading.fault(message, f"Leave the file's column out, or drop the option constants.{name}.", column=name)


def _offer_constant(absent: Field, constant: str, reading: Reading) -> None:
    """A file for one segment often has no column for it, so a code that is needed can be given once for all rows."""
    is_needed_code = absent.kind == Kind.CODE and not absent.optional
    if constant or is_needed_code:
        option = f"constants.{absent.name}"
        text = f"The file has no column {absent.name}. If it is the same on every row, what is it?"
        choices = {choice: choice for choice in absent.choices}
        reading.questions[option] = Question(option, text, choices, constant)


def _refuse_missing(absent: Field, spare: list[str], layout: Layout, reading: Reading) -> None:
    remedy = _remedy(absent, _similar_header(absent, spare), reading)
    reading.fault("The column is missing.", remedy, row=layout.row, column=absent.name)
    # With no spare column that could hold it, the fault only waits for the constant.
    if f"constants.{absent.name}" in reading.questions and not spare:
        reading.asking.add(reading.findings[-1])


def _warn_if_misnamed(absent: Field, spare: list[str], layout: Layout, reading: Reading) -> None:
    """An optional column may be there under another name. Beside a wide triangle, only a similar name counts."""
    like = _similar_header(absent, spare)
    if like or not layout.ages:
        message = f"The file has no column {absent.name}, and {quoted(like or spare[0])} is left out as unknown."
        reading.warn(
            message,
            f"If that holds {absent.name}, rename it.",
            code="column-left-out",
            row=layout.row,
            column=absent.name,
        )


def _similar_header(absent: Field, spare: list[str]) -> str:
    """The spare header that is most like the column's name; empty if none is close."""
    names = [squashed(header) for header in spare]
    near = difflib.get_close_matches(squashed(absent.name), names, n=1, cutoff=0.7)
    if not near:
        return ""
    return spare[names.index(near[0])]


def _remedy(absent: Field, like: str, reading: Reading) -> str:
    if like:
        return f"If {quoted(like)} holds it, rename that to '{absent.name}' or map it in the preview."
    constant = f", or give the reading option constants.{absent.name}" if absent.kind == Kind.CODE else ""
    return f"Add a column headed '{absent.name}'{constant}. The table needs: {_column_list(reading.spec)}."
