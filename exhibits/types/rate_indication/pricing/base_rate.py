"""A class plan's new manual: the base rate that brings its new factors, fee and minimum to the selected change."""

from collections.abc import Mapping
from dataclasses import replace

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import TOTAL, Column, Exhibit, Line, Step
from exhibits.figures.figure import Figure
from exhibits.figures.formats import CENTS, CHANGE, Format, decimals
from exhibits.figures.formula import BLANK, ONE, ZERO, Expr
from exhibits.figures.pages import PageCell, page_cells
from exhibits.methods.indication.indication import change_to_spread, require_positive
from exhibits.methods.rates import loss_costs
from exhibits.types.rate_indication.classes.plan import Plan, balancing_plan, factors_in, gives
from exhibits.types.rate_indication.costs.underwriting import Expenses
from exhibits.types.rate_indication.pricing.caps import within_caps
from exhibits.types.rate_indication.pricing.factors import revise_factors
from exhibits.types.rate_indication.pricing.fees import put_fee, put_minimum
from exhibits.types.rate_indication.pricing.premium import Premium, base_rate_for, exposures_of, rate_plan
from exhibits.types.rate_indication.pricing.rates import PREMIUM, Rates
from exhibits.types.rate_indication.rate_decimals import rate_decimals, warn_if_coarse
from exhibits.types.rate_indication.rating.algorithm import Manual
from exhibits.types.rate_indication.segment import Book

_AVERAGES = ("current_average", "seed_average", "proposed_average")
_BY_AVERAGES = "{current} × ({proposed_average} − fee) / ({seed_average} − fee)"


def plan_rates(
    book: Book, plan: Plan, levels: Mapping[str, Exhibit], indication: Line, expenses: Expenses, *, is_full: bool
) -> Rates | None:
    """With neither a base rate nor premium there is only the base pure premium. A full plan shows its averages."""
    calc, base_rate, selected = book.calc, plan.manual.base_rate, indication["selected_change"]
    digits = 2 if base_rate is None else rate_decimals(book, [base_rate])
    exhibit = _start(book, decimals(digits), by_averages=is_full and base_rate is not None)
    base, losses = exhibit.summary_row("base"), next(iter(levels.values())).summary_row()["losses"]
    base.put("pure_premium", BLANK if plan.by_premium else losses / fn.total(plan.exhibit.column("selected")))
    fees = put_fee(book, exhibit, indication, expenses)
    minimums = put_minimum(book, exhibit, frozen=selected.frozen)
    if base_rate is None and not gives(book, "premium"):
        calc.deliver(*(figure for each in levels.values() for figure in each.column("selected")))
        return None
    current_rate = base.put("stand_in", ONE) if base_rate is None else loss_costs.put_current(calc, base, base_rate)

    plan = balancing_plan(book, plan.with_factors(factors_in(levels, "current")))
    current = replace(plan.manual, base_rate=current_rate, fee=fees[0], minimum=minimums[0])
    before, total = rate_plan(plan, current, "current", "current_premium"), exhibit.summary_row()
    change = total.put("target_change", fn.or_else(change_to_spread(indication), 0))
    pages = {name: revise_factors(book, plan, name, each, before, change, selected) for name, each in levels.items()}
    # The seed has the new factors, fee and minimum, and still the current base rate.
    seed = replace(current, factors=factors_in(pages, "factor"), fee=fees[1], minimum=minimums[1])
    _put_off_balance(book, plan, total, before, seed)
    total.put("reached_change", _furthest([page[TOTAL]["filed_change"] for page in pages.values()], change))

    if base_rate is None:
        revised_rate = _put_change_alone(book, exhibit, frozen=selected.frozen)
    else:
        exhibit.manual = {"revised": "current"}
        exact = current_rate * (1 + total["reached_change"]) / total["off_balance"]
        if is_full:
            exact = _from_averages(book, plan, exhibit, seed, frozen=selected.frozen)
        rate = within_caps(fn.rounded(exact, digits), digits, plan, seed, pages, selected, total["aggregate"])
        revised_rate = base.put("revised", current_rate if selected.frozen else rate, frozen=selected.frozen)
        require_positive(calc, revised_rate, "A base rate must be positive.")
        if not selected.frozen:
            warn_if_coarse(book, exact, revised_rate)
    after = rate_plan(plan, replace(seed, base_rate=revised_rate), "revised", "revised_premium")
    total.put("filed_change", after.of(plan.cells) / total["aggregate"] - 1, frozen=selected.frozen)
    for variable, page in pages.items():
        for level, cells in plan.cells_by_level(variable).items():
            page[level].put("rerated_change", after.of(cells) / page[level]["aggregate"] - 1, frozen=selected.frozen)
    amounts = page_cells(exhibit) or [PageCell(current_rate, revised_rate)]
    return Rates(total, current, after.manual, _summary_cells(plan, after, total, amounts, pages))


def _start(book: Book, shown: Format, *, by_averages: bool) -> Exhibit:
    formula = "{current} × (1 + {reached_change}) / {off_balance}"
    if by_averages:
        formula = f"For the base rate, {_BY_AVERAGES}, or less where a minimum adds premium"
    return book.exhibit(
        "rates",
        "base rate",
        Step.LOSS_COSTS,
        [
            Column("pure_premium", "Pure premium", decimals(4), "Losses / exposures at the selected relativities"),
            Column("current", "Current rate", shown),
            Column("stand_in", "Current base rate, taken as 1", decimals(4), helper=True),
            Column("indicated", "Indicated", CENTS, "Fixed expenses per exposure / the permissible ratio"),
            PREMIUM,
            Column("target_change", "Change to spread", CHANGE, helper=True),
            Column("reached_change", "Change that the caps allow", CHANGE),
            Column("off_balance", "Off-balance", decimals(4), "Premium at the new factors / {aggregate}"),
            Column("current_average", "Current average premium", CENTS, "{aggregate} / exposures"),
            Column("seed_average", "Average at the current base rate", CENTS, "{current_average} × {off_balance}"),
            Column("proposed_average", "Proposed average premium", CENTS, "{current_average} × (1 + {reached_change})"),
            Column("formula", "Before the minimum", decimals(4), _BY_AVERAGES),
            Column("effect", "Effect on premium", CHANGE, "Premium at {formula} with the minimum / without it − 1"),
            Column("revised", "Revised rate", shown, formula),
            Column("revised_stand_in", "Revised base rate, to the current one", decimals(4), helper=True),
            Column("filed_change", "Filed change", CHANGE, "Premium at the new rates / {aggregate} − 1"),
        ],
        "The base rate makes up for whatever the new factors add or take away, so that the book as a whole moves by "
        "the selected change.",
    )


def _put_off_balance(book: Book, plan: Plan, total: Line, before: Premium, seed: Manual) -> None:
    for cell in plan.cells:
        seed.check(book.calc, cell.levels)
    plan.rate_cells("revised", seed.factors)
    at_new_factors = Premium(seed, "revised", "").before_minimum(plan.cells)
    aggregate = total.put("aggregate", before.of(plan.cells))
    require_positive(
        book.calc, total.put("off_balance", at_new_factors / aggregate), "Give the levels positive factors."
    )


def _furthest(changes: list[Figure], target: Expr) -> Expr:
    """The change that is furthest from the target; of two as far, the first."""
    distances = [fn.absolute(change - target) for change in changes]
    furthest: Expr = changes[-1]
    for change, distance in zip(changes[-2::-1], distances[-2::-1], strict=True):
        furthest = fn.when(distance >= fn.greater(*distances), change, furthest)
    return furthest


def _put_change_alone(book: Book, exhibit: Exhibit, *, frozen: bool) -> Figure:
    """Where the base rate is not given. Returns the new one as a ratio to it."""
    base, total = exhibit["base"], exhibit[TOTAL]
    for column in _AVERAGES:
        total.put(column, BLANK)
    formula = ZERO if frozen else (1 + total["reached_change"]) / total["off_balance"] - 1
    change = base.put("filed_change", formula, frozen=frozen, note="This is the change in the base rate, unrounded.")
    book.calc.deliver(change)
    book.calc.support(exhibit.name)
    ratio = base.put("revised_stand_in", 1 + change, frozen=frozen)
    require_positive(book.calc, ratio, "A base rate must stay positive.")
    return ratio


def _from_averages(book: Book, plan: Plan, exhibit: Exhibit, seed: Manual, *, frozen: bool) -> Expr:
    """The unrounded base rate that gives the proposed average premium."""
    base, total, exposures = exhibit["base"], exhibit[TOTAL], exposures_of(plan.cells)
    average = total.put("current_average", total["aggregate"] / exposures)
    seed_average = total.put("seed_average", average * total["off_balance"])
    proposed = total.put("proposed_average", average * (1 + total["reached_change"]), frozen=frozen)
    if frozen:
        return base["current"]
    for name, amount in {"expense fee": seed.fee, "minimum premium": seed.minimum}.items():
        if amount is not None:
            _require_room(book, proposed, name, amount)
    fee = ZERO if seed.fee is None else seed.fee
    exact = base["current"] * (proposed - fee) / (seed_average - fee)
    if seed.minimum is None:
        return exact
    trial = rate_plan(plan, replace(seed, base_rate=base.put("formula", exact)), "revised", "formula_premium")
    exhibit["minimum"].put("effect", trial.of(plan.cells) / trial.before_minimum(plan.cells) - 1)
    return base_rate_for(proposed * exposures, plan.cells, seed)


def _require_room(book: Book, proposed: Figure, name: str, amount: Expr) -> None:
    book.calc.require(
        proposed > amount,
        lambda: (
            f"The proposed average premium of '{book.key}', {proposed.text}, does not exceed the revised {name} of "
            f"{CENTS.text(amount.value)}, so no base rate gives it."
        ),
        f"Lower the {name}, or select a greater change or average premium.",
        figure=proposed.address,
    )


def _summary_cells(
    plan: Plan, after: Premium, total: Line, amounts: list[PageCell], pages: Mapping[str, Exhibit]
) -> list[PageCell]:
    """Where a rate is no plain product, the cells' own changes bound nothing, so each stands for its premium."""
    manual = after.manual
    is_product = not manual.groups and manual.fee is None and manual.minimum is None
    cells = list(amounts)
    if not is_product:
        cells = [replace(cell, part=(total["aggregate"], after.of(plan.cells))) for cell in amounts]
    for variable, page in pages.items():
        for level, own in plan.cells_by_level(variable).items():
            cell = PageCell(page[level]["current_factor"], page[level]["factor"])
            if is_product:
                cells.append(replace(cell, factor_of=variable))
            else:
                cells.append(replace(cell, part=(page[level]["aggregate"], after.of(own))))
    return cells
