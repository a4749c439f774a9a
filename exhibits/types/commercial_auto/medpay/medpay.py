"""Medical payments: multistate relativities to liability, and loss costs that rise with the limit."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass, replace

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Column, Exhibit, Line, Step
from exhibits.figures.formats import AMOUNT, CHANGE, decimals
from exhibits.figures.formula import ONE, Expr
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.plausible import Plausible
from exhibits.inputs.rows import DataRow, grouped
from exhibits.methods.credibility.credibility import blend
from exhibits.methods.development.development import Development
from exhibits.methods.indication import indication as ind
from exhibits.methods.rates import loss_costs
from exhibits.methods.support.dates import period_row
from exhibits.types.commercial_auto.indications import pool_years
from exhibits.types.commercial_auto.losses import DEVELOPMENT_FACTOR
from exhibits.types.commercial_auto.segments import pass_over
from exhibits.types.commercial_auto.territories.derived import Page
from exhibits.types.commercial_auto.territories.in_force import loss_costs_in_force

Reported = Mapping[tuple[str, dt.date], tuple[Expr, Expr]]
"""Losses and claims by segment and period, summed from claims."""
Factors = Mapping[str, Mapping[str, Expr]]
"""Territory factors by base and territory."""


@dataclass(frozen=True)
class MedpaySegment:
    key: str
    row: DataRow
    limit: float
    experience: list[DataRow]


def medpay_segments(calc: Calculation) -> list[MedpaySegment]:
    """Those that have experience, by rising limit within each base."""
    experience = grouped(calc.rows("medpay_experience"), "segment")
    segments = []
    for base, rows in grouped(calc.rows("medpay_segments"), "base").items():
        with calc.apart(base):
            limits: dict[float, MedpaySegment] = {}
            for row in rows:
                key, limit = row.text("segment"), calc.pin(row["limit"], "the order of the limits") or 0
                if limit in limits:
                    raise row.error("limit", f"'{base}' has two segments at this limit.", "Keep one.")
                if key not in experience:
                    pass_over(calc, row, "has no medical payments experience")
                    continue
                limits[limit] = MedpaySegment(key, row, limit, sorted(experience.pop(key), key=DataRow.date))
                _name(calc, limits[limit])
            segments += [limits[limit] for limit in sorted(limits)]
    for rows in experience.values():
        pass_over(calc, rows[0], "is not in the table 'medpay_segments'")
    return segments


def _name(calc: Calculation, segment: MedpaySegment) -> None:
    base, line, triangle = (segment.row.text(column) for column in ("base", "summary_line", "triangle"))
    vehicles = calc.name(base).removesuffix("liability").removesuffix("Liability").rstrip(": ")
    calc.names[segment.key] = f"{vehicles or 'Autos'}: medical payments at {segment.limit:,.0f}"
    calc.coverages[segment.key] = line or segment.key
    calc.coverages.setdefault(triangle, line or segment.key)
    if line:
        calc.names.setdefault(triangle, f"{calc.name(line)} at {segment.limit:,.0f}")


def state_trends(calc: Calculation) -> Exhibit | None:
    """Each state's claim cost trend, weighted against the multistate one."""
    if not calc.rows("medpay_trends"):
        return None
    exhibit = calc.exhibit(
        "medpay-trend",
        "Medical payments, trend by state",
        Step.TREND,
        [
            Column("trend", "State trend", CHANGE),
            Column("credibility", "Credibility", decimals(2)),
            Column("weighted", "Weighted trend", CHANGE, "{credibility} × {trend} + (1 − {credibility}) × multistate"),
            Column("loss_date", "Trended to"),
        ],
        note="These trends apply claim by claim, so they move nothing unless medical payments claims are uploaded.",
        row_heading="State",
    )
    multistate = calc.assumptions.number("medpay_trend")
    for row in calc.rows("medpay_trends"):
        line = exhibit.row(row.text("jurisdiction"), row.text("name"))
        trend, credibility = (line.put(column, row[column]) for column in ("trend", "credibility"))
        line.put("weighted", fn.rounded(blend(credibility, trend, multistate), 3))
        line.show("loss_date", row.text("loss_date"))
    return exhibit


def supplied_factors(calc: Calculation) -> Factors:
    by_base = grouped(calc.rows("medpay_territories"), "base")
    bases = {row.text("base") for row in calc.rows("medpay_segments")}
    for base, rows in by_base.items():
        if base not in bases:
            pass_over(calc, rows[0], "is the base of no medical payments segment", "base")
    return {base: {row.text("territory"): row["factor"] for row in rows} for base, rows in by_base.items()}


def indicate_medpay(calc: Calculation, segment: MedpaySegment, development: Development, reported: Reported) -> None:
    exhibit = ind.start_indication(
        calc,
        segment.key,
        [
            Column("exposures", "Car years", AMOUNT),
            ind.LOSS_COSTS,
            DEVELOPMENT_FACTOR,
            replace(ind.LOSSES, label="Developed losses", formula="Trended losses × {development_factor}"),
            ind.CLAIMS,
            ind.EXPERIENCE_RATIO,
            ind.WEIGHT,
            ind.UNWEIGHTED_CHANGE,
            Column("tempered_change", "Tempered change", CHANGE, "{indicated_change}, moved toward 0"),
            ind.SELECTED_CHANGE,
            Column("current_relativity", "Current relativity", decimals(4)),
            Column("selected_relativity", "Relativity", decimals(4), "{current_relativity} × (1 + {selected_change})"),
        ],
        "Multistate years are pooled. The change resets this limit's loss cost as a share of the liability loss cost.",
    )
    triangle = segment.row.text("triangle")
    for row in segment.experience:
        line = period_row(exhibit, row.date())
        line.put("exposures", row["exposures"])
        line.put("loss_costs", row["loss_costs"])
        losses, claims = reported.get((segment.key, row.date())) or (
            row.need("losses", "without claims"),
            row["claims"],
        )
        factor = line.put("development_factor", development.factor(triangle, row.date()))
        development.stand_in_for_triangle(calc, triangle, [factor])
        line.put("losses", fn.rounded(losses * factor, 0))
        line.put("claims", claims)
    periods = [row.date() for row in segment.experience]
    total = pool_years(calc, exhibit, segment.key, periods, digits=None, sums=("exposures",))
    for line in exhibit.details():
        line.put("indicated_change", line["experience_ratio"] - 1)
    indicated, points = total["indicated_change"], calc.assumptions.number("medpay_tempering", segment.key)
    tempered = fn.when(indicated > 0, fn.greater(0, indicated - points), fn.lesser(0, indicated + points))
    selected = ind.select_change(calc, total, total.put("tempered_change", tempered))
    # Medical payments loss costs have been many times the losses, so these ranges are wider than is usual.
    calc.expect([total["experience_ratio"]], Plausible(0.01, 3))
    calc.expect([indicated], Plausible(-0.99, 2))
    total.show("current_relativity", segment.row.need("current_relativity", "for every segment"))
    total.put("selected_relativity", fn.rounded(total["current_relativity"] * (1 + selected), 4))


def medpay_pages(calc: Calculation, segments: list[MedpaySegment], pages: dict[str, Page], factors: Factors) -> None:
    lower_limits: dict[str, Exhibit] = {}
    for segment in segments:
        with calc.apart(segment.key):
            base = segment.row.text("base")
            if base not in pages:
                pass_over(calc, segment.row, "has no loss costs by territory", "base")
                continue
            lower_limits[base] = _page(
                calc, segment, pages[base].exhibit, lower_limits.get(base), factors.get(base, {})
            )


def _page(
    calc: Calculation, segment: MedpaySegment, base: Exhibit, lower: Exhibit | None, factors: Mapping[str, Expr]
) -> Exhibit:
    supplied = loss_costs_in_force(calc, segment.key, base)
    note = "A share of the liability loss cost. Each is at least 1, and 1 more than at the next lower limit."
    if not supplied:
        note += " The current ones are computed in the same way, from the relativity in force."
    page = loss_costs.start_page(
        calc,
        f"loss-costs.{segment.key}",
        f"{calc.name(segment.key)}, loss costs",
        [
            Column("base", "Revised liability", AMOUNT),
            Column("factor", "Territory factor", decimals(4)),
            Column("relativity", "Relativity", decimals(4), "Statewide relativity × {factor}"),
            *loss_costs.cell_columns(AMOUNT, "{base} × {relativity} / {current} − 1"),
        ],
        coverage=calc.coverage(segment.key),
        note=note,
        row_heading="Territory",
    )
    statewide = calc.exhibits[f"indication.{segment.key}"].summary_row()
    frozen_by = loss_costs.if_no_change(statewide["selected_change"])
    if factors and (lacking := [source.key for source in base.details() if source.key not in factors]):
        message = f"'{segment.row.text('base')}' has no medical payments factor for {', '.join(lacking)}, so 1 is used."
        calc.warn(
            message,
            "Add those territories' factors.",
            code="factor-missing",
            table="medpay_territories",
            column="territory",
        )
    for source in base.details():
        cell, below = page.row(source.key), lower[source.key] if lower else None
        cell.show("base", source["revised"])
        factor = cell.put("factor", factors.get(source.key, ONE) if frozen_by is None else ONE)
        relativity = cell.put("relativity", fn.rounded(statewide["selected_relativity"] * factor, 4))
        if supplied:
            loss_costs.put_current(calc, cell, supplied[cell.key])
        else:
            current = fn.rounded(source["current"] * statewide["current_relativity"], 0)
            loss_costs.put_current(calc, cell, fn.greater(current, _floor(below, "current")))
        amount = fn.greater(fn.rounded(source["revised"] * relativity, 0), _floor(below, "revised"))
        loss_costs.indicate_amount(calc, cell, amount, 0)
        revised = loss_costs.revise(calc, cell, 0, frozen_by=frozen_by)
        if below and (revised <= below["revised"]).value:
            message = f"A selection leaves '{revised.label}' no higher than at the next lower limit."
            calc.warn(
                message,
                "Treat the limits alike, so that loss costs rise with them.",
                code="inconsistent-factors",
                figure=revised.address,
            )
    return page


def _floor(below: Line | None, column: str) -> Expr:
    return ONE if below is None else below[column] + 1
