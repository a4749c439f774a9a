"""The cap on PMFs, and the offset that makes up the revenue: first within a type of policy, then across them."""

from collections.abc import Sequence

from exhibits.toolkit import (
    AMOUNT,
    ONE,
    ZERO,
    Calculation,
    Chart,
    Column,
    Exhibit,
    Expr,
    Figure,
    Line,
    Series,
    Step,
    decimals,
    fn,
    require_above_zero,
    require_not_negative,
)
from exhibits.types.package_policy.assumptions import SIDES
from exhibits.types.package_policy.factors import PMF, STATEWIDE_EXHIBIT
from exhibits.types.package_policy.portfolio import top_label
from exhibits.types.package_policy.segments import MONOLINE, Segment

_FOUR = decimals(4)
_COLUMNS = (
    Column(MONOLINE, "Monoline loss costs", AMOUNT),
    Column("indicated", "Indicated PMF", _FOUR, "Current PMF × (1 + indicated change)"),
    Column(
        "transfer",
        "From the other side",
        AMOUNT,
        "Revenue moved from a side above the cap to the same policy's side below it, as far as there is room",
    ),
    Column("level", "PMF after that", _FOUR, "{indicated} + {transfer} / {monoline_loss_costs}"),
    Column(
        "movable", "Movable revenue", AMOUNT, "{level} × {monoline_loss_costs}, less countrywide and frozen coverages"
    ),
    Column("over_cap", "Revenue over the cap, if capped", AMOUNT, helper=True),
    Column("capped_from", "Offset that reaches the cap", decimals(6), helper=True),
    Column("trial", "Offset factor so far", decimals(6), helper=True),
    Column(
        "excess", "Excess over the cap", AMOUNT, "({level} − {cap}) × {monoline_loss_costs}, where the PMF is capped"
    ),
    Column("absorbing", "Revenue that absorbs it", AMOUNT, "{movable}, where the PMF is not capped"),
    Column("offset", "PMF with offset", _FOUR, "{level} + ({offset_factor} − 1) × {movable} / {monoline_loss_costs}"),
    Column("capped_pmf", "Capped PMF", formula="{offset}, at most {cap}"),
    Column("cap", "Cap"),
    Column("offset_factor", "Offset factor", formula="1 + total {excess} / total {absorbing}"),
)
_CHART = Chart("PMFs before and after the cap", (Series("indicated", "points"), Series("capped_pmf", "bars")), "Factor")


def cap_factors(calc: Calculation, segments: Sequence[Segment]) -> None:
    """Name each side's ``offset_factor`` and each segment's ``capped_pmf``."""
    cap = calc.assumptions.number("pmf_max")
    sides = {side: own for side in SIDES if (own := [each for each in segments if each.side == side])}
    exhibits = {side: _start(calc, side) for side in sides}
    by_top: dict[str, list[Line]] = {}
    for segment in segments:
        line = exhibits[segment.side].row(segment.top, top_label(calc, segment.top))
        line.show(MONOLINE, segment.line[MONOLINE])
        indicated = line.put("indicated", segment.line["current_pmf"] * (1 + segment.line["indicated_change"]))
        require_above_zero(calc, [indicated], "Select an indicated change above -100%.")
        by_top.setdefault(segment.top, []).append(line)
    for lines in by_top.values():
        _transfer(lines, cap)
    for side, own in sides.items():
        _spread(calc, exhibits[side], own, cap)


def _start(calc: Calculation, side: str) -> Exhibit:
    exhibit = calc.exhibit(
        f"pmf-offset.{side}",
        f"{side.capitalize()} PMFs, the cap and its offset",
        Step.FACTORS,
        _COLUMNS,
        note="Revenue that the cap takes from a PMF goes first to the same policy's other side. The rest is spread "
        "over the uncapped policies. One that the offset lifts to the cap has a negative excess: what it has absorbed.",
        row_heading="Type of policy",
    )
    exhibit.charts.append(_CHART)
    return exhibit


def _per_unit(revenue: Expr, line: Line) -> Expr:
    return fn.when(line[MONOLINE] > 0, revenue / line[MONOLINE], 0)


def _transfer(lines: Sequence[Line], cap: Expr) -> None:
    """Within one type of policy, which has one side or two."""

    def moved(giver: Line, taker: Line) -> Expr:
        excess, room = (giver["indicated"] - cap) * giver[MONOLINE], (cap - taker["indicated"]) * taker[MONOLINE]
        return fn.greater(0, fn.lesser(excess, room))

    for line, other in zip(lines, reversed(lines), strict=True):
        transfer = line.put("transfer", ZERO if line is other else moved(other, line) - moved(line, other))
        line.put("level", line["indicated"] + _per_unit(transfer, line))


def _movable(segment: Segment, line: Line) -> Expr:
    held = [purchase.line for purchase in segment.purchases if purchase.held]
    revenue = line["level"] * line[MONOLINE]
    if len(held) == len(segment.purchases):
        return ZERO
    if not held:
        return revenue
    fixed = fn.sumproduct([each[MONOLINE] for each in held], [each["indicated_pmf"] for each in held])
    return fn.when(revenue > fixed, revenue - fixed, 0)


def _spread(calc: Calculation, exhibit: Exhibit, segments: Sequence[Segment], cap: Figure) -> None:
    lines = exhibit.details()
    for segment, line in zip(segments, lines, strict=True):
        movable, below = line.put("movable", _movable(segment, line)), line["level"] < cap
        over = (line["level"] - cap) * line[MONOLINE]
        # One that is below the cap and cannot move counts as capped from the start, with nothing over.
        over = line.put("over_cap", fn.when(fn.all_of(below, movable <= 0), 0, over))
        line.put("capped_from", fn.when(fn.all_of(below, movable > 0), 1 - over / movable, 0))
    require_not_negative(calc, exhibit.column("movable"))
    total = exhibit.summary_row()
    for column in (MONOLINE, "transfer", "movable"):
        total.put(column, fn.total(exhibit.column(column)))
    settled = _settle(exhibit, lines)
    for line in lines:
        line.put("excess", _excess(line, settled))
        line.put("absorbing", _absorbing(line, settled))
    excess, absorbing = (total.put(column, fn.total(exhibit.column(column))) for column in ("excess", "absorbing"))
    statewide = calc.exhibits[STATEWIDE_EXHIBIT][segments[0].side]
    factor = statewide.put("offset_factor", _next_factor(settled, excess, absorbing))
    require_above_zero(calc, [factor])
    total.show("cap", cap)
    total.show("offset_factor", factor)
    for segment, line in zip(segments, lines, strict=True):
        offset = line.put("offset", line["level"] + _per_unit((factor - 1) * line["movable"], line))
        line.show("capped_pmf", segment.line.put("capped_pmf", fn.lesser(cap, offset), format=PMF))
    require_above_zero(calc, exhibit.column("capped_pmf"))
    if (excess >= 0.5).value and not absorbing.value:
        calc.warn(
            f"The cap takes {excess.text} of loss costs from the {segments[0].side} PMFs that no policy can absorb.",
            "The overall change falls short of the indication by that much. If it should not, raise 'pmf_max'.",
            code="change-out-of-reach",
            figure=excess.address,
        )


def _settle(exhibit: Exhibit, lines: Sequence[Line]) -> Expr:
    """Raise the offset until it lifts no further PMF past the cap.

    The offset never falls, and each round that changes it caps one more PMF, so a fixed number of rounds is enough.
    Written out in full, they keep a workbook live whichever PMFs an edit takes to the cap.
    """
    factor: Expr = ONE
    for number in range(1, len(lines)):
        excess = fn.total(_excess(line, factor) for line in lines)
        absorbing = fn.total(_absorbing(line, factor) for line in lines)
        factor = exhibit.summary_row(f"round {number}").put("trial", _next_factor(factor, excess, absorbing))
    return factor


def _excess(line: Line, factor: Expr) -> Expr:
    return fn.when(factor > line["capped_from"], line["over_cap"], 0)


def _absorbing(line: Line, factor: Expr) -> Expr:
    return fn.when(factor > line["capped_from"], 0, line["movable"])


def _next_factor(factor: Expr, excess: Expr, absorbing: Expr) -> Expr:
    return fn.when(absorbing > 0, 1 + excess / absorbing, factor)
