"""Dates and periods: ISO, US, day first, written out, Excel serials, quarters, months and bare years."""

import calendar
import datetime as dt
import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow.compute as pc

from exhibits.inputs.schema import Field, Kind
from exhibits.intake.base.cells import Cells, Fault, Mask, Parsed, distinct
from exhibits.intake.base.read_log import Reading, quoted

YEARS = range(1801, 2300)
_SERIALS = range(10_000, 100_000)  # 1927 to 2173: clear of the years below and of 201706 above
_MISSING = {"", "n/a", "#n/a", "na", "null", "nat", "-"}
_TIME = r"(?i)[T :]+\d{1,2}:\d\d(:\d\d([.,]\d+)?)? ?([AP]M)? ?(Z|UTC|[-+]\d\d(:?\d\d)?)?$"
_NAMES = "january february march april may june july august september october november december"
_MONTHS = {name[:size]: number for number, name in enumerate(_NAMES.split(), 1) for size in (3, 4, 9)}
_ORDERS = {"month-first": (2, 0, 1), "day-first": (2, 1, 0), "year-first": (0, 1, 2)}
_Y, _N, _M, _S = r"(?P<year>\d{4}|\d\d)", r"\d\d?", r"(?P<month>[a-z]{3,9})\.?", r"[-/., ']*"
_DAY = rf"(?P<day>{_N})(?:st|nd|rd|th)?"
_FORMS = [
    (name, re.compile(pattern))
    for name, pattern in (
        ("year, month, day", rf"(?P<year>\d{{4}})[-/.](?P<month>{_N})[-/.](?P<day>{_N})"),
        ("year, month, day", r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)"),
        ("years", r"(?:[acfp]y ?)?(?P<year>\d{4})(?:\.0+)?"),
        ("Excel serial numbers", r"(?P<serial>\d{5})(?:[.,]\d+)?"),
        ("written out", rf"(?:[a-z]+day,? )?{_M}{_S}{_DAY}[-/., ']+{_Y}"),
        ("written out", rf"(?:[a-z]+day,? )?{_DAY}{_S}{_M}{_S}{_Y}"),
        ("written out", rf"(?P<year>\d{{4}}){_S}{_M}{_S}{_DAY}"),
        ("quarters", rf"{_Y}{_S}q(?P<quarter>[1-4])"),
        ("quarters", rf"q(?P<quarter>[1-4]){_S}{_Y}"),
        ("quarters", rf"(?P<quarter>[1-4])q{_S}{_Y}"),
        ("months", r"(?P<year>\d{4})[-/m]?(?P<month>\d\d)"),
        ("months", rf"(?P<month>{_N})[-/](?P<year>\d{{4}})"),
        ("months", rf"{_M}{_S}{_Y}"),
    )
]
_THREE_NUMBERS = re.compile(rf"({_N})([-/.])({_N})\2(\d{{4}}|\d\d)")
_Year = Callable[[str], int]
_FirstCell = Callable[[str], tuple[str, dict[str, Any]]]
"""Finds the first cell with a text: the cell in quotation marks, and its place as the keywords of a finding."""
_DatesByOrder = dict[str, list[dt.date | None]]


@dataclass(frozen=True)
class _Read:
    date: dt.date | None
    form: str = ""
    waiting: bool = False
    """Whether it has no date only because the analyst has yet to say if the day or the month comes first."""


def month_end(year: int, month: int) -> dt.date:
    return dt.date(year, month, calendar.monthrange(year, month)[1])


def plain_date(text: str) -> dt.date | None:
    """One full date, if it can be read in just one way."""
    text = re.sub(_TIME, "", text).strip().lower()
    if parts := _THREE_NUMBERS.fullmatch(text):
        dates = {_ordered(parts, order, int) for order in ("month-first", "day-first")} - {None}
        return dates.pop() if len(dates) == 1 else None
    read = _read(text, int, 12, from_1904=False)
    return read.date if read.form in ("year, month, day", "written out") else None


def is_period(text: str) -> bool:
    """Whether a text could be read as a date, a month, a quarter or a year."""
    text = re.sub(_TIME, "", text).strip().lower()
    return bool(_THREE_NUMBERS.fullmatch(text) or _read(text, _year_reader("", []), 12, from_1904=False).date)


def names_month(text: str) -> bool:
    return _read(text.lower(), int, 12, from_1904=False).form == "months"


def read_dates(cells: Cells, field: Field, name: str, rows: Any, reading: Reading) -> Parsed:
    """``rows`` has the file's number for each row, and ``name`` is what findings call the column."""
    written, places = distinct(pc.replace_substring_regex(cells.words, _TIME, ""))
    texts = [unicodedata.normalize("NFKC", text).lower() for text in written]
    is_period = field.kind == Kind.PERIOD_END

    def first(text: str) -> tuple[str, dict[str, Any]]:
        position = int(cells.rows_with(places == texts.index(text)).argmax())
        return quoted(cells.text(position)), {"row": int(rows[position]), "column": name}

    # Each distinct text is read once. Indexing by `places` spreads what is found over the cells' words.
    reads, order = _read_texts(texts, field, reading, first)
    dates = np.array([read.date for read in reads], "datetime64[D]").astype("datetime64[s]")[places]
    missing = np.array([text in _MISSING for text in texts], bool)[places]
    parsed = Parsed(cells, cells.spread(dates, "NaT"), cells.spread(missing, True), _how(reads, is_period, reading))

    unread = _having(reads, _is_unreadable)[places] & ~missing
    in_order = f" when the column is read {order.replace('-', ' ')}" if order else ""
    remedy = "Write a date such as 2017-06-30."
    if is_period:
        remedy = "Write a date such as 2017-06-30, a quarter such as 2017Q2, or a year."
    parsed.refuse(unread, f"{{cell}} is not a date{in_order}.", remedy)
    if is_period:
        _check_period_ends(parsed, reads, places)
    else:
        parsed.refuse(_having(reads, _names_no_day)[places], "{cell} does not name a day.", remedy)
    return parsed


def _read_texts(texts: list[str], field: Field, reading: Reading, first: _FirstCell) -> tuple[list[_Read], str]:
    """What each text says, and the order of day and month in which those such as 6/7/2017 are read."""
    short_years: list[str] = []
    year = _year_reader(reading.options.century, short_years)
    numeric = {text: parts for text in texts if (parts := _THREE_NUMBERS.fullmatch(text))}
    order = _order(numeric, year, field, reading, first) if numeric else ""

    reads = []
    with_short_year = []
    for text in texts:
        short_years.clear()
        if text not in numeric:
            read = _read(text, year, reading.options.year_end_month, from_1904=reading.dates_from_1904)
        elif order:
            read = _Read(_ordered(numeric[text], order, year), order.replace("-", " "))
        else:
            read = _Read(None, waiting=True)
        reads.append(read)
        if short_years and read.date:
            with_short_year.append(text)
    if with_short_year:
        _ask_about_century(reading, *first(with_short_year[0]))
    return reads, order


def _ask_about_century(reading: Reading, cell: str, where: dict[str, Any]) -> None:
    choices = {"1950-2049": "1950 to 2049", "1900s": "all in the 1900s", "2000s": "all in the 2000s"}
    text = f"{cell} has a year of two digits. Which years are meant?"
    reading.ask("century", text, choices, assumed="1950-2049", **where)


def _check_period_ends(parsed: Parsed, reads: list[_Read], places: Any) -> None:
    """Note the periods that are written as a year alone, and warn of those that end within a month."""
    bare_years = _having(reads, _is_bare_year)[places]
    if bare_years.any():
        parsed.bare_years = parsed.cells.rows_with(bare_years)
    within_month = _having(reads, _is_within_month)[places]
    if within_month.any():
        message = "{cell} is not the last day of a month, yet is taken as the day on which the period ends."
        remedy = "Write the period's last day."
        parsed.faults.append(Fault(parsed.cells.rows_with(within_month), message, remedy, warning=True))


def _having(reads: list[_Read], test: Callable[[_Read], bool]) -> Mask:
    return np.array([test(read) for read in reads], bool)


def _is_unreadable(read: _Read) -> bool:
    return read.date is None and not read.waiting


def _names_no_day(read: _Read) -> bool:
    return read.date is not None and read.form in ("years", "quarters", "months")


def _is_bare_year(read: _Read) -> bool:
    return read.date is not None and read.form == "years"


def _is_within_month(read: _Read) -> bool:
    return read.date is not None and not _is_month_end(read.date)


def _is_month_end(date: dt.date | None) -> bool:
    return date is not None and (date + dt.timedelta(1)).day == 1


def _year_reader(century: str, short_years: list[str]) -> _Year:
    """Reads a year, and adds those of two digits to ``short_years``."""
    first_of_1900s = {"1900s": 0, "2000s": 100}.get(century, 50)

    def year(text: str) -> int:
        if len(text) > 2:
            return int(text)
        short_years.append(text)
        return int(text) + (1900 if int(text) >= first_of_1900s else 2000)

    return year


def _read(text: str, year: _Year, year_end_month: int, *, from_1904: bool) -> _Read:
    for form, pattern in _FORMS:
        if not (match := pattern.fullmatch(text)):
            continue
        parts = match.groupdict()
        if "serial" in parts:
            start, serial = dt.date(1904, 1, 1) if from_1904 else dt.date(1899, 12, 30), int(parts["serial"])
            return _Read(start + dt.timedelta(serial) if serial in _SERIALS else None, form)
        written = parts.get("month") or str(3 * int(parts.get("quarter", 0)) or year_end_month)
        month = int(written) if written.isdigit() else _MONTHS.get(written, 0)
        return _Read(_date(year(parts["year"]), month, int(parts["day"]) if "day" in parts else None), form)
    return _Read(None)


def _date(year: int, month: int, day: int | None) -> dt.date | None:
    try:
        date = month_end(year, month) if day is None else dt.date(year, month, day)
    except ValueError:
        return None
    return date if year in YEARS else None


def _ordered(parts: re.Match[str], order: str, year: _Year) -> dt.date | None:
    numbers = parts.group(1, 3, 4)
    year_at, month_at, day_at = _ORDERS[order]
    return _date(year(numbers[year_at]), int(numbers[month_at]), int(numbers[day_at]))


def _order(numeric: dict[str, re.Match[str]], year: _Year, field: Field, reading: Reading, first: _FirstCell) -> str:
    """The one order of day, month and year that fits the whole column; empty if the analyst has to say."""
    option = f"date_order.{field.name}"
    dates = _dates_by_order(list(numeric.values()), year)
    fitting = _fitting_orders(dates, field)
    place = _first_disagreement([dates[order] for order in fitting])
    if place is not None:
        offered = fitting
    elif reading.options.get(option):
        # The cells leave no doubt, but the order that the analyst gave still holds.
        offered, place = list(dates), 0
    else:
        return fitting[0]
    cell, where = first(list(numeric)[place])
    choices = {order: _order_label(order, dates[order][place]) for order in offered}
    text = f"{cell} can be read with the month first or the day first. Which comes first in {field.name}?"
    return reading.ask(option, text, choices, **where)


def _dates_by_order(numeric: list[re.Match[str]], year: _Year) -> _DatesByOrder:
    """The column as each possible order reads it. A year of two digits can lead only in the form 17-06-30."""
    orders = list(_ORDERS)
    year_may_lead = all(len(parts[4]) == 2 and parts[2] == "-" for parts in numeric)
    if not year_may_lead:
        orders.remove("year-first")
    dates = {}
    for order in orders:
        dates[order] = [_ordered(parts, order, year) for parts in numeric]
    return dates


def _fitting_orders(dates: _DatesByOrder, field: Field) -> list[str]:
    """The orders that leave the fewest cells unread. For periods, those that give only month ends are preferred."""
    failures = {order: column.count(None) for order, column in dates.items()}
    fewest = min(failures.values())
    fitting = [order for order in dates if failures[order] == fewest]
    if field.kind != Kind.PERIOD_END:
        return fitting
    giving_month_ends = [order for order in fitting if all(map(_is_month_end, dates[order]))]
    return giving_month_ends or fitting


def _first_disagreement(columns: list[list[dt.date | None]]) -> int | None:
    for place, dates in enumerate(zip(*columns, strict=True)):
        if len(set(dates)) > 1:
            return place
    return None


def _order_label(order: str, example: dt.date | None) -> str:
    """An order as the analyst is offered it: "day first (6 July 2017)"."""
    label = order.replace("-", " ")
    if example is None:
        return label
    return f"{label} ({example.day} {example:%B %Y})"


def _how(reads: list[_Read], is_period: bool, reading: Reading) -> str:
    forms = dict.fromkeys(read.form for read in reads if read.date)
    month = _NAMES.split()[reading.options.year_end_month - 1].capitalize()
    words = {"years": f"bare years, as periods that end in {month} (the assumption year_end_month sets the month)"}
    described = "; ".join(words.get(form, form) for form in forms)
    return ("Period ends" if is_period else "Dates") + (f": {described}" if described else "")
