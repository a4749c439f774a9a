"""A reviewed segment's territory relativities and its loss costs by territory."""

import datetime as dt

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Column, Exhibit, Line, Step
from exhibits.figures.formats import AMOUNT, CENTS
from exhibits.figures.formula import Expr
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.rows import DataRow
from exhibits.methods.credibility.credibility import blend, square_root_rule
from exhibits.methods.development.development import Development
from exhibits.methods.indication.indication import change_to_spread
from exhibits.methods.rates import loss_costs
from exhibits.methods.rates.build_back import BUILD_BACK, build_back
from exhibits.methods.relativities import relativities
from exhibits.methods.support.agreement import replacing
from exhibits.methods.support.guards import not_negative
from exhibits.types.commercial_auto.losses import adjustment_factor
from exhibits.types.commercial_auto.segments import Segment
from exhibits.types.commercial_auto.territories.extension import SOURCE, Extension, latest_year

_RELATIVITY_COLUMNS = (
    Column("exposures", "Car years", AMOUNT),
    Column("average_loss_cost", "Average loss cost", CENTS),
    Column("experience_loss_cost", "Experience loss cost", CENTS),
    Column("formula", "Experience ratio", formula="{experience_loss_cost} / {average_loss_cost}", excludable=True),
    Column("claims", "Claims", AMOUNT),
    Column("credibility", "Credibility", formula="√({claims} / standard), at most 1"),
    Column("weighted", "Formula ratio", formula="{credibility} × {formula} + (1 − {credibility}) × statewide"),
    Column("balanced", "Index to state", formula="{weighted} / {off_balance}"),
    relativities.SELECTED,
    relativities.OFF_BALANCE,
    Column("weight", "Loss costs", AMOUNT, "{exposures} × {average_loss_cost}", helper=True),
)


def rate_territories(
    calc: Calculation, reviewed: Segment, rows: list[DataRow], development: Development, extension: Extension | None
) -> Exhibit:
    """Spread the segment's change over its territories, and return the page of loss costs."""
    segment, levels = reviewed.key, _relativities(calc, reviewed, rows, development, extension)
    statewide = calc.exhibits[f"indication.{segment}"].summary_row()
    selected = statewide["selected_change"]
    page = loss_costs.start_page(
        calc,
        f"loss-costs.{segment}",
        f"{calc.name(segment)}, loss costs",
        [
            loss_costs.AGGREGATE,
            Column("relativity", "Relative change"),
            *loss_costs.cell_columns(AMOUNT, "{relativity} × (1 + statewide change) − 1", built_back=True),
            BUILD_BACK,
        ],
        coverage=calc.coverage(segment),
        note="Each territory moves by the statewide change and by its own relative change. If a cap or a selection "
        "holds some territories, the build-back factor makes up for it in the others.",
        row_heading="Territory",
    )
    page.charts.append(loss_costs.CHANGES_CHART)
    for row in rows:
        level, cell = levels[row.text("territory")], page.row(row.text("territory"))
        cell.put("aggregate", level["weight"])
        cell.show("relativity", level["selected"])
        loss_costs.put_current(calc, cell, row["current"])
        loss_costs.indicate(calc, cell, fn.rounded(level["selected"] * (1 + change_to_spread(statewide)), 3) - 1, 0)
    cells, total = page.details(), page.summary_row()
    factor = build_back(
        calc, total, cells, selected, relativities.judged_levels(levels), frozen=selected.frozen, digits=0
    )
    for cell in cells:
        loss_costs.revise(calc, cell, 0, frozen_by=loss_costs.if_no_change(selected), build_back=factor)
    loss_costs.subtotal(calc, total, cells)
    return page


def _relativities(
    calc: Calculation, reviewed: Segment, rows: list[DataRow], development: Development, extension: Extension | None
) -> Exhibit:
    segment = reviewed.key
    exhibit = calc.exhibit(
        f"relativities.{segment}.territory",
        f"{calc.name(segment)}, territory relativities",
        Step.RELATIVITIES,
        _RELATIVITY_COLUMNS,
        coverage=calc.coverage(segment),
        note="Each territory's losses are set against its loss costs, weighted against the state as far as its claims "
        "fall short of full credibility, and balanced so that the territories together do not move the state.",
        row_heading="Territory",
    )
    for row in rows:
        line = exhibit.row(row.text("territory"))
        exposures, average = _latest_year(calc, reviewed, row, extension)
        line.put("weight", line.put("exposures", exposures) * line.put("average_loss_cost", average))
        experience, claims = _experience(calc, reviewed, row, development)
        line.put("claims", claims)
        line.put("formula", fn.rounded(line.put("experience_loss_cost", experience) / line["average_loss_cost"], 3))
    complement = _statewide(calc, exhibit)["formula"]
    key = f"{segment}.territory"
    standard = calc.assumptions.number("full_credibility", key)
    for line in exhibit.details():
        if line["formula"].excluded:
            line.put("credibility", 0, note="The territory's experience is excluded, so it takes the statewide ratio.")
            line.put("weighted", complement)
            continue
        credibility = line.put("credibility", square_root_rule(calc, key, line["claims"], standard))
        line.put("weighted", fn.rounded(blend(credibility, line["formula"], complement), 3))
    relativities.balance(calc, exhibit, exhibit.column("weight"), digits=3, off_balance_digits=3)
    relativities.select_balanced(exhibit)
    return exhibit


def _statewide(calc: Calculation, exhibit: Exhibit) -> Line:
    total = exhibit.summary_row(label="Statewide")
    for column in ("exposures", "claims"):
        total.put(column, fn.total(exhibit.column(column)))
    for column in ("average_loss_cost", "experience_loss_cost"):
        total.put(column, fn.rounded(fn.mean(exhibit.column(column), exhibit.column("exposures")), 2))
    kept = [line for line in exhibit.details() if line["formula"].kept]
    mean = total.put(
        "formula", fn.rounded(fn.mean([each["formula"] for each in kept], [each["weight"] for each in kept]), 3)
    )
    message = f"'{exhibit.title}' has no territory left to average."
    calc.require(fn.is_number(mean), message, "Withdraw one of the exclusions.", figure=mean.address)
    return total


def _latest_year(calc: Calculation, segment: Segment, row: DataRow, extension: Extension | None) -> tuple[Expr, Expr]:
    """The territory's car years and average loss cost: from the exposure records if it has any, else as entered."""
    why = "unless the territory has exposure records in the latest year"
    extended = latest_year(calc, segment, extension, row.text("territory")) if extension else None
    if extended is None:
        if extension is not None:
            _note_entered(calc, row, "exposures", "has no exposure records in the latest year")
        return row.need("exposures", why), row.need("average_loss_cost", why)
    exposures = replacing(calc, row["exposures"], extended["exposures"], SOURCE)
    not_negative(calc, [extended["exposures"]], "Correct the territory's negative exposure records.")
    if not calc.decide(extended["average_loss_cost"] > 0, "which territories have an average loss cost"):
        return exposures, row.need("average_loss_cost", "where the latest year's records come to no loss costs")
    return exposures, replacing(calc, row["average_loss_cost"], extended["average_loss_cost"], SOURCE, format=CENTS)


def _note_entered(calc: Calculation, row: DataRow, column: str, reason: str) -> None:
    message = f"Territory {row.text('territory')} of '{row.text('segment')}' {reason}, so it keeps its entered values."
    remedy = "Check that they are on the same basis as the other territories'."
    if row.has(column):
        calc.warn(message, remedy, code="entered-kept", weight="note", **row.where(column))


def _experience(calc: Calculation, segment: Segment, row: DataRow, development: Development) -> tuple[Expr, Expr]:
    """The experience loss cost and claims: from its losses, as entered, or from its share of wind and water."""
    if losses := calc.exhibits.get(f"territory-losses.{segment.key}"):
        line = losses[row.text("territory")]
        if calc.decide(line["exposures"] > 0, "which territories have exposures"):
            return _from_losses(calc, row, line)
        _note_entered(calc, row, "experience_loss_cost", "has no exposures to set its losses against")
        why = "where the territory has no exposures"
        return row.need("experience_loss_cost", why), row.need("claims", why)
    wind = calc.exhibits.get(f"wind-water-territory.{segment.key}.{row.text('territory')}")
    if row.has("experience_loss_cost") or wind is None:
        supplied = row.need("experience_loss_cost", "unless the territory has recent wind and water history")
        return supplied, row.need("claims", "for credibility")
    if f"losses.{segment.key}" not in calc.exhibits:
        message = f"'{segment.key}' has no development and trend of its own to apply to its wind and water history."
        raise row.error("experience_loss_cost", message, "Fill this cell in.")
    adjusted = [
        line["adjusted_losses"]
        * adjustment_factor(calc, segment, segment, dt.date.fromisoformat(line.key), development)
        for line in wind.details()
    ]
    exposures = fn.total(wind.column("exposures"))
    message, remedy = "The territory has no car years in its recent wind and water history.", "Fill them in there."
    calc.require(exposures > 0, message, remedy, **row.where("experience_loss_cost"))
    return fn.rounded(fn.total(adjusted) / exposures, 2), fn.total(wind.column("claims"))


def _from_losses(calc: Calculation, row: DataRow, line: Line) -> tuple[Expr, Expr]:
    source = "the losses by territory"
    loss_cost = replacing(calc, row["experience_loss_cost"], line["experience_loss_cost"], source, format=CENTS)
    if (claims := line.get("claims")) is None:
        return loss_cost, row.need("claims", "for credibility, unless the losses by territory have claims")
    return loss_cost, replacing(calc, row["claims"], claims, source)
