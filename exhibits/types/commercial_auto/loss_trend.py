"""A part's loss trend, from its severity and frequency series."""

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Column, Line, Step
from exhibits.figures.figure import Figure
from exhibits.figures.findings import InputError
from exhibits.figures.formats import CHANGE, PERCENT
from exhibits.figures.formula import ZERO, Expr
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.rows import DataRow, grouped
from exhibits.methods.credibility.credibility import blend, credibility_table, ratio_rule
from exhibits.methods.trend.trend import checked_trend, selected_trend
from exhibits.types.commercial_auto.links import documented_trend
from exhibits.types.commercial_auto.segments import Part, Segment


def named_trend(calc: Calculation, row: DataRow, column: str) -> Expr:
    """The selected trend of the series that a cell of ``segments`` names, or 0 if it names none."""
    return selected_trend(calc, row.text(column), **row.where(column)) if row.has(column) else ZERO


def loss_trend(calc: Calculation, segment: Segment, part: Part) -> Figure:
    exhibit = calc.exhibit(
        f"loss-trend.{part.key}",
        f"{calc.name(part.key)}, loss trend",
        Step.TREND,
        [
            Column("state", "State", CHANGE),
            Column("multistate", "Multistate", CHANGE),
            Column("credibility", "State credibility", formula="Claims / (claims + K)"),
            Column("annual_change", "Annual change", CHANGE),
        ],
        coverage=calc.coverage(part.key),
        note="Losses grow with the cost of a claim and with the number of claims. Where the state has its own severity "
        "series, that is weighted against the multistate one.",
    )
    line = exhibit.summary_row("severity")
    severity = line.put("annual_change", _severity(calc, line, part.row))
    if not part.row.has("severity") and f"um-claims.{part.key}" not in calc.exhibits:
        _no_severity(calc, segment, part, severity)
    frequency = exhibit.summary_row("frequency").put("annual_change", named_trend(calc, part.row, "frequency"))
    line = exhibit.summary_row("combined", formula="(1 + severity) × (1 + frequency) − 1")
    combined = line.put("annual_change", fn.rounded((1 + severity) * (1 + frequency) - 1, 3))
    return checked_trend(calc, exhibit.summary_row("selected").put("annual_change", combined))


def _no_severity(calc: Calculation, segment: Segment, part: Part, severity: Figure) -> None:
    if series := documented_trend(calc, segment):
        message = f"The losses of '{part.key}' are taken as already trended, at the rate that '{series}' records."
        remedy = "If they are not, name the series in this cell."
        calc.stand_in([severity], message, remedy, code="no-trend", weight="note", **part.row.where("severity"))
        return
    message = f"'{part.key}' names no severity series, so its claim sizes are taken as flat."
    remedy = "Name a series of the table 'trend_points' in this cell, or select its loss trend, even at 0."
    calc.stand_in([severity], message, remedy, code="no-trend", **part.row.where("severity"))


def _severity(calc: Calculation, line: Line, row: DataRow) -> Expr:
    multistate = named_trend(calc, row, "severity")
    if not row.has("state_severity"):
        return multistate
    series, state = row.text("state_severity"), named_trend(calc, row, "state_severity")
    for column, trend in (("state", state), ("multistate", multistate)):
        if isinstance(trend, Figure):
            line.show(column, trend)
    k = calc.assumptions.number("credibility_k", series)
    weight = line.put("credibility", ratio_rule(calc, series, calc.assumptions.number("trend_claims", series), k))
    if f"credibility-table.{series}" not in calc.exhibits:
        credibility_table(calc, series, k=k)
    return fn.rounded(blend(weight, state, multistate), 3)


def trend_deductibles(calc: Calculation, segment: str) -> list[int]:
    deductibles: list[int] = sorted(set(calc.assumptions.value("trend_deductibles", segment)))
    if not deductibles:
        message = f"The list of trend deductibles of '{segment}' is empty."
        raise InputError(message, "Name at least one.", table="assumptions", column="trend_deductibles")
    return deductibles


def deductible_shares(calc: Calculation) -> None:
    for segment, rows in grouped(calc.rows("deductible_shares"), "segment").items():
        with calc.apart(segment):
            exhibit = calc.exhibit(
                f"deductibles.{segment}",
                f"{calc.name(segment)}, losses by deductible",
                Step.TREND,
                [Column("share", "Share of losses", PERCENT)],
                coverage=calc.coverage(segment),
                note="Losses written above every deductible that trend is studied at cannot be restated to it, so the "
                "study leaves them out. This exhibit feeds nothing.",
                row_heading="Deductible",
            )
            highest = trend_deductibles(calc, segment)[-1]
            above = []
            for row in sorted(rows, key=lambda row: row.whole("deductible")):
                share = exhibit.row(row.text("deductible"), f"{row.whole('deductible'):,}").put("share", row["share"])
                if row.whole("deductible") > highest:
                    above.append(share)
            exhibit.summary_row("excluded", "Left out of the trend study").put("share", fn.total(above or [ZERO]))
