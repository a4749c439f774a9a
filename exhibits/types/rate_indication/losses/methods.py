"""The estimates of ultimate losses, each a column of ``losses.<segment>``.

The formulas are those of Friedland, Estimating Unpaid Claims Using Basic Techniques, chapters 7 to 13.
"""

import datetime as dt
from collections.abc import Callable

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Exhibit
from exhibits.figures.formula import BLANK, Expr
from exhibits.methods.development.development import bornhuetter_ferguson, cape_cod_ratio
from exhibits.types.rate_indication.adjustments.levels import adjustment
from exhibits.types.rate_indication.losses.base import Base
from exhibits.types.rate_indication.losses.columns import Estimates


def put_development_methods(estimates: Estimates) -> None:
    """The methods that rest on development alone."""

    def put_product(column: str, amount: str, factor: str) -> None:
        estimates.fill(column, lambda end: estimates.get(end, amount) * estimates.get(end, factor))

    put_product("chain_ladder", "capped", "development_factor")
    put_product("paid_chain_ladder", "paid", "paid_development_factor")
    put_product("berquist_sherman", "capped", "adjusted_development_factor")
    estimates.fill("case", lambda end: _case_outstanding(estimates, end))
    estimates.fill("ultimate_severity", lambda end: _ultimate_severity(estimates, end))
    put_product("frequency_severity", "ultimate_severity", "ultimate_claims")


def _case_outstanding(estimates: Estimates, end: dt.date) -> Expr:
    """Case reserves are to unpaid losses as the share that is reported but not paid is to the share not paid."""
    paid, reported = estimates.get(end, "paid"), estimates.get(end, "capped")
    paid_factor = estimates.get(end, "paid_development_factor")
    reported_factor = estimates.get(end, "development_factor")
    unpaid = (reported - paid) * (1 - 1 / paid_factor) / (1 / reported_factor - 1 / paid_factor)
    return fn.when(fn.all_of(paid_factor > reported_factor, reported_factor > 0), paid + unpaid, BLANK)


def _ultimate_severity(estimates: Estimates, end: dt.date) -> Expr:
    severity = estimates.get(end, "capped") / estimates.get(end, "claims")
    return severity * estimates.get(end, "severity_development_factor")


def put_expected_methods(estimates: Estimates, base: Base, a_priori: Exhibit | None) -> None:
    """The methods that take the losses still to come from a ratio to premium or exposures."""
    book = estimates.book

    def by_ratio(end: dt.date) -> Expr:
        ratio = book.calc.assumptions.optional_number("expected_loss_ratio", f"{book.key}.{end}")
        if ratio is not None:
            return base.earned(end) * ratio
        return BLANK if a_priori is None else a_priori[end.isoformat()]["expected"]

    def as_shown(end: dt.date) -> Expr:
        return estimates.get(end, "expected")

    estimates.fill("expected", by_ratio)
    if not estimates.wide:
        _put_family(estimates, base, "", "capped", by_ratio)
        return
    _put_family(estimates, base, "", "capped", as_shown)
    _put_family(estimates, base, "paid_", "paid", as_shown)


def _put_family(
    estimates: Estimates, base: Base, prefix: str, losses: str, expected: Callable[[dt.date], Expr]
) -> None:
    """Bornhuetter-Ferguson, Benktander and Cape Cod, on the column ``losses``. They differ in what they expect."""
    get, factor = estimates.get, f"{prefix}development_factor"

    def put(column: str, expectation: Callable[[dt.date], Expr]) -> None:
        estimates.fill(
            prefix + column, lambda end: bornhuetter_ferguson(get(end, losses), expectation(end), get(end, factor))
        )

    put("bornhuetter_ferguson", expected)
    put("benktander", lambda end: get(end, f"{prefix}bornhuetter_ferguson"))

    trended = [get(end, losses) * adjustment(estimates.lines[end]) for end in base.kept_years]
    used_up = [base.trended(end) / get(end, factor) for end in base.kept_years]
    ratio = cape_cod_ratio(trended, used_up)
    if not estimates.wide or not ratio.blank or f"{prefix}cape_cod" in estimates.chosen:
        ratio = estimates.exhibit.summary_row().put(f"{prefix}cape_cod_ratio", ratio)
    put("cape_cod", lambda end: base.trended(end) * ratio / adjustment(estimates.lines[end]))
