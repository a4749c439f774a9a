"""Loads for large losses and for catastrophes."""

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Chart, Column, Exhibit, Series, Step
from exhibits.figures.figure import kept
from exhibits.figures.formats import AMOUNT
from exhibits.figures.formula import ZERO, Expr
from exhibits.inputs.rows import grouped
from exhibits.types.rate_indication.segment import Book


def large_losses(book: Book, losses: Exhibit) -> Exhibit | None:
    by_period = grouped(book.rows("large_losses"), "period_end")
    if not by_period:
        return None
    exhibit = book.exhibit(
        "large-losses",
        "large loss load",
        Step.ADJUSTMENTS,
        [
            Column("excess", "Excess losses", AMOUNT, "Each claim, trended, less the threshold"),
            Column("other_losses", "Other losses", AMOUNT, "Trended reported losses − {excess}"),
            Column("ratio", "Ratio", formula="{excess} / {other_losses}", excludable=True),
        ],
        "The part of each claim above the threshold is taken out of its year, and comes back as the long-run ratio.",
        "Year ending",
    )
    threshold = book.calc.assumptions.number("large_loss_threshold", book.key)
    years = {year.key: year for year in losses.details() if year["reported"].value is not None}
    for period, rows in by_period.items():
        if period not in years:
            message = f"'{book.key}' has no reported losses for {period}, so its large losses then are left out."
            book.calc.warn(
                message, "Add that period to the experience.", code="rows-not-used", **rows[0].where("period_end")
            )
            continue
        message = f"The large losses of {period} add up to more than that year's reported losses."
        within = fn.total(row["losses"] for row in rows) <= years[period]["reported"]
        book.calc.require(within, message, "Include them in the reported losses.", **rows[0].where("losses"))
    for period, year in years.items():
        line, factor = exhibit.row(period), year["trend_factor"]
        excesses = [
            fn.greater(0, row["losses"] * factor - (row["claims"] * threshold if row.has("claims") else threshold))
            for row in by_period.get(period, [])
        ]
        excess = line.put("excess", fn.total(excesses or [ZERO]))
        line.put("ratio", excess / line.put("other_losses", year["reported"] * factor - excess))
    lines, total = [line for line in exhibit.details() if line["ratio"].kept], exhibit.summary_row()
    for column in ("excess", "other_losses"):
        total.put(column, fn.total(line[column] for line in lines))
    # A year without a ratio has no other losses, and so no weight.
    load = fn.mean([fn.or_else(line["ratio"], 0) for line in lines], [line["other_losses"] for line in lines])
    total.put("ratio", fn.or_else(load, 0))
    return exhibit


def catastrophe_load(book: Book) -> Expr:
    """From the history if there is one, and otherwise the assumption."""
    rows, assumed = book.rows("catastrophes"), book.calc.assumptions.number("catastrophe_load", book.key)
    if not rows:
        return assumed
    exhibit = book.exhibit(
        "catastrophes",
        "catastrophe load",
        Step.ADJUSTMENTS,
        [
            Column("catastrophe_losses", "Catastrophe losses", AMOUNT),
            Column("other_losses", "Other losses", AMOUNT),
            Column("ratio", "Ratio", formula="{catastrophe_losses} / {other_losses}", excludable=True),
        ],
        "The experience leaves catastrophes out. They are loaded at their average ratio over a long history.",
        "Year",
    )
    exhibit.charts.append(Chart("Catastrophe over other losses", (Series("ratio", "bars"),), "Ratio"))
    for row in sorted(rows, key=lambda row: row.whole("year")):
        line = exhibit.row(row.text("year"))
        for column in ("catastrophe_losses", "other_losses"):
            line.show(column, row.need(column, "in every year"))
        line.put("ratio", row["catastrophe_losses"] / row["other_losses"])
    return exhibit.summary_row("average").put("ratio", fn.or_else(fn.average(kept(exhibit.column("ratio"))), 0))
