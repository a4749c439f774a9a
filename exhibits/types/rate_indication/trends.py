"""A segment's past and future annual trends, and the factors that they give a period."""

import datetime as dt
from dataclasses import dataclass

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Column, Exhibit, Line, Step
from exhibits.figures.figure import Figure
from exhibits.figures.formats import CHANGE
from exhibits.figures.formula import BLANK, Expr
from exhibits.methods.support import dates
from exhibits.methods.trend.trend import checked_trend, selected_trend
from exhibits.types.rate_indication.segment import Book

_PARTS = ("severity", "frequency")
_WHOLE = "pure-premium"
PAST, FUTURE = "annual_change", "future_change"
PERIOD_COLUMNS = (
    Column("trend_period", "Years of trend"),
    Column("future_period", "Years of future trend", helper=True),
)


@dataclass(frozen=True)
class Trends:
    book: Book
    exhibit: Exhibit

    @property
    def dated(self) -> bool:
        """Without a date to trend to, what needs one is blank."""
        return any(self.book.calc.assumptions.is_set(name, self.book.key) for name in ("effective_date", "trend_date"))

    def put_period(self, line: Line, period: dt.date) -> None:
        """Name a period's years of trend, and how many of them lie after the break."""
        calc, key = self.book.calc, self.book.key
        years: Expr = BLANK
        future: Expr = BLANK
        if self.dated:
            start = calc.assumptions.optional("trend_break_date", key) or dates.trend_date(calc, key)
            years = years_of_trend(self.book, period)
            future = dates.months_to_accident(calc, key, dates.month_of(start))
        line.put("future_period", fn.greater(0, fn.lesser(future / 12, line.put("trend_period", years))))

    def factor(self, trend: str, line: Line) -> Expr:
        past, future = self.exhibit[trend][PAST], self.exhibit[trend][FUTURE]
        return (1 + past) ** (line["trend_period"] - line["future_period"]) * (1 + future) ** line["future_period"]

    def net_future_factor(self) -> Expr:
        loss, premium, exposure = (1 + self.exhibit[trend][FUTURE] for trend in ("loss", "premium", "exposure"))
        return loss / (premium * exposure)


def years_of_trend(book: Book, end: dt.date) -> Expr:
    """From a period's average accident date to the future one."""
    months = book.periods[end].months if end in book.periods else book.usual_months
    years = dates.trend_period(book.calc, book.key, end, months)
    return years - book.term / 24 if book.by_policy_year else years


def annual_trends(book: Book) -> Trends:
    """Start the exhibit, with the trends of premium and exposures. `put_loss_trends` completes it."""
    exhibit = book.exhibit(
        "annual-trends",
        "annual trends",
        Step.TREND,
        [Column(PAST, "Past", CHANGE), Column(FUTURE, "Future", CHANGE)],
        "Each trend comes from the fit of its series if there is one, and otherwise from its assumption. The future "
        "trend applies from the break date, and equals the past one until it is selected.",
    )
    for name in _PARTS:
        exhibit.summary_row(name)
    exhibit.summary_row("loss", formula="(1 + severity) × (1 + frequency) − 1, or else the pure premium trend")
    if book.parent is None:
        for name in ("premium", "exposure"):
            assumed = book.calc.assumptions.number(f"{name}_trend", book.key)
            _put(book, exhibit.summary_row(name), _fitted(book, name, assumed))
    return Trends(book, exhibit)


def put_loss_trends(trends: Trends, *, own: bool = False, needed: bool = True) -> None:
    """``own`` takes the series that were built from the experience. Trends that are not ``needed`` may be missing."""
    book, exhibit, prefix = trends.book, trends.exhibit, "own-" if own else ""
    parts = [_put(book, exhibit[name], _fitted(book, prefix + name, BLANK)) for name in _PARTS]
    past, future = ([fn.or_else(part[column], 0) for part in parts] for column in (PAST, FUTURE))
    line = exhibit["loss"]
    loss = _past_loss_trend(book, line, parts, (1 + past[0]) * (1 + past[1]) - 1, prefix, needed)
    differs = fn.any_of(
        *(fn.or_else(fn.unequal(part[PAST], part[FUTURE]), fn.is_number(part[FUTURE])) for part in parts)
    )
    line.put(FUTURE, fn.when(differs, (1 + future[0]) * (1 + future[1]) - 1, loss))
    for column in (PAST, FUTURE):
        checked_trend(book.calc, line[column])


def _past_loss_trend(book: Book, line: Line, parts: list[Line], combined: Expr, prefix: str, needed: bool) -> Figure:
    calc, key = book.calc, book.key
    # Behind a series the assumption can never apply. Left out of the formula, it is found to be unused.
    is_fitted, has_whole = has_loss_series(book, prefix), has_series(book, prefix + _WHOLE)
    whole = _fitted(book, prefix + _WHOLE, BLANK) if is_fitted else calc.assumptions.number("loss_trend", key)
    # One of severity and frequency is only half of a trend, and does not displace a pure premium series.
    enough = 2 if has_whole else 1
    given = fn.count(part[PAST] for part in parts)
    loss = line.put(PAST, fn.when(given >= enough, combined, whole))
    if has_whole:
        calc.warn_if(
            fn.equal(given, 1),
            f"'{key}' has only one of a severity and a frequency trend, so its pure premium series gives the loss "
            "trend and that one is not used.",
            "Add the other series or select its trend, or remove this one.",
            code="rows-not-used",
            figure=loss.address,
        )
        return loss
    for part, other in zip(parts, reversed(parts), strict=True):
        calc.stand_in(
            [loss],
            f"'{key}' has a {other.key} trend but no {part.key} trend, so its {part.key} is taken as flat.",
            f"Add the series '{key}-{part.key}', or select its {part.key} trend, even at 0.",
            when=fn.all_of(fn.equal(given, 1), fn.is_number(other[PAST])),
            code="no-trend",
            # A flat frequency is a common choice, and a flat severity is not.
            weight="check" if part.key == "severity" else "note",
            figure=part[PAST].address,
        )
    if needed and not is_fitted and not calc.assumptions.is_chosen("loss_trend", key):
        calc.stand_in(
            [loss],
            f"'{key}' has no loss trend, so its losses are not trended.",
            f"Set 'loss_trend', to 0 if that is what you mean, or add the series '{key}-{_WHOLE}'.",
            when=fn.all_of(fn.equal(given, 0), fn.equal(loss, 0)),
            code="no-trend",
            table="assumptions",
            column="loss_trend",
        )
    return loss


def has_loss_series(book: Book, prefix: str = "") -> bool:
    return any(has_series(book, prefix + name) for name in (*_PARTS, _WHOLE))


def has_series(book: Book, name: str) -> bool:
    return f"trend.{book.key}-{name}" in book.calc.exhibits


def _fitted(book: Book, name: str, otherwise: Expr) -> Expr:
    return selected_trend(book.calc, f"{book.key}-{name}") if has_series(book, name) else otherwise


def _put(book: Book, line: Line, trend: Expr) -> Line:
    past = checked_trend(book.calc, line.put(PAST, trend))
    checked_trend(book.calc, line.put(FUTURE, past))
    return line
