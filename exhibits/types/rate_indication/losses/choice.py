"""The methods that each period uses, their weights, and the ultimate losses that they give together."""

import datetime as dt
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Column, Exhibit, Line, Step
from exhibits.figures.figure import Figure
from exhibits.figures.findings import InputError
from exhibits.figures.formats import PERCENT
from exhibits.figures.formula import ONE, ZERO, Constant, Expr
from exhibits.methods.support.dates import period_row
from exhibits.methods.support.guards import not_negative
from exhibits.types.rate_indication.losses.columns import Estimates
from exhibits.types.rate_indication.losses.inputs import BASIC_METHODS, CHAIN_LADDER, PAID_CHAIN_LADDER, column_of
from exhibits.types.rate_indication.segment import Book

_IMMATURE = 1.1  # a factor to ultimate above this leaves a good part of a year's losses still to come
_EXPECTED = "earned premium and an 'expected_loss_ratio', or an a priori"
_BASES = "the indication's base (premium or exposures) in every kept year"
_PAID = "paid losses with their development factor"
NEEDS = {
    CHAIN_LADDER: "reported losses and a development factor",
    "bornhuetter-ferguson": f"reported losses, and {_EXPECTED}",
    "cape-cod": f"losses and {_BASES}",
    "benktander": f"reported losses, and {_EXPECTED}",
    "expected": _EXPECTED,
    PAID_CHAIN_LADDER: _PAID,
    "paid-bornhuetter-ferguson": f"{_PAID}, and {_EXPECTED}",
    "paid-benktander": f"{_PAID}, and {_EXPECTED}",
    "paid-cape-cod": f"{_PAID}, and {_BASES}",
    "case": "paid and reported losses, and a paid development factor that is above the reported one",
    "frequency-severity": "some reported claims, and triangles of reported losses and of claims",
    "berquist-sherman": "triangles of paid losses, reported losses and open claims, and a 'case_adequacy_trend'",
}


@dataclass(frozen=True)
class Choice:
    """A period's ``ultimate_method``."""

    weights: Mapping[str, Expr]
    """By method, as they were given."""
    is_list: bool

    @property
    def is_basic(self) -> bool:
        return not self.is_list and all(method in BASIC_METHODS for method in self.weights)


def read_choice(book: Book, end: dt.date) -> Choice:
    assumptions, key = book.calc.assumptions, f"{book.key}.{end}"
    is_list, named = assumptions.is_list("ultimate_method", key), assumptions.value("ultimate_method", key)
    methods = list(named) if is_list else [named]
    holder = assumptions.holder("ultimate_method", key)
    if not methods or len(set(methods)) < len(methods):
        problem = "names a method twice" if methods else "is an empty list"
        message = f"The 'ultimate_method' under '{holder}' {problem}."
        raise InputError(message, "Name each method once.", table="assumptions", column="ultimate_method")

    # Weights belong to a list. Those under a more general key than this list's were written for another.
    keys, weights_holder = assumptions.keys_for(key), assumptions.holder("ultimate_weights", key)
    if weights_holder is None or keys.index(weights_holder) > keys.index(str(holder)):
        return Choice(dict.fromkeys(methods, ONE), is_list)
    weights = assumptions.numbers("ultimate_weights", key)
    where = {"table": "assumptions", "column": "ultimate_weights"}
    if len(weights) != len(methods):
        message = (
            f"The 'ultimate_weights' under '{weights_holder}' number {len(weights)}, but the methods under "
            f"'{holder}' number {len(methods)}."
        )
        raise InputError(message, "Give one weight for each method, in the same order and under the same key.", **where)
    message = f"The 'ultimate_weights' under '{weights_holder}' are all 0."
    book.calc.require(fn.total(weights) > 0, message, "Give at least one method a weight.", **where)
    return Choice(dict(zip(methods, weights, strict=True)), is_list)


def floored(estimates: Estimates, end: dt.date, ultimate: Expr) -> Expr:
    """An estimate, raised to the period's capped losses if its ``ultimate_floor`` says so."""
    capped = estimates.get(end, "capped")
    return fn.greater(ultimate, capped) if _has_floor(estimates.book, end) and not capped.blank else ultimate


def _has_floor(book: Book, end: dt.date) -> bool:
    return bool(book.calc.assumptions.optional("ultimate_floor", f"{book.key}.{end}") == "reported")


def put_ultimates(estimates: Estimates, choices: Mapping[dt.date, Choice], review_years: Collection[dt.date]) -> None:
    book = estimates.book
    weights = _show_weights(estimates, choices) if any(choices[end].is_list for end in estimates.lines) else None
    _describe(estimates, is_weighted=weights is not None)
    for end, line in estimates.lines.items():
        if weights is None:
            (method,) = choices[end].weights
            shares: dict[str, Expr] = {method: ONE}
            formula = estimates.get(end, column_of(method))
        else:
            shares = {method: weights[line.key][column_of(method)] for method in _methods_in(estimates, choices)}
            formula = _weighted(estimates, end, shares)
        formula = floored(estimates, end, formula)
        if formula.blank and book.is_dormant(end):
            formula = fn.or_else(formula, 0)
        ultimate = line.put("ultimate", formula)
        if end in review_years and not book.is_dormant(end):
            _require_estimate(estimates, end, shares, ultimate)
            _warn_of_nothing_to_develop(estimates, end, shares, ultimate)


def _describe(estimates: Estimates, *, is_weighted: bool) -> None:
    column = estimates.exhibit.columns["ultimate"]
    words = "The methods, by the year's weights" if is_weighted else column.formula
    floors = [_has_floor(estimates.book, end) for end in estimates.lines]
    if any(floors):
        words += ", and at least {capped}" + ("" if all(floors) else " in a year with a floor")
    estimates.exhibit.add_columns([replace(column, formula=words)])


def _methods_in(estimates: Estimates, choices: Mapping[dt.date, Choice]) -> list[str]:
    """The methods that any period uses, in the order of their columns."""
    methods = {method for end in estimates.lines for method in choices[end].weights}
    order = list(estimates.exhibit.columns)
    return sorted(methods, key=lambda method: order.index(column_of(method)))


def _show_weights(estimates: Estimates, choices: Mapping[dt.date, Choice]) -> Exhibit:
    book, methods = estimates.book, _methods_in(estimates, choices)
    columns = [estimates.exhibit.columns[column_of(method)] for method in methods]
    exhibit = book.exhibit(
        "method-weights",
        "weights of the methods",
        Step.ADJUSTMENTS,
        [Column(column.key, column.label, PERCENT) for column in columns],
        "A year's ultimate losses are the mean of the methods' estimates, with these weights. If a selection leaves a "
        "year's weights adding to more or less than 100%, they count in proportion.",
        book.period_heading,
    )
    for end in estimates.lines:
        line, given = period_row(exhibit, end), choices[end].weights
        whole = Constant(len(given)) if all(weight is ONE for weight in given.values()) else fn.total(given.values())
        shares = []
        for method in methods:
            shares.append(line.put(column_of(method), given[method] / whole if method in given else ZERO))
        _check_weights(book, line, shares)
    return exhibit


def _check_weights(book: Book, line: Line, shares: list[Figure]) -> None:
    not_negative(book.calc, shares)
    message = f"No method of '{book.key}' has any weight for {line.key}."
    book.calc.require(fn.total(shares) > 0, message, "Give at least one method a weight.", figure=shares[0].address)


def _weighted(estimates: Estimates, end: dt.date, shares: Mapping[str, Expr]) -> Expr:
    amounts = []
    for method, share in shares.items():
        amount = estimates.get(end, column_of(method))
        # A method that cannot be computed does no harm while it has no weight.
        amounts.append(fn.when(share > 0, amount, 0) if amount.blank else amount)
    return fn.mean(amounts, shares.values())


def _require_estimate(estimates: Estimates, end: dt.date, shares: Mapping[str, Expr], ultimate: Figure) -> None:
    if estimates.get(end, "capped").blank and estimates.get(end, "paid").blank:
        return  # a review may have no losses at all

    def message() -> str:
        blank = [method for method in shares if estimates.get(end, column_of(method)).blank]
        method = next((method for method in blank if shares[method].value), next(iter(shares)))
        key = estimates.book.key
        return f"The {method} ultimate of '{key}' for {end} cannot be computed: it needs {NEEDS[method]}."

    remedy = "Supply that, or choose another 'ultimate_method'."
    estimates.book.calc.require(fn.is_number(ultimate), message, remedy, figure=ultimate.address)


def _warn_of_nothing_to_develop(
    estimates: Estimates, end: dt.date, shares: Mapping[str, Expr], ultimate: Figure
) -> None:
    key = estimates.book.key
    kinds = {CHAIN_LADDER: ("capped", "", "losses"), PAID_CHAIN_LADDER: ("paid", "paid_", "paid losses")}
    for method, (column, prefix, words) in kinds.items():
        if method not in shares:
            continue
        is_nil = estimates.get(end, column) <= 0
        is_immature = estimates.get(end, f"{prefix}development_factor") > _IMMATURE
        counts = ultimate <= 0
        if len(shares) > 1:
            counts = fn.all_of(shares[method] > 0, estimates.get(end, column_of(method)) <= 0)
        estimates.book.calc.warn_if(
            fn.all_of(is_nil, is_immature, counts),
            f"'{key}' has no {words} yet for {end}, and the chain ladder projects none from none.",
            f"Set 'ultimate_method' to bornhuetter-ferguson or cape-cod under '{key}.{end}'.",
            code="nothing-to-develop",
            figure=ultimate.address,
        )
