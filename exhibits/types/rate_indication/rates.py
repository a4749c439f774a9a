"""New factors and a new base rate for a class plan."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Column, Exhibit, Line, Step
from exhibits.figures.figure import Figure
from exhibits.figures.formats import CHANGE, Format, decimals
from exhibits.figures.formula import BLANK, ZERO, Expr, Operand
from exhibits.figures.pages import PageCell
from exhibits.methods.indication.indication import change_to_spread, require_positive
from exhibits.methods.rates import loss_costs
from exhibits.methods.rates.build_back import BUILD_BACK, build_back
from exhibits.methods.rates.capped_rounding import held_limits, round_down, round_up
from exhibits.methods.relativities import relativities
from exhibits.types.rate_indication.class_relativities import base_level, factors_in
from exhibits.types.rate_indication.plan import Cell, Plan
from exhibits.types.rate_indication.rate_decimals import rate_decimals, warn_if_coarse
from exhibits.types.rate_indication.segment import Book

PREMIUM = replace(loss_costs.AGGREGATE, label="Premium at current rates")
_ROUNDING = 0.002
"""The most that rounding its factor to three decimals moves a level's premium, for a factor of 0.25 or more."""


@dataclass(frozen=True)
class Rates:
    """A segment's old and new rates: a rate is the product of one amount from each of ``by_variable`` and ``base``."""

    total: Line
    """With ``aggregate`` and ``filed_change``."""
    by_variable: Mapping[str, Mapping[str, tuple[Figure, Figure]]]
    base: tuple[Figure, Figure] | None = None
    selected: Figure | None = None
    """The change that takes the place of the indication's."""

    def page_cells(self) -> list[PageCell]:
        cells = [] if self.base is None else [PageCell(*self.base)]
        for variable, by_level in self.by_variable.items():
            cells += [PageCell(old, new, factor_of=variable) for old, new in by_level.values()]
        return cells


def plan_rates(book: Book, plan: Plan, levels: Mapping[str, Exhibit], indication: Line) -> Rates | None:
    """Without a base rate there is only the base pure premium."""
    calc, base_rate = book.calc, book.calc.assumptions.optional_number("base_rate", book.key)
    digits = 2 if base_rate is None else rate_decimals(book, [base_rate])
    exhibit = _start(book, decimals(digits))
    base, losses = exhibit.summary_row("base"), next(iter(levels.values())).summary_row()["losses"]
    base.put("pure_premium", losses / fn.total(plan.exhibit.column("selected")))
    if base_rate is None:
        calc.deliver(*(figure for each in levels.values() for figure in each.column("selected")))
        return None
    exhibit.manual = {"revised": "current"}
    current, total = loss_costs.put_current(calc, base, base_rate), exhibit.summary_row()
    frozen = indication["selected_change"].frozen
    change = total.put("target_change", fn.or_else(change_to_spread(indication), 0))
    pages = {
        variable: _variable(book, plan, variable, each, current, change, indication["selected_change"])
        for variable, each in levels.items()
    }
    plan.rate_cells("revised", factors_in(pages, "factor"))
    at_new_factors = current * fn.total(plan.exhibit.column("revised"))
    aggregate = total.put("aggregate", current * fn.total(plan.exhibit.column("current")))
    off_balance = total.put("off_balance", at_new_factors / aggregate)
    require_positive(calc, off_balance, "Give the levels positive factors.")
    reached = total.put(
        "reached_change", _furthest([page.summary_row()["filed_change"] for page in pages.values()], change)
    )
    exact = current * (1 + reached) / off_balance
    rate = _within_caps(
        fn.rounded(exact, digits), digits, _capped_groups(plan, pages, indication["selected_change"], aggregate)
    )
    revised = base.put("revised", current if frozen else rate, frozen=frozen)
    require_positive(calc, revised, "A base rate must be positive.")
    if not frozen:
        warn_if_coarse(book, exact, revised)
    total.put("filed_change", revised * fn.total(plan.exhibit.column("revised")) / aggregate - 1, frozen=frozen)
    for variable, page in pages.items():
        for level, cells in plan.cells_by_level(variable).items():
            premium = revised * fn.total(cell.line["revised"] for cell in cells)
            page[level].put("rerated_change", premium / page[level]["aggregate"] - 1, frozen=frozen)
    by_variable = {
        variable: {line.key: (line["current_factor"], line["factor"]) for line in page.details()}
        for variable, page in pages.items()
    }
    return Rates(total, by_variable, (current, revised))


class _Capped(NamedTuple):
    """Cells of the plan whose premium, taken together, may be under a cap."""

    change: Figure
    premium: Figure
    cells: list[Cell]


def _capped_groups(plan: Plan, pages: Mapping[str, Exhibit], selected: Figure, premium: Figure) -> list[_Capped]:
    groups = [_Capped(selected, premium, plan.cells)]
    for variable, page in pages.items():
        for level, cells in plan.cells_by_level(variable).items():
            if cells:
                groups.append(_Capped(page[level]["selected_change"], page[level]["aggregate"], cells))
    return groups


def _within_caps(rate: Expr, digits: Operand, groups: list[_Capped]) -> Expr:
    """The base rate is rounded last, so it gives way where rounding would pass a cap that must hold.

    It gives no more than rounding can have cost. A level that other variables take past its cap draws a finding.
    """
    floors, ceilings = [], []
    for change, premium, cells in groups:
        least, most = held_limits(change)
        if least is None and most is None:
            continue
        unchanged = premium / fn.total(cell.line["revised"] for cell in cells)
        if least is not None:
            floor = round_up(unchanged * (1 + least), digits)
            floors.append(fn.when(floor <= rate * (1 + _ROUNDING) + 1 / 10**digits, floor, rate))
        if most is not None:
            ceiling = round_down(unchanged * (1 + most), digits)
            ceilings.append(fn.when(ceiling >= rate * (1 - _ROUNDING) - 1 / 10**digits, ceiling, BLANK))
    raised = fn.greater(rate, *floors)
    return fn.lowest([raised, *ceilings]) if ceilings else raised


def _start(book: Book, shown: Format) -> Exhibit:
    return book.exhibit(
        "rates",
        "base rate",
        Step.LOSS_COSTS,
        [
            Column("pure_premium", "Pure premium", decimals(4), "Losses / exposures at the selected relativities"),
            Column("current", "Current rate", shown),
            PREMIUM,
            Column("target_change", "Change to spread", CHANGE, helper=True),
            Column("reached_change", "Change that the caps allow", CHANGE),
            Column("off_balance", "Off-balance", decimals(4), "Premium at the new factors / {aggregate}"),
            Column("revised", "Revised rate", shown, "{current} × (1 + {reached_change}) / {off_balance}"),
            Column("filed_change", "Filed change", CHANGE, "Premium at the new rates / {aggregate} − 1"),
        ],
        "The base rate makes up for whatever the new factors add or take away, so that the book as a whole moves by "
        "the selected change.",
    )


def _furthest(changes: list[Figure], target: Expr) -> Expr:
    """The change that is furthest from the target; of two as far, the first."""
    distances = [fn.absolute(change - target) for change in changes]
    furthest: Expr = changes[-1]
    for change, distance in zip(changes[-2::-1], distances[-2::-1], strict=True):
        furthest = fn.when(distance >= fn.greater(*distances), change, furthest)
    return furthest


def _variable(
    book: Book, plan: Plan, variable: str, levels: Exhibit, base_rate: Figure, change: Figure, selected: Figure
) -> Exhibit:
    calc = book.calc
    shown = decimals(max(2, base_rate.format.digits))
    page = loss_costs.start_page(
        calc,
        f"rates.{book.key}.{variable}",
        f"{calc.name(book.key)}, factors for {calc.name(variable).lower()}",
        [
            PREMIUM,
            Column("shift", "Selected over current factor", decimals(4), helper=True),
            *loss_costs.cell_columns(shown, "The overall change and the level's own", built_back=True),
            Column("current_factor", "Current factor"),
            Column("factor", "New factor", formula="{current_factor} × (1 + {filed_change}) / (1 + the base level's)"),
            Column("rerated_change", "Re-rated change", CHANGE, "With all variables' new factors and the base rate"),
            BUILD_BACK,
            Column("mean_shift", "Mean of selected over current", decimals(4), helper=True),
        ],
        coverage=calc.name(book.key),
        note="A cap on the selected change limits a level's premium change, and the other levels make up for it. The "
        "re-rated change can pass a cap, through rounding or the other variables.",
        row_heading=calc.name(variable),
    )
    page.manual = {"factor": "current_factor"}
    page.charts.append(loss_costs.CHANGES_CHART)
    for level, cells in plan.cells_by_level(variable).items():
        cell, factor = page.row(level), levels[level]["current"]
        cell.show("current_factor", factor)
        loss_costs.put_current(calc, cell, base_rate * factor)
        cell.put("aggregate", base_rate * fn.total([each.line["current"] for each in cells] or [ZERO]))
        cell.put("shift", levels[level]["selected"] / factor)
    lines, total = page.details(), page.summary_row()
    mean_shift = total.put("mean_shift", fn.mean(page.column("shift"), page.column("aggregate")))
    for cell in lines:
        loss_costs.indicate(calc, cell, (1 + change) * cell["shift"] / mean_shift - 1, None)
    factor = build_back(calc, total, lines, change, relativities.judged_levels(levels), frozen=selected.frozen)
    for cell in lines:
        loss_costs.revise(calc, cell, None, frozen_by=loss_costs.if_no_change(selected), build_back=factor)
    loss_costs.subtotal(calc, total, lines)
    base = 1 + page[base_level(book, variable, levels)]["filed_change"]
    for cell in lines:
        moved, current = 1 + cell["filed_change"], cell["current_factor"]
        formula = fn.when(fn.equal(moved, base), current, fn.rounded(current * moved / base, 3))
        cell.put("factor", formula, frozen=selected.frozen)
    return page
