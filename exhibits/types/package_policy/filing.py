"""What is filed: each segment's selected change, the manual page that follows it, and the summary."""

from collections.abc import Sequence
from dataclasses import replace

from exhibits.toolkit import (
    SUMMARY,
    SUMMARY_CHANGES,
    SUMMARY_CHART,
    SUMMARY_LOSS_COSTS,
    TOTAL,
    ZERO,
    Calculation,
    Column,
    Exhibit,
    Expr,
    Figure,
    Line,
    LinePages,
    PageCell,
    Step,
    fn,
    require_above_zero,
    require_not_negative,
    round_within_caps,
)
from exhibits.types.package_policy.assumptions import SIDES
from exhibits.types.package_policy.factors import PMF, STATEWIDE_EXHIBIT
from exhibits.types.package_policy.portfolio import Book, top_label
from exhibits.types.package_policy.segments import UNDER_NO_CHANGE, Segment, mean_of

MANUAL = "manual"
_INDICATED, _SELECTED, _FILED = SUMMARY_CHANGES
_FACTORS = ("current_pmf", "indicated_pmf", "capped_pmf")
_SUMMARY_COLUMNS = (
    SUMMARY_LOSS_COSTS,
    Column("current_pmf", "Current PMF"),
    Column("indicated_pmf", "Indicated PMF"),
    Column("capped_pmf", "Capped PMF"),
    _INDICATED,
    replace(_SELECTED, formula="{capped_pmf}, to two decimals, / {current_pmf} − 1", freezable=True),
    Column("manual_pmf", "Filed PMF", formula="{current_pmf} × (1 + {selected_change}), to two decimals"),
    replace(_FILED, formula="{manual_pmf} / {current_pmf} − 1"),
)
_MANUAL_COLUMNS = (
    Column("division_two", "Division Two", PMF),
    Column("current_property", "Current property", PMF),
    Column("property", "Property", PMF),
    Column("current_liability", "Current liability", PMF),
    Column("liability", "Liability", PMF),
    Column("other_divisions", "Other divisions", PMF),
)


def file_factors(calc: Calculation, book: Book, segments: Sequence[Segment]) -> None:
    manual = _start_manual(calc, book, segments)
    summary = calc.exhibit(
        SUMMARY,
        "Summary of changes",
        Step.SUMMARY,
        _SUMMARY_COLUMNS,
        note="Indicated changes are what the experience gives. Selected ones follow the cap, its offset, rounding and "
        "judgment, and the manual page follows them. Their subtotals are means weighted by loss costs.",
        row_heading="Type of policy",
    )
    summary.charts.append(replace(SUMMARY_CHART, title="Changes by type of policy"))
    statewide = calc.exhibits[STATEWIDE_EXHIBIT]
    for top in dict.fromkeys(segment.top for segment in segments):
        own = [segment for segment in segments if segment.top == top]
        lines = [_file_segment(calc, summary, manual[top], segment) for segment in own]
        line = summary.summary_row(top, f"{top_label(calc, top)}, combined")
        _subtotal(calc, line, own[0].line.exhibit[TOTAL], lines)
    for side in SIDES:
        if lines := [summary[segment.key] for segment in segments if segment.side == side]:
            _subtotal(calc, summary.summary_row(side, f"All {side}"), statewide[side], lines)
    _subtotal(calc, summary.summary_row(), statewide[TOTAL], summary.details())


def _start_manual(calc: Calculation, book: Book, segments: Sequence[Segment]) -> Exhibit:
    """The page, with all that no segment decides."""
    manual = calc.exhibit(
        MANUAL,
        "Package modification factors",
        Step.LOSS_COSTS,
        _MANUAL_COLUMNS,
        note="A package policy is priced at its monoline coverages times these factors. The property factor applies to "
        "Divisions Three, Four, Five and Eight of the manual, and the liability factor to Divisions Four and Six.",
        row_heading="Type of policy",
    )
    manual.manual = {"division_two": "", **{side: f"current_{side}" for side in SIDES}, "other_divisions": ""}
    reviewed = {(segment.top, segment.side) for segment in segments}
    for top in book.packages:
        line, row = manual.row(top, top_label(calc, top)), book.policy_types[top]
        for column in ("division_two", "other_divisions"):
            require_above_zero(calc, [line.put(column, calc.assumptions.number(f"{column}_factor"))])
        for side in SIDES:
            if (top, side) not in reviewed and (current := row.get(f"{side}_pmf")) is not None:
                line.show(f"current_{side}", current)
                require_above_zero(calc, [line.put(side, current, note="Not reviewed: the factor in force stays.")])
                calc.warn(
                    f"{line.label} has a {side} PMF but no {side} coverage, so the manual page keeps the PMF in force.",
                    "Add its coverages to the table 'package_coverages', or empty this cell.",
                    code="not-reviewed",
                    **row.where(f"{side}_pmf"),
                )
    return manual


def _frozen_above(calc: Calculation, indicated: Sequence[Line], groups: Sequence[str]) -> bool:
    """Whether the state or any of these rows has an N.C.: on an indicated change, or on a subtotal of the summary."""
    lines = [*indicated, calc.exhibits[STATEWIDE_EXHIBIT][TOTAL]]
    return any(line["indicated_change"].frozen for line in lines) or any(
        calc.will_be_frozen(SUMMARY, group, "selected_change", detail=False) for group in groups
    )


def _put_selected(line: Line, change: Expr, *, frozen: bool, judgment: bool = False) -> Figure:
    if frozen:
        return line.put("selected_change", ZERO, frozen=True, note=UNDER_NO_CHANGE)
    return line.put("selected_change", change, judgment=judgment)


def _repeat(line: Line, column: str, change: Expr, *, no_change: bool) -> None:
    """Name a change that only reports. It prints as N.C. if what it reports does, and can still be selected."""
    figure = line.put(column, change)
    figure.frozen = figure.frozen or (no_change and not figure.selections)


def _file_segment(calc: Calculation, summary: Exhibit, page: Line, segment: Segment) -> Line:
    source, side = segment.line, segment.side
    line = summary.row(segment.key, f"{page.label}, {side}")
    require_not_negative(calc, [line.put("loss_costs", source["loss_costs"])])
    _repeat(line, "indicated_change", source["indicated_change"], no_change=source["indicated_change"].frozen)
    above = [source, source.exhibit[TOTAL], calc.exhibits[STATEWIDE_EXHIBIT][side]]
    frozen = _frozen_above(calc, above, [segment.top, side, TOTAL])
    current = source["current_pmf"]
    selected = _put_selected(line, fn.rounded(source["capped_pmf"], 2) / current - 1, frozen=frozen, judgment=True)
    page.show(f"current_{side}", current)
    revised = round_within_caps(current * (1 + selected), 2, current, selected.rounding_caps)
    factor = page.put(side, current if selected.frozen else revised, frozen=selected.frozen)
    require_above_zero(calc, [factor])
    line.show("manual_pmf", factor)
    calc.line_pages[line.key] = LinePages([PageCell(current, factor)], [selected], "pages")
    line.put("filed_change", factor / current - 1, frozen=selected.frozen)
    cap = calc.assumptions.number("pmf_max")
    if (factor > cap).value:
        message = f"'{factor.label}' is {factor.text}, which is above the cap of {cap.text}."
        calc.warn(
            message, "Check the selections on it, or raise 'pmf_max'.", code="above-pmf-cap", figure=factor.address
        )
    return line


def _subtotal(calc: Calculation, line: Line, source: Line, members: Sequence[Line]) -> None:
    """A subtotal's indicated change is that of ``source``, its row among the factors, and not a mean."""
    line.put("loss_costs", fn.total(member["loss_costs"] for member in members))
    _repeat(line, "indicated_change", source["indicated_change"], no_change=source["indicated_change"].frozen)
    selected = mean_of(members, "selected_change", "loss_costs")
    unchanged = all(member["selected_change"].frozen for member in members)
    if _frozen_above(calc, [source], [] if line.key == TOTAL else [TOTAL]):
        _put_selected(line, selected, frozen=True)
    else:
        _repeat(line, "selected_change", selected, no_change=unchanged)
    _repeat(line, "filed_change", mean_of(members, "filed_change", "loss_costs"), no_change=unchanged)


def show_factors(calc: Calculation, segments: Sequence[Segment]) -> None:
    """Set the current, indicated and capped factors beside the summary's changes, once all are known."""
    summary, statewide = calc.exhibits[SUMMARY], calc.exhibits[STATEWIDE_EXHIBIT]
    sources: dict[str, Line] = {}
    for segment in segments:
        sources |= {
            segment.key: segment.line,
            segment.top: segment.line.exhibit[TOTAL],
            segment.side: statewide[segment.side],
        }
    for key, source in sources.items():
        for column in _FACTORS:
            summary[key].show(column, source[column])
