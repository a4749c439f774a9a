"""Reported losses, capped, developed to ultimate and trended."""

import datetime as dt
from collections.abc import Mapping

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Column, Exhibit, Line, Step
from exhibits.figures.formats import AMOUNT
from exhibits.figures.formula import BLANK, Expr
from exhibits.methods.development.development import Development, bornhuetter_ferguson, cape_cod_ratio
from exhibits.methods.development.measures import REPORTED
from exhibits.methods.indication.indication import kept_periods
from exhibits.methods.support.dates import period_row
from exhibits.types.rate_indication.adjustments.indexes import Indexes
from exhibits.types.rate_indication.adjustments.levels import adjustment, level_column, level_factors
from exhibits.types.rate_indication.development.factors import period_factor, stand_in_for_development
from exhibits.types.rate_indication.loads import uncapped
from exhibits.types.rate_indication.segment import Book
from exhibits.types.rate_indication.trends import PERIOD_COLUMNS, Trends

_IMMATURE = 1.1  # a factor to ultimate above this leaves a good part of a year's losses still to come
_NEEDS = {
    "chain-ladder": "a development factor",
    "bornhuetter-ferguson": "earned premium and an 'expected_loss_ratio'",
    "cape-cod": "losses and the indication's base (premium or exposures) in every kept year",
}


def reported_losses(book: Book, trends: Trends, development: Development, indexes: Indexes) -> Exhibit:
    """Start ``losses.<segment>`` with what every period has."""
    levels = level_factors(book, indexes)
    adjusted = "{ultimate} × {trend_factor}" + (" × {level_factor}" if levels else "")
    to_come = "× (1 − 1 / {development_factor})"
    exhibit = book.exhibit(
        "losses",
        "ultimate and trended losses",
        Step.ADJUSTMENTS,
        [
            Column("reported", "Reported losses", AMOUNT),
            Column("capped", "Capped losses", AMOUNT, "{reported} − large-loss excess"),
            Column("development_factor", "Development factor"),
            Column("chain_ladder", "Chain ladder", AMOUNT, "{capped} × {development_factor}"),
            Column("bornhuetter_ferguson", "Bornhuetter-Ferguson", AMOUNT, "{capped} + expected " + to_come),
            Column("cape_cod", "Cape Cod", AMOUNT, "{capped} + implied " + to_come),
            Column("ultimate", "Ultimate losses", AMOUNT, "By the year's method"),
            *PERIOD_COLUMNS,
            Column("trend_factor", "Loss trend factor"),
            *([level_column(book, indexes)] if levels else []),
            Column("trended", "Trended losses", AMOUNT, adjusted),
            Column("cape_cod_ratio", "Cape Cod ratio", formula="Trended losses / the base used up so far"),
        ],
        "Three estimates of each year's final losses. Bornhuetter-Ferguson takes the losses still to come from an "
        "expected loss ratio, and Cape Cod from the ratio that all the years imply together.",
        book.period_heading,
    )
    for period, row in book.experience.items():
        line = period_row(exhibit, period)
        trends.put_period(line, period)
        line.put("trend_factor", trends.factor("loss", line))
        if levels:
            line.put("level_factor", levels[period])
        reported = row["losses"]
        if not row.has("losses"):
            reported = uncapped(book, line, development.latest_losses(book.calc, book.key, period))
        line.put("reported", fn.or_else(reported, 0) if book.is_dormant(period) else reported)
    return exhibit


def ultimate_losses(
    book: Book, exhibit: Exhibit, development: Development, bases: Mapping[dt.date, Expr], large: Exhibit | None
) -> None:
    """Complete the review years, which are the keys of ``bases``: the indication's premium or exposures."""
    lines = {period: period_row(exhibit, period) for period in bases}
    for period, line in lines.items():
        capped: Expr = line["reported"]
        if large is not None and line.key in large.rows:
            capped -= large[line.key]["excess"] / adjustment(line)
        factor = line.put("development_factor", period_factor(book, development, REPORTED, period))
        line.put("chain_ladder", line.put("capped", capped) * factor)
    stand_in_for_development(book, development, exhibit.column("development_factor"))
    kept = kept_periods(book.calc, book.key, list(bases), book.ratio_column)
    trended = (lines[period]["capped"] * adjustment(lines[period]) for period in kept)
    used = (bases[period] / lines[period]["development_factor"] for period in kept)
    ratio = exhibit.summary_row().put("cape_cod_ratio", cape_cod_ratio(trended, used))
    for period, line in lines.items():
        key, factor = f"{book.key}.{period}", line["development_factor"]
        expected_ratio = book.calc.assumptions.optional_number("expected_loss_ratio", key)
        earned = book.calc.exhibits[f"premium.{book.key}"][line.key]["earned"]
        expected = BLANK if expected_ratio is None else earned * expected_ratio
        line.put("bornhuetter_ferguson", bornhuetter_ferguson(line["capped"], expected, factor))
        line.put("cape_cod", bornhuetter_ferguson(line["capped"], bases[period] * ratio / adjustment(line), factor))
        line.put("trended", _ultimate(book, line, key) * adjustment(line))
    for column in ("capped", "ultimate", "trended"):
        exhibit.summary_row().put(column, fn.total(line[column] for line in lines.values()))


def _ultimate(book: Book, line: Line, key: str) -> Expr:
    method = book.calc.assumptions.value("ultimate_method", key)
    ultimate = line.put("ultimate", line[method.replace("-", "_")])
    if not line["capped"].blank:
        book.calc.require(
            fn.is_number(ultimate),
            f"The {method} ultimate of '{book.key}' for {line.key} cannot be computed: it needs {_NEEDS[method]}.",
            "Supply that, or choose another 'ultimate_method'.",
            figure=ultimate.address,
        )
    if method == "chain-ladder" and not book.is_dormant(dt.date.fromisoformat(line.key)):
        book.calc.warn_if(
            fn.all_of(line["capped"] <= 0, line["development_factor"] > _IMMATURE, ultimate <= 0),
            f"'{book.key}' has no losses yet for {line.key}, and the chain ladder projects none from none.",
            f"Set 'ultimate_method' to bornhuetter-ferguson or cape-cod under '{key}'.",
            code="nothing-to-develop",
            figure=ultimate.address,
        )
    return ultimate
