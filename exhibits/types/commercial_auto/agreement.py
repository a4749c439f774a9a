"""The facts that a commercial auto review is given twice."""

from collections.abc import Mapping

from exhibits.figures import functions as fn
from exhibits.figures.formats import CENTS
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.rows import DataRow, grouped
from exhibits.methods.development.agreement import compare_with_triangle
from exhibits.methods.development.development import Development
from exhibits.methods.support.agreement import Fact, compare_inputs, compare_part
from exhibits.types.commercial_auto.assumptions import NON_OWNERSHIP
from exhibits.types.commercial_auto.segments import Part, Segment, all_parts
from exhibits.types.commercial_auto.um.parts import basic_loss_cost

_SAME_BASIS = "Check that both are for the same coverage and years, and in the same unit."


def compare_tables(calc: Calculation, segments: Mapping[str, Segment], development: Development) -> None:
    parts = all_parts(segments)
    for part in parts.values():
        # A bureau's triangles come from other reports than its experience, and single years can differ by 40%.
        compare_with_triangle(calc, development, part.key, list(part.experience.values()), each_year=0.75, in_total=0.3)
        _compare_loss_costs(calc, part)
        _compare_wind(calc, part)
    for key, rows in grouped(calc.rows("um_loss_costs"), "segment").items():
        if key in parts:
            _compare_basic_loss_cost(calc, key, rows)


def _rows(calc: Calculation, table: str, part: Part) -> list[DataRow]:
    return [row for row in calc.rows(table) if row.text("segment") == part.key]


def _compare_loss_costs(calc: Calculation, part: Part) -> None:
    """The latest year's aggregate loss costs are in the experience, the summary's weights and the territories."""
    if not part.experience:
        return
    subject = f"the latest year's loss costs of '{calc.name(part.key)}'"
    latest = Fact(part.amount("loss_costs", max(part.experience)), "the experience")
    for row in _rows(calc, "summary_lines", part):
        weight = Fact(row["loss_costs"], "the summary line")
        if part.key == NON_OWNERSHIP:
            compare_part(
                calc, subject, weight, Fact(latest.amount, "all states"), _SAME_BASIS, **row.where("loss_costs")
            )
        else:
            # The summary's weight may be at total limits, and the experience at the basic limit.
            compare_inputs(calc, subject, weight, latest, _SAME_BASIS, within=4, **row.where("loss_costs"))
    if territories := _rows(calc, "territories", part):
        total = fn.total(row["exposures"] * row["average_loss_cost"] for row in territories)
        summed = Fact(total, "the territories' exposures and average loss costs")
        compare_inputs(calc, subject, summed, latest, _SAME_BASIS, within=0.5, table="territories", column="exposures")


def _compare_wind(calc: Calculation, part: Part) -> None:
    by_territory = grouped(_rows(calc, "wind_water_territories", part), "period_end")
    for row in _rows(calc, "wind_water", part):
        subject = f"the losses of '{calc.name(part.key)}' for {row.date()}"
        others = []
        if row.date() in part.experience:
            others.append(Fact(part.experience[row.date()]["losses"], "the experience"))
        if territories := by_territory.get(row.text("period_end")):
            others.append(Fact(fn.total(each["total_losses"] for each in territories), "the history by territory"))
        history = Fact(row["total_losses"], "the wind and water history")
        for other in others:
            if compare_inputs(calc, subject, history, other, _SAME_BASIS, within=0.1, **row.where("total_losses")):
                return


def _compare_basic_loss_cost(calc: Calculation, segment: str, rows: list[DataRow]) -> None:
    """The basic limit has no underinsured part, so its cell gives the basic loss cost again."""
    basic = basic_loss_cost(calc, segment, rows)
    remedy = f"Update 'basic_loss_cost' under '{segment}', or correct the row."
    for row in rows:
        is_basic_limit = fn.equal(row["um_factor"], 1)
        calc.watch(is_basic_limit, "which limit is the basic one", "inputs-disagree")
        if not is_basic_limit.value:
            continue
        if compare_inputs(
            calc,
            f"the basic loss cost of '{calc.name(segment)}'",
            Fact(basic, "the assumption"),
            Fact(row["current"] - row["fixed"], "the loss cost in force at the basic limit"),
            remedy,
            within=0,
            allowing=0.005,
            format=CENTS,
            **row.where("current"),
        ):
            return
        break
    for row in rows:
        parts = fn.rounded(basic * row["um_factor"], 2) + row["fixed"]
        if calc.warn_if(
            parts > row["current"] + 0.005,
            f"The uninsured and fixed parts come to {CENTS.text(parts.value)}, which is more than the loss cost in "
            f"force, {CENTS.text(row['current'].value)}. That leaves a negative underinsured part.",
            remedy,
            code="part-exceeds-whole",
            quoting=[parts, row["current"]],
            **row.where("current"),
        ):
            return
