"""Indicated factors: each coverage's IPMF, their means by side and type of policy, and the statewide totals."""

from collections.abc import Mapping, Sequence

from exhibits.toolkit import (
    AMOUNT,
    CHANGE,
    SUMMARY_LOSS_COSTS,
    TOTAL,
    ZERO,
    Calculation,
    Chart,
    Column,
    Exhibit,
    Expr,
    Line,
    Series,
    Step,
    decimals,
    fn,
    require_above_zero,
    require_not_negative,
)
from exhibits.types.package_policy.assumptions import SIDES
from exhibits.types.package_policy.portfolio import STATEWIDE, Book, Coverage
from exhibits.types.package_policy.relativities.cells import Experience
from exhibits.types.package_policy.schema import TOP
from exhibits.types.package_policy.segments import MONOLINE, UNDER_NO_CHANGE, Purchase, Segment, mean_of

STATEWIDE_EXHIBIT = f"pmf.{STATEWIDE}"
PMF = decimals(2)
_BY_MONOLINE = "weighted by {monoline_loss_costs}"
_COLUMNS = (
    SUMMARY_LOSS_COSTS,
    Column("current_pmf", "Current factor"),
    Column(MONOLINE, "Monoline loss costs", AMOUNT, "{loss_costs} / {current_pmf} for a coverage; else their sum"),
    Column("relativity_change", "Change from relativities", CHANGE),
    Column("differential", "Differential"),
    Column(
        "indicated_change",
        "Indicated change",
        CHANGE,
        "A coverage's change from its relativities, with any differential; for a side, {indicated_pmf} / "
        "{current_pmf} − 1; combined, the sides' mean by {loss_costs}",
        freezable=True,
    ),
    Column(
        "indicated_pmf",
        "Indicated factor",
        formula=f"{{current_pmf}} × (1 + {{indicated_change}}) for a coverage; else their mean, {_BY_MONOLINE}",
    ),
    Column("target", "Target for the IPMFs", decimals(4), helper=True),
    Column("multiplier", "Rebalancing factor", decimals(4), "Brings the mean of the side's IPMFs to its capped factor"),
    Column(
        "capped_pmf",
        "Capped factor",
        formula="For a side, after the cap and its offset; for a coverage, {indicated_pmf} × {multiplier} within the "
        f"IPMF limits; combined, the coverages' mean, {_BY_MONOLINE}",
    ),
)
_STATEWIDE_COLUMNS = (
    SUMMARY_LOSS_COSTS,
    Column(MONOLINE, "Monoline loss costs", AMOUNT),
    Column("current_pmf", "Current factor", formula=f"Mean over the types of policy, {_BY_MONOLINE}"),
    Column(
        "indicated_change",
        "Indicated change",
        CHANGE,
        "Mean weighted by {loss_costs}; for a side, {indicated_pmf} / {current_pmf} − 1",
        freezable=True,
    ),
    Column("indicated_pmf", "Indicated factor", formula=f"Mean over the types of policy, {_BY_MONOLINE}"),
    Column("capped_pmf", "Capped factor", formula=f"Mean of the rebalanced IPMFs, {_BY_MONOLINE}"),
    Column("offset_factor", "Offset factor", decimals(4), "Spreads what the cap takes away over the uncapped policies"),
)
_CHART = Chart(
    "Implicit factors by coverage",
    (Series("current_pmf", "points", "Current"), Series("capped_pmf", "bars", "Capped")),
    "Factor",
)


def package_loss_costs(calc: Calculation, coverage: Coverage, experience: Experience | None) -> dict[str, Expr]:
    """By type of policy: as entered, or the sum over its cells, excluded ones too."""
    weights: list[Expr] = [row["loss_costs"] for row in coverage.cells]
    if experience is not None:
        weights = [cell.line["loss_costs"] for cell in experience.cells]
    amounts: dict[str, Expr] = {}
    for top, row in coverage.purchases.items():
        own = [weight for cell, weight in zip(coverage.cells, weights, strict=True) if cell.text(TOP) == top]
        amounts[top] = row["loss_costs"] if row.has("loss_costs") else fn.total(own) if own else ZERO
        if not (row.has("loss_costs") or own):
            calc.warn(
                f"{coverage.label(TOP, top)} has neither loss costs nor cells of its own in {coverage.name}, so that "
                "coverage has no weight in its PMF.",
                "Fill in the loss costs, with 0 if there are none.",
                code="no-weight",
                **row.where("loss_costs"),
            )
    return amounts


def indicate(
    calc: Calculation, book: Book, loss_costs: Mapping[str, dict[str, Expr]], analyses: Mapping[str, Exhibit]
) -> list[Segment]:
    """Make the exhibit of each type of policy, and the statewide one, up to ``indicated_pmf``."""
    segments = []
    for top in book.packages:
        with calc.apart(top):
            if not any(top in coverage.purchases for coverage in book.coverages):
                continue
            exhibit, own = _start(calc, top), []
            for side in SIDES:
                bought = [each for each in book.coverages if each.side == side and top in each.purchases]
                purchases = [
                    _purchase(calc, exhibit, top, each, loss_costs[each.key][top], analyses.get(each.key))
                    for each in bought
                ]
                if purchases:
                    current = book.policy_types[top].need(f"{side}_pmf", f"because this policy has {side} coverages")
                    own.append(Segment(top, side, exhibit.summary_row(side), purchases))
                    _indicate_side(calc, own[-1], current)
            _combine(exhibit.summary_row(TOTAL, "Combined"), [segment.line for segment in own])
            segments += own
    _statewide(calc, book, segments)
    return segments


def _start(calc: Calculation, top: str) -> Exhibit:
    name = calc.name(top)
    return calc.exhibit(
        f"pmf.{top}",
        f"{f'Type of policy {top}' if name == top else name}, package modification factors",
        Step.FACTORS,
        _COLUMNS,
        note="Each coverage's implicit factor (IPMF) moves by its indicated change, and a side's PMF is their mean. "
        "After the cap, the IPMFs are scaled to average the capped PMF; they are the next review's current IPMFs.",
        row_heading="Coverage",
    )


def _purchase(
    calc: Calculation, exhibit: Exhibit, top: str, coverage: Coverage, loss_costs: Expr, analysis: Exhibit | None
) -> Purchase:
    row, line = coverage.purchases[top], exhibit.row(coverage.key, coverage.name)
    amount, current = line.put("loss_costs", loss_costs), line.put("current_pmf", row["current_ipmf"])
    require_above_zero(calc, [current])
    require_not_negative(calc, [amount, line.put(MONOLINE, amount / current)])
    frozen = calc.will_be_frozen(STATEWIDE_EXHIBIT, coverage.key, "indicated_change", detail=True)
    level, differential = coverage.level_for(top), row.get("differential")
    change: Expr = ZERO
    note = ""
    if analysis is not None and level is not None:
        change = measured = analysis[level]["indicated_change"]
        frozen, note = frozen or measured.frozen, measured.note
        if differential is not None:
            line.show("relativity_change", measured)
            line.show("differential", differential)
            change = (1 + measured) * differential - 1
    elif differential is not None and differential.value != 1:
        calc.warn(
            f"No analysis gives {coverage.label(TOP, top)} a change in {coverage.name}, so its differential is unused.",
            "To move the IPMF, select its indicated change.",
            code="cell-not-used",
            **row.where("differential"),
        )
    indicated = line.put(
        "indicated_change", ZERO if frozen else change, frozen=frozen, note=UNDER_NO_CHANGE if frozen else note
    )
    require_above_zero(calc, [line.put("indicated_pmf", current * (1 + indicated), frozen=indicated.frozen)])
    return Purchase(coverage, line)


def _add_up(line: Line, members: Sequence[Line]) -> None:
    for column in ("loss_costs", MONOLINE):
        line.put(column, fn.total(member[column] for member in members))


def _indicate_side(calc: Calculation, segment: Segment, current_pmf: Expr) -> None:
    line = segment.line
    _add_up(line, segment.coverage_lines)
    require_not_negative(calc, [line["loss_costs"], line[MONOLINE]])
    current = line.put("current_pmf", current_pmf, format=PMF)
    indicated = line.put("indicated_pmf", mean_of(segment.coverage_lines, "indicated_pmf"))
    require_above_zero(calc, [current, indicated])
    line.put("indicated_change", indicated / current - 1)
    if not line["loss_costs"].value:
        calc.warn(
            f"'{line['loss_costs'].label}' is 0, so its coverages count equally and it has no weight in any total.",
            "Check its loss costs in the table 'package_coverages'.",
            code="no-weight",
            figure=line["loss_costs"].address,
        )


def _combine(line: Line, sides: Sequence[Line]) -> None:
    _add_up(line, sides)
    line.put("current_pmf", mean_of(sides, "current_pmf"), format=PMF)
    line.put("indicated_change", mean_of(sides, "indicated_change", "loss_costs"))
    line.put("indicated_pmf", mean_of(sides, "indicated_pmf"))


def _lines_of(segments: Sequence[Segment], coverage: str) -> list[Line]:
    return [line for segment in segments for line in segment.coverage_lines if line.key == coverage]


def _statewide(calc: Calculation, book: Book, segments: Sequence[Segment]) -> None:
    exhibit = calc.exhibit(
        STATEWIDE_EXHIBIT,
        "All types of policy, package modification factors",
        Step.FACTORS,
        _STATEWIDE_COLUMNS,
        note="The factors of the types of policy, averaged by coverage and by side. A side's current factor is the "
        "mean of the PMFs in force, which are rounded, so its change need not be the mean of its coverages' changes.",
        row_heading="Coverage",
    )
    exhibit.charts.append(_CHART)
    sides = []
    for side in SIDES:
        lines = []
        for coverage in book.coverages:
            if coverage.side == side and (members := _lines_of(segments, coverage.key)):
                lines.append(exhibit.row(coverage.key, coverage.name))
                _average(lines[-1], members, members)
                lines[-1].put("indicated_change", mean_of(members, "indicated_change", "loss_costs"))
        if lines:
            sides.append(line := exhibit.summary_row(side))
            _average(line, lines, [segment.line for segment in segments if segment.side == side])
            require_above_zero(calc, [line["current_pmf"]])
            line.put("indicated_change", line["indicated_pmf"] / line["current_pmf"] - 1)
    total = exhibit.summary_row()
    _add_up(total, sides)
    total.put("indicated_change", mean_of(sides, "indicated_change", "loss_costs"))


def _average(line: Line, summed: Sequence[Line], averaged: Sequence[Line]) -> None:
    _add_up(line, summed)
    for column in ("current_pmf", "indicated_pmf"):
        line.put(column, mean_of(averaged, column))


def average_capped(calc: Calculation, segments: Sequence[Segment]) -> None:
    """Name the means of the rebalanced IPMFs: for each type of policy, and statewide."""
    statewide = calc.exhibits[STATEWIDE_EXHIBIT]
    for exhibit in dict.fromkeys(segment.line.exhibit for segment in segments):
        exhibit[TOTAL].put("capped_pmf", mean_of(exhibit.details(), "capped_pmf"), format=PMF)
    for line in statewide.details():
        line.put("capped_pmf", mean_of(_lines_of(segments, line.key), "capped_pmf"))
    for side in SIDES:
        if lines := [line for segment in segments if segment.side == side for line in segment.coverage_lines]:
            statewide[side].put("capped_pmf", mean_of(lines, "capped_pmf"))
