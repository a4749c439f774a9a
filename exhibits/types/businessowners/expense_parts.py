"""Adjustment expense by kind of insurer, added up to the years that the expense ratios rest on."""

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Column, Line, Step
from exhibits.figures.formats import AMOUNT
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.review import name_remedy
from exhibits.inputs.rows import DataRow, grouped
from exhibits.methods.loads.expenses import ExpenseYear

_AMOUNTS = {"losses": "losses", "alae": "allocated expense", "expense": "adjustment expense"}


def add_up_parts(calc: Calculation) -> dict[str, dict[int, ExpenseYear]]:
    """Give each expense segment with parts its exhibit ``expense-parts.<segment>``, and return its years."""
    known = {*grouped(calc.rows("components"), "expense_segment"), *grouped(calc.rows("expenses"), "segment")} - {""}
    segments = {}
    for segment, rows in grouped(calc.rows("expense_parts"), "segment").items():
        with calc.apart(segment):
            if segment not in known:
                message = f"No component has the expense segment '{segment}'."
                raise rows[0].error("segment", message, name_remedy(segment, known))
            segments[segment] = _add_up_segment(calc, segment, rows)
    return segments


def _key(part: str, amount: str) -> str:
    return f"{part.replace('-', '_')}_{amount}"


def _add_up_segment(calc: Calculation, segment: str, rows: list[DataRow]) -> dict[int, ExpenseYear]:
    parts = list(grouped(rows, "part"))
    columns = []
    for amount, words in _AMOUNTS.items():
        columns += [Column(_key(part, amount), f"{calc.name(part)} {words}", AMOUNT) for part in parts]
        formula = " + ".join(f"{{{_key(part, amount)}}}" for part in parts)
        columns.append(Column(amount, f"Total {words}", AMOUNT, formula))
    exhibit = calc.exhibit(
        f"expense-parts.{segment}",
        f"{calc.name(segment)}, adjustment expense by kind of insurer",
        Step.EXPENSES,
        columns,
        coverage=calc.coverage(segment),
        note="The kinds of insurer are added together, and the expense ratio is taken on their sums.",
        row_heading="Year",
    )
    years = {}
    for year, of_year in grouped(sorted(rows, key=lambda row: row.whole("year")), "year").items():
        years[int(year)] = _add_up_year(exhibit.row(year), of_year)
        _warn_of_missing_parts(calc, parts, of_year)
    return years


def _add_up_year(line: Line, rows: list[DataRow]) -> ExpenseYear:
    for amount in _AMOUNTS:
        given = [line.put(_key(row.text("part"), amount), row[amount]) for row in rows if row.has(amount)]
        if given:
            line.put(amount, fn.total(given))
    return ExpenseYear(line["losses"], line.get("alae"), line["expense"])


def _warn_of_missing_parts(calc: Calculation, parts: list[str], rows: list[DataRow]) -> None:
    present = grouped(rows, "part")
    missing = [f"'{part}'" for part in parts if part not in present]
    if missing:
        calc.warn(
            f"The expenses of '{rows[0].text('segment')}' for {rows[0].text('year')} have no row for "
            f"{', '.join(missing)}, which therefore counts as 0.",
            "Add the row, with 0 if that is meant.",
            code="empty-counts-as-zero",
            **rows[0].where("part"),
        )
