"""Expenses by category, each split into a fixed and a variable part.

After the premium-based and the exposure-based projection methods of Werner and Modlin, *Basic Ratemaking*, chapter 7.
"""

import datetime as dt
from dataclasses import dataclass

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Column, Exhibit, Line, Step
from exhibits.figures.figure import Figure
from exhibits.figures.formats import AMOUNT, CENTS, PERCENT, Format
from exhibits.figures.formula import BLANK, ZERO, Expr
from exhibits.inputs.plausible import fraction
from exhibits.inputs.rows import DataRow, grouped
from exhibits.methods.support.agreement import Fact, compare_inputs
from exhibits.methods.support.dates import month_of, months_to_writing
from exhibits.types.rate_indication.costs.inputs import LATEST, SIMPLE, WEIGHTED
from exhibits.types.rate_indication.segment import Book

_ADJUSTMENT_EXPENSE = ("alae", "ulae", "lae")
_AVERAGES = {SIMPLE: "Simple average", WEIGHTED: "Weighted average", LATEST: "Latest year"}
_WEIGHT_OF = {"ratio": "premium", "trended": "exposures"}


@dataclass(frozen=True)
class Category:
    name: str
    key: str
    """The key of its assumptions."""
    selected: Line

    @property
    def is_adjustment_expense(self) -> bool:
        return self.name.lower() in _ADJUSTMENT_EXPENSE

    @property
    def per_exposure(self) -> Figure | None:
        """Its fixed part, if that is carried per exposure."""
        return self.selected.get("trended")


def expense_categories(book: Book) -> list[Category]:
    categories = []
    for name, rows in grouped(book.rows("expense_categories"), "category").items():
        categories.append(_category(book, name, rows))
    return categories


def _category(book: Book, name: str, rows: list[DataRow]) -> Category:
    calc, key = book.calc, f"{book.key}.{name}"
    by_exposure = any(row.has("exposures") for row in rows)
    by_year = _has_years(name, rows)
    fixed_share = calc.assumptions.number("fixed_share", key)
    if by_year:
        average = calc.assumptions.optional("expense_average", key) or WEIGHTED
        exhibit = _start(book, name, rows, by_exposure, f"The selection starts from the {_AVERAGES[average].lower()}.")
        for row in sorted(rows, key=lambda row: row.whole("year")):
            _put_year(book, key, exhibit.row(row.text("year")), row, by_exposure)
        _put_averages(book, exhibit, "ratio")
        if by_exposure:
            _put_averages(book, exhibit, "trended")
        selected = exhibit.summary_row("selected")
        ratio = selected.put("ratio", fn.rounded(exhibit[average]["ratio"], 3), judgment=True)
        if by_exposure:
            selected.put("trended", exhibit[average]["trended"], judgment=True)
    else:
        exhibit = _start(book, name, rows, by_exposure, "The ratio is taken as it is given.")
        selected = exhibit.summary_row("selected")
        _show_inputs(selected, rows[0])
        ratio = selected.put("ratio", _ratio(book, rows[0]), format=Format("percent", 2), judgment=True)

    selected.show("fixed_share", fixed_share)
    selected.put("fixed_ratio", ZERO if by_exposure else ratio * fixed_share)
    variable = ratio * (1 - fixed_share)
    if by_exposure:
        # A wholly fixed category is then all in the amount per exposure, and needs no premium.
        variable = fn.when(fn.equal(fixed_share, 1), 0, variable)
        _require_selection(book, selected["trended"], selected["trended"], "its amount and exposures")
    _require_selection(book, ratio, selected.put("variable_ratio", variable), "its ratio, or its amount and premium")
    calc.expect([ratio], fraction(-0.1, 0.6))
    # The averages that are not chosen stand beside the one that is.
    calc.support(exhibit.name, "ratio", "trended")
    return Category(name, key, selected)


def _has_years(name: str, rows: list[DataRow]) -> bool:
    for row in rows:
        if row.has("year"):
            continue
        if len(rows) > 1:
            message = f"The category '{name}' has a row with no year beside other rows."
            raise row.error("year", message, "Give every row its year, or keep this row alone.")
        if row.has("exposures"):
            message = f"The category '{name}' has exposures but no year, so its expense cannot be trended."
            raise row.error("year", message, "Give the year, or empty the exposures.")
        return False
    return True


def _start(book: Book, name: str, rows: list[DataRow], by_exposure: bool, selection: str) -> Exhibit:
    calc, coverage = book.calc, book.calc.name(book.key)
    note = [selection]
    bases = list(dict.fromkeys(row.text("basis") for row in rows if row.has("basis")))
    if bases:
        note.insert(0, f"Basis: {'; '.join(bases)}.")
    if by_exposure:
        note.append("The fixed part is carried per exposure, and trended to the average date of writing.")
    columns = [
        Column("amount", "Expense", AMOUNT),
        Column("premium", "Premium", AMOUNT),
        Column("ratio", "Ratio to premium", PERCENT, _ratio_formula(rows), excludable=True),
        Column("exposures", "Exposures", AMOUNT),
        Column("per_exposure", "Fixed per exposure", CENTS, "{amount} × {fixed_share} / {exposures}"),
        Column("trend_period", "Years of trend"),
        Column("trend_factor", "Trend factor", formula="(1 + expense trend) ^ {trend_period}"),
        Column("trended", "Trended fixed per exposure", CENTS, "{per_exposure} × {trend_factor}"),
        Column("fixed_share", "Fixed share", PERCENT),
        Column(
            "fixed_ratio", "Fixed ratio", PERCENT, "" if by_exposure else "{ratio} × {fixed_share}", helper=by_exposure
        ),
        Column("variable_ratio", "Variable ratio", PERCENT, "{ratio} × (1 − {fixed_share})"),
    ]
    return calc.exhibit(
        f"expense-category.{book.key}.{name}",
        f"{coverage}, expenses: {calc.name(name)}",
        Step.EXPENSES,
        columns,
        coverage=coverage,
        note=" ".join(note),
        row_heading="Year",
    )


def _ratio_formula(rows: list[DataRow]) -> str:
    given = [row.has("ratio") for row in rows]
    if all(given):
        return ""
    return "As given, or {amount} / {premium}" if any(given) else "{amount} / {premium}"


def _show_inputs(line: Line, row: DataRow) -> None:
    for column in ("amount", "premium", "exposures"):
        figure = row.get(column)
        if figure is not None:
            line.show(column, figure)


def _ratio(book: Book, row: DataRow) -> Expr:
    if not row.has("ratio"):
        return row["amount"] / row["premium"]
    if row.has("amount") and row.has("premium"):
        compare_inputs(
            book.calc,
            f"the ratio of '{row.text('category')}' {row.text('year')}".rstrip(),
            Fact(row["ratio"], "the column of ratios"),
            Fact(row["amount"] / row["premium"], "the amount and premium"),
            "Correct one of them. The ratio that is given is the one that is used.",
            allowing=0.0005,
            format=PERCENT,
            **row.where("ratio"),
        )
    return row["ratio"]


def _put_year(book: Book, key: str, line: Line, row: DataRow, by_exposure: bool) -> None:
    calc = book.calc
    _show_inputs(line, row)
    line.put("ratio", _ratio(book, row))
    if not by_exposure:
        return
    fixed = row["amount"] * calc.assumptions.number("fixed_share", key)
    per_exposure = line.put("per_exposure", fixed / row["exposures"])
    midyear = month_of(dt.date(_calendar_year(row), 7, 1))
    years = line.put("trend_period", months_to_writing(calc, book.key, midyear) / 12)
    factor = line.put("trend_factor", (1 + calc.assumptions.number("expense_trend", key)) ** years)
    line.put("trended", per_exposure * factor)


def _calendar_year(row: DataRow) -> int:
    year = row.whole("year")
    if not 1800 < year < 2300:
        raise row.error("year", f"{year} is not a year that an expense can be trended from.", "Write all four digits.")
    return year


def _put_averages(book: Book, exhibit: Exhibit, column: str) -> None:
    """Average a column over the kept years that have a number in it. Excluding a ratio excludes its whole year."""
    kept = [line for line in exhibit.details() if line["ratio"].kept]
    lines = [line for line in kept if not book.calc.is_blank(line[column], "which years have a figure to average")]
    for line in kept:
        if lines and line not in lines:
            book.calc.warn(
                f"'{line[column].label}' is blank, so that year is in none of its averages.",
                f"Give that year's amount and {_WEIGHT_OF[column]}, or exclude the year.",
                code="year-without-base",
                figure=line["ratio"].address,
            )
    numbers = [line[column] for line in lines]
    weights = [weight for line in lines if (weight := line.get(_WEIGHT_OF[column])) is not None]
    simple = fn.average(numbers)
    exhibit.summary_row(SIMPLE, _AVERAGES[SIMPLE]).put(column, simple)
    weighted = exhibit.summary_row(WEIGHTED, _AVERAGES[WEIGHTED])
    if len(weights) == len(lines):
        weighted.put(column, fn.mean(numbers, weights))
    else:
        weighted.put(column, simple, note="Not every year has its premium, so the years count equally.")
    exhibit.summary_row(LATEST, _AVERAGES[LATEST]).put(column, numbers[-1] if numbers else BLANK)


def _require_selection(book: Book, selection: Figure, needed: Figure, inputs: str) -> None:
    book.calc.require(
        fn.is_number(needed),
        f"'{selection.label}' is blank.",
        f"Give a year that is not excluded {inputs}, or select a value.",
        table="expense_categories",
        figure=selection.address,
    )
