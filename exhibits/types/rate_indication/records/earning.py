"""The exhibits of the policy records: calendar years, policy years, business in force and the premium series."""

import datetime as dt

from exhibits.figures.exhibit import Column, Exhibit, Line, Step
from exhibits.figures.findings import InputError
from exhibits.figures.formats import AMOUNT, CENTS
from exhibits.figures.formula import BLANK, Expr, Solved
from exhibits.methods.support.dates import period_row
from exhibits.types.rate_indication.records.sources import Policies
from exhibits.types.rate_indication.records.sums import policies as sums
from exhibits.types.rate_indication.records.supplied import FROM_POLICIES
from exhibits.types.rate_indication.segment import Book

_WORDS = {"premium": "premium", "exposures": "exposures", "current_premium": "premium at current rates"}
_YEAR_COLUMNS = [
    Column(f"{basis}_{name}", f"{basis.capitalize()} {words}", CENTS if name == "exposures" else AMOUNT)
    for basis in ("written", "earned")
    for name, words in _WORDS.items()
]


def show_calendar_years(book: Book, policies: Policies) -> tuple[Exhibit, sums.Years]:
    columns = [*_YEAR_COLUMNS, Column("unearned_premium", "Unearned premium at the end", AMOUNT)]
    note = "Each policy record is written on the day that it starts, and is earned evenly to its expiration."
    exhibit = start(book, "calendar-years", "calendar years", columns, f"{note} {_rating(policies)}", "Year ending")
    return exhibit, _fill_years(exhibit, policies, book.calc.reduce(sums.calendar_years, policies.rated))


def show_policy_years(book: Book, policies: Policies) -> tuple[Exhibit, sums.Years]:
    note = "What has been written and earned by the evaluation date on the terms that took effect in each year."
    exhibit = start(book, "policy-years", "policy years", _YEAR_COLUMNS, f"{note} {_rating(policies)}", "Year ending")
    return exhibit, _fill_years(exhibit, policies, book.calc.reduce(sums.policy_years, policies.rated))


def _fill_years(exhibit: Exhibit, policies: Policies, years: sums.Years) -> sums.Years:
    for year, amounts in years.totals.items():
        line = period_row(exhibit, policies.rated.extract.clock.valuation.year_end(year))
        for column in exhibit.columns:
            _put(line, column, amounts, policies.rated_by if column.endswith("current_premium") else ())
    return years


def _rating(policies: Policies) -> str:
    if policies.rated.tariff is not None:
        return "Premium at current rates is each record's exposures, re-rated by the manual in force."
    if policies.outline.has_premium:
        return "Premium at current rates is each record's premium, moved by the rate changes since its term began."
    return "With neither premium nor a base rate, there is no premium at current rates."


def show_in_force(book: Book, policies: Policies, years: sums.Years) -> None:
    calc, extract = book.calc, policies.rated.extract
    evaluation = extract.clock.valuation.evaluation_date
    asked = calc.assumptions.optional("in_force_dates", book.key) or []
    if asked and max(asked) > evaluation:
        message = f"The in-force date {max(asked)} is after the evaluation date of '{book.key}', {evaluation}."
        raise InputError(message, "Remove it, or evaluate later.", table="assumptions", column="in_force_dates")
    ends = [min(extract.clock.valuation.year_end(year), evaluation) for year in years.totals]
    columns = [
        Column("policies", "Policies", AMOUNT),
        Column("premium", "Full-term premium", AMOUNT),
        Column("exposures", "Full-term exposures", CENTS),
        Column("units", "Units insured", CENTS),
    ]
    note = "The business that has cover on each day, after its endorsements and cancellations."
    exhibit = start(book, "in-force", "business in force", columns, note, "Day")
    for date, amounts in calc.reduce(sums.in_force, extract, sorted({*ends, *asked})).items():
        for column in exhibit.columns:
            _put(period_row(exhibit, date), column, amounts)


def premium_series(book: Book, policies: Policies) -> dict[dt.date, Expr]:
    """The average written premium at current rates, by quarter. Nothing if there are too few points."""
    points = book.calc.reduce(sums.written_by_quarter, policies.rated)
    if not points:
        return {}
    columns = [Column("amount", "Written premium at current rates", AMOUNT), Column("base", "Written exposures", CENTS)]
    note = "What was written in the twelve months to each date. The premium trend is fitted to their ratio."
    exhibit = start(book, "premium-points", "written premium for its trend", columns, note, "Year ending")
    series = {}
    for end, amounts in points.items():
        line = period_row(exhibit, end)
        series[end] = _put(line, "amount", amounts, policies.rated_by) / _put(line, "base", amounts)
    return series


def start(book: Book, name: str, title: str, columns: list[Column], note: str, rows: str) -> Exhibit:
    """An exhibit of records is worth reading whether or not a filed figure follows from it."""
    exhibit = book.exhibit(name, title, Step.DATA, columns, note, rows)
    book.calc.support(exhibit.name)
    return exhibit


def _put(line: Line, column: str, amounts: sums.Amounts, inputs: tuple[Expr, ...] = ()) -> Expr:
    if column not in amounts:
        return line.put(column, BLANK)
    # Adding 0 turns a negative zero, which amounts that cancel can leave, into a plain one.
    return line.put(column, Solved(round(amounts[column], 9) + 0.0, FROM_POLICIES, inputs))
