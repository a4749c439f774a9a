"""The facts that a businessowners review is given twice."""

from collections.abc import Iterable

from exhibits.figures import functions as fn
from exhibits.figures.formats import PERCENT
from exhibits.figures.formula import BLANK, ZERO, Expr
from exhibits.inputs.calculation import Calculation
from exhibits.methods.support.agreement import Fact, compare_inputs, compare_part
from exhibits.types.businessowners.experience import Experience
from exhibits.types.businessowners.schema import MEASURES, VARIABLES

_SAME_BASIS = "Check that both cover the same years and adjustments, in the same unit, and that no row is missing."


def compare_tables(calc: Calculation, experience: Experience) -> None:
    """Records replace every total that they give, and then there is nothing to compare."""
    if not experience.records:
        _compare_totals(calc, experience)
        _compare_cells(calc, experience)
        _compare_losses(calc, experience)
        _compare_mix(calc, experience)
    _compare_latest_loss_costs(calc, experience)


def _subject(calc: Calculation, experience: Experience, what: str) -> str:
    return f"the {what.replace('_', ' ')} of '{calc.name(experience.segment.key)}'"


def _compare_totals(calc: Calculation, experience: Experience) -> None:
    """The totals of the review years are given by year, by territory and by coverage."""
    risks = calc.assumptions.optional_number("earned_risks", experience.segment.key)
    totals = {
        "loss_costs": Fact(fn.total(experience.loss_costs.values()), "the years of the experience"),
        "losses": Fact(fn.total(experience.losses.values()), "the years of the experience"),
        "risks": Fact(BLANK if risks is None else risks, "the assumption 'earned_risks'"),
    }
    for measure, total in totals.items():
        by_territory = Fact(fn.total(experience.by_level("territory", measure).values()), "the territories")
        table = "cells" if measure in experience.cells else "margins"
        subject = _subject(calc, experience, measure)
        compare_inputs(calc, subject, total, by_territory, _SAME_BASIS, within=0.1, table=table, column=measure)


def _compare_cells(calc: Calculation, experience: Experience) -> None:
    for measure in MEASURES:
        if measure not in experience.cells:
            continue
        for variable in VARIABLES:
            from_cells = experience.by_level(variable, measure)
            for level, margin in experience.margins.get((variable, measure), {}).items():
                subject = f"{_subject(calc, experience, measure)} in {variable} {level}"
                facts = Fact(margin, "the margins"), Fact(from_cells.get(level, BLANK), "the cells")
                if compare_inputs(calc, subject, *facts, _SAME_BASIS, table="margins", column=measure):
                    return


def _compare_mix(calc: Calculation, experience: Experience) -> None:
    """A cell's share of the latest year's loss costs is roughly its share of those of all the review years."""
    pairs: dict[str, tuple[Expr, Expr]] = {}
    if "loss_costs" in experience.cells:
        for cell, latest in experience.aggregate.items():
            pairs[f"{cell.coverage} in {cell.territory}"] = latest, experience.cells["loss_costs"].get(cell, ZERO)
    else:
        for territory, all_years in experience.by_level("territory", "loss_costs").items():
            own = [latest for cell, latest in experience.aggregate.items() if cell.territory == territory]
            pairs[territory] = fn.total(own), all_years
    latest_total = fn.total(latest for latest, _ in pairs.values())
    all_years_total = fn.total(all_years for _, all_years in pairs.values())
    for name, (latest, all_years) in pairs.items():
        if compare_inputs(
            calc,
            f"the share of {name} in {_subject(calc, experience, 'loss_costs')}",
            Fact(latest / latest_total, "the latest year"),
            Fact(all_years / all_years_total, "the review years"),
            _SAME_BASIS,
            within=4,
            allowing=0.02,
            format=PERCENT,
            table="loss_costs",
            column="aggregate",
        ):
            return


def _compare_losses(calc: Calculation, experience: Experience) -> None:
    subject = _subject(calc, experience, "losses")
    # The components' losses serve as weights, so they may be given as shares or percentages instead.
    components = fn.total(row["losses"] for row in experience.segment.components)
    compare_inputs(
        calc,
        subject,
        Fact(fn.total(experience.losses.values()), "the years of the experience"),
        Fact(fn.when(components > 101, components, BLANK), "the components"),
        _SAME_BASIS,
        within=0.25,
        table="components",
        column="losses",
    )
    for period, losses in experience.losses.items():
        by_type = _total_given(by_year.get(period) for by_year in experience.losses_by_type.values())
        facts = Fact(losses, "the experience"), Fact(by_type, "the losses by type")
        if compare_inputs(calc, f"{subject} for {period}", *facts, _SAME_BASIS, table="losses_by_type"):
            break
    by_coverage = experience.by_level("coverage", "losses")
    for coverage, wind in experience.wind_losses.items():
        facts = Fact(wind, "wind and hail"), Fact(by_coverage.get(coverage, BLANK), "all causes")
        compare_part(calc, f"{subject} in {coverage}", *facts, _SAME_BASIS, table="wind_losses", column="losses")


def _total_given(amounts: Iterable[Expr | None]) -> Expr:
    return fn.total(amount for amount in amounts if amount is not None)


def _compare_latest_loss_costs(calc: Calculation, experience: Experience) -> None:
    """The summary's weight against the latest year, which has exposure trend too, and may be that of many states."""
    if not experience.loss_costs or "exposures" in experience.records:
        return
    subject = _subject(calc, experience, "latest year's loss costs")
    latest = Fact(experience.loss_costs[max(experience.loss_costs)], "the experience")
    cells = Fact(fn.total(experience.aggregate.values()), "the cells of the current loss costs")
    stated = calc.assumptions.optional_number("state_loss_costs", experience.segment.key)
    assumed = Fact(BLANK if stated is None else stated, "the assumption 'state_loss_costs'")
    for state, table, column in ((cells, "loss_costs", "aggregate"), (assumed, "assumptions", "state_loss_costs")):
        if experience.segment.multistate:
            whole = Fact(latest.amount, "all states")
            compare_part(calc, subject, state, whole, _SAME_BASIS, table=table, column=column)
        else:
            compare_inputs(calc, subject, state, latest, _SAME_BASIS, within=0.5, table=table, column=column)
