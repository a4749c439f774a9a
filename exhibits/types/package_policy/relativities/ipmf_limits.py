"""The limits on implicit factors: a type of policy that crosses one is held there, and the analysis is run again."""

from collections.abc import Callable
from itertools import count

from exhibits.toolkit import (
    CHANGE,
    Calculation,
    Column,
    Exhibit,
    Expr,
    Figure,
    InputError,
    Solved,
    Step,
    decimals,
    figures_in,
    fn,
    require_above_zero,
)
from exhibits.types.package_policy.portfolio import Coverage
from exhibits.types.package_policy.relativities.levels import Limited
from exhibits.types.package_policy.schema import MULTILINE, TOP

Pass = Callable[[Calculation], Exhibit]
"""Writes one pass of an analysis, and returns its exhibit of the types of policy."""

_COLUMNS = (
    Column("pass", "Crossed in pass"),
    Column("base", "Current IPMF, with differential"),
    Column("unlimited", "IPMF without the limit", formula="{base} × (1 + the change that the pass indicated)"),
    Column("limit", "Limit"),
    Column("factor", "Factor to the limit", decimals(4), "{limit} / {base}"),
)


def within_limits(
    calc: Calculation, coverage: Coverage, loss_costs: dict[str, Expr], prepare: Callable[[Limited], Pass]
) -> Exhibit:
    """Repeat an analysis until no further level crosses a limit. Only the last pass is written into the review.

    Earlier passes are written into scratch calculations, where the same selections apply.
    """
    bases = _bases(coverage, loss_costs)
    limited: dict[str, Figure] = {}
    for pass_number in count(1):
        write = prepare(dict(limited))
        crossed = _limit_those_crossing(calc, coverage, write, bases, pass_number)
        if not crossed:
            break
        # A level that crossed stays at its limit. Each pass leaves fewer levels free, so the loop ends.
        for level, factor in crossed.items():
            limited[level] = factor
            del bases[level]

    earlier_exhibits = set(calc.exhibits)
    exhibit = write(calc)

    # A workbook cannot repeat the passes, so it must say when an edit would have changed them.
    for level, base in bases.items():
        calc.decide(_outside(coverage, _unlimited(exhibit, level, base)), "which IPMFs are held at a limit")
    if limited:
        for name, written in calc.exhibits.items():
            if name not in earlier_exhibits:
                figures = [figure for figure in written.figures() if figure.column != "indicated_change"]
                calc.hold(figures, "the earlier passes of the analysis, in which a selection here would apply too")
    return exhibit


def _bases(coverage: Coverage, loss_costs: dict[str, Expr]) -> dict[str, Expr]:
    """By level, what its change multiplies. A pooled level has the mean of the types of policy that take its change."""
    takers: dict[str, list[tuple[Expr, Expr]]] = {}
    for top, row in coverage.purchases.items():
        if (level := coverage.level_for(top)) is not None:
            base = row["current_ipmf"] * row["differential"] if row.has("differential") else row["current_ipmf"]
            takers.setdefault(level, []).append((base, loss_costs[top] / row["current_ipmf"]))
    return {
        level: pairs[0][0] if len(pairs) == 1 else fn.mean([base for base, _ in pairs], [weight for _, weight in pairs])
        for level, pairs in takers.items()
    }


def _unlimited(exhibit: Exhibit, level: str, base: Expr) -> Expr:
    """The IPMF that a pass indicates, before any selection on the change."""
    return base * (1 + exhibit[level]["indicated_change"].formula)


def _outside(coverage: Coverage, ipmf: Expr) -> Expr:
    return fn.any_of(ipmf < coverage.ipmf_min, ipmf > coverage.ipmf_max)


def _limit_those_crossing(
    calc: Calculation, coverage: Coverage, write: Pass, bases: dict[str, Expr], number: int
) -> dict[str, Figure]:
    scratch = calc.scratch()
    try:
        trial = write(scratch)
    except InputError:
        return {}  # the same pass is written into the review next, where the error has figures to point to
    ipmfs = {level: _unlimited(trial, level, base) for level, base in bases.items()}
    crossing = {level: ipmf for level, ipmf in ipmfs.items() if _outside(coverage, ipmf).value}
    if not crossing:
        return {}
    formulas = []
    for exhibit in scratch.exhibits.values():
        for figure in exhibit.figures():
            formulas += [figure.formula, figure.final]  # a selected formula reads figures of its own
    read = figures_in([*formulas, *bases.values(), coverage.ipmf_min, coverage.ipmf_max])
    inputs = tuple(figure for figure in read if figure.exhibit.ledger is calc)
    exhibit, factors = _exhibit(calc, coverage), {}
    for level, ipmf in crossing.items():
        line = exhibit.row(level, coverage.label(TOP, level))
        line.show("pass", str(number))
        base = line.put("base", bases[level])
        line.put("unlimited", Solved(ipmf.value, "earlier pass of the analysis", inputs))
        limit = line.put("limit", coverage.ipmf_max if (ipmf > coverage.ipmf_max).value else coverage.ipmf_min)
        factors[level] = line.put("factor", limit / base)
    require_above_zero(calc, list(factors.values()))
    return factors


def _exhibit(calc: Calculation, coverage: Coverage) -> Exhibit:
    name = f"ipmf-limits.{coverage.key}"
    return calc.exhibits.get(name) or calc.exhibit(
        name,
        f"{coverage.name}, IPMFs held at a limit",
        Step.RELATIVITIES,
        _COLUMNS,
        coverage=coverage.name,
        note="These types of policy would have passed a limit. Their loss costs are multiplied by the factor to the "
        "limit, their ratios are divided by it, and the other types of policy are measured again on that basis.",
        row_heading="Type of policy",
    )


def show_pooled_ipmf(calc: Calculation, coverage: Coverage, analysis: Exhibit, loss_costs: dict[str, Expr]) -> None:
    """The exhibit ``ipmf.<coverage>``, if any type of policy takes the change of all packages pooled."""
    base = _bases(coverage, loss_costs).get(MULTILINE)
    if base is None:
        return
    exhibit = calc.exhibit(
        f"ipmf.{coverage.key}",
        f"{coverage.name}, IPMF of the packages pooled",
        Step.RELATIVITIES,
        [
            Column("current_ipmf", "Current IPMF", formula="Mean of the types of policy, by monoline loss costs"),
            Column("indicated_change", "Indicated change", CHANGE),
            Column("indicated_ipmf", "Indicated IPMF", formula="{current_ipmf} × (1 + {indicated_change})"),
            Column("selected_change", "Selected change", CHANGE),
            Column("selected_ipmf", "Selected IPMF", formula="{current_ipmf} × (1 + {selected_change})"),
        ],
        coverage=coverage.name,
        note="What the change of the pooled packages does to their average factor. The exhibit only reports: each "
        "type of policy applies that change to its own factor.",
        row_heading="Type of policy",
    )
    change = analysis[MULTILINE]["indicated_change"]
    line = exhibit.row(MULTILINE, coverage.label(TOP, MULTILINE))
    current = line.put("current_ipmf", base)
    indicated = line.put("indicated_change", change.formula)
    line.put("indicated_ipmf", fn.rounded(current * (1 + indicated), 3))
    line.show("selected_change", change)
    line.put("selected_ipmf", fn.rounded(current * (1 + change), 3))
    calc.support(exhibit.name)
