"""Rebalancing: each segment's IPMFs are scaled to average the PMF that is filed."""

from exhibits.toolkit import (
    ONE,
    RATIO,
    SUMMARY,
    Calculation,
    Expr,
    LimitedFactor,
    fn,
    rebalancing_multiplier,
    require_above_zero,
)
from exhibits.types.package_policy.filing import MANUAL
from exhibits.types.package_policy.portfolio import top_label
from exhibits.types.package_policy.segments import MONOLINE, UNDER_NO_CHANGE, Purchase, Segment

_COUNTRYWIDE = "Set countrywide, and not rebalanced."
_NOTICEABLE = 0.0005


def rebalance(calc: Calculation, segment: Segment) -> None:
    """Name ``capped_pmf`` on a segment's coverage rows."""
    if calc.exhibits[SUMMARY][segment.key]["selected_change"].frozen:
        for line in segment.coverage_lines:
            line.put("capped_pmf", line["current_pmf"], frozen=True, note=UNDER_NO_CHANGE)
        return
    capped, filed = segment.line["capped_pmf"], calc.exhibits[MANUAL][segment.top][segment.side]
    target = segment.line.put("target", fn.when(fn.equal(filed, fn.rounded(capped, 2)), capped, filed))
    weights: list[Expr] = [line[MONOLINE] for line in segment.coverage_lines]
    if not calc.decide(fn.total(weights) > 0, "whether a side has any loss costs"):
        weights = [ONE] * len(weights)
    movable, fixed = {}, []
    for purchase, weight in zip(segment.purchases, weights, strict=True):
        coverage, indicated = purchase.coverage, purchase.line["indicated_pmf"]
        if purchase.held:
            fixed.append((indicated, weight))
            note = _COUNTRYWIDE if coverage.multistate else ""
            purchase.line.put("capped_pmf", indicated, frozen=purchase.frozen, note=note)
        else:
            movable[coverage.key] = LimitedFactor(indicated, weight, coverage.ipmf_min, coverage.ipmf_max)
    if movable:
        multiplier = segment.line.put("multiplier", rebalancing_multiplier(calc, target, list(movable.values()), fixed))
        for purchase in segment.purchases:
            if not purchase.held:
                _put_scaled(purchase, movable[purchase.coverage.key].scaled(multiplier))
    rebalanced = [line["capped_pmf"] for line in segment.coverage_lines]
    require_above_zero(calc, rebalanced)
    _warn_if_missed(calc, segment, fn.mean(rebalanced, weights), target)


def _warn_if_missed(calc: Calculation, segment: Segment, reached: Expr, target: Expr) -> None:
    if (fn.absolute(reached - target) > _NOTICEABLE).value:
        calc.warn(
            f"The {segment.side} IPMFs of {top_label(calc, segment.top)} average {RATIO.text(reached.value)}, not the "
            f"PMF of {RATIO.text(target.value)}: they are at a limit, selected, frozen or set countrywide.",
            "The next review starts from these IPMFs. If the two should agree, widen the limits or change selections.",
            code="change-out-of-reach",
            figure=segment.line["capped_pmf"].address,
        )


def _put_scaled(purchase: Purchase, ipmf: Expr) -> None:
    limits = (purchase.coverage.ipmf_min, purchase.coverage.ipmf_max)
    at_limit = any(fn.equal(ipmf, limit).value for limit in limits)
    purchase.line.put("capped_pmf", ipmf, note="At the limit on IPMFs." if at_limit else "")
