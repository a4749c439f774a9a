"""The experience that the records supply, and its losses by valuation and by size."""

import datetime as dt

import numpy as np

from exhibits.figures.exhibit import Column, Exhibit
from exhibits.figures.findings import InputError
from exhibits.figures.formats import AMOUNT
from exhibits.figures.formula import Expr, Solved
from exhibits.inputs.rows import DataRow
from exhibits.methods.development.measures import STATE
from exhibits.methods.development.transactions import Valuation
from exhibits.methods.development.triangles import Triangle
from exhibits.methods.support.agreement import Fact, compare_inputs
from exhibits.methods.support.dates import period_row
from exhibits.types.rate_indication.records.earning import start
from exhibits.types.rate_indication.records.reading.claims import ClaimExtract
from exhibits.types.rate_indication.records.sources import Sources
from exhibits.types.rate_indication.records.sums import claims as sums
from exhibits.types.rate_indication.records.sums.policies import Years
from exhibits.types.rate_indication.records.supplied import FROM_CLAIMS, PeriodClaims, Records, SuppliedRow
from exhibits.types.rate_indication.segment import Book

_CRUMB = 1e-9


def choose_years(book: Book, sources: Sources, years: Years | None) -> list[int]:
    """The years of the experience, oldest first. ``years`` are those of the policy records."""
    valuation, uploaded = sources.valuation, book.rows("experience")
    months = book.calc.assumptions.optional("period_months", book.key)
    for row in uploaded:
        _check_period(book, row, valuation, years)
    if months not in (None, 12):
        raise _not_years(book, months)
    if uploaded:
        return sorted(row.date().year for row in uploaded)
    if years is None:
        assert sources.claims is not None
        first = min(book.calc.reduce(sums.claim_years, sources.claims), default=valuation.latest_year + 1)
        chosen = list(range(first, valuation.latest_year + 1))
    else:
        chosen = []
        for year, amounts in years.by_level_set.items():
            if any(abs(amounts[name].sum()) > _CRUMB for name in ("premium", "exposures") if name in amounts):
                chosen.append(year)
    return [year for year in chosen if valuation.year_end(year) <= valuation.evaluation_date]


def _not_years(book: Book, months: float) -> InputError:
    message = f"The records of '{book.key}' are summed by year, but its periods are set to {months:g} months."
    return InputError(message, "Unset 'period_months' for it.", table="assumptions", column="period_months")


def _check_period(book: Book, row: DataRow, valuation: Valuation, years: Years | None) -> None:
    end, last = row.date(), valuation.year_end(valuation.latest_year)
    is_year = end == valuation.year_end(end.year) and (not row.has("months") or row["months"].value == 12)
    if is_year and end <= last and (years is None or end.year in years.totals):
        return
    span = f"up to {last}" if years is None else f"from {valuation.year_end(min(years.totals))} to {last}"
    message = f"The period ending {end} is not a year of the records of '{book.key}', whose years end {span}."
    raise row.error("period_end", message, "Remove the row, or correct 'year_end_month' or 'evaluation_date'.")


def show_claim_years(book: Book, claims: ClaimExtract, years: list[int]) -> Exhibit:
    by_year = book.calc.reduce(sums.claim_years, claims)
    which = "matched claims of each policy year" if claims.by_policy_year else "claims of each accident year"
    note = f"The {which} at the evaluation date, without catastrophes. Losses include ALAE and are net of recoveries."
    columns = [Column("losses", "Reported losses", AMOUNT), Column("claims", "Claims", AMOUNT)]
    exhibit = start(book, "claim-years", "claims by year", columns, note, "Year ending")
    for year in years:
        line = period_row(exhibit, claims.valuation.year_end(year))
        for column in exhibit.columns:
            line.put(column, Solved(by_year.get(year, {}).get(column, 0), FROM_CLAIMS))
    return exhibit


def supply_experience(book: Book, records: Records, ends: list[dt.date], claim_years: Exhibit | None) -> None:
    """Fill the empty cells of the uploaded rows, or make the rows."""
    calc = book.calc
    uploaded = {row.date(): row for row in book.rows("experience")}
    rows: list[DataRow] = []
    sources: dict[str, set[str]] = {}
    for end in ends:
        row = uploaded.get(end) or SuppliedRow(
            calc.review_type.table("experience"), {"segment": book.key, "period_end": end}
        )
        amounts = {column: records.amount(end, column) for column in ("premium", "exposures")}
        if claim_years is not None:
            amounts |= {column: claim_years[end.isoformat()][column] for column in claim_years.columns}
        for column, amount in amounts.items():
            if amount is not None:
                sources.setdefault(column, set()).add("the uploaded experience" if row.has(column) else "the records")
                _compare(book, row, column, amount)
        rows.append(row.filled(amounts))
    calc.supply("experience", book.key, rows)
    for exhibit, columns in {"premium": ("premium", "exposures"), "losses": ("losses", "claims")}.items():
        sentences = [_source(column, sources[column]) for column in columns if column in sources]
        records.notes[f"{exhibit}.{book.key}"] = " ".join(sentences)


def _source(column: str, sources: set[str]) -> str:
    verb = "comes" if column == "premium" else "come"
    return f"The {column} {verb} from {', and in some years from '.join(sorted(sources))}."


def _compare(book: Book, row: DataRow, column: str, recorded: Expr) -> None:
    if not row.has(column):
        return
    compare_inputs(
        book.calc,
        f"the {column} of '{book.calc.name(book.key)}' for {row.date()}",
        Fact(row[column], "the uploaded experience"),
        Fact(recorded, "the records"),
        "Reconcile them. The uploaded amount is used; empty its cell to use the records'.",
        within=0.01,
        **row.where(column),
    )


def claim_triangles(book: Book, claims: ClaimExtract, years: list[int]) -> list[Triangle]:
    """Of reported losses, paid losses and counts. A single valuation makes none."""
    calc, valuation = book.calc, claims.valuation
    threshold = calc.assumptions.optional_number("large_loss_threshold", book.key)
    inputs = () if threshold is None else (threshold,)
    valued = calc.reduce(sums.valuations, claims, None if threshold is None else threshold.value)
    first = min([*years, *calc.reduce(sums.claim_years, claims)], default=None)
    triangles = []
    for measure, diagonals in valued.items():
        if len(diagonals) < 2 or first is None:
            continue
        triangle = Triangle(book.key, STATE, measure=measure)
        for years_back, amounts in enumerate(diagonals):
            for year in range(first, valuation.latest_year - years_back + 1):
                cell = valuation.year_end(year), valuation.age(year, years_back)
                triangle.losses[cell] = Solved(amounts.get(year, 0), FROM_CLAIMS, inputs)
        triangles.append(triangle)
    return triangles


def supply_large_losses(book: Book, records: Records, claims: ClaimExtract, claim_years: Exhibit) -> None:
    calc, name = book.calc, f"large-losses.{book.key}"
    threshold = calc.assumptions.optional_number("large_loss_threshold", book.key)
    if threshold is None:
        return
    if book.rows("large_losses") or any(row.has("excess") for row in book.rows("experience")):
        records.notes[name] = "The large losses are the uploaded ones, and not those of the claim records."
        return
    records.notes[name] = "The large losses come from the claim records."
    by_year = calc.reduce(sums.reported_sizes, claims)
    claim_years.add_columns([Column("large_losses", "Losses of claims over the threshold", AMOUNT)])
    rows: list[DataRow] = []
    for line in claim_years.details():
        end = dt.date.fromisoformat(line.key)
        sizes = by_year.get(end.year, np.zeros(0))
        large = line.put("large_losses", Solved(sizes[sizes > (threshold.value or 0)].sum(), FROM_CLAIMS, [threshold]))
        cells = {"segment": book.key, "period_end": end, "losses": large}
        rows.append(PeriodClaims(calc.review_type.table("large_losses"), cells, sizes))
    calc.supply("large_losses", book.key, rows)
