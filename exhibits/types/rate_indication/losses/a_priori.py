"""The a priori: one loss ratio or pure premium, derived from mature years, that gives each year its expected losses."""

import datetime as dt

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Column, Exhibit, Line, Step
from exhibits.figures.findings import InputError
from exhibits.figures.formats import AMOUNT, CENTS, PERCENT
from exhibits.figures.formula import BLANK, Expr
from exhibits.inputs.plausible import fraction
from exhibits.methods.support.agreement import Fact, compare_inputs
from exhibits.methods.support.dates import period_row
from exhibits.types.rate_indication.adjustments.levels import adjustment
from exhibits.types.rate_indication.losses.base import Base
from exhibits.types.rate_indication.losses.choice import NEEDS, floored
from exhibits.types.rate_indication.losses.columns import Estimates
from exhibits.types.rate_indication.losses.inputs import CHAIN_LADDER, column_of
from exhibits.types.rate_indication.segment import Book

_A_LOSS_RATIO = fraction(0.01, 3)  # a component may be a small part of the losses


def has_a_priori(book: Book) -> bool:
    assumptions = book.calc.assumptions
    return bool(assumptions.optional("a_priori_years", book.key)) or assumptions.is_set("a_priori_ratio", book.key)


def a_priori(estimates: Estimates, base: Base) -> Exhibit:
    """``a-priori.<segment>``, whose column ``expected`` has each period's expected losses."""
    book, assumptions = estimates.book, estimates.book.calc.assumptions
    years = sorted(set(assumptions.optional("a_priori_years", book.key) or ()))
    for end in years:
        _require_period(book, "a_priori_years", end)
    level_period = assumptions.optional("a_priori_period", book.key)
    if level_period is not None:
        _require_period(book, "a_priori_period", level_period)

    methods = _methods(book) if years else []
    exhibit = _start(estimates, base, methods, level_period)
    lines = {end: period_row(exhibit, end) for end in sorted({*estimates.lines, *years})}
    for end, line in lines.items():
        amount, factor = base.trended(end), _loss_factor(estimates, end)
        if level_period is not None:
            amount /= base.trended(level_period) / base.as_given(level_period)
            factor /= _loss_factor(estimates, level_period)
        line.put("base", amount)
        line.put("loss_factor", factor)
    for end in years:
        _put_ratio(estimates, base, end, lines[end], methods)
    selected = _select(book, base, exhibit, [lines[end] for end in years])
    for line in lines.values():
        line.put("expected", selected * line["base"] / line["loss_factor"])
    return exhibit


def _require_period(book: Book, name: str, end: dt.date) -> None:
    if end not in book.periods:
        message = f"'{name}' names {end}, but no period of '{book.key}' ends on that day."
        remedy = f"Use the ends of its periods, which run from {min(book.periods)} to {max(book.periods)}."
        raise InputError(message, remedy, table="assumptions", column=name)


def _methods(book: Book) -> list[str]:
    methods = book.calc.assumptions.optional("a_priori_methods", book.key)
    if methods is None:
        return [CHAIN_LADDER]
    if not methods:
        message = f"The 'a_priori_methods' of '{book.key}' are an empty list."
        raise InputError(message, "Name at least one method.", table="assumptions", column="a_priori_methods")
    return list(dict.fromkeys(methods))


def _start(estimates: Estimates, base: Base, methods: list[str], level_period: dt.date | None) -> Exhibit:
    book, is_pure = estimates.book, base.book.by_pure_premium
    what = "pure premium" if is_pure else "loss ratio"
    level = "the future level" if level_period is None else f"the level of the period ending {level_period}"
    labels = " and ".join(estimates.exhibit.columns[column_of(method)].label for method in methods)
    columns = [
        Column("base", f"Adjusted {base.column}", AMOUNT, f"{base.column.capitalize()} at {level}"),
        Column("loss_factor", "Loss adjustment", formula=f"Trend and level factors to {level}"),
        Column("developed", "Developed losses", AMOUNT, f"Mean of {labels}" if len(methods) > 1 else labels),
        Column(
            "ratio",
            what.capitalize(),
            CENTS if is_pure else PERCENT,
            "{developed} × {loss_factor} / {base}",
            excludable=True,
        ),
        Column("expected", "Expected losses", AMOUNT, "The selected {ratio} × {base} / {loss_factor}"),
    ]
    note = f"One {what} is selected at {level}. Taken back to each year's own level, it gives the expected losses."
    return book.exhibit("a-priori", f"a priori {what}", Step.ADJUSTMENTS, columns, note, book.period_heading)


def _loss_factor(estimates: Estimates, end: dt.date) -> Expr:
    """From a period's own level to the future one."""
    book, line = estimates.book, estimates.exhibit[end.isoformat()]
    trend = book.calc.assumptions.optional_number("a_priori_trend", book.key)
    if trend is None:
        return adjustment(line)
    factor, level = (1 + trend) ** line["trend_period"], line.get("level_factor")
    return factor if level is None else factor * level


def _put_ratio(estimates: Estimates, base: Base, end: dt.date, line: Line, methods: list[str]) -> None:
    amounts = {method: estimates.get(end, column_of(method)) for method in methods}
    mean = fn.total(amounts.values())
    if len(methods) > 1:
        mean /= len(methods)
    developed = line.put("developed", floored(estimates, end, mean))
    ratio = line.put("ratio", developed * line["loss_factor"] / line["base"])
    if not ratio.kept:
        return

    def message() -> str:
        lacking = [NEEDS[method] for method, amount in amounts.items() if amount.blank]
        needs = lacking[0] if lacking else f"{base.column} above 0, in this period and in any 'a_priori_period'"
        return f"The a priori ratio of '{estimates.book.key}' for {end} cannot be computed: it needs {needs}."

    remedy = "Supply that, or take the period out of 'a_priori_years'."
    estimates.book.calc.require(fn.is_number(ratio), message, remedy, figure=ratio.address)


def _select(book: Book, base: Base, exhibit: Exhibit, years: list[Line]) -> Expr:
    calc = book.calc
    average = _put_average(book, exhibit, years) if years else BLANK
    given = calc.assumptions.optional_number("a_priori_ratio", book.key)
    selected = exhibit.summary_row("selected").put("ratio", average if given is None else given, judgment=True)
    calc.require(
        fn.or_else(selected >= 0, 0),
        lambda: f"The a priori ratio of '{book.key}' is {selected.text or 'blank, as all its years are excluded'}.",
        "Keep a year with losses, or select a ratio of 0 or more.",
        figure=selected.address,
    )
    if not base.book.by_pure_premium:
        calc.expect([selected], _A_LOSS_RATIO)
    if years and given is not None:
        calc.support(exhibit.name, "ratio")  # the years are shown to back the ratio that was given
        compare_inputs(
            calc,
            f"the a priori ratio of '{calc.name(book.key)}'",
            Fact(selected, "the assumption"),
            Fact(average, "its years"),
            "Check that 'a_priori_ratio' is to the indication's base, and at the level of 'a_priori_period'.",
            within=2,
            format=selected.format,
            figure=selected.address,
        )
    return selected


def _put_average(book: Book, exhibit: Exhibit, years: list[Line]) -> Expr:
    kept = [line for line in years if line["ratio"].kept]
    ratios = [line["ratio"] for line in kept]
    if book.calc.assumptions.optional("a_priori_average", book.key) == "volume":
        line = exhibit.summary_row("average", formula="Mean of the kept years, weighted by {base}")
        return line.put("ratio", fn.mean(ratios, [each["base"] for each in kept]))
    return exhibit.summary_row("average", formula="Mean of the kept years").put("ratio", fn.average(ratios))
