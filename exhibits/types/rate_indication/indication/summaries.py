"""The segments' selected changes, the summary of them, and the summary of rates that have no change."""

from collections.abc import Mapping, Sequence

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Column, Exhibit, Line, Step
from exhibits.figures.figure import Figure
from exhibits.figures.formats import AMOUNT, CENTS
from exhibits.figures.formula import BLANK, Expr
from exhibits.figures.result import RATE_SUMMARY
from exhibits.inputs.calculation import Calculation
from exhibits.methods.indication.indication import select_change
from exhibits.methods.indication.summary import SummaryLine, summarize
from exhibits.types.rate_indication.indication.sources import indication_of, is_benchmark
from exhibits.types.rate_indication.pricing.rates import Rates
from exhibits.types.rate_indication.segment import Book


def put_selected_change(book: Book, total: Line, multiplier: Line | None) -> None:
    """It starts from the indicated change; or, without one or a table of classes, from the multiplier's."""
    calc = book.calc
    start = total["indicated_change"]
    rate_change = None if multiplier is None or book.rows("bureau_loss_costs") else multiplier.get("rate_change")
    if rate_change is not None and calc.is_blank(start, "whether the experience gives a change"):
        start = rate_change
    selected = select_change(calc, total, start, filed=not is_benchmark(book))
    if start is rate_change:
        selected.note = "The change is that of the loss cost multiplier and the loss costs together."
    if is_benchmark(book):
        # Its experience is a result in itself. Its expenses matter only if another segment reads its change.
        calc.deliver(total["loss_lae_ratio"], total["pure_premium"])
        calc.support(total.exhibit.name)


def summarize_segments(calc: Calculation, segments: Sequence[str], rates: Mapping[str, Rates | None]) -> Exhibit:
    lines, rates_alone = [], {}
    for segment in segments:
        book, indication = Book(calc, segment), indication_of(calc, segment)
        if is_benchmark(book):
            continue
        line = _summary_line(book, indication, rates[segment])
        if indication["average_premium"].blank and not indication["indicated_rate"].blank:
            rates_alone[segment] = indication["indicated_rate"]
            if line.weight.blank or line.selected.blank:
                continue
        lines.append(line)
    summary = summarize(calc, lines, Column("premium", "Premium at current rates", AMOUNT))
    if rates_alone:
        _summarize_rates(calc, rates_alone)
    return summary


def _summarize_rates(calc: Calculation, rates: Mapping[str, Figure]) -> None:
    exhibit = calc.exhibit(
        RATE_SUMMARY,
        "Summary of indicated rates",
        Step.SUMMARY,
        [Column("indicated_rate", "Indicated average rate", CENTS)],
        note="These segments have no average premium to compare with, so their result is a rate and not a change.",
        row_heading="Segment",
    )
    for segment, rate in rates.items():
        exhibit.row(segment, calc.name(segment)).put("indicated_rate", rate)
        calc.deliver(rate)
    calc.support(RATE_SUMMARY)


def _warn_without_a_change(book: Book, selected: Figure) -> None:
    book.calc.warn_if(
        fn.negation(fn.is_number(selected)),
        f"The experience of '{book.key}' gives no indicated change, so its new rates keep the present level.",
        "Give every review year its losses and its premium or exposures, or select a change, which may be 0.",
        code="rates-without-a-change",
        figure=selected.address,
    )


def _summary_line(book: Book, indication: Line, rates: Rates | None) -> SummaryLine:
    premium, exposures = book.calc.exhibits.get(f"premium.{book.key}"), indication.exhibit.column("exposures")
    weights = [
        book.annualized(premium.column("on_level")[-1]) if premium else BLANK,
        rates.total["aggregate"] if rates else BLANK,
        book.annualized(exposures[-1] * indication["average_premium"]) if exposures else BLANK,
    ]
    weight = next((each for each in weights if not each.blank), BLANK)
    if not weight.blank:
        weight = fn.greater(0, weight)  # return premium can leave a year negative, which is no weight
    selected: Expr = indication["selected_change"]
    note = indication["selected_change"].note
    if rates and rates.selected is not None:
        selected, note = rates.selected, "The change is that of adopting the bureau's loss costs."
    elif rates and selected.blank:
        selected = rates.total["filed_change"]
    if rates and rates.selected is None and book.experience:
        _warn_without_a_change(book, indication["selected_change"])
    filed, groups = rates.total["filed_change"] if rates else None, book.calc.assumptions.value("groups", book.key)
    cells = rates.cells if rates else []
    # Bureau rates follow the multiplier, and no selected change.
    drivers = [] if rates and rates.selected is not None else [indication["selected_change"]]
    indicated = indication["indicated_change"]
    return SummaryLine(book.key, weight, indicated, selected, filed, groups, note=note, cells=cells, drivers=drivers)
