"""Limit and deductible factors from the sizes of claims."""

import datetime as dt

from exhibits.figures.exhibit import Chart, Column, Exhibit, Series, Step
from exhibits.figures.figure import Figure
from exhibits.figures.formats import AMOUNT, CENTS, GENERAL, decimals
from exhibits.figures.formula import ONE, Expr, Solved
from exhibits.inputs.calculation import Calculation
from exhibits.methods.support.dates import period_row
from exhibits.methods.support.records import segments_in
from exhibits.types.rate_indication.classes import sizes
from exhibits.types.rate_indication.classes.inputs import DEDUCTIBLES, LIMITS, LOSS_SIZES
from exhibits.types.rate_indication.rating.levels import as_amounts
from exhibits.types.rate_indication.segment import Book
from exhibits.types.rate_indication.trends import years_of_trend

_METHOD = "sum over the sizes of claims"
_COLUMNS = {
    LIMITS: [
        Column("claims", "Claims", AMOUNT),
        Column("losses", "Losses in the layer", AMOUNT),
        Column("layer_severity", "Layer severity", CENTS, "{losses} / {claims}"),
        Column("limited_severity", "Limited severity", CENTS, "The running sum of {layer_severity}"),
        Column("factor", "Factor", formula="{limited_severity} / that of the basic limit"),
    ],
    DEDUCTIBLES: [
        Column("claims", "Claims", AMOUNT),
        Column("losses", "Losses over the deductible before", AMOUNT),
        Column("eliminated", "Losses eliminated", AMOUNT),
        Column("elimination_ratio", "Elimination ratio", decimals(4), "{eliminated} / {losses}"),
        Column("retained", "Share retained", decimals(4), "The running product of 1 − {elimination_ratio}"),
        Column("factor", "Factor", formula="{retained} / that of the basic deductible"),
    ],
}
_NOTES = {
    LIMITS: "Each layer runs from the limit before it, and uses only the policies whose limit covers all of it.",
    DEDUCTIBLES: "Each step from one deductible to the next uses only the policies that have the lower one or less.",
}


def segments_with_sizes(calc: Calculation) -> list[str]:
    table = calc.table(LOSS_SIZES.name)
    return [] if table is None else calc.reduce(segments_in, table)


def price_layers(book: Book) -> None:
    """Show the factors of the limits and deductibles that are listed, if the segment has claims to price them by."""
    calc, is_uploaded = book.calc, book.key in segments_with_sizes(book.calc)
    kinds = [kind for kind in (LIMITS, DEDUCTIBLES) if calc.assumptions.numbers(kind, book.key)]
    if is_uploaded and not kinds:
        message = f"The loss sizes of '{book.key}' are not used, because it has no limits or deductibles to price."
        remedy = "List them in 'limits' or 'deductibles', or remove the rows."
        calc.warn(message, remedy, code="rows-not-used", table=LOSS_SIZES.name)
    table = calc.table(LOSS_SIZES.name) if is_uploaded else None
    if kinds and table is None and book.records is not None:
        table = book.records.claim_sizes()
    if table is None or not kinds:
        return
    source = sizes.SizeSource(table, book.key)
    trends = _size_trends(book, source)
    for kind in kinds:
        if not is_uploaded:
            _warn_unless_recorded(book, source, kind.removesuffix("s"))
        exhibit = _show(book, kind, source, trends)
        exhibit.note += " The claims are the uploaded sizes." if is_uploaded else " The claims are the records'."


def layer_factors(book: Book, kind: str, variable: str) -> dict[str, Expr]:
    """For each level of a variable, the factor of the limit or deductible that it names."""
    exhibit = book.calc.exhibits.get(f"{kind}.{book.key}")
    factors: dict[str, Expr] = {}
    for row in book.rows("rating_factors"):
        if row.text("variable") != variable:
            continue
        level = row.text("level")
        key = _row_key(as_amounts([level])[0])
        if exhibit is None or key not in exhibit.rows:
            message = f"The level '{level}' of '{variable}' is not among the {kind} that are priced for '{book.key}'."
            remedy = f"Name each level by its amount, list it in '{kind}', and give loss sizes or claim records."
            raise row.error("level", message, remedy)
        factors[level] = exhibit[key]["factor"]
    return factors


def _row_key(amount: float) -> str:
    return f"{amount:.15g}"


def _size_trends(book: Book, source: sizes.SizeSource) -> dict[dt.date, Figure]:
    trend = book.calc.assumptions.optional_number("size_trend", book.key)
    if trend is None:
        return {}
    columns = [
        Column("trend_period", "Years of trend"),
        Column("factor", "Trend factor", formula="(1 + the trend in claim size) ^ {trend_period}"),
    ]
    note = "Ground-up sizes are trended to the future average accident date. Limits and deductibles stay as they are."
    exhibit = book.exhibit("size-trend", "trend in claim sizes", Step.FACTORS, columns, note, "Period ending")
    factors = {}
    for end in book.calc.reduce(sizes.periods_of, source):
        line = period_row(exhibit, end)
        factors[end] = line.put("factor", (1 + trend) ** line.put("trend_period", years_of_trend(book, end)))
    return factors


def _warn_unless_recorded(book: Book, source: sizes.SizeSource, column: str) -> None:
    count = book.calc.reduce(sizes.rows_lacking, source, column)
    if count:
        book.calc.warn(
            f"None of the {count:,} claims of '{book.key}' has a {column}, on its own record or on its policy's, so "
            f"its {column} factors take the losses as having had none.",
            f"Add the column '{column}', unless the losses are ground-up and unlimited.",
            code="sizes-without-terms",
            table=source.table.name,
            column=column,
        )


def _show(book: Book, kind: str, source: sizes.SizeSource, trends: dict[dt.date, Figure]) -> Exhibit:
    calc, noun = book.calc, kind.removesuffix("s")
    listed = calc.assumptions.value(kind, book.key)
    amounts = sorted(set(listed))
    factors = {end: factor.value or 0.0 for end, factor in trends.items()}
    layers = calc.reduce(sizes.limit_layers if kind == LIMITS else sizes.deductible_layers, source, factors, amounts)
    inputs = (*calc.assumptions.numbers(kind, book.key), *trends.values())

    note = f"{_NOTES[kind]} The basic {noun} is {GENERAL.text(listed[0])}."
    exhibit = book.exhibit(kind, f"{noun} factors", Step.FACTORS, _COLUMNS[kind], note, noun.capitalize())
    exhibit.charts.append(Chart(f"Factor by {noun}", (Series("factor"),), "Factor"))
    running: list[Figure] = []
    for amount, layer in zip(amounts, layers, strict=True):
        line = exhibit.row(_row_key(amount), GENERAL.text(amount))
        for column, total in layer.items():
            line.put(column, Solved(total, _METHOD, inputs))
        if kind == LIMITS:
            severity = line.put("layer_severity", line["losses"] / line["claims"])
            running.append(line.put("limited_severity", running[-1] + severity if running else severity))
        elif running:
            ratio = line.put("elimination_ratio", line["eliminated"] / line["losses"])
            running.append(line.put("retained", running[-1] * (1 - ratio)))
        else:
            running.append(line.put("retained", ONE))
    basic = running[amounts.index(listed[0])]
    for line, own in zip(exhibit.details(), running, strict=True):
        factor = line.put("factor", own / basic)
        message = f"'{factor.label}' cannot be computed, because the claims leave no losses to compare with."
        calc.require(factor >= 0, message, f"Add larger claims, or shorten '{kind}'.", figure=factor.address)
        calc.deliver(factor)
    return exhibit
