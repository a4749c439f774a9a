"""Factors for pairs of occurrence and aggregate limit."""

from collections.abc import Collection, Mapping

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Column, Line, Step
from exhibits.figures.formats import AMOUNT, decimals
from exhibits.figures.formula import ONE, Expr, Solved
from exhibits.figures.pages import LinePages, PageCell
from exhibits.inputs.calculation import Calculation
from exhibits.methods.severity.aggregate_limits import aggregate_ratios
from exhibits.methods.severity.consistency import consistent_steps
from exhibits.methods.support.guards import above_zero
from exhibits.types.increased_limits.changes import FILED, SELECTED
from exhibits.types.increased_limits.factors import Priced
from exhibits.types.increased_limits.pages.frequency import Frequency
from exhibits.types.increased_limits.pages.grids import count_violations, pair_label, print_pages
from exhibits.types.increased_limits.segments import FACTOR, Pair, pair_key, start_exhibit
from exhibits.types.increased_limits.selected_changes import Judgment

_HALF_A_HUNDREDTH = 0.005
_TO_FOLLOW = "Fill in 'loss_weight' in the table 'manual', or make the selection on the occurrence limit instead."
_COLUMNS = (
    Column("aggregate_ratio", "Share of losses within the aggregate", decimals(6)),
    Column("cost", "Cost of an occurrence", decimals(2), helper=True),
    Column(
        "model_factor",
        "Model factor",
        decimals(4),
        "Cost at the occurrence limit, with indemnity and risk load × {aggregate_ratio}, over the basic pair's",
    ),
    Column("hundredths", "Consistent factor, in hundredths", AMOUNT, helper=True),
    Column("indicated_factor", "Indicated factor", FACTOR, "{model_factor}, rounded and spread to be consistent"),
    Column("loss_weight", "Basic limit loss weight", decimals(4)),
    Column("current_factor", "Current factor", FACTOR),
    Column("selected_factor", "Selected factor", FACTOR, "{indicated_factor}, as moved by any selected change"),
    SELECTED,
    FILED,
    Column("breaks", "Inconsistent steps that end here", AMOUNT, helper=True),
    Column("violations", "Inconsistent steps", AMOUNT, "Steps that fall, or that cost more per dollar than the last"),
)


def price_manual(calc: Calculation, table: Priced, frequency: Frequency, frozen: Collection[int]) -> None:
    """The exhibit ``manual.<segment>`` and its pages. ``frozen`` has the occurrence limits that an N.C. covers."""
    segment = table.segment
    basic = (segment.basic_limit, calc.assumptions.value("basic_aggregate"))
    exhibit = start_exhibit(
        calc,
        "manual",
        segment.key,
        "factors by occurrence and aggregate limit",
        Step.FACTORS,
        _COLUMNS,
        note="An aggregate limit cuts indemnity and risk load, but not ALAE. For each occurrence limit one aggregate "
        "keeps its rounded model factor. The others are spread from it in hundredths, so that every higher aggregate "
        f"costs more, at a rate that never rises. The basic pair is {pair_label(basic)}.",
        row_heading="Occurrence / aggregate",
    )
    lines = {pair: exhibit.row(pair_key(pair), pair_label(pair)) for pair in sorted({basic, *segment.cells})}
    _warn_of_low_aggregates(calc, table, lines)
    _model_factors(calc, table, frequency, lines, basic)
    multiple = calc.assumptions.value("anchor_multiple", segment.key)
    for limit in dict.fromkeys(occurrence for occurrence, _ in lines):
        column = {aggregate: line for (occurrence, aggregate), line in lines.items() if occurrence == limit}
        _make_consistent(column, basic[1] if limit == basic[0] else multiple * limit)
    for pair, line in lines.items():
        listed = segment.cells[pair].get("current_factor") if pair in segment.cells else None
        _select(calc, line, ONE if listed is None and pair == basic else listed, frozen=pair[0] in frozen)
    above_zero(calc, [*exhibit.column("current_factor"), *exhibit.column("selected_factor")])
    _warn_unless_one(calc, lines[basic])
    count_violations(calc, exhibit, lines)
    print_pages(calc, segment.key, lines)
    _tie_to_summary(calc, segment.key, lines, frozen)


def _tie_to_summary(calc: Calculation, segment: str, lines: Mapping[Pair, Line], frozen: Collection[int]) -> None:
    """With weights by occurrence limit only, the summary cannot follow what is selected on a single pair."""
    cells = []
    for (occurrence, _), line in lines.items():
        current = line.get("current_factor")
        if current is not None:
            by_formula = current if occurrence in frozen else line["indicated_factor"]
            revised = line["selected_factor"]
            # The line is measured on the occurrence factors. Their old and new values and the pair's are each rounded.
            leeway = fn.when(fn.equal(revised, by_formula), 4 * _HALF_A_HUNDREDTH, _HALF_A_HUNDREDTH)
            cells.append(PageCell(current, revised, by_formula=by_formula, leeway=leeway))
    # With the basic pair alone in force, the pages have no changes to set against the line's.
    if len(cells) > 1:
        calc.line_pages[segment] = LinePages(cells, calc.line_pages[segment].drivers, "selected", _TO_FOLLOW)


def _model_factors(
    calc: Calculation, table: Priced, frequency: Frequency, lines: Mapping[Pair, Line], basic: Pair
) -> None:
    mixture = table.severity.mixture
    ratios = calc.reduce(aggregate_ratios, frequency.counts, mixture.curve(), list(lines))
    inputs = (*frequency.parameters, *mixture.parameters)
    for ((occurrence, _), line), ratio in zip(lines.items(), ratios, strict=True):
        share = line.put("aggregate_ratio", Solved(ratio, "Fourier transform of a policy's total losses", inputs))
        at = table.line(occurrence)
        las, alae = at["las"], at["alae"]
        cost = (las * share + alae) * (1 + at["ulae"] / (las + alae)) + (
            at["process_risk"] + at["parameter_risk"]
        ) * share
        line.put("cost", cost * at["selected_factor"] / at["formula_factor"])
    above_zero(calc, [line[column] for column in ("aggregate_ratio", "cost") for line in lines.values()])
    for line in lines.values():
        line.put("model_factor", line["cost"] / lines[basic]["cost"])


def _make_consistent(column: Mapping[int, Line], anchor_near: float) -> None:
    """Name the indicated factors of one occurrence limit. They rest on working figures, so that none moves another."""
    aggregates, lines = list(column), list(column.values())
    anchor = min(aggregates, key=lambda aggregate: round(abs(aggregate - anchor_near), 4))
    rounded = [fn.rounded(100 * line["model_factor"], 0) for line in lines]
    spread = consistent_steps(
        aggregates, rounded, aggregates.index(anchor), lambda place, factor: lines[place].put("hundredths", factor)
    )
    for line, hundredths in zip(lines, spread, strict=True):
        line.put("indicated_factor", hundredths / 100)


def _select(calc: Calculation, line: Line, current: Expr | None, *, frozen: bool) -> None:
    if current is None:
        line.put("selected_factor", line["indicated_factor"], judgment=True)
        return
    judgment, in_force = Judgment.on(calc, line, frozen=frozen), line.put("current_factor", current)
    start = judgment.factor(line["indicated_factor"], in_force)
    judgment.report(calc, line.put("selected_factor", start, judgment=True, frozen=judgment.freezes), in_force)


def _warn_of_low_aggregates(calc: Calculation, table: Priced, pairs: Collection[Pair]) -> None:
    for pair in pairs:
        if pair[1] < pair[0]:
            row = table.segment.cells.get(pair)
            calc.warn(
                f"In the pair {pair_label(pair)} the aggregate is below the occurrence limit, which then never binds.",
                "Check that the two are not swapped.",
                code="aggregate-below-occurrence",
                **(row.where("aggregate_limit") if row else {"table": "assumptions", "column": "basic_aggregate"}),
            )


def _warn_unless_one(calc: Calculation, basic: Line) -> None:
    for figure in (basic["current_factor"], basic["selected_factor"]):
        if figure.value != 1:
            calc.warn(
                f"'{figure.label}' is {figure.text}, although this is the basic pair.",
                "Check 'basic_limit' and 'basic_aggregate', and any selection that reaches this cell.",
                code="basic-factor-not-one",
                figure=figure.address,
            )
