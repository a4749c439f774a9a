"""Catastrophes over a long history, as a ratio to other losses or to the amount of insurance."""

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Chart, Column, Series, Step
from exhibits.figures.figure import Figure, kept
from exhibits.figures.formats import AMOUNT, RATIO, decimals
from exhibits.figures.formula import Expr
from exhibits.types.rate_indication.segment import Book


def catastrophe_load(book: Book) -> Expr:
    """From a history of other losses if there is one, and otherwise the assumption."""
    assumed = book.calc.assumptions.number("catastrophe_load", book.key)
    if not book.rows("catastrophes") or is_by_amount_insured(book):
        return assumed
    return _average_ratio(
        book,
        "catastrophe load",
        Column("other_losses", "Other losses", AMOUNT),
        Column("ratio", "Ratio", RATIO, "{catastrophe_losses} / {other_losses}", excludable=True),
        "The experience leaves catastrophes out. They are loaded at their average ratio over a long history.",
    )


def catastrophes_per_unit_insured(book: Book) -> Figure | None:
    """The average ratio of a history that gives the amount of insurance; None if there is no such history."""
    if not is_by_amount_insured(book):
        return None
    rows = book.rows("catastrophes")
    # The amount insured may be in dollars or in thousands, and the ratio needs its digits either way.
    in_dollars = all(not (row["catastrophe_losses"] / row["amount_insured"] >= 0.05).value for row in rows)
    shown = decimals(6) if in_dollars else RATIO
    return _average_ratio(
        book,
        "catastrophes by amount of insurance",
        Column("amount_insured", "Amount of insurance", AMOUNT),
        Column("ratio", "Ratio", shown, "{catastrophe_losses} / {amount_insured}", excludable=True),
        "The experience leaves catastrophes out. Their average ratio to the amount of insurance over a long history "
        "becomes a provision.",
    )


def is_by_amount_insured(book: Book) -> bool:
    return any(row.has("amount_insured") for row in book.rows("catastrophes"))


def _average_ratio(book: Book, title: str, base: Column, ratio: Column, note: str) -> Figure:
    columns = [Column("catastrophe_losses", "Catastrophe losses", AMOUNT), base, ratio]
    exhibit = book.exhibit("catastrophes", title, Step.ADJUSTMENTS, columns, note, "Year")
    exhibit.charts.append(Chart(f"Catastrophe over {base.label.lower()}", (Series("ratio", "bars"),), "Ratio"))
    for row in sorted(book.rows("catastrophes"), key=lambda row: row.whole("year")):
        line = exhibit.row(row.text("year"))
        for column in ("catastrophe_losses", base.key):
            line.show(column, row.need(column, "in every year"))
        line.put("ratio", row["catastrophe_losses"] / row[base.key])
    return exhibit.summary_row("average").put("ratio", fn.or_else(fn.average(kept(exhibit.column("ratio"))), 0))
