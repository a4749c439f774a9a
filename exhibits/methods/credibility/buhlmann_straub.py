"""The Bühlmann-Straub estimate of the credibility constant K, from the yearly experience of a group of risks.

Risk i of N has nᵢ years, with weights pᵢₜ and ratios xᵢₜ. Its weight is pᵢ and its mean xᵢ; the group's are p and x::

    within  = Σ pᵢₜ (xᵢₜ − xᵢ)² / Σ (nᵢ − 1)
    between = (Σ pᵢ (xᵢ − x)² − (N − 1) × within) / (p − Σ pᵢ² / p)
    K       = within / between
"""

from collections.abc import Sequence

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Column, Line
from exhibits.figures.formats import AMOUNT, Format, decimals
from exhibits.figures.formula import BLANK, Expr

_VARIANCE = Format("scientific", 4)
RISK_COLUMNS = (
    Column("years", "Years with weight", AMOUNT, helper=True),
    Column("years_weight", "Weight of those years", AMOUNT, helper=True),
    Column("years_ratio", "Mean of those years", decimals(4), helper=True),
    Column("years_squares", "Weighted squares about that mean", _VARIANCE, helper=True),
)
GROUP_COLUMNS = (
    Column("risks", "Members with yearly data", AMOUNT, helper=True),
    Column("mean", "Mean of their years", decimals(4), helper=True),
    Column("within", "Variance within", _VARIANCE, "Of each member's years about its own mean"),
    Column("between", "Variance between", _VARIANCE, "Of the members' means, less the part that {within} explains"),
    Column("k", "K", AMOUNT, "{within} / {between}, if {between} is positive"),
)


def describe_risk(line: Line, years: Sequence[tuple[Expr, Expr]]) -> None:
    """Name `RISK_COLUMNS` from each year's weight and losses. A year without positive weight does not count."""
    line.put("years", fn.total(fn.when(weight > 0, 1, 0) for weight, _ in years))
    whole = line.put("years_weight", fn.total(fn.greater(weight, 0) for weight, _ in years))
    all_losses = fn.total(fn.when(weight > 0, losses, 0) for weight, losses in years)
    mean = line.put("years_ratio", fn.when(whole > 0, all_losses / whole, 0))
    squares = (fn.when(weight > 0, weight * (losses / weight - mean) ** 2, 0) for weight, losses in years)
    line.put("years_squares", fn.total(squares))


def estimate_k(group: Line, risks: Sequence[Line]) -> Expr:
    """Name `GROUP_COLUMNS`. K is blank with under two risks, no risk of two years, or no variance between them."""
    if not risks:
        return group.put("k", BLANK)
    years, weights, ratios, squares = ([risk[column.key] for risk in risks] for column in RISK_COLUMNS)
    count = group.put("risks", fn.total(fn.when(each > 0, 1, 0) for each in years))
    mean = group.put("mean", fn.mean(ratios, weights))
    freedom, whole = fn.total(years) - count, fn.total(weights)
    within = group.put("within", fn.when(freedom > 0, fn.total(squares) / freedom, BLANK))
    # Comparing first keeps binary noise between equal means from passing for variance.
    spread = fn.total(
        fn.when(fn.equal(ratio, mean), 0, weight * (ratio - mean) ** 2)
        for weight, ratio in zip(weights, ratios, strict=True)
    )
    variance = (spread - (count - 1) * within) / (whole - fn.sumproduct(weights, weights) / whole)
    between = group.put("between", fn.when(fn.all_of(count >= 2, fn.is_number(within)), variance, BLANK))
    return group.put("k", fn.when(fn.or_else(between, 0) > 0, within / between, BLANK))
