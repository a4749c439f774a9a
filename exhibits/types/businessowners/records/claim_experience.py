"""The experience that claim records give: losses by year, type, component and cell."""

import datetime as dt
from collections.abc import Container, Mapping, Sequence

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import TOTAL, Column, Exhibit, Step
from exhibits.figures.formats import AMOUNT
from exhibits.figures.formula import Expr, Solved
from exhibits.inputs.calculation import Calculation
from exhibits.methods.development.development import Development
from exhibits.types.businessowners.experience import Experience
from exhibits.types.businessowners.records.adjusted_losses import (
    METHOD,
    Component,
    finish_component,
    load_component,
    shared_out,
    start_component,
)
from exhibits.types.businessowners.records.census import segments_with_records, take_census
from exhibits.types.businessowners.records.claims import ClaimTotals, Oddities, sum_claims
from exhibits.types.businessowners.records.interruption import show_interruption
from exhibits.types.businessowners.schema import CLAIMS
from exhibits.types.businessowners.segments import Cell, Segment, require_components, title_of

Numbered = Mapping[int, Component]
"""A segment's components, by their place in the totals."""


def start_components(
    calc: Calculation, segments: Mapping[str, Segment], periods: Sequence[dt.date], excess: Mapping[str, Exhibit]
) -> list[Component]:
    """The components of each segment that has claim records, as far as their trend factors."""
    components = []
    for key in segments_with_records(calc, CLAIMS.name, take_census(calc, CLAIMS.name), segments, periods):
        with calc.apart(key):
            require_components(segments[key])
            for row in segments[key].components:
                components.append(start_component(calc, row, periods, excess.get(row.text("loss_type"))))
    return components


def adjust_claims(
    calc: Calculation,
    experience: Mapping[str, Experience],
    components: Sequence[Component],
    periods: Sequence[dt.date],
    development: Development,
    excess_factors: Mapping[str, Expr],
) -> dict[str, Expr]:
    """Replace the losses of the components' segments. Returns the adjusted losses of each component.

    ``excess_factors`` are those of the multistate study, by loss type.
    """
    table = calc.table(CLAIMS.name)
    if table is None or not components:
        return {}
    census = take_census(calc, CLAIMS.name)
    segments = [experience[key].segment for key in dict.fromkeys(each.rule.segment for each in components)]
    for component in components:
        with calc.apart(component.rule.segment):
            load_component(calc, component, periods, development, excess_factors.get(component.rule.loss_type))

    # The claims are many, so one pass over them sums every component and cell of every segment.
    rules = [component.rule for component in components]
    cells = _all_cells(segments)
    totals = calc.reduce(sum_claims, table, periods, rules, cells)

    for segment in segments:
        with calc.apart(segment.key):
            _adjust_segment(calc, experience[segment.key], components, cells, totals, periods)
            _warn_of_oddities(calc, segment, totals.oddities[segment.key])
            _warn_of_empty_years(calc, segment, census, periods)

    adjusted: dict[str, Expr] = {}
    for component in components:
        adjusted[component.row.text("component")] = component.exhibit[TOTAL]["adjusted"]
    return adjusted


def _all_cells(segments: Sequence[Segment]) -> list[tuple[str, str, str]]:
    """The segment, territory and coverage of each cell, in the order that the totals keep."""
    cells = []
    for segment in segments:
        for cell in segment.cells:
            cells.append((segment.key, cell.territory, cell.coverage))
    return cells


def _adjust_segment(
    calc: Calculation,
    experience: Experience,
    components: Sequence[Component],
    cells: Sequence[tuple[str, str, str]],
    totals: ClaimTotals,
    periods: Sequence[dt.date],
) -> None:
    """Finish the segment's own components, and put their losses in the place of the summary tables'."""
    key = experience.segment.key
    own = {number: each for number, each in enumerate(components) if each.rule.segment == key}

    # Components may share an input, which is listed once.
    inputs = tuple(dict.fromkeys(figure for each in own.values() for figure in each.inputs))
    for number, component in own.items():
        finish_component(calc, component, totals, number, inputs)

    places = {}
    for number, (segment_key, territory, coverage) in enumerate(cells):
        if segment_key == key:
            places[Cell(territory, coverage)] = number
    _replace_years(experience, own, totals, periods)
    inputs = (*inputs, *(figure for each in own.values() for figure in each.exhibit.column("adjusted")))
    _replace_cells(calc, experience, own, totals, places, inputs)
    if totals.interruption is not None and totals.oddities[key].interruption_stated:
        show_interruption(calc, key, own, totals.interruption, inputs)


def _replace_years(experience: Experience, own: Numbered, totals: ClaimTotals, periods: Sequence[dt.date]) -> None:
    def by_year(components: list[Component]) -> dict[dt.date, Expr]:
        return {end: fn.total(each.exhibit[end.isoformat()]["adjusted"] for each in components) for end in periods}

    experience.records.append(CLAIMS.name)
    experience.losses = by_year(list(own.values()))
    types = dict.fromkeys(each.rule.loss_type for number, each in own.items() if totals.rows[number].any())
    experience.losses_by_type = {
        name: by_year([each for each in own.values() if each.rule.loss_type == name]) for name in types
    }


def _replace_cells(
    calc: Calculation,
    experience: Experience,
    own: Numbered,
    totals: ClaimTotals,
    places: Mapping[Cell, int],
    inputs: tuple[Expr, ...],
) -> None:
    segment, rows = experience.segment, totals.rows[list(own)].sum(axis=(0, 1))[:-1]
    if not rows.any():
        return
    shared, has_wind = shared_out(own, totals.normal, totals.rows), bool(rows[:, 1].any())
    losses: dict[Cell, Expr] = {}
    wind: dict[str, Expr] = {}
    for coverage in segment.levels("coverage"):
        exhibit = calc.exhibit(
            f"claim-losses.{segment.key}.{coverage}",
            f"{title_of(calc, segment, coverage)}, adjusted losses by territory",
            Step.ADJUSTMENTS,
            [Column("losses", "Adjusted losses", AMOUNT), Column("wind_losses", "Of those, wind and hail", AMOUNT)],
            coverage=calc.coverage(segment.key),
            note="The adjusted losses of all review years. Those of each component and year are shared among its "
            "claims in proportion to their normal amounts.",
            row_heading="Territory",
        )
        for cell in segment.cells_of(coverage):
            line = exhibit.row(cell.territory)
            losses[cell] = line.put("losses", Solved(shared[places[cell]].sum(), METHOD, inputs))
            if has_wind:
                line.put("wind_losses", Solved(shared[places[cell], 1], METHOD, inputs))
        exhibit.summary_row().put("losses", fn.total(exhibit.column("losses")))
        if has_wind:
            wind[coverage] = exhibit.summary_row().put("wind_losses", fn.total(exhibit.column("wind_losses")))
    experience.cells["losses"] = losses
    _replace_wind(calc, experience, wind, stated=totals.oddities[segment.key].wind_stated)


def _replace_wind(calc: Calculation, experience: Experience, wind: dict[str, Expr], *, stated: bool) -> None:
    if experience.wind_losses and not wind:
        effect = "it has no exclusion credits" if stated else "the table 'wind_losses' is set against their losses"
        calc.warn(
            f"No claim of '{experience.segment.key}' is marked as wind or hail, so {effect}.",
            "Put 1 in the column 'wind' of such claims.",
            code="no-losses",
            table=CLAIMS.name,
            column="wind",
        )
    if stated:
        experience.wind_losses = wind


def _warn_of_empty_years(
    calc: Calculation, segment: Segment, census: Container[tuple[str, dt.date]], periods: Sequence[dt.date]
) -> None:
    empty = [str(period) for period in periods if (segment.key, period) not in census]
    if empty:
        calc.warn(
            f"'{segment.key}' has no claims, and so losses of 0, in the years ending {', '.join(empty)}.",
            "Claims take the place of all the segment's losses, so supply every review year.",
            code="no-losses",
            table=CLAIMS.name,
        )


def _warn_of_oddities(calc: Calculation, segment: Segment, odd: Oddities) -> None:
    key = segment.key
    if not segment.multistate:
        what = f"Claims of '{key}' that lie in no cell of the table 'loss_costs' count only in the statewide indication"
        odd.outside_cells.warn(
            calc, CLAIMS.name, "territory", what, "Check their territories and coverages.", code="records-left-out"
        )
    what = f"'{key}' has negative losses. A property claim never counts as less than 0, which overstates its occurrence"
    odd.negative.warn(
        calc,
        CLAIMS.name,
        "loss",
        what,
        "Net each recovery against the claim that it belongs to.",
        code="negative-losses",
    )
    what = f"Allocated expense on property claims of '{key}' is left out, as the expense factor provides for it"
    odd.unused_alae.warn(
        calc,
        CLAIMS.name,
        "alae",
        what,
        "If they are liability claims, set their type's 'basic_limit'.",
        code="records-left-out",
    )
