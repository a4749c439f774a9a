"""Assumptions, cells and computed figures outside their plausible ranges."""

import math
from collections import defaultdict
from typing import Any

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import ASSUMPTIONS, DATA_PREFIX
from exhibits.figures.figure import Figure, figures_in
from exhibits.figures.formats import RATIO, Format
from exhibits.figures.formula import ZERO, Expr
from exhibits.inputs.assumption_spec import Assumption
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.plausible import (
    A_DEVELOPMENT_FACTOR,
    A_FACTOR,
    A_RATE_CHANGE,
    A_WEIGHT,
    Plausible,
    fraction,
)
from exhibits.inputs.schema import A_CHANGE, Field

_A_REVISION = Plausible(-0.95, 4, hint="Check the amount in force, and the selections that lead here.")
USUAL_RANGES = {
    "build_back": A_FACTOR,
    "credibility": A_WEIGHT,
    "current_cost_factor": A_FACTOR,
    "development_factor": A_DEVELOPMENT_FACTOR,
    "expense_factor": Plausible(1, 2, hint=A_FACTOR.hint),
    "filed_change": _A_REVISION,
    "off_balance": A_FACTOR,
    "on_level_factor": A_FACTOR,
    "selected_change": _A_REVISION,
    "trend_factor": Plausible(0.1, 10, hint="Check the annual trend and the dates."),
    "trend_period": Plausible(high=40, hint="Check the effective date and the dates of the experience."),
}
"""By column key, in any exhibit of any type, unless `Calculation.expect` gives a figure another range."""

_Tested = dict[Figure, Expr]
"""Each figure with what must lie in the range: itself, or its ratio to another."""


def check_input_ranges(calc: Calculation) -> set[Figure]:
    """Check the assumptions and the tables, and return the numbers that are out of range."""
    suspects: set[Figure] = set()
    for assumption in calc.review_type.assumptions:
        if plausible := _declared(assumption):
            for figure in calc.assumptions.figures_of(assumption.name):
                suspects.update(_check_group(calc, {figure: figure}, plausible))
    for table in calc.review_type.tables:
        for field in table.fields:
            plausible = _declared(field)
            if plausible is None or field.name in table.key:
                continue
            tested: _Tested = {}
            for row in calc.rows(table.name):
                if (cell := row.get(field.name)) is not None:
                    tested[cell] = cell / row[plausible.per] if plausible.per else cell
            suspects.update(_check_group(calc, tested, plausible))
    return suspects


def _declared(spec: Assumption | Field) -> Plausible | None:
    """The declared range, or else what the legal range or the format says of the kind of number."""
    if isinstance(spec.plausible, Plausible):
        return spec.plausible
    if spec.plausible is None and spec.bounds == A_CHANGE:
        return A_RATE_CHANGE
    if spec.plausible is None and spec.format.is_percentage:
        return fraction(-1, 2, least=0.001)
    return None


def check_computed_ranges(calc: Calculation, suspects: set[Figure]) -> None:
    """Check the figures of the methods, but for those whose fault is explained by one of the ``suspects``."""
    groups: dict[tuple[str, Plausible], _Tested] = defaultdict(dict)
    for exhibit in calc.exhibits.values():
        if exhibit.holds_inputs:
            continue
        for figure in exhibit.figures():
            plausible = calc.plausible.get(figure) or USUAL_RANGES.get(figure.column)
            if plausible is not None and figure.kept:
                groups[exhibit.name, plausible][figure] = figure

    faults = [(_out_of_range(calc, tested, plausible), plausible) for (_, plausible), tested in groups.items()]
    all_suspects = suspects.union(*(outside for outside, _ in faults))
    for outside, plausible in faults:
        unexplained: _Tested = {}
        for figure in outside:
            # An indication is always reported: the analyst may have accepted an earlier check that does not explain it.
            is_indication = figure.column == "indicated_change"
            if is_indication or not (figure in suspects or _follows_from(figure, all_suspects)):
                unexplained[figure] = figure
        _report(calc, unexplained, plausible)


def _follows_from(figure: Figure, suspects: set[Figure]) -> bool:
    seen: set[Figure] = set()
    waiting = [figure]
    while waiting:
        sources = [source for source in figures_in(each.final for each in waiting) if source not in seen]
        if suspects.intersection(sources):
            return True
        seen.update(sources)
        waiting = sources
    return False


def _check_group(calc: Calculation, tested: _Tested, plausible: Plausible) -> list[Figure]:
    outside = _out_of_range(calc, tested, plausible)
    _report(calc, outside, plausible)
    return list(outside)


def _out_of_range(calc: Calculation, tested: _Tested, plausible: Plausible) -> _Tested:
    if not tested:
        return {}
    # One condition stands for the whole group while all is well, which keeps a clean review quick.
    any_outside = _is_outside(list(tested.values()), plausible)
    calc.watch(any_outside, "whether these numbers are plausible", "implausible-value")
    if not any_outside.value:
        return {}
    outside: _Tested = {}
    for figure, number in tested.items():
        condition = _is_outside([number], plausible)
        calc.watch(condition, "whether this number is plausible", "implausible-value")
        if condition.value:
            calc.watch(number, "a number that is not plausible", "implausible-value")
            outside[figure] = number
    return outside


def _is_outside(numbers: list[Expr], plausible: Plausible) -> Expr:
    conditions: list[Expr] = [ZERO]
    if math.isfinite(plausible.low):
        conditions.append(fn.lowest(numbers) < plausible.low)
    if math.isfinite(plausible.high):
        conditions.append(fn.highest(numbers) > plausible.high)
    if plausible.least:
        sizes = [fn.when(fn.equal(number, 0), plausible.least, fn.absolute(number)) for number in numbers]
        conditions.append(fn.lowest(sizes) < plausible.least)
    return fn.any_of(*conditions)


def _report(calc: Calculation, outside: _Tested, plausible: Plausible) -> None:
    """One finding for a group. `_out_of_range` has recorded all that it rests on."""
    if not outside:
        return
    (figure, number), *others = outside.items()
    value = number.value or 0
    shown = RATIO if plausible.per else figure.format
    stated = f"'{figure.label}' is {exact_text(figure.value or 0, figure.format)}"
    if plausible.per:
        stated += f", or {exact_text(value, shown)} times the row's {plausible.per.replace('_', ' ')}"
    if value > plausible.high:
        expected = f"above {exact_text(plausible.high, shown)}"
    elif value < plausible.low:
        expected = f"below {exact_text(plausible.low, shown)}"
    else:
        expected = f"smaller than {exact_text(plausible.least, shown)}, unless it is 0"
    message = f"{stated}. It is seldom {expected}."
    if others:
        listed = ", ".join(exact_text(other.value or 0, other.format) for other, _ in others[:10])
        message += f" The same goes for {len(others)} more here: {listed}{' and others' if len(others) > 10 else ''}."
    remedy = f"Correct it or what it comes from, or accept this check if it is right. {plausible.hint}".strip()
    calc.warn(message, remedy, code="implausible-value", **place_of(figure))


def exact_text(value: float, shown: Format) -> str:
    """As the figure prints, but never so rounded that a tiny number reads as 0.

    >>> exact_text(0.0005, Format("change", 1)), exact_text(0.95, Format("change", 1)), exact_text(0.0103, RATIO)
    ('0.05%', '+95.0%', '0.0103')
    """
    if shown.is_percentage:
        return f"{value * 100:.3g}%" if abs(value) < 0.01 else shown.text(value)
    return f"{value:.3g}" if abs(value) < 1 else shown.text(value)


def place_of(figure: Figure) -> dict[str, Any]:
    """Where the analyst would correct a figure, as the keywords of a finding."""
    exhibit = figure.exhibit
    if figure.selections or not exhibit.holds_inputs:
        return {"figure": figure.address}
    if exhibit.name == ASSUMPTIONS:
        # The numbers of a list are in columns such as year_weights_2.
        name = figure.column.rpartition("_")[0] if figure.helper else figure.column
        return {"table": ASSUMPTIONS, "column": name}
    return {"table": exhibit.name.removeprefix(DATA_PREFIX), "row": figure.source_row, "column": figure.column}
