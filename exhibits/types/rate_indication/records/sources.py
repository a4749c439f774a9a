"""A segment's extracts, with the assumptions and the manual that they are read by."""

import datetime as dt
from dataclasses import dataclass

from exhibits.figures.findings import InputError
from exhibits.figures.formula import Expr
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.table import Table
from exhibits.methods.development.transactions import Valuation, read_valuation
from exhibits.methods.support.dates import month_end
from exhibits.methods.support.records import segments_in
from exhibits.types.rate_indication.assumptions import POLICY_YEAR
from exhibits.types.rate_indication.rating.algorithm import read_manual
from exhibits.types.rate_indication.rating.levels import Classes
from exhibits.types.rate_indication.records.inputs import CLAIM_RECORDS, DAY_AFTER, MONTHS, POLICY_RECORDS, TABLES
from exhibits.types.rate_indication.records.reading.claims import ClaimExtract
from exhibits.types.rate_indication.records.reading.clock import Clock
from exhibits.types.rate_indication.records.reading.policies import PolicyExtract, RatedPolicies
from exhibits.types.rate_indication.records.sums.policies import Outline, outline


@dataclass(frozen=True)
class Policies:
    rated: RatedPolicies
    outline: Outline
    rated_by: tuple[Expr, ...]
    """The figures that current premium rests on."""
    last_change: dt.date | None


@dataclass(frozen=True)
class Sources:
    """It has policies, claims or both."""

    segment: str
    valuation: Valuation
    by_policy_year: bool
    policies: Policies | None
    claims: ClaimExtract | None


def recorded_segments(calc: Calculation) -> dict[str, list[str]]:
    """By table of records, the segments that it names."""
    segments = {}
    for spec in TABLES:
        table = calc.table(spec.name)
        segments[spec.name] = [] if table is None else calc.reduce(segments_in, table)
    return segments


def read_sources(calc: Calculation, segment: str) -> Sources:
    valuation = read_valuation(calc, segment)
    by_policy_year = calc.assumptions.value("experience_basis", segment) == POLICY_YEAR
    named = recorded_segments(calc)
    policies = None
    if segment in named[POLICY_RECORDS.name]:
        policies = _policies(calc, calc.review.tables[POLICY_RECORDS.name], segment, valuation)
    if segment not in named[CLAIM_RECORDS.name]:
        return Sources(segment, valuation, by_policy_year, policies, None)

    date = valuation.evaluation_date
    if date != month_end(date.year, date.month):
        message = f"With claim records the evaluation date must end a month, but it is {date} for '{segment}'."
        raise InputError(message, "Use the last day of a month.", table="assumptions", column="evaluation_date")
    if by_policy_year and policies is None:
        raise InputError(
            f"The claims of '{segment}' are wanted by policy year, but it has no policy records to tell their years.",
            "Upload its policy records, or set 'experience_basis' to 'accident-year'.",
            table=POLICY_RECORDS.name,
        )
    claims = ClaimExtract(
        table=calc.review.tables[CLAIM_RECORDS.name],
        segment=segment,
        valuation=valuation,
        paid_amounts=calc.assumptions.optional("paid_amounts", segment),
        policies=None if policies is None else policies.rated.extract,
        by_policy_year=by_policy_year,
    )
    return Sources(segment, valuation, by_policy_year, policies, claims)


def _policies(calc: Calculation, table: Table, segment: str, valuation: Valuation) -> Policies:
    clock = Clock(
        valuation,
        in_months=calc.assumptions.optional("earning_basis", segment) == MONTHS,
        ends_on_last_day=calc.assumptions.optional("end_dates", segment) != DAY_AFTER,
    )
    manual, classes_adopted = read_manual(calc, segment), calc.rows_of("bureau_loss_costs", segment)
    classes = manual.classes
    if classes_adopted and not classes.levels:
        classes = Classes({"class": tuple(row.text("class") for row in classes_adopted)}, {})
    extract = PolicyExtract(table, segment, clock, classes)
    held = calc.reduce(outline, extract)

    changes = calc.rows_of("rate_changes", segment)
    last_change = max((row.date("effective_date") for row in changes), default=None)
    if manual.base_rate is not None and held.has_exposures:
        return Policies(RatedPolicies(extract, manual.tariff(), ()), held, manual.figures(), last_change)
    dated = tuple((row.date("effective_date"), row["change"].value or 0.0) for row in changes)
    return Policies(RatedPolicies(extract, None, dated), held, tuple(row["change"] for row in changes), last_change)
