"""The rating cells that the records supply: by year for relativities, and in force for balancing the rates."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from exhibits.figures.exhibit import Column, Exhibit
from exhibits.figures.formats import AMOUNT, CENTS
from exhibits.figures.formula import Expr, Solved
from exhibits.methods.support.arrays import Floats
from exhibits.types.rate_indication.records.earning import start
from exhibits.types.rate_indication.records.reading.claims import ClaimExtract
from exhibits.types.rate_indication.records.sources import Policies
from exhibits.types.rate_indication.records.sums.claims import claims_by_level_set
from exhibits.types.rate_indication.records.sums.policies import Years, in_force_by_level_set
from exhibits.types.rate_indication.records.supplied import FROM_CLAIMS, FROM_POLICIES, SuppliedCell
from exhibits.types.rate_indication.segment import Book

_LEAST = 1e-9
_PREMIUM = Column("premium", "Premium at current rates", AMOUNT)
_Totals = Mapping[str, tuple[Floats, str, tuple[Expr, ...]]]
"""By column: the amount of each set of levels, its method, and its inputs."""


def yearly_cells(
    book: Book, policies: Policies, claims: ClaimExtract | None, years: Years, chosen: list[int]
) -> list[SuppliedCell]:
    cap, by_year = None, None
    basis = "written in each policy year" if book.by_policy_year else "earned in each year"
    note = f"What was {basis} with each set of levels."
    if claims is not None:
        cap = book.calc.assumptions.optional_number("relativity_loss_cap", book.key)
        by_year = book.calc.reduce(claims_by_level_set, claims, None if cap is None else cap.value)
        note += " The losses are those reported on the matched claims, and are neither developed nor trended."
    columns = [
        Column("exposures", "Exposures", CENTS),
        _PREMIUM,
        Column("claims", "Claims", AMOUNT),
        Column("losses", "Losses" if cap is None else "Capped losses", AMOUNT),
    ]
    exhibit = start(book, "record-cells", "rating cells from the records", columns, note, _heading(book, policies))
    cells = []
    for year in chosen:
        amounts = years.by_level_set[year]
        totals: dict[str, tuple[Floats, str, tuple[Expr, ...]]] = {}
        if "exposures" in amounts:
            totals["exposures"] = amounts["exposures"], FROM_POLICIES, ()
        if "current_premium" in amounts:
            totals["premium"] = amounts["current_premium"], FROM_POLICIES, policies.rated_by
        if by_year is not None:
            nothing = np.zeros_like(next(iter(amounts.values())))
            totals["claims"] = by_year.get(year, {}).get("claims", nothing), FROM_CLAIMS, ()
            totals["losses"] = by_year.get(year, {}).get("losses", nothing), FROM_CLAIMS, () if cap is None else (cap,)
        end = policies.rated.extract.clock.valuation.year_end(year)
        cells += _add_cells(book, exhibit, policies, totals, {"period_end": end})
    return cells


def cells_in_force(book: Book, policies: Policies) -> list[SuppliedCell]:
    amounts = book.calc.reduce(in_force_by_level_set, policies.rated)
    totals = {}
    for column, by_set in amounts.items():
        totals[column] = by_set, FROM_POLICIES, policies.rated_by if column == "premium" else ()
    if not (next(iter(amounts.values())) > _LEAST).any():
        return []
    columns = [Column("exposures", "Modified exposures", CENTS), _PREMIUM]
    note = "A year's exposures and premium of the business in force at the evaluation date, by set of levels."
    exhibit = start(book, "in-force-cells", "rating cells in force", columns, note, _heading(book, policies))
    return _add_cells(book, exhibit, policies, totals, {})


def _heading(book: Book, policies: Policies) -> str:
    return ", ".join(map(book.calc.name, policies.rated.extract.classes.levels))


def _add_cells(
    book: Book, exhibit: Exhibit, policies: Policies, totals: _Totals, period: dict[str, Any]
) -> list[SuppliedCell]:
    """A cell for each set of levels that has exposures, or premium if the records have no exposures."""
    spec, classes = book.calc.review_type.table("rating_cells"), policies.rated.extract.classes
    size, *_ = totals.get("exposures") or totals["premium"]
    cells = []
    for level_set in np.flatnonzero(size > _LEAST).tolist():
        levels = classes.named(policies.outline.level_sets, level_set)
        parts = [*levels.values(), *map(str, period.values())]
        line = exhibit.row(str(len(exhibit.rows) + 1), ", ".join(parts))
        figures = {}
        for column, (amounts, method, inputs) in totals.items():
            figures[column] = line.put(column, Solved(amounts[level_set], method, inputs))
        cells.append(SuppliedCell(spec, levels, {"segment": book.key, **period, **figures}))
    return cells
