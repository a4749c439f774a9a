"""Indexes that the analyst supplies, as factors, as levels or as changes from period to period."""

import datetime as dt
from collections.abc import Iterable
from dataclasses import dataclass

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Column, Exhibit, Line, Step
from exhibits.figures.figure import Figure
from exhibits.figures.formats import CHANGE, PERCENT, Format
from exhibits.figures.formula import Constant, Expr
from exhibits.inputs.rows import DataRow, grouped
from exhibits.methods.support.dates import period_row
from exhibits.methods.support.guards import above_zero
from exhibits.methods.trend.on_level import LEVEL
from exhibits.types.rate_indication.adjustments.inputs import EXPOSURES, LOSSES, PREMIUM, RATE_LEVEL
from exhibits.types.rate_indication.segment import Book
from exhibits.types.rate_indication.trends import PAST, Trends

_FUTURE = "future"
_FORMULAS = {
    "factor": "The period's own factor × any future one",
    "level": "The future level, or else the latest, / {level}",
    "change": "The product of 1 + each later {change}",
}
_TARGETS = {
    RATE_LEVEL: "the on-level factor",
    PREMIUM: "the premium trend factor",
    EXPOSURES: "the exposure trend factor",
    LOSSES: "the level factor of the losses",
}
_TRENDS = {PREMIUM: "premium", EXPOSURES: "exposure", LOSSES: "loss"}


@dataclass(frozen=True)
class Index:
    name: str
    applies_to: str
    form: str
    exhibit: Exhibit
    first_row: DataRow


@dataclass(frozen=True)
class Indexes:
    all: list[Index]

    def of(self, applies_to: str) -> list[Index]:
        return [index for index in self.all if index.applies_to == applies_to]

    def factors(self, applies_to: str, period: dt.date) -> list[Figure]:
        return [index.exhibit[period.isoformat()]["factor"] for index in self.of(applies_to)]

    def applied(self, formula: Expr, applies_to: str, period: dt.date) -> Expr:
        """A period's formula, times each index that applies to it."""
        return product([formula, *self.factors(applies_to, period)])

    def in_words(self, formula: str, applies_to: str) -> str:
        """A column's formula in words, with the indexes that multiply it."""
        names = [f"Index '{index.name}'" for index in self.of(applies_to)]
        return " × ".join([formula, *names] if formula else names)


def product(factors: Iterable[Expr]) -> Expr:
    result, *others = factors
    for factor in others:
        result *= factor
    return result


def read_indexes(book: Book) -> Indexes:
    """Give each of a segment's indexes its exhibit ``index.<segment>.<index>``."""
    return Indexes([_index(book, name, rows) for name, rows in grouped(book.rows("indexes"), "index").items()])


def _index(book: Book, name: str, rows: list[DataRow]) -> Index:
    applies_to, form = _target_and_form(name, rows)
    by_period = grouped(rows, "period_end")
    future_rows = by_period.pop("", [])
    _require_periods(book, name, form, by_period, rows[0])

    calc = book.calc
    exhibit = calc.exhibit(
        f"index.{book.key}.{name}",
        f"{calc.name(book.key)}, index: {calc.name(name)}",
        Step.ADJUSTMENTS,
        [
            Column("level", "Level", _level_format(rows)),
            Column("change", "Change", CHANGE),
            Column("factor", "Factor", LEVEL, _FORMULAS[form]),
        ],
        coverage=calc.coverage(book.key),
        note=f"A supplied index. Each period's factor multiplies {_TARGETS[applies_to]}.",
        row_heading=book.period_heading,
    )
    ends = sorted({*map(dt.date.fromisoformat, by_period), *book.periods})
    lines = [period_row(exhibit, end) for end in ends]
    given = {key: _weighted_sum(book, name, group, form) for key, group in by_period.items()}
    future = None
    if future_rows:
        future = exhibit.summary_row(_FUTURE).put(form, _weighted_sum(book, name, future_rows, form))
    {"factor": _from_factors, "level": _from_levels, "change": _from_changes}[form](lines, given, future)
    above_zero(calc, exhibit.column("factor"))
    return Index(name, applies_to, form, exhibit, rows[0])


def _level_format(rows: list[DataRow]) -> Format:
    """Levels near 1 need four decimals, and wages or prices do not."""
    return LEVEL if max(row["level"].value or 0 for row in rows) < 20 else Format("number", 2)


def _target_and_form(name: str, rows: list[DataRow]) -> tuple[str, str]:
    """What the index applies to, and which column it fills. Every row must agree with the first."""
    applies_to = rows[0].text("applies_to")
    form = next((column for column in _FORMULAS if rows[0].has(column)), "factor")
    for row in rows:
        if row.text("applies_to") != applies_to:
            message = f"The index '{name}' applies to {applies_to} in one row and to {row.text('applies_to')} here."
            raise row.error("applies_to", message, "Give the two their own names in the column 'index'.")
        filled = [column for column in _FORMULAS if row.has(column)]
        if filled != [form]:
            message = f"This row of the index '{name}' gives {' and '.join(filled) or 'no number'}."
            raise row.error(form, message, "Fill in just one of factor, level and change, the same one in every row.")
    return applies_to, form


def _require_periods(book: Book, name: str, form: str, given: dict[str, list[DataRow]], first_row: DataRow) -> None:
    if not given and form != "level":
        return  # a future factor or change alone applies to every period
    needed = list(book.periods)
    if form == "change":
        needed = needed[1:]  # the change into the first period adjusts nothing
    for end in needed:
        if end.isoformat() not in given:
            message = f"The index '{name}' of '{book.key}' has no {form} for the period ending {end}."
            raise first_row.error("period_end", message, "Give it a row for each period of the experience.")


def _weighted_sum(book: Book, name: str, rows: list[DataRow], form: str) -> Expr:
    """A period's rows, each times its share."""
    terms, shares = [], []
    for row in rows:
        terms.append(row[form] * row["share"] if row.has("share") else row[form])
        shares.append(row["share"] if row.has("share") else Constant(1))
    whole = fn.total(shares)
    period = rows[0].text("period_end") or "the future"
    remedy = "Correct the shares. An empty one counts as 1."
    message = f"The shares of the index '{name}' of '{book.key}' for {period} add up to {PERCENT.text(whole.value)}."
    # A change may reach only a part of the losses. Part of a level or of a factor would be no average.
    is_off = whole > 1.001 if form == "change" else fn.absolute(whole - 1) > 0.001
    if len(rows) > 1 or rows[0].has("share"):
        book.calc.warn_if(is_off, message, remedy, code="index-shares", quoting=[whole], **rows[0].where("share"))
    return fn.total(terms)


def _from_factors(lines: list[Line], given: dict[str, Expr], future: Figure | None) -> None:
    for line in lines:
        factors = [given.get(line.key), future]
        line.put("factor", product(factor for factor in factors if factor is not None))


def _from_levels(lines: list[Line], given: dict[str, Expr], future: Figure | None) -> None:
    levels = [line.put("level", given[line.key]) for line in lines]
    target = levels[-1] if future is None else future
    for line in lines:
        line.put("factor", target / line["level"])


def _from_changes(lines: list[Line], given: dict[str, Expr], future: Figure | None) -> None:
    # Each factor rests on the changes and not on the next factor, so a selected factor moves its own period only.
    to_future: Expr = Constant(1) if future is None else 1 + future
    for line in reversed(lines):
        line.put("factor", to_future)
        if line.key in given:
            to_future *= 1 + line.put("change", given[line.key])


def warn_if_counted_twice(book: Book, indexes: Indexes, trends: Trends) -> None:
    for index in indexes.all:
        # A component uses its loss indexes only.
        if book.parent is None or index.applies_to == LOSSES:
            _warn_of_index(book, index, trends)


def _warn_of_index(book: Book, index: Index, trends: Trends) -> None:
    remedy = "Check that nothing counts twice, and remove one of them if it does."
    where = index.first_row.where("index")
    if index.applies_to == RATE_LEVEL:
        if book.rows("rate_changes"):
            message = f"'{book.key}' is brought to current level both by rate changes and by the index '{index.name}'."
            book.calc.warn(message, remedy, code="counted-twice", **where)
        return
    past_changes = [line["change"] for line in index.exhibit.details()[1:] if line.get("change") is not None]
    if past_changes:
        trend = _TRENDS[index.applies_to]
        book.calc.warn_if(
            fn.unequal(trends.exhibit[trend][PAST], 0),
            f"'{book.key}' has both a past {trend} trend and the changes of the index '{index.name}' in those years.",
            remedy,
            code="counted-twice",
            **where,
        )
