"""Large losses: their excess is taken out of each year, and comes back as a long-run load."""

import datetime as dt

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Column, Exhibit, Line, Step
from exhibits.figures.figure import Figure
from exhibits.figures.formats import AMOUNT
from exhibits.figures.formula import ONE, ZERO, Expr
from exhibits.inputs.rows import DataRow, grouped
from exhibits.types.rate_indication.adjustments.levels import adjustment
from exhibits.types.rate_indication.losses.inputs import CAPPED, UNTRENDED
from exhibits.types.rate_indication.records.supplied import PeriodClaims
from exhibits.types.rate_indication.segment import Book


def has_yearly_excess(book: Book) -> bool:
    """Whether the experience gives each period's excess, in place of a table of claims."""
    return any(row.has("excess") for row in book.experience.values())


def caps_after_trend(book: Book) -> bool:
    """Whether there are large losses, and they meet the threshold at the future cost level."""
    return bool(book.rows("large_losses")) and book.calc.assumptions.optional("large_loss_basis", book.key) != UNTRENDED


def _at_threshold_level(book: Book, amount: Expr, year: Line) -> Expr:
    return amount * adjustment(year) if caps_after_trend(book) else amount


def _at_own_level(book: Book, amount: Expr, year: Line) -> Expr:
    return amount / adjustment(year) if caps_after_trend(book) else amount


def _claims_of(book: Book, end: dt.date) -> list[DataRow]:
    return [row for row in book.rows("large_losses") if row.date() == end]


def lacks_excess(book: Book, end: dt.date, from_triangle: Expr) -> bool:
    """Whether a period's losses, as its triangle has them, are already without the excess of its large losses."""
    has_excess = _claims_of(book, end) or book.experience[end].has("excess")
    if not has_excess or not isinstance(from_triangle, Figure):
        return False
    basis = book.calc.assumptions.optional("triangle_basis", book.key)
    # A triangle that is built from transactions has whole claims. Of an uploaded one, only the analyst can tell.
    if basis is None and from_triangle.source_row is not None:
        book.calc.warn(
            f"The losses of '{book.key}' come from its triangle, and the excess of its large losses is taken out of "
            "them. If the triangle is already capped, that excess is taken out twice and the indication is too low.",
            "Set 'triangle_basis' to capped or uncapped, or give the uncapped losses in the experience.",
            code="triangle-basis-unknown",
            table="assumptions",
            column="triangle_basis",
        )
    return bool(basis == CAPPED)


def uncapped(book: Book, end: dt.date, year: Line, from_triangle: Expr) -> Expr:
    """A period's reported losses, given those of a capped triangle."""
    if caps_after_trend(book) and year["trend_factor"].blank:
        raise book.calc.assumptions.missing("effective_date", book.key)
    return from_triangle + _at_own_level(book, _excess(book, end, year), year)


def stand_in_for_paid_cap(book: Book, end: dt.date, paid: Figure) -> bool:
    """Whether the claim records cap a period's paid losses at the threshold, and its reported ones only after trend."""
    from_records = any(isinstance(row, PeriodClaims) for row in _claims_of(book, end))
    if not from_records or not caps_after_trend(book) or book.experience[end].has("paid"):
        return False
    book.calc.stand_in(
        [paid],
        f"The paid losses of '{book.key}' are capped at the large loss threshold before trend, but its reported "
        "losses after trend. A paid method then counts a little of the excess twice.",
        "Set 'large_loss_basis' to 'untrended'.",
        code="paid-capped-otherwise",
        table="assumptions",
        column="large_loss_basis",
    )
    return True


def capped(book: Book, year: Line, large: Exhibit | None) -> Expr:
    if large is None or year.key not in large.rows:
        return year["reported"]
    return year["reported"] - _at_own_level(book, large[year.key]["excess"], year)


def _excess(book: Book, end: dt.date, year: Line) -> Expr:
    """The part of a period's large losses that is above the threshold, at the threshold's cost level."""
    if has_yearly_excess(book):
        row = book.experience[end]
        if book.is_dormant(end) and not row.has("excess"):
            return ZERO
        return row.need("excess", f"in every period of '{book.key}' that has losses, if only as 0")
    threshold = book.calc.assumptions.number("large_loss_threshold", book.key)
    excesses = []
    for row in _claims_of(book, end):
        if isinstance(row, PeriodClaims):
            return row.excess(adjustment(year) if caps_after_trend(book) else ONE, threshold)
        retained = row["claims"] * threshold if row.has("claims") else threshold
        excesses.append(fn.greater(0, _at_threshold_level(book, row["losses"], year) - retained))
    return fn.total(excesses or [ZERO])


def large_losses(book: Book, losses: Exhibit) -> Exhibit | None:
    claims = book.rows("large_losses")
    if not claims and not has_yearly_excess(book):
        return None
    if claims and has_yearly_excess(book):
        message = f"'{book.key}' has both large losses and the column 'excess' in its experience."
        raise claims[0].error("segment", message, "Keep one of the two.")
    years = {end: losses[end.isoformat()] for end in book.experience}
    years = {end: year for end, year in years.items() if not year["reported"].blank}
    _check_amounts(book, years)
    exhibit = _start(book)
    for end, year in years.items():
        line = exhibit.row(year.key)
        excess = line.put("excess", _excess(book, end, year))
        other_losses = line.put("other_losses", _at_threshold_level(book, year["reported"], year) - excess)
        line.put("ratio", excess / other_losses)
    lines, total = [line for line in exhibit.details() if line["ratio"].kept], exhibit.summary_row()
    for column in ("excess", "other_losses"):
        total.put(column, fn.total(line[column] for line in lines))
    # A year without a ratio has no other losses, and so no weight.
    load = fn.mean([fn.or_else(line["ratio"], 0) for line in lines], [line["other_losses"] for line in lines])
    total.put("ratio", fn.or_else(load, 0))
    return exhibit


def _start(book: Book) -> Exhibit:
    excess, reported = "Each claim, trended, less the threshold", "Trended reported losses"
    if not caps_after_trend(book):
        excess = "As given" if has_yearly_excess(book) else "Each claim, not trended, less the threshold"
        reported = "Reported losses"
    return book.exhibit(
        "large-losses",
        "large loss load",
        Step.ADJUSTMENTS,
        [
            Column("excess", "Excess losses", AMOUNT, excess),
            Column("other_losses", "Other losses", AMOUNT, f"{reported} − {{excess}}"),
            Column("ratio", "Ratio", formula="{excess} / {other_losses}", excludable=True),
        ],
        "The part of each claim above the threshold is taken out of its year, and comes back as the long-run ratio.",
        book.period_heading,
    )


def _check_amounts(book: Book, years: dict[dt.date, Line]) -> None:
    """``years`` are the periods with reported losses, of which the large losses must be a part."""
    if has_yearly_excess(book):
        column, given = "excess", [row for row in book.experience.values() if row.has("excess")]
    else:
        column, given = "losses", book.rows("large_losses")
    for rows in grouped(given, "period_end").values():
        end = rows[0].date()
        if end not in years:
            message = f"'{book.key}' has no reported losses for {end}, so its large losses then are left out."
            remedy = "Add that period's losses to the experience."
            book.calc.warn(message, remedy, code="rows-not-used", **rows[0].where("period_end"))
            continue
        within = fn.total(row[column] for row in rows) <= fn.greater(0, years[end]["reported"])
        message = f"The large losses of {end} add up to more than that year's reported losses."
        remedy = "Include them in the reported losses. If those come from a capped triangle, set 'triangle_basis'."
        book.calc.require(within, message, remedy, **rows[0].where(column))
