"""The facts that a package policy review is given twice."""

from collections.abc import Mapping, Sequence
from functools import partial

from exhibits.toolkit import (
    PERCENT,
    RATIO,
    TOTAL,
    Calculation,
    Exhibit,
    Expr,
    Fact,
    RatingCell,
    compare_inputs,
    compare_part,
    fit_minimum_bias,
    fn,
    grouped,
)
from exhibits.types.package_policy.assumptions import BAILEY, NO_ANALYSIS
from exhibits.types.package_policy.portfolio import Coverage, levels_in
from exhibits.types.package_policy.relativities.cells import Experience
from exhibits.types.package_policy.schema import TOP, VARIABLES
from exhibits.types.package_policy.segments import Segment, mean_of

_LARGE_SHARE = 0.05
_SAME_BASIS = "Check that both cover the same business and years, in the same unit."


def compare_pmfs(calc: Calculation, segments: Sequence[Segment]) -> None:
    """A PMF is the mean of its coverages' IPMFs, but for rounding and a drift in their weights."""
    for segment in segments:
        compare_inputs(
            calc,
            f"the {segment.side} factor in force for '{calc.name(segment.top)}'",
            Fact(segment.line["current_pmf"], "its PMF"),
            Fact(mean_of(segment.coverage_lines, "current_pmf"), "the mean of its coverages' IPMFs"),
            "Update the tables 'policy_types' and 'package_coverages' to the same revision.",
            within=0,
            allowing=0.03,
            format=RATIO,
            table="policy_types",
            column=f"{segment.side}_pmf",
        )


def compare_loss_costs(calc: Calculation, coverage: Coverage) -> None:
    """A type of policy's loss costs against those of its cells, and the cells' against their years."""
    for top, cells in grouped(coverage.cells, TOP).items():
        subject = f"the loss costs of {coverage.label(TOP, top)} in {coverage.name}"
        if row := coverage.purchases.get(top):
            given = Fact(row["loss_costs"], "the package's coverages")
            summed = Fact(fn.total(cell["loss_costs"] for cell in cells), "its cells")
            if coverage.multistate or coverage.parts:
                # The combined cells may be those of many states.
                compare_part(calc, subject, given, summed, _SAME_BASIS, **row.where("loss_costs"))
            else:
                # The package's loss costs may be at total limits, and the cells' at the basic limit.
                compare_inputs(calc, subject, given, summed, _SAME_BASIS, within=2, **row.where("loss_costs"))
        period = Fact(fn.total(cell["period_loss_costs"] for cell in cells), "its cells' whole period")
        years = Fact(fn.total(year["loss_costs"] for year in coverage.years if year.text(TOP) == top), "their years")
        compare_inputs(calc, subject, period, years, _SAME_BASIS, within=1, table="cell_years", column="loss_costs")


def check_large_cells(calc: Calculation, coverage: Coverage) -> None:
    """A small cell can have any ratio, and can grow or vanish in a year. One that carries weight cannot."""
    if coverage.method == NO_ANALYSIS:
        return
    latest_total = fn.total(row["loss_costs"] for row in coverage.cells)
    period_total = fn.total(row["period_loss_costs"] for row in coverage.cells)
    for row in coverage.cells:
        share, ratio = row["loss_costs"] / latest_total, row["experience_ratio"]
        is_extreme = fn.any_of(ratio > 10, fn.all_of(ratio > 0, ratio < 0.05))
        calc.warn_if(
            fn.all_of(share >= _LARGE_SHARE, is_extreme),
            partial(_extreme_ratio, coverage, share, ratio),
            "Check its decimal point, exclude the cell, or accept this check if it is right.",
            code="implausible-value",
            quoting=[share, ratio],
            **row.where("experience_ratio"),
        )
    for row in coverage.cells:
        if compare_inputs(
            calc,
            f"a cell's share of the loss costs of {coverage.name}",
            Fact(row["loss_costs"] / latest_total, "the latest year"),
            Fact(row["period_loss_costs"] / period_total, "the whole period"),
            _SAME_BASIS,
            within=4,
            allowing=0.02,
            format=PERCENT,
            **row.where("loss_costs"),
        ):
            return


def _extreme_ratio(coverage: Coverage, share: Expr, ratio: Expr) -> str:
    return (
        f"A cell with {PERCENT.text(share.value)} of the loss costs of {coverage.name} has an experience ratio of "
        f"{RATIO.text(ratio.value)}."
    )


def compare_supplied_fit(calc: Calculation, experience: Experience) -> None:
    """Supplied relativities against a fit to the cells. The scale of either is arbitrary, so both are normalized."""
    coverage = experience.coverage
    if not any(row.has("formula") for row in coverage.supplied.values()):
        return
    cells = []
    for cell in experience.cells:
        if cell.kept:
            own = {variable: cell.row.text(variable) for variable in coverage.fitted}
            cells.append(RatingCell(own, cell.line["loss_costs"], cell.line["relativity"]))
    levels = {variable: levels_in(coverage.cells, variable) for variable in coverage.fitted}
    fit = fit_minimum_bias(levels, cells, "bailey" if coverage.method == BAILEY else "least-squares")
    for variable in coverage.fitted:
        exhibit = calc.exhibits[f"relativities.{coverage.key}.{variable}"]
        weights = exhibit.column("loss_costs")
        fitted = {line.key: fit.relativities[variable, line.key] for line in exhibit.details()}
        used_mean, fitted_mean = fn.mean(exhibit.column("formula"), weights), fn.mean(fitted.values(), weights)
        rescaled = {level: relativity * used_mean / fitted_mean for level, relativity in fitted.items()}
        _compare_supplied(calc, coverage, variable, exhibit, rescaled)


def compare_supplied_one_way(calc: Calculation, coverage: Coverage, exhibit: Exhibit) -> None:
    total = exhibit[TOTAL]["experience_ratio"]
    from_cells = {line.key: line["experience_ratio"] / total for line in exhibit.details()}
    _compare_supplied(calc, coverage, TOP, exhibit, from_cells)


def _compare_supplied(
    calc: Calculation, coverage: Coverage, variable: str, exhibit: Exhibit, from_cells: Mapping[str, Expr]
) -> None:
    for level, relativity in from_cells.items():
        row = coverage.supplied.get((variable, level))
        if row is None:
            continue
        compare_inputs(
            calc,
            f"the relativity of {VARIABLES[variable]} {coverage.label(variable, level)} in {coverage.name}",
            Fact(row["formula"], "the supplied relativities"),
            # A level without loss costs has no experience to compare with.
            Fact(fn.when(exhibit[level]["loss_costs"] > 0, relativity, row["formula"]), "the cells"),
            "Refit it, or remove the supplied relativities so that the cells are fitted here.",
            within=0.25,
            format=RATIO,
            **row.where("formula"),
        )
