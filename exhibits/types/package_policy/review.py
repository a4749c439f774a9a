"""The order of a package policy review."""

from exhibits.toolkit import Calculation, Exhibit, Expr, show_background
from exhibits.types.package_policy import agreement, factors, filing
from exhibits.types.package_policy.assumptions import BAILEY, LEAST_SQUARES, ONE_WAY
from exhibits.types.package_policy.pmf_cap import cap_factors
from exhibits.types.package_policy.portfolio import read_book
from exhibits.types.package_policy.rebalance import rebalance
from exhibits.types.package_policy.relativities import n_way, one_way
from exhibits.types.package_policy.relativities.cell_credibility import weigh_cells
from exhibits.types.package_policy.relativities.cells import list_cells, relate_cells
from exhibits.types.package_policy.relativities.ipmf_limits import show_pooled_ipmf


def calculate(calc: Calculation) -> None:
    book = read_book(calc)
    calc.support("data.cells", "period_loss_costs")  # printed for every cell, and needed only for some credibilities
    loss_costs: dict[str, dict[str, Expr]] = {}
    analyses: dict[str, Exhibit] = {}
    for done, coverage in enumerate(book.coverages):
        with calc.apart(coverage.key):
            calc.progress(0.1 + 0.7 * done / len(book.coverages), f"Relativities of {coverage.name}")
            experience = list_cells(calc, coverage) if coverage.method in (LEAST_SQUARES, BAILEY) else None
            amounts = loss_costs[coverage.key] = factors.package_loss_costs(calc, coverage, experience)
            if experience is not None:
                weigh_cells(calc, book, experience)
                relate_cells(calc, experience)
                analyses[coverage.key] = n_way.analyze(calc, experience, amounts)
                agreement.compare_supplied_fit(calc, experience)
                show_pooled_ipmf(calc, coverage, analyses[coverage.key], amounts)
            elif coverage.method == ONE_WAY:
                analyses[coverage.key] = one_way.analyze(calc, coverage, amounts)
                agreement.compare_supplied_one_way(calc, coverage, analyses[coverage.key])
            agreement.compare_loss_costs(calc, coverage)
            agreement.check_large_cells(calc, coverage)
        if coverage.supplied:
            # The experience and the credibility rule are printed beside the results that were supplied for them.
            for name in ("cells.{}", "cells.{}.*", "relativities.{}.*"):
                calc.support(name.format(coverage.key))

    calc.progress(0.8, "Factors")
    segments = factors.indicate(calc, book, loss_costs, analyses)
    agreement.compare_pmfs(calc, segments)
    cap_factors(calc, segments)
    filing.file_factors(calc, book, segments)
    for segment in segments:
        rebalance(calc, segment)
    factors.average_capped(calc, segments)
    filing.show_factors(calc, segments)
    show_background(calc)
