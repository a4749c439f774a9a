"""Loss adjustment expense as a ratio to losses."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Column, Exhibit, Step
from exhibits.figures.figure import Figure
from exhibits.figures.formats import AMOUNT, RATIO, Format
from exhibits.figures.formula import ONE, ZERO, Expr
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.plausible import A_LOAD, ERRATIC
from exhibits.inputs.rows import DataRow, grouped
from exhibits.inputs.schema import TableSpec, code, number, whole
from exhibits.methods.support.agreement import replacing
from exhibits.methods.support.averages import latest_average, latest_average_row

EXPENSES = TableSpec(
    "expenses",
    "Adjustment expenses",
    "Losses and the expense of adjusting them, by calendar year.",
    (
        code("segment", "The expense segment."),
        whole("year", "The calendar year."),
        number("losses", "Incurred losses.", plausible=ERRATIC),
        number(
            "alae", "Allocated adjustment expense, if the experience includes it.", optional=True, plausible=ERRATIC
        ),
        number("expense", "The adjustment expense to load for."),
    ),
    key=("segment", "year"),
    multistate=True,
)


@dataclass(frozen=True)
class ExpenseYear:
    losses: Figure
    alae: Figure | None
    expense: Figure


def expense_ratios(
    calc: Calculation,
    named: Iterable[str] = (),
    *,
    shown: Format = RATIO,
    replacements: Mapping[str, Mapping[int, ExpenseYear]] | None = None,
) -> dict[str, Figure]:
    """The selected ratio, in an exhibit ``expense.<segment>``, of each segment that has rows or is ``named``.

    ``replacements`` has, by segment, years that were added up from their parts.
    """
    rows = grouped(calc.rows(EXPENSES.name), "segment")
    replacements = replacements or {}
    ratios = {}
    for segment in dict.fromkeys([*rows, *replacements, *filter(None, named)]):
        with calc.apart(segment):
            years = _years(calc, rows.get(segment, []), replacements.get(segment, {}))
            ratios[segment] = _expense_ratio(calc, segment, years, shown)
    return ratios


def expense_factor(calc: Calculation, segment: str) -> Expr:
    """1 + the segment's selected ratio, or 1 if none is named."""
    if not segment:
        return ONE
    ratio = calc.exhibits[f"expense.{segment}"]["selected"]["ratio"]
    if calc.failures and segment in calc.failures.keys:
        # Its own error is reported already. Going on with a blank would add errors that blame the losses.
        raise LookupError(segment)
    return 1 + ratio


def stand_in_for_expenses(calc: Calculation, row: DataRow, factors: Iterable[Figure]) -> None:
    """Say that expense factors are 1 for want of an ``expense_segment`` in a row, if that is so."""
    if row.has("expense_segment"):
        return
    calc.stand_in(
        factors,
        "No expense segment is named in this row, so its losses are not loaded for adjustment expense.",
        "Name a segment of the table 'expenses' in this cell, or select the expense factors, even at 1.",
        code="no-expenses",
        **row.where("expense_segment"),
    )


def average_years(exhibit: Exhibit, column: str) -> Expr:
    """Add the three- and five-year averages of a column; returns the latter rounded, which a selection starts from."""
    ratios = exhibit.column(column)
    latest_average_row(exhibit, 3).put(column, latest_average(ratios, 3))
    return fn.rounded(latest_average_row(exhibit, 5).put(column, latest_average(ratios, 5)), 3)


def _years(calc: Calculation, rows: list[DataRow], added_up: Mapping[int, ExpenseYear]) -> dict[int, ExpenseYear]:
    years = dict(added_up)
    for row in rows:
        year = added_up.get(row.whole("year"))
        if year is None:
            losses, expense = row.need("losses", "for the ratio"), row.need("expense", "for the ratio")
            years[row.whole("year")] = ExpenseYear(losses, row.get("alae"), expense)
            continue
        for column, amount in (("losses", year.losses), ("alae", year.alae), ("expense", year.expense)):
            replacing(calc, row.get(column), ZERO if amount is None else amount, "the expenses by kind of insurer")
    return years


def _expense_ratio(calc: Calculation, segment: str, years: Mapping[int, ExpenseYear], shown: Format) -> Figure:
    exhibit = calc.exhibit(
        f"expense.{segment}",
        f"{calc.name(segment)}, adjustment expense",
        Step.EXPENSES,
        [
            Column("losses_and_alae", "Losses and allocated expense", AMOUNT),
            Column("expense", "Adjustment expense", AMOUNT),
            Column("ratio", "Ratio", shown, "{expense} / {losses_and_alae}", excludable=True),
        ],
        coverage=calc.coverage(segment),
        note="The expense of settling claims that the experience leaves out. Losses are loaded by the selected ratio, "
        "which starts from the five-year average.",
        row_heading="Year",
    )
    for key, year in sorted(years.items()):
        line = exhibit.row(str(key))
        base = line.put("losses_and_alae", year.losses if year.alae is None else year.losses + year.alae)
        line.show("expense", year.expense)
        line.put("ratio", year.expense / base)
    start = average_years(exhibit, "ratio")
    selected = exhibit.summary_row("selected").put("ratio", start, judgment=True)
    calc.require(
        fn.is_number(selected),
        f"The expense segment '{segment}' has no ratio to average.",
        f"Add its years to the table 'expenses', or select a value for '{selected.address}'.",
        table=EXPENSES.name,
        figure=selected.address,
    )
    calc.expect([selected], A_LOAD)
    return selected
