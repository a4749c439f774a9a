"""The one-way analysis: each type of policy against the whole, and the packages tied to their pooled result."""

from collections.abc import Sequence
from functools import partial

from exhibits.toolkit import (
    CHANGE,
    Calculation,
    Chart,
    Column,
    DataRow,
    Exhibit,
    Expr,
    Figure,
    InputError,
    Line,
    Series,
    Step,
    blend,
    decimals,
    fn,
    grouped,
    require_above_zero,
    require_not_negative,
)
from exhibits.types.package_policy.portfolio import MULTILINE_AVERAGE, Coverage
from exhibits.types.package_policy.relativities import levels as common
from exhibits.types.package_policy.relativities.cells import LOSS_COSTS, PERIOD_LOSS_COSTS
from exhibits.types.package_policy.relativities.ipmf_limits import within_limits
from exhibits.types.package_policy.schema import MULTILINE, TERRITORY, TOP

_FOUR = decimals(4)
_CHART = Chart(
    "Relativities before and after credibility",
    (Series("formula", "points"), Series("normalized", "bars")),
    "Relativity",
)


def analyze(calc: Calculation, coverage: Coverage, loss_costs: dict[str, Expr]) -> Exhibit:
    _check(calc, coverage)
    common.warn_of_unused(calc, coverage, {TOP: [*coverage.tops, MULTILINE]})
    return within_limits(calc, coverage, loss_costs, lambda limited: partial(_write, coverage, limited))


def _check(calc: Calculation, coverage: Coverage) -> None:
    remedy = f"Give one row for each type of policy, or choose another 'relativity_method' under '{coverage.key}'."
    analysis = f"The one-way analysis of {coverage.name}"
    if coverage.parts:
        raise coverage.parts[0].error(TERRITORY, f"{analysis} takes no rows for single territories.", remedy)
    for top, (row, *others) in grouped(coverage.cells, TOP).items():
        if others:
            raise others[0].error(TOP, f"{analysis} has a second row for '{top}'.", remedy)
        if top == MULTILINE:
            raise row.error(TOP, f"{analysis} pools the packages by itself.", remedy)
    if len(coverage.tops) == 1:
        raise InputError(f"{coverage.name} has experience for monoline only.", remedy, table="cells")
    if weighted := [row for row in coverage.cells if row.has("weighted_ratio")]:
        message = f"{analysis} does not use weighted ratios."
        calc.warn(
            message,
            "To use them, enter them as the experience ratios.",
            code="cell-not-used",
            **weighted[0].where("weighted_ratio"),
        )


def _start(calc: Calculation, coverage: Coverage) -> Exhibit:
    exhibit = calc.exhibit(
        f"relativities.{coverage.key}.{TOP}",
        f"{coverage.name}, type of policy relativities",
        Step.RELATIVITIES,
        [
            LOSS_COSTS,
            PERIOD_LOSS_COSTS,
            Column("experience_ratio", "Experience ratio"),
            Column("formula", "Formula relativity", formula="{experience_ratio} / the total's, unless supplied"),
            *common.credibility_columns(coverage),
            Column("weighted", "Weighted relativity", formula="{credibility} × {formula} + (1 − {credibility})"),
            Column(
                "balanced",
                "Balanced relativity",
                formula="{weighted}; for a package, × that of the packages pooled / that of the packages averaged",
            ),
            Column("normalized", "Normalized relativity", _FOUR, "{balanced} / the total's"),
            Column("indicated_change", "Indicated change", CHANGE, "{normalized} / monoline's − 1", freezable=True),
        ],
        coverage=coverage.name,
        note="The packages pooled are more credible than any one of them, so their own relativities are scaled to "
        "average the pooled one. Means are weighted by loss costs, and the total is over monoline and the pool.",
        row_heading="Type of policy",
    )
    exhibit.charts.append(_CHART)
    return exhibit


def _write(coverage: Coverage, limited: common.Limited, calc: Calculation) -> Exhibit:
    exhibit = _start(calc, coverage)
    rows = {row.text(TOP): row for row in coverage.cells}
    monoline, *packages = lines = [exhibit.row(top, coverage.label(TOP, top)) for top in coverage.tops]
    pooled = exhibit.summary_row(MULTILINE, "Packages pooled")
    averaged, total = exhibit.summary_row(MULTILINE_AVERAGE, "Packages averaged"), exhibit.summary_row()
    means = [(pooled, packages), (averaged, packages), (total, [monoline, pooled])]
    _put_experience(lines, rows, limited)
    for line, members in means:
        line.put("loss_costs", fn.total(each["loss_costs"] for each in members))
        _put_mean(line, "experience_ratio", members)
    require_not_negative(calc, [line["loss_costs"] for line in (*lines, pooled)])
    require_above_zero(
        calc, [total["loss_costs"], total["experience_ratio"]], "Check that the cells have loss costs and losses."
    )
    if monoline.get("period_loss_costs") is not None:
        pooled.put("period_loss_costs", fn.total(each["period_loss_costs"] for each in packages))

    for line in (*lines, pooled):
        formula = common.put_formula(coverage, TOP, line, _relative(line, total, "experience_ratio", 3))
        behind = [rows[each.key] for each in (packages if line is pooled else [line])]
        credibility = common.put_credibility(calc, coverage, TOP, line, behind)
        line.put("weighted", fn.rounded(blend(credibility, formula, 1), 3))
    averaged.put("formula", _relative(averaged, total, "experience_ratio", 3))
    _put_mean(total, "formula", [monoline, pooled])
    require_above_zero(calc, [_put_mean(averaged, "weighted", packages)])

    for line in (monoline, pooled):
        line.put("balanced", line["weighted"])
    for line in packages:
        line.put("balanced", fn.rounded(line["weighted"] * pooled["balanced"] / averaged["weighted"], 3))
    _put_mean(averaged, "balanced", packages)
    require_above_zero(calc, [_put_mean(total, "balanced", [monoline, pooled], 4)])
    require_not_negative(calc, [line.put("normalized", _relative(line, total, "balanced", 4)) for line in lines])
    for line, members in means:
        _put_mean(line, "normalized", members, 4)
    require_above_zero(calc, [monoline["normalized"]])
    for line in packages:
        common.put_change(line, fn.rounded(line["normalized"] / monoline["normalized"] - 1, 3), limited)
    common.show_constant(calc, coverage, TOP, exhibit)
    common.explain_sources(exhibit, limited)
    return exhibit


def _put_experience(lines: Sequence[Line], rows: dict[str, DataRow], limited: common.Limited) -> None:
    """The cells as uploaded, or restated as if the limited IPMFs were already in force."""

    def amount(top: str, column: str) -> Expr:
        return rows[top][column] * limited[top] if top in limited else rows[top][column]

    scale = fn.total(amount(top, "loss_costs") for top in rows) / fn.total(row["loss_costs"] for row in rows.values())
    for line in lines:
        line.put("loss_costs", amount(line.key, "loss_costs"))
        if any(row.has("period_loss_costs") for row in rows.values()):
            line.put("period_loss_costs", amount(line.key, "period_loss_costs"))
        ratio = rows[line.key]["experience_ratio"]
        if line.key in limited:
            ratio /= limited[line.key]
        line.put("experience_ratio", ratio * scale if limited else ratio)


def _put_mean(line: Line, column: str, members: Sequence[Line], digits: int = 3) -> Figure:
    mean = fn.mean([each[column] for each in members], [each["loss_costs"] for each in members])
    return line.put(column, fn.rounded(mean, digits), format=decimals(digits))


def _relative(line: Line, total: Line, column: str, digits: int) -> Expr:
    return fn.rounded(line[column] / total[column], digits)
