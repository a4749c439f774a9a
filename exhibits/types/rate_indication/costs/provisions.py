"""Provisions for catastrophes and reinsurance, each as an amount per exposure and as a ratio to premium."""

import datetime as dt

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Column, Line, Step
from exhibits.figures.figure import Figure, kept
from exhibits.figures.findings import InputError
from exhibits.figures.formats import AMOUNT, CENTS, PERCENT, Format, decimals
from exhibits.figures.formula import BLANK, ONE, Expr
from exhibits.inputs.plausible import Plausible
from exhibits.inputs.rows import DataRow
from exhibits.methods.support.dates import end_month, midpoint, month_of, months_to_accident
from exhibits.types.rate_indication.costs.catastrophes import catastrophes_per_unit_insured, is_by_amount_insured
from exhibits.types.rate_indication.costs.inputs import ADD_LAE, INSURED, OF_PREMIUM, PER_EXPOSURE, YEARS_TOTAL
from exhibits.types.rate_indication.segment import Book

_FROM_HISTORY = "catastrophes"
_BASIS_LABELS = {PER_EXPOSURE: "Exposure", OF_PREMIUM: "Premium", INSURED: "Unit insured", YEARS_TOTAL: "Year"}
_FORMATS = {PER_EXPOSURE: CENTS, OF_PREMIUM: Format("percent", 2), INSURED: decimals(6), YEARS_TOTAL: AMOUNT}
_A_PROVISION = Plausible(-0.2, 1, least=0.0002, hint="Check its basis, and that it is in the unit of the premium.")


def has_provisions(book: Book) -> bool:
    return bool(book.rows("provisions")) or is_by_amount_insured(book)


def provisions(book: Book, indication: Line) -> Line | None:
    """The provisions' total row, if the segment has any. ``indication`` is its total, up to the average premium."""
    if not has_provisions(book):
        return None
    rows, history = book.rows("provisions"), catastrophes_per_unit_insured(book)
    bases = {row.text("basis") for row in rows}
    if history is not None:
        bases.add(INSURED)
    exhibit = book.exhibit(
        "provisions", "catastrophe and reinsurance provisions", Step.ADJUSTMENTS, _columns(book), _note(book, bases)
    )
    exhibit.row_heading = "Provision"
    if history is not None:
        exhibit.row(_FROM_HISTORY, "Catastrophes, from their history")
    for row in rows:
        if history is not None and row.text("provision") == _FROM_HISTORY:
            message = f"The catastrophe history of '{book.key}' already gives a provision named '{_FROM_HISTORY}'."
            raise row.error("provision", message, "Give this one another name, or remove it if it is the same cost.")
        exhibit.row(row.text("provision"), book.calc.name(row.text("provision")))
    total = exhibit.summary_row()
    if INSURED in bases:
        _put_amount_insured(book, total)

    if history is not None:
        line = exhibit[_FROM_HISTORY]
        _put_cost(line, INSURED, history, None, indication["expense_factor"])
        _convert(book, line, INSURED, indication)
    for row in rows:
        _put_provision(book, exhibit[row.text("provision")], row, indication)
    for column in ("per_exposure", "ratio"):
        total.put(column, fn.total(exhibit.column(column)))
    book.calc.expect(exhibit.column("ratio"), _A_PROVISION)
    _warn_of_load(book, indication, history)
    return total


def _columns(book: Book) -> list[Column]:
    has_recoveries = any(row.has("recoveries") for row in book.rows("provisions"))
    return [
        Column("basis", "Per"),
        Column("value", "Value"),
        Column("recoveries", "Recoveries"),
        Column("net", "Net", formula="{value} − {recoveries}", helper=not has_recoveries),
        Column("expense_factor", "LAE factor"),
        Column("cost", "Cost", formula="{net} × {expense_factor}" if has_recoveries else "{value} × {expense_factor}"),
        Column("base", "Year's exposures" if book.by_pure_premium else "Year's premium", AMOUNT),
        Column("per_exposure", "Per exposure", CENTS),
        Column("ratio", "Ratio to premium", PERCENT),
        Column("insured_start", "Latest amount insured per exposure", CENTS),
        Column("insured_trend", "Its annual trend", Format("change", 1)),
        Column("insured_period", "Years from then to the average accident date"),
        Column(
            "amount_insured",
            "Projected amount insured per exposure",
            CENTS,
            "{insured_start} × (1 + {insured_trend}) ^ {insured_period}",
        ),
    ]


def _note(book: Book, bases: set[str]) -> str:
    sentences = ["These costs are not in the experience, and are added to it at the future level."]
    if INSURED in bases:
        sentences.append("A cost per unit insured is multiplied by the projected amount insured per exposure.")
    if YEARS_TOTAL in bases:
        base = "exposures" if book.by_pure_premium else "premium"
        sentences.append(f"A year's cost is divided by the latest year's trended {base}.")
    if any(row.has("effective_date") and row.text("basis") == YEARS_TOTAL for row in book.rows("provisions")):
        sentences.append("For a dated contract, that base is first grown to the middle of its term.")
    return " ".join(sentences)


def _put_provision(book: Book, line: Line, row: DataRow, indication: Line) -> None:
    basis = row.text("basis")
    factor = indication["expense_factor"] if row.text("lae") == ADD_LAE else ONE
    _put_cost(line, basis, row["value"], row.get("recoveries"), factor)
    if basis == YEARS_TOTAL:
        _put_base(book, line, row, indication)
    elif row.has("effective_date"):
        book.calc.warn(
            f"The date of the provision '{line.key}' has no effect, because its basis is not '{YEARS_TOTAL}'.",
            "Give its value at the future level, and empty the date.",
            code="cell-not-used",
            **row.where("effective_date"),
        )
    _convert(book, line, basis, indication)


def _put_cost(line: Line, basis: str, value: Expr, recoveries: Figure | None, expense_factor: Expr) -> None:
    shown = _FORMATS[basis]
    line.show("basis", _BASIS_LABELS[basis])
    net: Expr = line.put("value", value, format=shown)
    if recoveries is not None:
        net -= line.put("recoveries", recoveries, format=shown)
    line.put("cost", line.put("net", net, format=shown) * line.put("expense_factor", expense_factor), format=shown)


def _put_base(book: Book, line: Line, row: DataRow, indication: Line) -> None:
    """The exposures or premium that a year's cost is spread over."""
    column = "exposures" if book.by_pure_premium else "premium"
    years = indication.exhibit.column(column)
    if not years:
        line.put("base", BLANK)
        return
    amount = book.annualized(years[-1])
    if row.has("effective_date"):
        period = book.periods[max(book.periods)]
        contract_midpoint = month_of(row.date("effective_date")) + 6
        months = contract_midpoint - end_month(period.end) + period.months / 2
        amount *= (1 + book.calc.assumptions.number("exposure_growth", book.key)) ** (months / 12)
    base = line.put("base", amount)
    book.calc.require(
        fn.any_of(fn.or_else(base > 0, 0), fn.negation(fn.is_number(indication[book.ratio_column]))),
        f"The provision '{line.key}' of '{book.key}' has no {column} in the latest year to be spread over.",
        f"Give that year's {column}, or select a value for the provision's base.",
        figure=base.address,
    )


def _convert(book: Book, line: Line, basis: str, indication: Line) -> None:
    """The cost gives the amount per exposure or the ratio, and the average premium gives the other."""
    cost: Expr = line["cost"]
    if basis == INSURED:
        cost *= line.exhibit.summary_row()["amount_insured"]
    elif basis == YEARS_TOTAL:
        cost /= line["base"]
    average = indication["average_premium"]
    if basis == OF_PREMIUM or (basis == YEARS_TOTAL and not book.by_pure_premium):
        line.put("per_exposure", line.put("ratio", cost) * average)
    else:
        line.put("ratio", line.put("per_exposure", cost) / average)


def _put_amount_insured(book: Book, total: Line) -> None:
    calc, series = book.calc, f"{book.key}-insured"
    trend = calc.exhibits.get(f"trend.{series}")
    if trend is None:
        raise InputError(
            f"A provision of '{book.key}' is per unit insured, and there is no amount of insurance to apply it to.",
            f"Add the trend series '{series}', with the amount of insurance over the exposures.",
            table="trend_points",
            column="series",
        )
    latest = trend[kept(trend.column("actual"))[-1].row]
    point = latest[calc.assumptions.optional("insured_start", book.key) or "fitted"]
    start = total.put("insured_start", point / calc.assumptions.number("trend_scale", series))
    total.show("insured_trend", trend["selected"]["annual_change"])
    months = months_to_accident(calc, book.key, midpoint(dt.date.fromisoformat(latest.key)))
    years = total.put("insured_period", months / 12)
    amount = total.put("amount_insured", start * (1 + total["insured_trend"]) ** years)
    calc.require(amount > 0, f"'{amount.label}' is not positive.", "Select one above 0.", figure=amount.address)


def _warn_of_load(book: Book, indication: Line, history: Figure | None) -> None:
    if history is None:
        return
    book.calc.warn_if(
        fn.unequal(indication["catastrophe_load"], 0),
        f"'{book.key}' has a catastrophe load on its losses, and also a provision from its catastrophe history.",
        "Check that nothing counts twice.",
        code="counted-twice",
        figure=indication["catastrophe_load"].address,
    )
