"""Selected factors, and the changes that they make: by limit, by table and overall.

Selections on changes work from the top down. One on the overall change stretches every factor's distance from 1, one
on a table's change stretches that table's, and one on a limit's change sets that factor.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from exhibits.figures import functions as fn
from exhibits.figures.address import address_of
from exhibits.figures.exhibit import Chart, Column, Exhibit, Series, Step
from exhibits.figures.figure import Figure
from exhibits.figures.formats import CHANGE, RATIO, decimals
from exhibits.figures.formula import BLANK, ZERO, Expr
from exhibits.figures.pages import LinePages, PageCell
from exhibits.figures.result import SUMMARY
from exhibits.figures.selection import Limits, apply_selections
from exhibits.inputs.calculation import Calculation
from exhibits.methods.indication.summary import ALL_CELLS_FROZEN
from exhibits.methods.rates.capped_rounding import round_down, round_up
from exhibits.methods.support.guards import above_zero
from exhibits.types.increased_limits.factors import Priced
from exhibits.types.increased_limits.segments import FACTOR, Segment, limit_row, pair_key, require_weight, start_exhibit
from exhibits.types.increased_limits.selected_changes import Judgment

AVERAGED = ("current_factor", "factor_without_risk", "indicated_factor", "selected_factor")
_WEIGHT = Column("loss_weight", "Basic limit loss weight", decimals(4))
_INDICATED = Column("indicated_change", "Indicated change", CHANGE, "{indicated_factor} / {current_factor} − 1")
_AS_SELECTED = "The analyst's selection; without one, {filed_change}"
SELECTED = Column("selected_change", "Selected change", CHANGE, _AS_SELECTED, freezable=True)
FILED = Column("filed_change", "Filed change", CHANGE, "{selected_factor} / {current_factor} − 1")


@dataclass
class _Table:
    """A limits table while selections reach back to it."""

    priced: Priced
    changes: Exhibit
    weights: dict[int, Expr]
    factors: dict[int, Expr]
    """As they stand after the selections so far."""

    def mean(self, factors: Mapping[int, Expr]) -> Expr:
        return fn.mean([factors[limit] for limit in self.weights], self.weights.values())

    def column(self, name: str) -> dict[int, Figure]:
        exhibit = self.changes if name == "current_factor" else self.priced.exhibit
        return {int(line.key): line[name] for line in exhibit.details()}


def select_factors(calc: Calculation, priced: Sequence[Priced]) -> dict[str, set[int]]:
    """Name the selected factors and all the changes. Returns, by table, the limits that an N.C. covers."""
    tables = [_start_changes(calc, each) for each in priced]
    summary = _start_summary(calc)
    if pages_have_weights(calc):
        _leave_filing_to_pages(summary)
    lines = [summary.row(each.segment.key, calc.name(each.segment.key)) for each in priced]
    overall = Judgment.on(calc, summary.summary_row(), frozen=False)
    _stretch(calc, overall, tables, "after_total")
    frozen = {}
    judgments = [Judgment.on(calc, line, frozen=overall.freezes) for line in lines]
    for table, judgment in zip(tables, judgments, strict=True):
        _stretch(calc, judgment, [table], "after_table")
        frozen[judgment.line.key] = _select_limits(calc, table, frozen=judgment.freezes)
        judgment.line.put("loss_weight", table.priced.segment.loss_weight)
        _summarize_table(calc, judgment, table)
    weights = summary.column("loss_weight")
    require_weight(calc, weights, "the summary", figure=weights[0].address)
    overall.line.put("loss_weight", fn.total(weights))
    _summarize(calc, overall, {name: fn.mean(summary.column(name), weights) for name in AVERAGED})
    return frozen


def _start_changes(calc: Calculation, priced: Priced) -> _Table:
    segment = priced.segment
    exhibit = start_exhibit(
        calc,
        "changes",
        segment.key,
        "changes by occurrence limit",
        Step.FACTORS,
        [
            _WEIGHT,
            Column("current_factor", "Current factor", FACTOR),
            Column("indicated_factor", "Indicated factor", FACTOR),
            _INDICATED,
            Column("selected_factor", "Selected factor", FACTOR),
            SELECTED,
            FILED,
        ],
        note="The new factors against those in force. A change selected here sets that limit's factor, which has two "
        "decimals, so the filed change can differ a little from it.",
    )
    series = (Series("current_factor", "points"), Series("selected_factor"))
    exhibit.charts.append(Chart("Current and selected factors", series, "Factor", x_scale="log"))
    weights: dict[int, Expr] = {}
    for limit, current in segment.current.items():
        line = limit_row(exhibit, limit)
        weight = line.put("loss_weight", segment.weights.get(limit, BLANK))
        weights[limit] = weight if limit in segment.weights else fn.or_else(weight, 0)
        line.put("current_factor", current)
    first = exhibit.column("loss_weight")[0]
    require_weight(calc, weights.values(), f"the limits of '{segment.key}'", figure=first.address)
    above_zero(calc, exhibit.column("current_factor"))
    factors: dict[int, Expr] = {limit: priced.line(limit)["indicated_factor"] for limit in segment.limits}
    return _Table(priced, exhibit, weights, factors)


def _start_summary(calc: Calculation) -> Exhibit:
    exhibit = calc.exhibit(
        SUMMARY,
        "Summary of changes",
        Step.SUMMARY,
        [
            _WEIGHT,
            Column("current_factor", "Current average factor", RATIO),
            Column("factor_without_risk", "Average factor without risk load", RATIO),
            Column("indicated_factor", "Indicated average factor", RATIO),
            Column("risk_load_effect", "Effect of risk load", CHANGE, "{indicated_factor} / {factor_without_risk} − 1"),
            _INDICATED,
            Column("selected_factor", "Selected average factor", RATIO),
            SELECTED,
            Column("page_current", "Current average on the pages", RATIO),
            Column("page_factor", "Selected average on the pages", RATIO),
            FILED,
            Column("stretch", "Multiplier of each factor's distance from 1", decimals(6), helper=True),
            Column("overshoot", "Past the cap, if rounded to the nearest", decimals(6), helper=True),
        ],
        note="Factors by occurrence limit, averaged by their basic limit losses. A change selected here moves every "
        "factor under it in proportion to its distance from 1. The filed change is what the rounded factors achieve.",
        row_heading="Table",
    )
    series = (Series("indicated_change", "points"), Series("filed_change", "bars"))
    exhibit.charts.append(Chart("Changes by table", series, "Change"))
    return exhibit


def pages_have_weights(calc: Calculation) -> bool:
    """Whether the summary's filed changes are measured on the manual's cells, and so are named after those."""
    return any(row.has("loss_weight") for row in calc.rows("manual"))


def _leave_filing_to_pages(summary: Exhibit) -> None:
    selected = replace(
        SELECTED, formula="The analyst's selection; without one, {selected_factor} / {current_factor} − 1"
    )
    summary.add_columns([selected, replace(FILED, formula="{page_factor} / {page_current} − 1")])
    summary.note += " It is measured on the cells of the manual pages, by their own weights."


def _stretch(calc: Calculation, judgment: Judgment, tables: Sequence[_Table], column: str) -> None:
    """Scale each factor's distance from 1 so that the row's mean factor makes the selected change."""
    if not judgment.may_move:
        return
    weights = [table.priced.segment.loss_weight for table in tables]

    def overall(means: Sequence[Expr]) -> Expr:
        return means[0] if len(means) == 1 else fn.mean(means, weights)

    def as_printed(means: Sequence[Expr]) -> Expr:
        return fn.rounded(overall([fn.rounded(mean, 3) for mean in means]), 3)

    so_far = [table.mean(table.factors) for table in tables]
    current = as_printed([table.mean(table.column("current_factor")) for table in tables])
    ratio = as_printed(so_far) / current
    selected = 1 + judgment.applied_to(ratio - 1)
    needed = (current * selected - 1) / fn.when(fn.equal(overall(so_far), 1), 0, overall(so_far) - 1)
    stretch = judgment.line.put("stretch", fn.when(fn.equal(selected, ratio), 1, needed))
    calc.require(
        fn.is_number(stretch),
        f"The change selected for '{judgment.line.label}' is out of reach: its factors average exactly 1.",
        "Select the changes or factors of single limits instead.",
        figure=address_of(SUMMARY, judgment.line.key, "selected_change"),
    )

    def nearest(factor: Expr) -> Expr:
        return fn.when(fn.equal(stretch, 1), factor, fn.rounded(1 + stretch * (factor - 1), 2))

    overshoot = None
    if judgment.held_limits != Limits():
        means = [table.mean({limit: nearest(factor) for limit, factor in table.factors.items()}) for table in tables]
        overshoot = _put_overshoot(judgment, as_printed(means) / current - 1)
    for table in tables:
        for limit, factor in table.factors.items():
            moved = nearest(factor)
            if overshoot is not None:
                exact = 1 + stretch * (factor - 1)
                moved = fn.when(overshoot > 0, round_down(exact, 2), fn.when(overshoot < 0, round_up(exact, 2), moved))
            table.factors[limit] = table.priced.line(limit).put(column, moved)


def _put_overshoot(judgment: Judgment, change: Expr) -> Figure:
    """How far above, or below, its cap the row's change would be if each factor were rounded to the nearest."""
    least, most = judgment.held_limits
    overshoot: Expr = ZERO
    if least is not None:
        overshoot = fn.when(change < least, change - least, overshoot)
    if most is not None:
        overshoot = fn.when(change > most, change - most, overshoot)
    return judgment.line.put("overshoot", overshoot)


def _select_limits(calc: Calculation, table: _Table, *, frozen: bool) -> set[int]:
    segment, factors = table.priced.segment, table.priced.exhibit
    covered = set(segment.limits) if frozen else set()
    for limit, so_far in table.factors.items():
        line = table.priced.line(limit)
        if limit not in segment.current:
            line.put("selected_factor", so_far, judgment=True)
            continue
        change = table.changes[line.key]
        judgment, current = Judgment.on(calc, change, frozen=frozen), change["current_factor"]
        factor = line.put("selected_factor", judgment.factor(so_far, current), judgment=True, frozen=judgment.freezes)
        change.show("indicated_factor", line["indicated_factor"])
        change.put("indicated_change", line["indicated_factor"] / current - 1)
        change.show("selected_factor", factor)
        judgment.report(calc, factor, current)
        if judgment.freezes:
            covered.add(limit)
        if not segment.cells:
            line.show("current_factor", current)
    if not segment.cells:
        factors.manual = {"selected_factor": "current_factor"}
    above_zero(calc, factors.column("selected_factor"))
    calc.deliver(*factors.column("selected_factor"))
    _warn_of_disorder(calc, table.priced)
    return covered


def _warn_of_disorder(calc: Calculation, table: Priced) -> None:
    basic = table.line(table.segment.basic_limit)["selected_factor"]
    if basic.value != 1:
        calc.warn(
            f"'{basic.label}' is {basic.text}, although this is the basic limit.",
            "Unless that is meant, keep selections off the basic limit, or select 1 for this factor.",
            code="basic-factor-not-one",
            figure=basic.address,
        )
    lines = table.exhibit.details()
    fallen = [upper for lower, upper in pairwise(lines) if (upper["selected_factor"] < lower["selected_factor"]).value]
    if fallen:
        calc.warn(
            f"In '{table.exhibit.title}' the selected factor falls as the limit rises to "
            f"{' and to '.join(line.label for line in fallen)}.",
            "Select factors that rise with the limit.",
            code="inconsistent-factors",
            figure=fallen[0]["selected_factor"].address,
        )


def _summarize_table(calc: Calculation, judgment: Judgment, table: _Table) -> None:
    line, segment = judgment.line, table.priced.segment
    means = {name: table.mean(table.column(name)) for name in AVERAGED}
    pages_stay = not judgment.freezes and _every_cell_is_frozen(calc, segment)
    if pages_stay:
        means["selected_factor"] = means["current_factor"]
    _summarize(calc, judgment, means)
    if pages_stay and not pages_have_weights(calc):
        filed = line["filed_change"]
        filed.note, filed.frozen = ALL_CELLS_FROZEN, filed.value == 0
    # These are the page of a table that has no aggregate limits. A manual of pairs takes their place once it is priced.
    selected = table.column("selected_factor")
    cells = [PageCell(current, selected[limit]) for limit, current in table.column("current_factor").items()]
    calc.line_pages[line.key] = LinePages(cells, [line["selected_change"]], "pages")


def _every_cell_is_frozen(calc: Calculation, segment: Segment) -> bool:
    """Whether each factor in force on the table's manual pages has an N.C. of its own. The basic pair needs none."""
    basic = (segment.basic_limit, calc.assumptions.value("basic_aggregate"))
    frozen = []
    for pair, row in segment.cells.items():
        if pair != basic and row.has("current_factor"):
            selections = calc.selections_on(f"manual.{segment.key}", pair_key(pair), "selected_change")
            frozen.append(apply_selections(ZERO, selections).frozen)
    return bool(frozen) and all(frozen)


def _summarize(calc: Calculation, judgment: Judgment, means: Mapping[str, Expr]) -> None:
    """A row of the summary, whose changes are taken from its rounded means."""
    line = judgment.line
    current, without_risk, indicated, selected = (line.put(name, fn.rounded(means[name], 3)) for name in AVERAGED)
    above_zero(calc, [current])
    line.put("risk_load_effect", indicated / without_risk - 1)
    line.put("indicated_change", indicated / current - 1)
    judgment.report(calc, selected, current, files=not pages_have_weights(calc))
