"""Building a rate indication's tables from its records. Whatever is uploaded for a segment wins."""

from collections.abc import Callable, Collection, Mapping, Sequence
from functools import cache, partial
from typing import Any

import pandas as pd

from exhibits.inputs.cache import cache_key
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.table import Table
from exhibits.methods.development.development import Development
from exhibits.methods.development.measures import CLAIMS, REPORTED, STATE
from exhibits.methods.development.settings import Subject
from exhibits.types.rate_indication.development.factors import has_development
from exhibits.types.rate_indication.records import earning, experience
from exhibits.types.rate_indication.records.cells import cells_in_force, yearly_cells
from exhibits.types.rate_indication.records.inputs import CLAIM_RECORDS
from exhibits.types.rate_indication.records.reconciliation import reconcile
from exhibits.types.rate_indication.records.sources import Policies, Sources, read_sources
from exhibits.types.rate_indication.records.sums.claims import claim_sizes
from exhibits.types.rate_indication.records.sums.policies import Years, count_policies_in_force, policies_in_force
from exhibits.types.rate_indication.records.supplied import Records, SuppliedCell
from exhibits.types.rate_indication.segment import Book

_PROGRESS = 0.02, 0.18
"""Where the records begin in a calculation's progress, and how much of it they take."""


def supply_from_records(
    calc: Calculation, segments: Sequence[str], *, insured: Collection[str], with_components: Collection[str]
) -> dict[str, Records]:
    """``insured`` have uploaded policies, and ``with_components`` take their losses from other segments' tables."""
    supplied = {}
    for position, segment in enumerate(segments):

        def report(share: float, step: str, done: int = position, name: str = calc.name(segment)) -> None:
            calc.progress(_PROGRESS[0] + _PROGRESS[1] * (done + share) / len(segments), f"{step} of {name}")

        with calc.apart(segment):
            book = Book(calc, segment)
            supplied[segment] = _supply(book, report, segment in insured, segment not in with_components)
    return supplied


def _supply(book: Book, report: Callable[[float, str], None], is_insured: bool, takes_losses: bool) -> Records:
    report(0, "Reading the records")
    sources, records = read_sources(book.calc, book.key), Records()
    policies, claims = sources.policies, sources.claims
    report(0.3, "Earning the policies")
    by_year = None if policies is None else _earn(book, records, policies)

    report(0.6, "Matching the claims")
    years = experience.choose_years(book, sources, by_year)
    claim_years = None if claims is None else experience.show_claim_years(book, claims, years)
    ends = [sources.valuation.year_end(year) for year in years]
    experience.supply_experience(book, records, ends, claim_years if takes_losses else None)
    if claims is not None and claim_years is not None and takes_losses:
        records.triangles = experience.claim_triangles(book, claims, years)
        experience.supply_large_losses(book, records, claims, claim_years)

    report(0.8, "Summing the rating cells")
    count = book.calc.assumptions.optional("review_periods", book.key)
    latest = years if count in (None, "all") else years[-count:]
    cells = [] if by_year is None else _supply_cells(book, records, sources, by_year, latest)
    if claims is not None:
        records.claim_sizes = partial(_deferred, book.calc, CLAIM_RECORDS.name, claim_sizes, claims, latest)
    if policies is not None and not is_insured and book.calc.reduce(count_policies_in_force, policies.rated):
        records.policies = _deferred(book.calc, "policies", policies_in_force, policies.rated)
    if policies is not None and (is_insured or records.policies):
        source = "the uploaded ones" if is_insured else "those that the records have in force at the evaluation date"
        records.notes[f"impact-histogram.{book.key}"] = f"The policies are {source}."
    reconcile(book, sources, cells)
    return records


def _earn(book: Book, records: Records, policies: Policies) -> Years:
    """Returns the years on the basis of the experience."""
    calc, series = book.calc, f"{book.key}-premium"
    calendar, calendar_years = earning.show_calendar_years(book, policies)
    by_term, policy_years = earning.show_policy_years(book, policies)
    earning.show_in_force(book, policies, calendar_years)
    if any(row.peek("series") == series for row in calc.rows("trend_points")):
        records.notes[f"trend.{series}"] = "The points are the uploaded ones, and not those of the policy records."
    elif not calc.assumptions.is_chosen("premium_trend", book.key):
        records.premium_series = earning.premium_series(book, policies)
        records.notes[f"trend.{series}"] = (
            "The points are the policy records' average written premium at current rates."
        )
    if book.by_policy_year:
        # Development brings a policy year's losses to a whole year, so they are set against all that it wrote.
        records.basis, records.basis_prefix = by_term, "written_"
        return policy_years
    records.basis, records.basis_prefix = calendar, "earned_"
    return calendar_years


def _supply_cells(
    book: Book, records: Records, sources: Sources, years: Years, chosen: list[int]
) -> list[SuppliedCell]:
    if sources.policies is None or not book.rows("rating_factors"):
        return []
    if book.rows("rating_cells"):
        records.notes[f"rating-cells.{book.key}"] = "The cells are the uploaded ones, and not those of the records."
        return []
    cells = yearly_cells(book, sources.policies, sources.claims, years, chosen)
    book.calc.supply("rating_cells", book.key, cells)
    records.notes[f"rating-cells.{book.key}"] = "The cells come from the records."
    records.supplies_cells = True
    records.balance_cells = cache(partial(cells_in_force, book, sources.policies))
    return cells


def _deferred(calc: Calculation, name: str, function: Callable[..., pd.DataFrame], *arguments: Any) -> Table:
    """A table that a reduction makes. It is not made, or even recalled, unless its rows are needed."""
    return Table(name, partial(calc.reduce, function, *arguments), digest=cache_key(function, arguments))


def with_supplied_policies(uploaded: Table | None, supplied: Sequence[Table]) -> Table | None:
    """One table ``policies``, so that a policy's segments are taken together."""
    tables = [*([] if uploaded is None else [uploaded]), *supplied]
    if len(tables) <= 1:
        return next(iter(tables), None)

    def joined() -> pd.DataFrame:
        frame = pd.concat([table.frame for table in tables])
        codes = frame.columns.difference(["premium", "proposed_premium"])
        return frame.astype(dict.fromkeys(codes, "category"))

    return Table("policies", joined, digest=cache_key(with_supplied_policies, tables))


def review_triangles(book: Book, records: Records, development: Development) -> None:
    """Once all triangles are developed: say where each of the segment's came from, or that it has none."""
    calc = book.calc
    for triangle in records.triangles:
        name = Subject(calc, book.key, triangle.measure).exhibit_name("triangle", STATE)
        if not records.gives_triangle(development.of(triangle.measure)):
            records.notes[name] = "It is the uploaded one, and not that of the claim records."
            continue
        is_capped = triangle.measure != CLAIMS and calc.assumptions.is_set("large_loss_threshold", book.key)
        capping = ", with each claim capped at the large loss threshold" if is_capped else ""
        records.notes[name] = f"It is built from the claim records{capping}."
        # The analyst did not ask for each of the three, so one that no method reads is no fault.
        calc.support(name)
    has_losses = f"claim-years.{book.key}" in calc.exhibits and any(
        row.has("losses") for row in book.experience.values()
    )
    if has_losses and not records.triangles and not has_development(book, development, REPORTED):
        calc.warn(
            f"The claim records of '{book.key}' have one valuation, so they give no triangle, and none is uploaded.",
            "Add earlier valuations of the claims, a triangle, or development factors.",
            code="records-give-no-triangle",
            table=CLAIM_RECORDS.name,
            column="valuation_date",
        )


def note_sources(calc: Calculation, supplied: Mapping[str, Records]) -> None:
    """Let each exhibit say whether its data were uploaded or come from the records."""
    for records in supplied.values():
        for name, sentence in records.notes.items():
            if name in calc.exhibits:
                calc.exhibits[name].note = f"{calc.exhibits[name].note} {sentence}".strip()
