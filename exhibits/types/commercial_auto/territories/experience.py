"""Each territory's experience loss cost from its reported losses, adjusted as the statewide losses are."""

import datetime as dt
from collections.abc import Mapping

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Column, Exhibit, Line, Step
from exhibits.figures.formats import AMOUNT, CENTS, decimals
from exhibits.figures.formula import ZERO
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.review import name_remedy
from exhibits.inputs.rows import DataRow, grouped
from exhibits.methods.development.development import Development
from exhibits.methods.support.dates import period_row
from exhibits.types.commercial_auto.losses import adjustment_factor
from exhibits.types.commercial_auto.schema import CAPE_COD
from exhibits.types.commercial_auto.segments import Segment, part_named
from exhibits.types.commercial_auto.territories.extension import Extension

_TABLE = "territory_losses"
_PERIODS = 5


def adjust_territory_losses(
    calc: Calculation, segments: Mapping[str, Segment], extensions: Mapping[str, Extension], development: Development
) -> None:
    """Give each segment that has losses by territory the exhibit ``territory-losses.<segment>``."""
    by_whole: dict[str, list[DataRow]] = {}
    for key, rows in grouped(calc.rows(_TABLE), "segment").items():
        with calc.apart(key):
            if found := part_named(calc, segments, key, **rows[0].where("segment")):
                by_whole.setdefault(found[0].key, []).extend(rows)
    for key, rows in by_whole.items():
        with calc.apart(key):
            territories = _territories(calc, segments[key], rows)
            periods = sorted({row.date() for row in rows})[-_PERIODS:]
            recent = [row for row in rows if row.date() in periods]
            extension = _with_exposures(calc, key, extensions.get(key), recent)
            factors = _factors(calc, segments[key], periods, development)
            _sum_by_territory(calc, key, territories, recent, extension, factors)
            _warn_of_gaps(calc, segments[key], recent, periods)


def _territories(calc: Calculation, segment: Segment, rows: list[DataRow]) -> list[str]:
    """The segment's territories, once it is sure that these rows fit them."""
    for part in (segment, *segment.parts):
        if f"wind-water.{part.key}" in calc.exhibits:
            message = f"'{part.key}' has a wind and water history, so its losses by territory must allow for wind too."
            raise rows[0].error("segment", message, "Give them in the table 'wind_water_territories' instead.")
    if segment.method == CAPE_COD:
        message = f"'{segment.key}' is reviewed by the Cape Cod method, which has no factors to apply to a territory."
        raise rows[0].error("segment", message, "Enter its experience loss costs in the table 'territories'.")
    known = [row.text("territory") for row in calc.rows("territories") if row.text("segment") == segment.key]
    for row in rows:
        territory = row.text("territory")
        if territory not in known:
            remedy = name_remedy(territory, known) if known else "Add its territories to the table 'territories'."
            raise row.error("territory", f"'{territory}' is not a territory of '{segment.key}'.", remedy)
    return known


def _with_exposures(calc: Calculation, segment: str, extension: Extension | None, rows: list[DataRow]) -> Extension:
    """The segment's extension, which must have car years in every period of the losses."""
    remedy = "Add that period's records to the table 'exposures', or take it out of the losses by territory."
    for period, (row, *_) in grouped(rows, "period_end").items():
        message = f"'{segment}' has losses by territory for the period ending {period}, but no exposures."
        line = extension.period(row.date()) if extension else None
        if line is None:
            raise row.error("period_end", message, remedy)
        calc.require(line["exposures"] > 0, message, remedy, **row.where("period_end"))
    assert extension is not None
    return extension


def _factors(calc: Calculation, segment: Segment, periods: list[dt.date], development: Development) -> Exhibit:
    exhibit = calc.exhibit(
        f"territory-losses.{segment.key}.factors",
        f"{calc.name(segment.key)}, factors for losses by territory",
        Step.ADJUSTMENTS,
        [Column(_column_of(part.key), calc.name(part.key), decimals(4)) for part in segment.parts],
        coverage=calc.coverage(segment.key),
        note="Each factor is the product of the statewide development, expense and trend factors for its year.",
        row_heading="Year ending",
    )
    for period in periods:
        for part in segment.parts:
            factor = adjustment_factor(calc, segment, part, period, development)
            period_row(exhibit, period).put(_column_of(part.key), factor)
    return exhibit


def _column_of(part: str) -> str:
    return part.replace("-", "_")


def _sum_by_territory(
    calc: Calculation, segment: str, territories: list[str], rows: list[DataRow], extension: Extension, factors: Exhibit
) -> None:
    exhibit = calc.exhibit(
        f"territory-losses.{segment}",
        f"{calc.name(segment)}, experience by territory",
        Step.ADJUSTMENTS,
        [
            Column("reported", "Reported losses", AMOUNT),
            Column("claims", "Claims", AMOUNT),
            Column("adjusted", "Adjusted losses", AMOUNT, "Σ each year's reported losses × its factor"),
            Column("exposures", "Car years", AMOUNT),
            Column("experience_loss_cost", "Experience loss cost", CENTS, "{adjusted} / {exposures}"),
        ],
        coverage=calc.coverage(segment),
        note="Each territory's losses are developed, loaded and trended with the statewide factors, so its relativity "
        "follows every selection on those.",
        row_heading="Territory",
    )
    periods = [dt.date.fromisoformat(period) for period in factors.rows]
    by_territory = grouped(rows, "territory")
    has_claims = any(row.has("claims") for row in rows)
    for territory in territories:
        line = exhibit.row(territory)
        _sum_losses(line, by_territory.get(territory, []), factors, has_claims=has_claims)
        yearly = [extension.exposures(territory, period) for period in periods]
        exposures = line.put("exposures", fn.total([each for each in yearly if each is not None] or [ZERO]))
        line.put("experience_loss_cost", fn.rounded(line["adjusted"] / exposures, 2))
    total = exhibit.summary_row(label="Statewide")
    for column in ("reported", "claims", "adjusted", "exposures"):
        if len(exhibit.column(column)) == len(territories):
            total.put(column, fn.total(exhibit.column(column)))
    total.put("experience_loss_cost", fn.rounded(total["adjusted"] / total["exposures"], 2))


def _sum_losses(line: Line, rows: list[DataRow], factors: Exhibit, *, has_claims: bool) -> None:
    if not rows:  # no row means no losses
        for column in ("reported", "adjusted", "claims") if has_claims else ("reported", "adjusted"):
            line.put(column, ZERO)
        return
    losses = [row["losses"] for row in rows]
    line.put("reported", fn.total(losses))
    own_factors = [factors[row.text("period_end")][_column_of(row.text("segment"))] for row in rows]
    line.put("adjusted", fn.sumproduct(losses, own_factors))
    if claims := [row["claims"] for row in rows if row.has("claims")]:
        line.put("claims", fn.total(claims))


def _warn_of_gaps(calc: Calculation, segment: Segment, rows: list[DataRow], periods: list[dt.date]) -> None:
    given = {(row.text("segment"), row.date()) for row in rows}
    for part in segment.parts:
        if lacking := [str(period) for period in periods if (part.key, period) not in given]:
            message = f"'{part.key}' has no losses in any territory for {', '.join(lacking)}, so they count as 0."
            calc.warn(message, "Add its rows for those periods.", code="incomplete-history", table=_TABLE)
    for own in grouped(rows, "territory").values():
        empty = [row for row in own if not row.has("claims")]
        if 0 < len(empty) < len(own):
            message = f"Some of the claims by territory of '{segment.key}' are empty, and count as 0."
            calc.warn(
                message, "Fill them in, with 0 for none.", code="empty-counts-as-zero", **empty[0].where("claims")
            )
            return
