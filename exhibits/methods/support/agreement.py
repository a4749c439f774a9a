"""Comparing two inputs that state the same fact."""

import datetime as dt
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import DATA_PREFIX
from exhibits.figures.figure import Figure
from exhibits.figures.formats import AMOUNT, GENERAL, Format
from exhibits.figures.formula import Expr
from exhibits.figures.ledger import Ledger
from exhibits.methods.support.dates import month_of

_UNITS = {2: "a hundred", 3: "a thousand", 6: "a million"}


@dataclass(frozen=True)
class Fact:
    """A number, and where it comes from in words that fit within a sentence: "the state triangle"."""

    amount: Expr
    source: str


def compare_inputs(
    calc: Ledger,
    subject: str,
    first: Fact,
    second: Fact,
    remedy: str,
    *,
    within: float = 0.05,
    allowing: float = 0,
    format: Format = AMOUNT,
    **where: Any,
) -> bool:
    """Draw a check if two numbers disagree, and return whether they do. A blank agrees with anything.

    They may differ by ``within`` times the smaller one, plus the amount ``allowing``. So 0.05 is 5%, and 4 lets
    one be five times the other. ``subject`` names the fact: "the losses of Fire for 2023".
    """
    smaller = fn.lesser(fn.absolute(first.amount), fn.absolute(second.amount))
    disagree = fn.absolute(first.amount - second.amount) > smaller * within + allowing

    def message() -> str:
        one, other = first.amount.value or 0, second.amount.value or 0
        return (
            f"Two inputs disagree on {subject}: {format.text(one)} by {first.source}, "
            f"but {format.text(other)} by {second.source}.{_unit_hint(one, other)}"
        )

    quoting = [first.amount, second.amount]
    return calc.warn_if(disagree, message, remedy, code="inputs-disagree", quoting=quoting, **where)


def replacing(calc: Ledger, entered: Expr | None, computed: Expr, source: str, *, format: Format = AMOUNT) -> Expr:
    """Return ``computed``, which takes the place of a cell or an assumption that may also have been entered.

    It draws a check if the two differ by more than 0.5%. ``source`` fits within a sentence: "the exposure records".
    """
    if not isinstance(entered, Figure):
        return computed
    calc.supporting.append(entered)

    def message() -> str:
        return (
            f"'{entered.label}' is entered as {format.text(entered.value)}, but it is {format.text(computed.value)} "
            f"by {source}, and that is used."
        )

    # The small amount keeps a difference of exactly 0.5% from being decided by floating point.
    differs = fn.absolute(computed - entered) > fn.absolute(entered) * (0.005 + 1e-12)
    calc.warn_if(
        differs,
        message,
        f"Empty the entered number, or check {source}.",
        code="entered-replaced",
        quoting=[entered, computed],
        table=entered.exhibit.name.removeprefix(DATA_PREFIX),
        row=entered.source_row,
        column=entered.column,
    )
    return computed


def _unit_hint(one: float, other: float) -> str:
    if one * other <= 0:
        return ""
    powers_of_ten = abs(math.log10(one / other))
    for power, words in _UNITS.items():
        if abs(powers_of_ten - power) < 0.3:
            return f" One is about {words} times the other, so they may be in different units."
    return ""


def compare_part(calc: Ledger, subject: str, part: Fact, whole: Fact, remedy: str, **where: Any) -> bool:
    """Draw a check if a part is larger than its whole, beyond rounding, and return whether it is."""

    def message() -> str:
        return (
            f"In {subject}, a part is larger than its whole: {AMOUNT.text(part.amount.value)} for {part.source}, "
            f"but {AMOUNT.text(whole.amount.value)} for {whole.source}."
        )

    exceeds = part.amount > fn.absolute(whole.amount) * 1.01 + 1
    quoting = [part.amount, whole.amount]
    return calc.warn_if(exceeds, message, remedy, code="part-exceeds-whole", quoting=quoting, **where)


def compare_dates(calc: Ledger, dates: dict[str, dt.date], remedy: str, *, within_months: float, **where: Any) -> None:
    """Draw a check if two dates, each under the words that name it, are too far apart."""
    (first_name, first), (second_name, second) = dates.items()
    months = abs(month_of(first) - month_of(second))
    if months > within_months + 0.1:
        message = f"{first_name} is {first}, which is {months:.0f} months from {second_name}, {second}."
        calc.warn(message, remedy, code="dates-disagree", **where)


def check_shares(calc: Ledger, subject: str, weights: Sequence[Expr], **where: Any) -> None:
    """Draw a check on weights that are written as fractions but do not add up to 1.

    Weights in percent or in dollars pass, since the methods divide them by their sum.
    """
    if len(weights) < 2:
        return
    total = fn.total(weights)
    large = fn.total(weight >= 1 for weight in weights)
    small = fn.total(fn.all_of(weight > 0, weight < 1) for weight in weights)
    # Percentages may have one large share too, as in 99.5 and 0.5.
    adds_up = fn.any_of(fn.absolute(total - 1) <= 0.02, fn.absolute(total - 100) <= 0.2)
    calc.warn_if(
        fn.all_of(large <= 1, small >= 1, fn.negation(adds_up)),
        lambda: f"{subject} look like shares, but add up to {GENERAL.text(total.value)}.",
        "Correct any that is mistyped or missing. As they stand, each is divided by their sum.",
        code="shares-do-not-add-up",
        quoting=[total],
        **where,
    )
