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
from exhibits.intake.base.cells import Cells, Fault, Parsed, distinct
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


@dataclass(frozen=True)
class _Read:
    date: dt.date | None
    form: str = ""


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


def read_dates(cells: Cells, field: Field, name: str, rows: Any, reading: Reading) -> Parsed:
    """``rows`` has the file's number for each row, and ``name`` is what findings call the column."""
    written, places = distinct(pc.replace_substring_regex(cells.words, _TIME, ""))
    texts = [unicodedata.normalize("NFKC", text).lower() for text in written]
    is_period = field.kind == Kind.PERIOD_END

    def first(text: str) -> tuple[str, dict[str, Any]]:
        position = int(cells.rows_with(places == texts.index(text)).argmax())
        return quoted(cells.text(position)), {"row": int(rows[position]), "column": name}

    short_years: list[str] = []
    year = _year_reader(reading.options.century, short_years)
    numeric = {text: parts for text in texts if (parts := _THREE_NUMBERS.fullmatch(text))}
    order = _order(numeric, year, field, reading, first) if numeric else ""
    reads, short = [], ""
    for text in texts:
        short_years.clear()
        if text in numeric:
            reads.append(_Read(_ordered(numeric[text], order, year) if order else None, order.replace("-", " ")))
        else:
            reads.append(_read(text, year, reading.options.year_end_month, from_1904=reading.dates_from_1904))
        short = short or (text if short_years and reads[-1].date else "")
    if short:
        cell, where = first(short)
        choices = {"1950-2049": "1950 to 2049", "1900s": "all in the 1900s", "2000s": "all in the 2000s"}
        text = f"{cell} has a year of two digits. Which years are meant?"
        reading.ask("century", text, choices, assumed="1950-2049", **where)

    def having(test: Callable[[str, _Read], bool]) -> Any:
        return np.array([test(text, read) for text, read in zip(texts, reads, strict=True)], bool)[places]

    dates = np.array([read.date for read in reads], "datetime64[D]").astype("datetime64[s]")[places]
    missing = having(lambda text, read: text in _MISSING)
    parsed = Parsed(cells, cells.spread(dates, "NaT"), cells.spread(missing, True), _how(reads, is_period, reading))
    unread = having(lambda text, read: read.date is None and not (text in numeric and not order)) & ~missing
    example = "a date such as 2017-06-30" + (", a quarter such as 2017Q2, or a year" if is_period else "")
    in_order = f" when the column is read {order.replace('-', ' ')}" if order else ""
    parsed.refuse(unread, f"{{cell}} is not a date{in_order}.", f"Write {example}.")
    if not is_period:
        vague = having(lambda text, read: read.date is not None and read.form in ("years", "quarters", "months"))
        parsed.refuse(vague, "{cell} does not name a day.", f"Write {example}.")
        return parsed
    if (bare := having(lambda text, read: read.date is not None and read.form == "years")).any():
        parsed.bare_years = cells.rows_with(bare)
    if (within := having(lambda text, read: read.date is not None and (read.date + dt.timedelta(1)).day != 1)).any():
        message = "{cell} is not the last day of a month, yet is taken as the day on which the period ends."
        parsed.faults.append(Fault(cells.rows_with(within), message, "Write the period's last day.", warning=True))
    return parsed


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


def _order(
    numeric: dict[str, re.Match[str]],
    year: _Year,
    field: Field,
    reading: Reading,
    first: Callable[[str], tuple[str, dict[str, Any]]],
) -> str:
    """The one order of day, month and year that fits the whole column; empty if the analyst has to say."""
    option = f"date_order.{field.name}"
    year_may_lead = all(len(parts[4]) == 2 and parts[2] == "-" for parts in numeric.values())
    orders = [order for order in _ORDERS if year_may_lead or order != "year-first"]
    dates = {order: [_ordered(parts, order, year) for parts in numeric.values()] for order in orders}
    failures = {order: dates[order].count(None) for order in orders}
    fitting = [order for order in orders if failures[order] == min(failures.values())]
    if field.kind == Kind.PERIOD_END:
        ends = [
            order for order in fitting if all(day and day == month_end(day.year, day.month) for day in dates[order])
        ]
        fitting = ends or fitting
    differing = [place for place in range(len(numeric)) if len({dates[order][place] for order in fitting}) > 1]
    if not differing and not reading.options.get(option):
        return fitting[0]
    place = differing[0] if differing else 0
    cell, where = first(list(numeric)[place])
    choices = {
        order: order.replace("-", " ") + (f" ({day.day} {day:%B %Y})" if (day := dates[order][place]) else "")
        for order in (fitting if differing else orders)
    }
    text = f"{cell} can be read with the month first or the day first. Which comes first in {field.name}?"
    return reading.ask(option, text, choices, **where)


def _how(reads: list[_Read], is_period: bool, reading: Reading) -> str:
    forms = dict.fromkeys(read.form for read in reads if read.date)
    month = _NAMES.split()[reading.options.year_end_month - 1].capitalize()
    words = {"years": f"bare years, as periods that end in {month} (the assumption year_end_month sets the month)"}
    described = "; ".join(words.get(form, form) for form in forms)
    return ("Period ends" if is_period else "Dates") + (f": {described}" if described else "")
