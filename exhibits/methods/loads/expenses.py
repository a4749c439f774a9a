"""Loss adjustment expense as a ratio to losses."""

from collections.abc import Iterable

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Column, Exhibit, Step
from exhibits.figures.figure import Figure
from exhibits.figures.formats import AMOUNT, RATIO, Format
from exhibits.figures.formula import ONE, Expr
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.plausible import A_LOAD, ERRATIC
from exhibits.inputs.rows import DataRow, grouped
from exhibits.inputs.schema import TableSpec, code, number, whole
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


def expense_ratios(calc: Calculation, named: Iterable[str] = (), *, shown: Format = RATIO) -> dict[str, Figure]:
    """The selected ratio, in an exhibit ``expense.<segment>``, of each segment that has rows or is ``named``."""
    segments: dict[str, list[DataRow]] = grouped(calc.rows(EXPENSES.name), "segment")
    segments |= {segment: [] for segment in named if segment and segment not in segments}
    ratios = {}
    for segment, rows in segments.items():
        with calc.apart(segment):
            ratios[segment] = _expense_ratio(calc, segment, rows, shown)
    return ratios


def expense_factor(calc: Calculation, segment: str) -> Expr:
    """1 + the segment's selected ratio, or 1 if none is named."""
    return 1 + calc.exhibits[f"expense.{segment}"]["selected"]["ratio"] if segment else ONE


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


def _expense_ratio(calc: Calculation, segment: str, rows: list[DataRow], shown: Format) -> Figure:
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
    for row in sorted(rows, key=lambda row: row.whole("year")):
        line = exhibit.row(row.text("year"))
        base = line.put("losses_and_alae", row["losses"] + row["alae"] if row.has("alae") else row["losses"])
        line.show("expense", row.need("expense", "for the ratio"))
        line.put("ratio", row["expense"] / base)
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
