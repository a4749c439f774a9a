"""The exhibits that take each component's claims from reported to fully adjusted losses."""

import datetime as dt
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import TOTAL, Column, Exhibit, Step
from exhibits.figures.figure import Figure
from exhibits.figures.formats import AMOUNT
from exhibits.figures.formula import ONE, Expr, Solved
from exhibits.inputs.assumption_spec import ALL
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.rows import DataRow
from exhibits.methods.development.development import Development
from exhibits.methods.indication.indication import require_positive
from exhibits.methods.loads.expenses import expense_factor, stand_in_for_expenses
from exhibits.methods.support.arrays import Floats
from exhibits.methods.support.dates import period_row, trend_period
from exhibits.types.businessowners.records.claims import ClaimTotals, Rule
from exhibits.types.businessowners.trends.loss_trend import LOSS_TREND

METHOD = "adjustment of claim records"
_LOADS = ("excess_factor", "frequency_factor", "development_factor", "expense_factor")


@dataclass(frozen=True)
class Component:
    row: DataRow
    exhibit: Exhibit
    rule: Rule
    inputs: list[Figure]
    """The figures whose values the rule holds."""
    excess: Exhibit | None


def start_component(calc: Calculation, row: DataRow, periods: Sequence[dt.date], history: Exhibit | None) -> Component:
    """Start ``adjusted-losses.<component>`` with its trend factors. ``history`` is its loss type's excess exhibit."""
    key, segment, loss_type = row.text("component"), row.text("segment"), row.text("loss_type")
    is_liability = calc.assumptions.is_set("basic_limit", loss_type)
    restated = "held to the basic limit, with allocated expense" if is_liability else "at the standard deductible"
    exhibit = calc.exhibit(
        f"adjusted-losses.{key}",
        f"{calc.name(key)}, adjusted losses",
        Step.ADJUSTMENTS,
        _columns(indexed=row.has("index")),
        coverage=calc.coverage(segment),
        note=f"Each occurrence is trended for severity, {restated}. Only its normal part is kept, and the excess "
        "factor puts back an average load for the rest.",
        row_heading="Year ending",
    )
    trend = calc.exhibits[LOSS_TREND][key]
    for period in periods:
        line = period_row(exhibit, period)
        years = line.put("trend_period", trend_period(calc, ALL, period))
        severity = line.put("severity_factor", severity_factor(calc, row, period, years))
        require_positive(calc, severity, "Check the selections on its severity trend and its index.")
        line.put("frequency_factor", fn.rounded(trend["frequency"] ** years, 3))
    return make_component(calc, row, exhibit, exhibit.column("severity_factor"), history)


def load_component(
    calc: Calculation, component: Component, periods: Sequence[dt.date], development: Development, studied: Expr | None
) -> None:
    """Add the factors for excess losses, development and expense. ``studied`` is the excess study's factor."""
    row, exhibit = component.row, component.exhibit
    segment = row.text("segment")
    for period in periods:
        line = period_row(exhibit, period)
        line.put("excess_factor", fn.rounded(_excess_factor(calc, component, line.key, studied), 3))
        line.put("development_factor", development.factor(segment, period))
        line.put("expense_factor", expense_factor(calc, row.text("expense_segment")))
    # Property claims settle quickly, and are customarily taken as they stand.
    if calc.assumptions.is_set("basic_limit", row.text("loss_type")):
        development.stand_in_for_triangle(calc, segment, exhibit.column("development_factor"))
    stand_in_for_expenses(calc, row, exhibit.column("expense_factor"))


def _columns(*, indexed: bool) -> list[Column]:
    by_index = "Current cost factor × projection factor × severity adjustment ^ {trend_period}"
    return [
        Column("reported", "Reported losses", AMOUNT),
        Column("trend_period", "Years of trend"),
        Column("severity_factor", "Severity factor", formula=by_index if indexed else "Severity ^ {trend_period}"),
        Column("trended", "Trended losses", AMOUNT, "Claim by claim, with {severity_factor}"),
        Column("normal_share", "Normal share"),
        Column("normal", "Normal losses", AMOUNT, "{trended} × {normal_share}"),
        Column("excess_factor", "Excess factor"),
        Column("frequency_factor", "Frequency factor", formula="Frequency ^ {trend_period}"),
        Column("development_factor", "Development factor"),
        Column("expense_factor", "Expense factor"),
        Column("adjusted", "Adjusted losses", AMOUNT, " × ".join(f"{{{key}}}" for key in ("normal", *_LOADS))),
    ]


def severity_factor(calc: Calculation, row: DataRow, period: dt.date, years: Expr | None = None) -> Expr:
    """What takes a component's claim sizes from a review year to the future accident date, ``years`` later."""
    trend = calc.exhibits[LOSS_TREND][row.text("component")]
    if years is None:
        years = trend_period(calc, ALL, period)
    if not row.has("index"):
        return fn.rounded(trend["severity"] ** years, 3)
    index = calc.exhibits[f"cost-factors.{row.text('index')}"]
    external = index[period.isoformat()]["current_cost_factor"] * index[TOTAL]["projection_factor"]
    return fn.rounded(external * trend["severity_adjustment"] ** years, 3)


def _excess_factor(calc: Calculation, component: Component, period: str, studied: Expr | None) -> Expr:
    key, loss_type = component.row.text("component"), component.row.text("loss_type")
    if component.excess is not None:
        return component.excess[TOTAL]["multiplier"]
    if studied is not None:
        return studied
    if (assumed := calc.assumptions.optional_number("excess_factor", loss_type)) is not None:
        return assumed
    if not calc.assumptions.is_set("normal_break", loss_type):
        return ONE
    series = [calc.exhibits.get(f"trend.{key}-{kind}") for kind in ("severity", "normal-severity")]
    points = [each[period]["actual"] for each in series if each is not None and period in each.rows]
    if len(points) == 2 and not calc.is_blank(ratio := points[0] / points[1], "whether severities give an excess load"):
        return ratio
    if not calc.selections_on(f"adjusted-losses.{key}", period, "excess_factor"):
        calc.warn(
            f"Large losses of '{key}' are smoothed away, and in one or more years nothing is added back for them.",
            f"Set 'excess_factor' under '{loss_type}', or give the series '{key}-severity' and '{key}-normal-severity' "
            "a point for every review year.",
            code="large-losses-not-restored",
            table="assumptions",
            column="excess_factor",
        )
    return ONE


def make_component(
    calc: Calculation, row: DataRow, exhibit: Exhibit, severity: list[Figure], history: Exhibit | None
) -> Component:
    """Gather the numbers that adjust a component's claims. ``severity`` has a factor for each review year."""
    loss_type, optional = row.text("loss_type"), calc.assumptions.optional_number
    limit = optional("basic_limit", loss_type)
    deductible = calc.assumptions.number("standard_deductible", loss_type)
    inputs = [*severity, deductible if limit is None else limit]
    start, most = optional("normal_break", loss_type), optional("normal_max", loss_type)
    thresholds = [math.inf, math.inf]
    if history is None and start is not None:
        most, factor = start if most is None else most, calc.assumptions.number("threshold_factor", loss_type)
        message = f"For '{loss_type}', the greatest normal loss is below the break point."
        calc.require(
            most >= start, message, "Raise 'normal_max' or remove it.", table="assumptions", column="normal_max"
        )
        thresholds = [_plain(start * factor), _plain(most * factor)]
        inputs += [start, most, factor]
    rule = Rule(
        row.text("segment"),
        loss_type,
        row.text("coverage"),
        tuple(map(_plain, severity)),
        _plain(deductible),
        _plain(limit),
        *thresholds,
    )
    return Component(row, exhibit, rule, inputs, history)


def _plain(number: Expr | None) -> float:
    return math.inf if number is None or number.value is None else number.value


def finish_component(
    calc: Calculation, component: Component, totals: ClaimTotals, number: int, inputs: tuple[Expr, ...]
) -> None:
    """Add the sums of the claims of rule ``number``. ``inputs`` are the figures behind all rules of its segment."""
    exhibit = component.exhibit
    for year, line in enumerate(exhibit.details()):
        trended, normal = totals.trended[number, year], totals.normal[number, year].sum()
        line.put("reported", Solved(totals.reported[number, year], "sum of claim records"))
        line.put("trended", Solved(trended, METHOD, inputs))
        share: Expr = Solved(normal / trended if trended else 1, METHOD, inputs)
        if component.excess is not None and trended:
            share = share_of_history(calc, component.excess, line.key)
        adjusted: Expr = line.put("normal", line["trended"] * line.put("normal_share", share))
        for column in _LOADS:
            adjusted = adjusted * line[column]
        figure = line.put("adjusted", adjusted)
        message = f"'{figure.label}' cannot be computed."
        calc.require(fn.is_number(figure), message, "Check the selections on its factors.", figure=figure.address)
    for column in ("reported", "trended", "normal", "adjusted"):
        exhibit.summary_row().put(column, fn.total(exhibit.column(column)))


def shared_out(components: Mapping[int, Component], normal: Floats, rows: Floats) -> Floats:
    """Share each year's adjusted losses among its claims by their normal amounts, or else equally.

    ``normal`` and ``rows`` are by rule and year, and then by whatever the result is by.
    """
    shared = np.zeros(normal.shape[2:])
    for number, component in components.items():
        for year, line in enumerate(component.exhibit.details()):
            weights = normal[number, year]
            if not (weights.sum() and line["normal_share"].computed):
                weights = rows[number, year]
            if weights.any():
                shared += weights / weights.sum() * (line["adjusted"].value or 0)
    return shared


def share_of_history(calc: Calculation, history: Exhibit | None, period: str) -> Expr:
    """The part of a year's losses that an excess history counts as normal; all of them if there is none."""
    if history is None:
        return ONE
    if period not in history.rows:
        calc.warn(
            f"'{history.title}' has no year ending {period}, so all of that year's claims count as normal and are "
            "loaded for excess as well.",
            "Bring the excess history up to the review years.",
            code="incomplete-history",
        )
        return ONE
    year = history[period]
    return fn.when(year["losses"] > 0, year["normal_losses"] / year["losses"], 1)
