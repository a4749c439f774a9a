"""Relative changes by territory and by coverage, fitted together by Bailey's minimum bias."""

from collections.abc import Mapping

import numpy as np

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Chart, Column, Exhibit, Line, Series, Step
from exhibits.figures.figure import Figure
from exhibits.figures.findings import InputError
from exhibits.figures.formats import AMOUNT
from exhibits.figures.formula import ONE, ZERO, Expr, Solved
from exhibits.inputs.calculation import Calculation
from exhibits.methods.credibility.credibility import square_root_rule
from exhibits.methods.indication import indication as ind
from exhibits.methods.relativities import relativities
from exhibits.methods.relativities.aliasing import warn_of_aliasing
from exhibits.methods.relativities.minimum_bias import Variable, fit_to_margins, normalized
from exhibits.methods.support.arrays import numbered, values_of
from exhibits.methods.support.guards import not_negative
from exhibits.types.businessowners.experience import Experience
from exhibits.types.businessowners.schema import MEASURES, VARIABLES

_COLUMNS = (
    ind.LOSS_COSTS,
    ind.LOSSES,
    Column("experience_ratio", "Experience ratio", formula="{losses} / {loss_costs}"),
    Column("relativity", "One-way relativity", formula="{experience_ratio} / its total"),
    Column("formula", "Minimum bias relativity"),
    Column("risks", "Earned risks", AMOUNT),
    Column("credibility", "Credibility", formula="√({risks} / standard in risks), at most 1"),
    Column("weighted", "Credibility-weighted", formula="{formula} ^ {credibility}"),
    relativities.BALANCED,
    relativities.SELECTED,
    relativities.OFF_BALANCE,
)
_CHART = Chart(
    "Relative changes before and after credibility",
    (Series("formula", "points"), Series("selected", "points")),
    "Relative change",
)
_NOTE = (
    "These factors change the current relativities: 1 is no change. Minimum bias fits territories and coverages "
    "together, so that the mix of one does not distort the other."
)
_ESTIMATED = " Loss costs by cell were not supplied, so the cell weights are estimated from those by level."
_MARGINS_AGREE = 0.005


def relative_changes(calc: Calculation, experience: Experience) -> dict[str, Exhibit]:
    """The segment's two exhibits by variable, or none if all its cells take the statewide change."""
    segment = experience.segment
    if segment.multistate or not _has_experience(calc, experience):
        return {}
    exhibits = {variable: _start(calc, experience, variable) for variable in VARIABLES}
    _compare_totals(calc, segment.key, list(exhibits.values()))
    _fit(calc, experience, exhibits)
    standard = calc.exhibits["credibility"][segment.key]["risks_standard"]
    for variable, exhibit in exhibits.items():
        for line in exhibit.details():
            rule = square_root_rule(calc, f"{segment.key}.{variable}", line["risks"], standard)
            credibility = line.put("credibility", fn.when(line["loss_costs"] > 0, rule, 0))
            line.put("weighted", fn.rounded(relativities.by_power(line["formula"], credibility), 3))
        relativities.balance(calc, exhibit, exhibit.column("loss_costs"), digits=3)
        relativities.select_balanced(exhibit)
        _warn_of_empty_levels(calc, exhibit)
        _warn_of_net_recoveries(calc, exhibit)
    return exhibits


def _has_experience(calc: Calculation, experience: Experience) -> bool:
    key = experience.segment.key
    for variable in VARIABLES:
        for measure in ("loss_costs", "losses"):
            amounts = experience.by_level(variable, measure).values()
            if not (amounts and calc.decide(fn.total(amounts) > 0, f"whether {calc.name(key)} has relativities")):
                if len(experience.segment.cells) > 1:
                    calc.warn(
                        f"'{key}' has no {measure.replace('_', ' ')} by {variable}, so all its cells take the "
                        "statewide change.",
                        "Supply them by both territory and coverage, or set 'multistate' if none are to be used.",
                        code="no-experience",
                        table="margins",
                        column=measure,
                    )
                return False
    return True


def _start(calc: Calculation, experience: Experience, variable: str) -> Exhibit:
    key = experience.segment.key
    exhibit = calc.exhibit(
        f"relativities.{key}.{variable}",
        f"{calc.name(key)}, relative changes by {variable}",
        Step.RELATIVITIES,
        _COLUMNS,
        coverage=calc.coverage(key),
        note=_NOTE if "loss_costs" in experience.cells else _NOTE + _ESTIMATED,
        row_heading=variable.capitalize(),
    )
    lines = [exhibit.row(level, calc.name(level)) for level in experience.segment.levels(variable)]
    if len(lines) > 2:
        exhibit.charts.append(_CHART)
    total = exhibit.summary_row()
    for measure in MEASURES:
        amounts = experience.by_level(variable, measure)
        figures = [line.put(measure, amounts.get(line.key, ZERO)) for line in lines]
        if measure != "losses":
            not_negative(calc, figures)
        total.put(measure, fn.total(figures))
    for line in (*lines, total):
        ratio = fn.when(line["loss_costs"] > 0, line["losses"] / line["loss_costs"], 0)
        line.put("experience_ratio", fn.rounded(ratio, 3))
    for line in lines:
        line.put("relativity", fn.rounded(line["experience_ratio"] / total["experience_ratio"], 3))
    return exhibit


def _compare_totals(calc: Calculation, key: str, exhibits: list[Exhibit]) -> None:
    for measure in ("loss_costs", "losses"):
        first, second = (exhibit.summary_row()[measure] for exhibit in exhibits)
        if abs((first.value or 0) - (second.value or 0)) > _MARGINS_AGREE * (first.value or 0):
            calc.warn(
                f"The {measure.replace('_', ' ')} of '{key}' add up to {first.text} by territory but to {second.text} "
                "by coverage. The fit scales them to one total.",
                "Check that both cover the same experience, and that no level is missing.",
                code="margins-disagree",
                figure=second.address,
            )


def _seed(calc: Calculation, experience: Experience) -> list[Expr]:
    """What the cells' weights start from: their loss costs, else their latest year's, else 1."""
    cells = experience.segment.cells
    if "loss_costs" in experience.cells:
        return [experience.cells["loss_costs"].get(cell, ZERO) for cell in cells]
    aggregate = [experience.cell_aggregate(cell) for cell in cells]
    if experience.aggregate and calc.decide(fn.total(aggregate) > 0, "what the cell weights start from"):
        return aggregate
    return [ONE] * len(cells)


def _fit(calc: Calculation, experience: Experience, exhibits: Mapping[str, Exhibit]) -> None:
    """Fit the seed to the loss costs by level, which gives the cell weights; then fit those to the losses."""
    segment, seed = experience.segment, _seed(calc, experience)
    variables = []
    for name in VARIABLES:
        levels = numbered(segment.levels(name))
        variables.append(Variable(np.array([levels[getattr(cell, name)] for cell in segment.cells]), len(levels)))
    loss_costs, losses = ([each.column(measure) for each in exhibits.values()] for measure in ("loss_costs", "losses"))
    weights = values_of(seed)
    if not (weights >= 0).all():
        message = f"A cell of '{segment.key}' has negative loss costs, which cannot weight the minimum bias fit."
        raise InputError(message, "Correct its exposures or the selections on them.", table="exposures")
    with np.errstate(all="ignore"):
        scaling = fit_to_margins(variables, weights, [values_of(column) for column in loss_costs])
        for variable, factors in zip(variables, scaling.factors, strict=True):
            weights = weights * factors[variable.codes]
        # No factor gives negative losses, so a level with net recoveries is fitted as one without losses.
        fit = fit_to_margins(variables, weights, [values_of(column).clip(min=0) for column in losses])
        results = [normalized(each, values_of(column)) for each, column in zip(fit.factors, loss_costs, strict=True)]
    scaling.warn_unless_converged(calc, f"the cell weights of '{segment.key}'")
    fit.warn_unless_converged(calc, f"the relative changes of '{segment.key}'")
    warn_of_aliasing(calc, f"'{segment.key}'", dict(zip(VARIABLES, variables, strict=True)), weights)
    inputs = (*seed, *(figure for column in (*loss_costs, *losses) for figure in column))
    for exhibit, variable, result in zip(exhibits.values(), variables, results, strict=True):
        for line, factor, weight in zip(exhibit.details(), result, variable.sum(weights), strict=True):
            formula = line.put("formula", fn.rounded(Solved(factor, "Bailey minimum bias fit", inputs), 3))
            _check_fitted(calc, line, formula, weight)


def _check_fitted(calc: Calculation, line: Line, formula: Figure, weight: float) -> None:
    calc.require(
        formula >= 0,
        f"'{formula.label}' is {formula.text or 'not given by the fit'}.",
        "Check that the levels with losses have loss costs, and that both variables cover the same experience.",
        figure=formula.address,
    )
    if weight == 0 and line["loss_costs"].value and not formula.selections:
        calc.warn(
            f"'{formula.label}' does not reflect the level's losses, because none of its cells has any weight.",
            "Fill in their 'aggregate' in the table 'loss_costs', or their loss costs in the table 'cells'.",
            code="no-weight",
            figure=formula.address,
        )


def _warn_of_empty_levels(calc: Calculation, exhibit: Exhibit) -> None:
    lines = exhibit.details()
    for measure in MEASURES:
        if empty := [line for line in lines if line[measure].value == 0]:
            names = ", ".join(line.label for line in empty[:10]) + (" and others" if len(empty) > 10 else "")
            calc.warn(
                f"In '{exhibit.title}' these levels have no {measure.replace('_', ' ')}, so their own experience does "
                f"not move them: {names}.",
                "Supply their experience, or select their relative changes.",
                code="no-experience",
                figure=empty[0][measure].address,
            )
            lines = [line for line in lines if line[measure].value != 0]


def _warn_of_net_recoveries(calc: Calculation, exhibit: Exhibit) -> None:
    for losses in exhibit.column("losses"):
        calc.warn_if(
            losses < 0,
            f"'{losses.label}' are {losses.text}, so the level is fitted as one without losses, and its own "
            "experience does not move it.",
            "Net its recoveries against the claims that they belong to, or select its relative change.",
            code="negative-losses",
            quoting=[losses],
            figure=losses.address,
        )
