"""Uninsured and underinsured loss costs at current level, from car years by limit."""

import datetime as dt
from collections.abc import Mapping
from typing import NamedTuple

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Column, Step
from exhibits.figures.formats import AMOUNT
from exhibits.figures.formula import Expr
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.review import name_remedy
from exhibits.inputs.rows import DataRow, grouped
from exhibits.methods.support.dates import period_row
from exhibits.types.commercial_auto.segments import Part, pass_over
from exhibits.types.commercial_auto.um.parts import basic_loss_cost, split

SOURCE = "the uninsured motorists exposures"


class Exposure(NamedTuple):
    car_years: Expr
    cell: DataRow
    """Its row of ``um_loss_costs``."""


_ByPeriod = dict[dt.date, list[Exposure]]


def extend_by_limit(calc: Calculation, parts: Mapping[str, Part]) -> dict[str, list[Exposure]]:
    """Replace the loss costs in the experience, and return each uninsured segment's exposures of its latest period."""
    cells = grouped(calc.rows("um_loss_costs"), "segment")
    latest = {}
    underinsured: dict[str, dict[dt.date, list[Expr]]] = {}
    for key, rows in grouped(calc.rows("um_exposures"), "segment").items():
        with calc.apart(key):
            if key not in cells:
                message = f"'{key}' is not a segment in the table 'um_loss_costs'."
                raise rows[0].error("segment", message, name_remedy(key, cells))
            by_period = _match_cells(rows, cells[key])
            if key not in parts:
                pass_over(calc, rows[0], "is not reviewed")
                continue
            basic = basic_loss_cost(calc, key, cells[key])
            _uninsured(calc, parts[key], basic, by_period)
            _collect_underinsured(underinsured, basic, by_period, parts)
            _warn_of_other_periods(calc, rows, cells[key], parts)
            period = max(parts[key].experience, default=None)
            if period in by_period:
                latest[key] = by_period[period]
            else:
                message = f"'{key}' has no exposures by limit in its latest period, so its pages have no weights."
                remedy = f"Add those of the period ending {period}."
                calc.warn(message, remedy, code="no-weight", **rows[0].where("period_end"))
    for key, amounts in underinsured.items():
        loss_costs = {period: fn.total(each) for period, each in sorted(amounts.items())}
        _put_loss_costs(calc, parts[key], loss_costs, "Σ car years × the underinsured part of their loss cost")
    return latest


def _match_cells(rows: list[DataRow], cells: list[DataRow]) -> _ByPeriod:
    forms = {}
    for form, limits in grouped(cells, "form").items():
        forms[form] = {cell.text("limit"): cell for cell in limits}
    by_period: _ByPeriod = {}
    for row in sorted(rows, key=DataRow.date):
        segment, form, limit = row.text("segment"), row.text("form"), row.text("limit")
        if form not in forms:
            raise row.error("form", f"'{segment}' has no loss costs of the form '{form}'.", name_remedy(form, forms))
        if limit not in forms[form]:
            message = f"The form '{form}' of '{segment}' has no loss cost at the limit '{limit}'."
            raise row.error("limit", message, name_remedy(limit, forms[form]))
        by_period.setdefault(row.date(), []).append(Exposure(row["exposures"], forms[form][limit]))
    return by_period


def _uninsured(calc: Calculation, part: Part, basic: Expr, by_period: _ByPeriod) -> None:
    """Its losses are cut to the basic limit, so every car that has the coverage counts at the basic loss cost."""
    loss_costs = {}
    for period, exposures in by_period.items():
        if period in part.experience:
            covered = []
            for car_years, cell in exposures:
                uninsured, _ = split(basic, cell, cell["current"])
                covered.append(fn.when(uninsured > 0, car_years, 0))
            loss_costs[period] = basic * fn.total(covered)
    _put_loss_costs(calc, part, loss_costs, "Basic loss cost × the car years that have an uninsured part")


def _collect_underinsured(
    amounts: dict[str, dict[dt.date, list[Expr]]], basic: Expr, by_period: _ByPeriod, parts: Mapping[str, Part]
) -> None:
    """Add to ``amounts``, by underinsured segment and period: several uninsured segments may share one."""
    for period, exposures in by_period.items():
        for car_years, cell in exposures:
            part = parts.get(cell.text("uim_segment"))
            if part is not None and period in part.experience:
                _, underinsured = split(basic, cell, cell["current"])
                amounts.setdefault(part.key, {}).setdefault(period, []).append(car_years * underinsured)


def _put_loss_costs(calc: Calculation, part: Part, loss_costs: Mapping[dt.date, Expr], formula: str) -> None:
    if not loss_costs:
        return
    exhibit = calc.exhibit(
        f"um-extension.{part.key}",
        f"{calc.name(part.key)}, loss costs at current level",
        Step.ADJUSTMENTS,
        [Column("loss_costs", "Loss costs", AMOUNT, formula)],
        coverage=calc.coverage(part.key),
        note="Each year's car years by limit are rated again at the loss costs now in force.",
        row_heading="Year ending",
    )
    named = {}
    for period, amount in loss_costs.items():
        named[period] = period_row(exhibit, period).put("loss_costs", fn.rounded(amount, 0))
    part.replace(calc, "loss_costs", named, SOURCE)


def _warn_of_other_periods(
    calc: Calculation, rows: list[DataRow], cells: list[DataRow], parts: Mapping[str, Part]
) -> None:
    key = rows[0].text("segment")
    periods: set[dt.date] = set()
    for name in (key, *grouped(cells, "uim_segment")):
        if name in parts:
            periods.update(parts[name].experience)
    if idle := [row for row in rows if row.date() not in periods]:
        dates = ", ".join(sorted(grouped(idle, "period_end")))
        message = f"The exposures of '{key}' for {dates} are not used, as no experience has those periods."
        remedy = "Check the dates against the uninsured and the underinsured experience."
        calc.warn(message, remedy, code="rows-not-used", **idle[0].where("period_end"))
