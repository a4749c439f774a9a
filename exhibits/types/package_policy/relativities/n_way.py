"""Relativities by minimum bias: fitted together, tempered by credibility, and balanced over the cells.

One pass takes these steps:

1. Restate the cells of each type of policy that is held at an IPMF limit (`_at_limit`).
2. Fit the formula relativities of all variables together (`_fit`).
3. Temper each by its credibility: weighted = formula ** credibility (`_weigh_levels`).
4. Divide by an off-balance, so that the cells' relativities average 1 (`_off_balances`).
5. Measure each package against monoline: change = balanced / monoline's balanced - 1 (`_put_changes`).

`within_limits` repeats the pass until no further IPMF crosses a limit.
"""

import operator
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial, reduce

import numpy as np

from exhibits.toolkit import (
    BLANK,
    CHANGE,
    ONE,
    ZERO,
    Calculation,
    Chart,
    Column,
    DataRow,
    Exhibit,
    Expr,
    Figure,
    InputError,
    MinimumBiasFit,
    RatingCell,
    Series,
    Step,
    blend_by_power,
    decimals,
    fit_minimum_bias,
    fn,
    name_remedy,
    require_above_zero,
    require_not_negative,
)
from exhibits.types.package_policy.assumptions import BAILEY
from exhibits.types.package_policy.portfolio import Coverage, levels_in
from exhibits.types.package_policy.relativities import levels as common
from exhibits.types.package_policy.relativities.cells import CLAIMS, LOSS_COSTS, PERIOD_LOSS_COSTS, Cell, Experience
from exhibits.types.package_policy.relativities.ipmf_limits import Pass, within_limits
from exhibits.types.package_policy.schema import TOP, VARIABLES

_WORKINGS = "workings"
_CHART = Chart(
    "Relativities before and after credibility", (Series("formula", "points"), Series("balanced", "bars")), "Relativity"
)


@dataclass(frozen=True)
class _Point:
    """A kept cell or part as one pass sees it."""

    row: DataRow
    weight: Expr
    ratio: Expr
    volume: Expr


@dataclass(frozen=True)
class _Analysis:
    coverage: Coverage
    levels: dict[str, list[str]]
    """By variable, fitted or not."""
    cells: list[_Point]
    parts: list[_Point]


def analyze(calc: Calculation, experience: Experience, loss_costs: dict[str, Expr]) -> Exhibit:
    """Make each variable's exhibit and complete those of the cells; returns the exhibit of the types of policy."""
    coverage = experience.coverage
    cells = _points(coverage, experience.cells)
    parts = _points(coverage, experience.parts)
    analysis = _Analysis(coverage, _levels(coverage), cells, parts)
    common.warn_of_unused(calc, coverage, analysis.levels)
    if not any(point.row.text(TOP) == coverage.monoline for point in cells):
        message = (
            f"Every monoline cell of {coverage.name} is excluded, so there is nothing to measure packages against."
        )
        raise InputError(message, "Withdraw one of those exclusions.")
    message = f"The kept cells of {coverage.name} have no loss costs to weight them by."
    calc.require(fn.total(point.weight for point in cells) > 0, message, "Fill them in.", table="cells")
    top = within_limits(calc, coverage, loss_costs, partial(_prepare, analysis))
    exhibits = {variable: calc.exhibits[_name(coverage, variable)] for variable in analysis.levels}
    for cell in (*experience.cells, *experience.parts):
        cell.line.put("balanced", _product(exhibits, cell.row, "balanced"))
    return top


def _name(coverage: Coverage, variable: str) -> str:
    return f"relativities.{coverage.key}.{variable}"


def _points(coverage: Coverage, cells: Iterable[Cell]) -> list[_Point]:
    points = []
    for cell in cells:
        if cell.kept:
            volume = cell.line.get(common.volume_column(coverage))
            weight, ratio = cell.line["loss_costs"], cell.line["relativity"]
            points.append(_Point(cell.row, weight, ratio, BLANK if volume is None else volume))
    return points


def _levels(coverage: Coverage) -> dict[str, list[str]]:
    levels = {}
    for variable in VARIABLES:
        if variable not in coverage.fitted:
            supplied = [level for named, level in coverage.supplied if named == variable]
            levels[variable] = list(dict.fromkeys([*supplied, *levels_in(coverage.parts, variable)]))
            continue
        levels[variable] = coverage.tops if variable == TOP else levels_in(coverage.cells, variable)
        for part in coverage.parts:
            if (level := part.text(variable)) not in levels[variable]:
                message = f"{coverage.name} has cells with all territories combined, but none for '{level}'."
                remedy = f"{name_remedy(level, levels[variable])} To fit by territory, remove the combined rows."
                raise part.error(variable, message, remedy)
    return {variable: found for variable, found in levels.items() if found}


def _product(exhibits: dict[str, Exhibit], row: DataRow, column: str) -> Expr:
    factors: list[Expr] = [each[row.text(variable)][column] for variable, each in exhibits.items() if row.has(variable)]
    return reduce(operator.mul, factors)


def _prepare(analysis: _Analysis, limited: common.Limited) -> Pass:
    """Restate the cells for the limited types of policy, and fit them."""
    cells = [_at_limit(analysis.coverage, point, limited) for point in analysis.cells]
    restated = replace(analysis, cells=cells)
    # Scaling every ratio by the change in total weight keeps their mean where it was.
    scale = float(_total_weight(restated.cells) / _total_weight(analysis.cells))
    fit = _fit(restated, scale)
    return partial(_write, restated, fit, limited)


def _total_weight(points: Sequence[_Point]) -> np.float64:
    weights = np.array([point.weight.value for point in points], dtype=np.float64)
    return np.float64(weights.sum())


def _at_limit(coverage: Coverage, point: _Point, limited: common.Limited) -> _Point:
    """The cell as if its IPMF were at the limit already: the same losses, over loss costs moved by the factor."""
    factor = limited.get(point.row.text(TOP))
    if factor is None:
        return point
    volume = point.volume
    # Bailey's credibility counts claims, which a limit does not move. Least squares counts loss costs.
    if coverage.method != BAILEY:
        volume = volume * factor
    return _Point(point.row, point.weight * factor, point.ratio / factor, volume)


def _fit(analysis: _Analysis, scale: float) -> MinimumBiasFit | None:
    """The fit of the kept cells, or None if every formula relativity is supplied."""
    coverage = analysis.coverage
    if _all_supplied(analysis):
        return None
    levels = {variable: analysis.levels[variable] for variable in coverage.fitted}
    cells = []
    for point in analysis.cells:
        own_levels = {variable: point.row.text(variable) for variable in coverage.fitted}
        cells.append(RatingCell(own_levels, point.weight, point.ratio))
    if coverage.method == BAILEY:
        return fit_minimum_bias(levels, cells, "bailey", scale=scale)
    return fit_minimum_bias(levels, cells, "least-squares", scale=scale, normalize=True)


def _all_supplied(analysis: _Analysis) -> bool:
    for variable in analysis.coverage.fitted:
        for level in analysis.levels[variable]:
            if analysis.coverage.given(variable, level, "formula") is None:
                return False
    return True


def _formula_relativity(coverage: Coverage, fit: MinimumBiasFit | None, variable: str, level: str) -> Expr:
    """1 for a variable that is not fitted. Least squares carries three decimals forward, and Bailey's method all."""
    if fit is None or variable not in coverage.fitted:
        return ONE
    relativity = fit.relativities[variable, level]
    if coverage.method == BAILEY:
        return relativity
    return fn.rounded(relativity, 3)


def _write(
    analysis: _Analysis,
    fit: MinimumBiasFit | None,
    limited: common.Limited,
    calc: Calculation,
) -> Exhibit:
    coverage = analysis.coverage
    if fit is not None:
        fit.warn_unless_converged(calc, coverage.name)
    exhibits = {variable: _weigh_levels(calc, analysis, variable, fit) for variable in analysis.levels}
    off_balances = _off_balances({variable: exhibits[variable] for variable in coverage.fitted}, analysis.cells)
    for variable, exhibit in exhibits.items():
        off_balance = exhibit.summary_row().put("off_balance", off_balances.get(variable, ONE))
        require_above_zero(calc, [off_balance])
        # Selecting an off-balance is a way to set the printed relativities, and is not expected to move a factor.
        calc.deliver(off_balance)
        require_not_negative(calc, [line.put("balanced", line["weighted"] / off_balance) for line in exhibit.details()])
        common.show_constant(calc, coverage, variable, exhibit)
        common.explain_sources(exhibit, limited if variable in coverage.fitted else {})
    _put_changes(calc, coverage, exhibits[TOP], limited)
    return exhibits[TOP]


def _start(calc: Calculation, coverage: Coverage, variable: str) -> Exhibit:
    words, fitted = VARIABLES[variable], variable in coverage.fitted
    others = " and ".join(VARIABLES[each] for each in coverage.fitted if each != variable)
    method = "Bailey's minimum bias" if coverage.method == BAILEY else "Minimum bias by least squares"
    if fitted:
        note = f"A formula relativity measures the experience of one {words}"
        note += f", allowing for its mix by {others}. " if others else ". "
        note += "Credibility draws it toward 1, and the off-balance makes the cells' relativities average 1 again."
    else:
        note = f"The cells are not split by {words}, so these relativities are not fitted here and move no factor."
    exhibit = calc.exhibit(
        _name(coverage, variable),
        f"{coverage.name}, {words} relativities",
        Step.RELATIVITIES,
        [
            LOSS_COSTS,
            CLAIMS if coverage.method == BAILEY else PERIOD_LOSS_COSTS,
            Column("formula", "Formula relativity", formula=f"{method if fitted else 1}, unless supplied"),
            *common.credibility_columns(coverage),
            Column(
                "weighted", "Weighted relativity", formula="{formula} to the power {credibility}; 1 if {formula} is 0"
            ),
            Column("balanced", "Balanced relativity", formula="{weighted} / {off_balance}"),
            Column("indicated_change", "Indicated change", CHANGE, "{balanced} / monoline's − 1", freezable=True),
            Column(
                "off_balance",
                "Off-balance",
                decimals(4),
                "Mean of {weighted} by {loss_costs}, times this variable's share of the imbalance left over the cells"
                if fitted
                else "1, as this variable is not fitted",
            ),
            Column("mean", "Mean weighted relativity", decimals(6), helper=True),
            Column("joint_mean", "Mean of the cells' products", decimals(6), helper=True),
        ],
        coverage=coverage.name,
        note=note,
        row_heading=words.capitalize(),
    )
    exhibit.charts.append(_CHART)
    return exhibit


def _weigh_levels(calc: Calculation, analysis: _Analysis, variable: str, fit: MinimumBiasFit | None) -> Exhibit:
    """Start a variable's exhibit, up to ``weighted``."""
    coverage = analysis.coverage
    exhibit, fitted = _start(calc, coverage, variable), variable in coverage.fitted
    members: dict[str, list[_Point]] = {level: [] for level in analysis.levels[variable]}
    for point in analysis.cells if fitted else analysis.parts:
        members.get(point.row.text(variable), []).append(point)
    for level, points in members.items():
        line = exhibit.row(level, coverage.label(variable, level))
        if fitted:
            line.put("loss_costs", fn.total(point.weight for point in points) if points else ZERO)
        if any(not point.volume.blank for point in points):
            line.put(common.volume_column(coverage), fn.total(point.volume for point in points))
        formula = common.put_formula(coverage, variable, line, _formula_relativity(coverage, fit, variable, level))
        credibility = common.put_credibility(calc, coverage, variable, line, [point.row for point in points])
        line.put("weighted", blend_by_power(formula, credibility))
    remedy = "Check the level's cells for negative ratios, and exclude them or select its formula relativity."
    require_not_negative(calc, exhibit.column("weighted"), remedy)
    require_not_negative(calc, exhibit.column("loss_costs"))
    return exhibit


def _off_balances(exhibits: dict[str, Exhibit], cells: Sequence[_Point]) -> dict[str, Expr]:
    """Each variable's own mean, times an equal share of what is left when the cells' products are averaged."""
    means: dict[str, Figure] = {}
    for variable, exhibit in exhibits.items():
        mean = fn.mean(exhibit.column("weighted"), exhibit.column("loss_costs"))
        means[variable] = exhibit.summary_row(_WORKINGS).put("mean", mean)
    products = [_product(exhibits, cell.row, "weighted") for cell in cells]
    joint: Expr = exhibits[TOP][_WORKINGS].put("joint_mean", fn.mean(products, [cell.weight for cell in cells]))

    # The variables' own means explain most of the joint mean. Each of the n variables takes the nth root of the rest.
    unexplained = joint
    for own_mean in means.values():
        unexplained = unexplained / own_mean
    share = unexplained ** (ONE / len(means))
    return {variable: mean * share for variable, mean in means.items()}


def _put_changes(calc: Calculation, coverage: Coverage, exhibit: Exhibit, limited: common.Limited) -> None:
    balanced = exhibit[coverage.monoline]["balanced"]
    monoline = fn.rounded(balanced, 3)
    message = f"'{balanced.label}' is {balanced.text}, so no package can be measured against it."
    calc.require(monoline > 0, message, "Check monoline's cells, or select its credibility.", figure=balanced.address)
    for line in exhibit.details():
        if line.key != coverage.monoline:
            common.put_change(line, fn.rounded(fn.rounded(line["balanced"], 3) / monoline - 1, 3), limited)
        if line["formula"].entered:
            continue
        if not line["loss_costs"].value or line["formula"].value == 0:
            lack = "losses, so its weighted relativity is 1" if line["loss_costs"].value else "loss costs in kept cells"
            calc.warn(
                f"In {coverage.name}, {line.label} has no {lack}: its experience is not reflected.",
                "Check its cells. If they are right, consider selecting the change.",
                code="no-experience",
                figure=line["formula"].address,
            )
