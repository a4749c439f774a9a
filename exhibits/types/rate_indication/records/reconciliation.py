"""What became of every row of the extracts, and the rows behind each exception."""

import pandas as pd

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Column, Exhibit
from exhibits.figures.formats import AMOUNT
from exhibits.figures.formula import BLANK, Expr, Solved
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.listing import Listing
from exhibits.methods.trend.on_level import IN_FORCE
from exhibits.types.rate_indication.records.earning import start
from exhibits.types.rate_indication.records.inputs import (
    CLAIM_RECORDS,
    CUMULATIVE,
    DAY_AFTER,
    INCREMENTAL,
    LAST_DAY,
    POLICY_RECORDS,
)
from exhibits.types.rate_indication.records.reading.claims import ClaimExtract
from exhibits.types.rate_indication.records.sources import Policies, Sources, read_sources
from exhibits.types.rate_indication.records.sums import tallies
from exhibits.types.rate_indication.records.sums.tallies import Tally
from exhibits.types.rate_indication.records.supplied import FROM_CLAIMS, FROM_POLICIES, SuppliedCell
from exhibits.types.rate_indication.segment import Book

_LABELS = {
    "policy-rows": "Policy rows",
    "later-policy-rows": "Policy rows after the evaluation, left out",
    "repeated-policy-rows": "Policy rows that repeat another, kept",
    "rerated-terms": "Terms written at current rates",
    "misrated-terms": "Misrated terms at current rates",
    "later-claim-rows": "Claim rows after the evaluation, left out",
    "claims": "Claims",
    "matched": "Matched to a cover",
    "catastrophe": "Catastrophes, left out",
    "no-policy": "Policy not found",
    "not-in-force": "Policy not in force on the day",
    "ambiguous": "Several covers in force",
}
_POLICY_EXCEPTIONS = ("later-policy-rows", "repeated-policy-rows", "misrated-terms")
_CLAIM_EXCEPTIONS = ("later-claim-rows", "catastrophe", "no-policy", "not-in-force", "ambiguous")
_UNMATCHED = {
    "no-policy": ("name no policy of the policy records", "Write the policy numbers alike in both extracts."),
    "not-in-force": ("fall on a day when their policy or risk had no cover", "Correct the dates in either extract."),
    "ambiguous": ("could belong to several covers of their policy", "Add the column 'risk' to both extracts."),
}
_DOWNLOAD = "The rows can be downloaded from the reconciliation."


def reconcile(book: Book, sources: Sources, cells: list[SuppliedCell]) -> Exhibit:
    """``cells`` are those that the records supply."""
    note = (
        "Policy rows and terms are shown with their premium, but misrated terms with the manual's premium less that "
        "charged. Claims are shown with their reported losses, and their five outcomes add up to all claims."
    )
    columns = [Column("count", "Count", AMOUNT), Column("amount", "Amount", AMOUNT)]
    exhibit = start(book, "reconciliation", "reconciliation of the records", columns, note, "")
    if policies := sources.policies:
        counted = book.calc.reduce(tallies.tally_policies, policies.rated, policies.last_change)
        for name, tally in counted.items():
            _put(exhibit, name, tally, FROM_POLICIES, policies.rated_by if name == "misrated-terms" else ())
        _warn_of_policy_rows(book, counted)
        _warn_of_reading(book, policies)
    if claims := sources.claims:
        counted = book.calc.reduce(tallies.tally_claims, claims)
        for name, tally in counted.items():
            _put(exhibit, name, tally, FROM_CLAIMS, ())
        _warn_of_claims(book, claims, counted)
        _warn_of_paid_amounts(book, claims)
    if claims and cells:
        line = exhibit.summary_row("in-cells", "Claims in the rating cells")
        line.put("count", fn.total(cell["claims"] for cell in cells))
        line.put("amount", fn.total(cell["losses"] for cell in cells))
    return exhibit


def _put(exhibit: Exhibit, name: str, tally: Tally, method: str, inputs: tuple[Expr, ...]) -> None:
    line = exhibit.summary_row(name, _LABELS[name])
    line.put("count", Solved(tally.count, method, inputs))
    line.put("amount", BLANK if tally.amount is None else Solved(tally.amount, method, inputs))


def _warn(book: Book, table: str, tally: Tally, what: str, remedy: str, *, code: str) -> None:
    """``what`` follows the count, and has ``{amount}`` where the amount goes."""
    if not tally.count:
        return
    rows = ", ".join(map(str, tally.first_rows))
    what = what.replace("{amount}", AMOUNT.text(tally.amount) or "none given")
    where = f"See row {rows}." if len(tally.first_rows) == 1 else f"The first rows are {rows}."
    message = f"In '{book.key}', {tally.count:,} {what}. {where}"
    book.calc.warn(message, remedy, code=code, table=table, row=tally.first_rows[0])


def _warn_of_policy_rows(book: Book, counted: dict[str, Tally]) -> None:
    table = POLICY_RECORDS.name
    what = "policy row(s) start after the evaluation date, and are left out (premium: {amount})"
    remedy = f"To count them, set a later 'evaluation_date'. {_DOWNLOAD}"
    _warn(book, table, counted["later-policy-rows"], what, remedy, code="records-left-out")
    what = "policy row(s) repeat an earlier row exactly, and are counted again (premium: {amount})"
    remedy = f"Remove them, or add the column 'risk' if they are different risks. {_DOWNLOAD}"
    _warn(book, table, counted["repeated-policy-rows"], what, remedy, code="repeated-policy-rows")
    if "misrated-terms" in counted:
        what = (
            f"of the {counted['rerated-terms'].count:,} term(s) written at current rates are misrated: the manual "
            "does not give the premium that was charged (the manual's less the charged: {amount})"
        )
        remedy = f"Check the base rate, the factors, the rate changes and the column 'modification'. {_DOWNLOAD}"
        _warn(book, table, counted["misrated-terms"], what, remedy, code="misrated-terms")


def _warn_of_reading(book: Book, policies: Policies) -> None:
    calc, outline = book.calc, policies.outline
    if outline.terms_whole_otherwise > outline.terms / 2:
        other = DAY_AFTER if policies.rated.extract.clock.ends_on_last_day else LAST_DAY
        calc.warn(
            f"{outline.terms_whole_otherwise:,} of the {outline.terms:,} terms of '{book.key}' would last whole months "
            f"only if 'end_dates' were '{other}'. The first is in row {outline.first_whole_otherwise}.",
            f"Set 'end_dates' to '{other}'.",
            code="end-dates-doubtful",
            table="assumptions",
            column="end_dates",
        )
    if outline.idle_columns:
        calc.warn(
            f"No rating variable of '{book.key}' reads these columns of its policy records, so they are not used: "
            f"{', '.join(outline.idle_columns)}.",
            "If one is a rating variable, give it rating factors under that name. Otherwise remove it.",
            code="column-not-used",
            weight="note",
            table=POLICY_RECORDS.name,
        )
    if policies.rated.tariff is not None or not outline.has_premium:
        return
    for row in book.rows("rate_changes"):
        if row.text("applies_to") == IN_FORCE:
            calc.warn(
                f"The in-force rate change of {row.date('effective_date')} counts as a written one in the current "
                f"premium of the policy records of '{book.key}', which cannot be re-rated.",
                "Give the manual, with its 'base_rate', and the records' exposures.",
                code="in-force-change-as-written",
                **row.where("applies_to"),
            )


def _warn_of_claims(book: Book, claims: ClaimExtract, counted: dict[str, Tally]) -> None:
    table = CLAIM_RECORDS.name
    what = "claim row(s) are dated after the evaluation date, and are left out"
    remedy = f"To count them, set a later 'evaluation_date'. {_DOWNLOAD}"
    _warn(book, table, counted["later-claim-rows"], what, remedy, code="records-left-out")
    if claims.policies is None:
        return
    effect = "are left out" if claims.by_policy_year else "count in the experience but in no rating cell"
    for outcome, (problem, remedy) in _UNMATCHED.items():
        what = f"claim(s) {problem}, so they {effect} (reported losses: {{amount}})"
        _warn(book, table, counted[outcome], what, f"{remedy} {_DOWNLOAD}", code="unmatched-claims")


def _warn_of_paid_amounts(book: Book, claims: ClaimExtract) -> None:
    tally, later_rows = book.calc.reduce(tallies.tally_doubtful_payments, claims)
    if tally.count <= later_rows / 5:
        return
    if claims.paid_amounts == INCREMENTAL:
        problem, other = "repeat the payment of the row before", CUMULATIVE
    else:
        problem, other = "have less paid than the row before", INCREMENTAL
    what = f"of the {later_rows:,} rows that follow another of their claim {problem} (paid: {{amount}})"
    remedy = f"Check 'paid_amounts': these look like {other} amounts."
    _warn(book, CLAIM_RECORDS.name, tally, what, remedy, code="paid-amounts-doubtful")


def _rows_behind(calc: Calculation, segment: str, name: str) -> pd.DataFrame:
    sources = read_sources(calc, segment)
    if name in _POLICY_EXCEPTIONS:
        assert sources.policies is not None
        return tallies.find_policy_rows(sources.policies.rated, sources.policies.last_change)[name].listing()
    assert sources.claims is not None
    return tallies.find_claim_rows(sources.claims)[name].listing()


EXCEPTIONS = Listing("reconciliation", (*_POLICY_EXCEPTIONS, *_CLAIM_EXCEPTIONS), "count", _rows_behind)
