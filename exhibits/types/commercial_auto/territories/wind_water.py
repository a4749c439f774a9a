"""Wind and water: each year's losses give way to the long-run share, statewide and by territory."""

import datetime as dt

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Chart, Column, Exhibit, Line, Series, Step
from exhibits.figures.figure import kept
from exhibits.figures.formats import AMOUNT, CENTS, decimals
from exhibits.figures.formula import ZERO, Expr
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.rows import DataRow, grouped
from exhibits.methods.support.dates import period_row

_RECENT_PERIODS = 5
_RECENT = "for the latest five periods"
_OTHER_LOSSES = Column("other_losses", "Other losses", AMOUNT, "{total_losses} − {wind_losses}")
_SUPPLIED = (Column("total_losses", "Total losses", AMOUNT), Column("wind_losses", "Wind and water losses", AMOUNT))


def adjust_for_wind(calc: Calculation) -> None:
    statewide = {}
    for segment, rows in grouped(calc.rows("wind_water"), "segment").items():
        with calc.apart(segment):
            statewide[segment] = _statewide(calc, segment, rows)
    for segment, rows in grouped(calc.rows("wind_water_territories"), "segment").items():
        with calc.apart(segment):
            if segment not in statewide:
                message = f"'{segment}' has no statewide wind and water history to share out."
                raise rows[0].error("segment", message, "Add its years to the table 'wind_water'.")
            _by_territory(calc, segment, rows, statewide[segment])


def _other_losses(calc: Calculation, row: DataRow) -> Expr:
    other = row["total_losses"] - row["wind_losses"]
    message, remedy = "Wind and water losses are above total losses.", "Give total losses with wind and water included."
    calc.require(other >= 0, message, remedy, **row.where("wind_losses"))
    return other


def _start_line(calc: Calculation, exhibit: Exhibit, row: DataRow) -> Line:
    line = period_row(exhibit, row.date())
    for column in _SUPPLIED:
        line.show(column.key, row.need(column.key, "in every year"))
    line.put("other_losses", _other_losses(calc, row))
    return line


def _statewide(calc: Calculation, segment: str, rows: list[DataRow]) -> Exhibit:
    exhibit = calc.exhibit(
        f"wind-water.{segment}",
        f"{calc.name(segment)}, wind and water",
        Step.ADJUSTMENTS,
        [
            *_SUPPLIED,
            _OTHER_LOSSES,
            Column("ratio", "Wind ratio", formula="{wind_losses} / {other_losses}", excludable=True),
            Column("variation", "Variation", formula="Average − {ratio}"),
            Column("adjustment", "Adjustment", AMOUNT, "{other_losses} × {variation}"),
            Column("adjusted_losses", "Adjusted losses", AMOUNT, "{total_losses} + {adjustment}"),
            Column("provision", "Wind provision", AMOUNT, "{adjusted_losses} − {other_losses}"),
        ],
        coverage=calc.coverage(segment),
        note="Storms are too rare for a few years to price them. Each year's wind and water losses are replaced by "
        "their long-run average ratio to the other losses.",
        row_heading="Year ending",
    )
    exhibit.charts.append(Chart("Wind and water over other losses", (Series("ratio", "bars"),), "Wind ratio"))
    for row in sorted(rows, key=DataRow.date):
        line = _start_line(calc, exhibit, row)
        line.put("ratio", fn.rounded(line["wind_losses"] / line["other_losses"], 3))
    average = exhibit.summary_row("average").put("ratio", fn.rounded(fn.average(kept(exhibit.column("ratio"))), 3))
    message = f"The wind and water history of '{segment}' has no ratio to average."
    calc.require(fn.is_number(average), message, "Add years, or exclude fewer.", figure=average.address)
    for line in exhibit.details():
        variation = line.put("variation", average - line["ratio"])
        adjustment = line.put("adjustment", fn.rounded(line["other_losses"] * variation, 0))
        line.put("provision", line.put("adjusted_losses", line["total_losses"] + adjustment) - line["other_losses"])
    return exhibit


def _by_territory(calc: Calculation, segment: str, rows: list[DataRow], statewide: Exhibit) -> None:
    exhibit = calc.exhibit(
        f"wind-water-territory.{segment}",
        f"{calc.name(segment)}, wind and water shares by territory",
        Step.ADJUSTMENTS,
        [
            Column("capped_ratio", "Capped wind ratio", formula="Mean over all years, each at most {cap}"),
            Column("other_losses", "Recent other losses", AMOUNT),
            Column("expected_losses", "Expected wind losses", AMOUNT, "{capped_ratio} × {other_losses}"),
            Column("share", "Share", decimals(4), "{expected_losses} / its total"),
            Column("claim_cost", "Cost of a wind claim", CENTS),
            Column("cap", "Cap on a year's ratio", formula="Multiple × the statewide median ratio"),
        ],
        coverage=calc.coverage(segment),
        note="The statewide wind provision is shared out by what each territory's own history leads one to expect.",
        row_heading="Territory",
    )
    territories = grouped(rows, "territory")
    lines = {territory: exhibit.row(territory) for territory in territories}
    number, total = calc.assumptions.number, exhibit.summary_row()
    median = fn.or_else(fn.median(kept(statewide.column("ratio"))), 0)
    cap = total.put(
        "cap", number("wind_cap_multiple", segment) * fn.greater(number("wind_min_median", segment), median)
    )
    periods = sorted({row.date() for row in rows})[-_RECENT_PERIODS:]
    recent = {name: [row for row in own if row.date() in periods] for name, own in territories.items()}
    for row in rows:
        if row.date() in periods and row.text("period_end") not in statewide.rows:
            message = f"The statewide history of '{segment}' lacks the period ending {row.date()}."
            raise row.error("period_end", message, "Add that period to the table 'wind_water'.")
    overall_cost = total.put("claim_cost", _claim_cost([row for row in rows if row.date() in periods], ZERO))
    for territory, line in lines.items():
        ratios = [fn.lesser(row["wind_losses"] / _other_losses(calc, row), cap) for row in territories[territory]]
        ratio = line.put("capped_ratio", fn.or_else(fn.average(ratios), 0))
        other = line.put("other_losses", fn.total([_other_losses(calc, row) for row in recent[territory]] or [ZERO]))
        line.put("expected_losses", other * ratio)
        line.put("claim_cost", _claim_cost(recent[territory], overall_cost))
    total.put("other_losses", fn.total(exhibit.column("other_losses")))
    expected = total.put("expected_losses", fn.total(exhibit.column("expected_losses")))
    for line in lines.values():
        line.put("share", fn.or_else(line["expected_losses"] / expected, 0))
    for territory, line in lines.items():
        _territory(calc, segment, line, {row.date(): row for row in recent[territory]}, periods, statewide)


def _claim_cost(rows: list[DataRow], fallback: Expr) -> Expr:
    if not rows:
        return fallback
    losses = fn.total(row["wind_losses"] for row in rows)
    claims = fn.total(row.need("wind_claims", _RECENT) for row in rows)
    return fn.when(fn.all_of(losses > 0, claims > 0), losses / claims, fallback)


def _territory(
    calc: Calculation, segment: str, shares: Line, rows: dict[dt.date, DataRow], periods: list[dt.date], state: Exhibit
) -> None:
    exhibit = calc.exhibit(
        f"wind-water-territory.{segment}.{shares.key}",
        f"{calc.name(segment)}, wind and water in territory {shares.key}",
        Step.ADJUSTMENTS,
        [
            Column("exposures", "Car years", AMOUNT),
            *_SUPPLIED,
            _OTHER_LOSSES,
            Column("provision", "Wind provision", AMOUNT, "Share × the statewide provision"),
            Column("adjusted_losses", "Adjusted losses", AMOUNT, "{other_losses} + {provision}"),
            Column("wind_claims", "Wind claims", decimals(1), "{provision} / the cost of a wind claim"),
            Column("claims", "Adjusted claims", decimals(1), "Other claims + {wind_claims}"),
        ],
        coverage=calc.coverage(segment),
        note="The territory's wind and water losses and claims give way to its share of the statewide provision.",
        row_heading="Year ending",
    )
    for period in periods:
        line, row = period_row(exhibit, period), rows.get(period)
        other_claims: Expr = ZERO
        if row is None:  # The share already allows for a year without business, so it applies to that year too.
            line.put("other_losses", ZERO)
        else:
            _start_line(calc, exhibit, row).show("exposures", row.need("exposures", _RECENT))
            other_claims = row.need("total_claims", _RECENT) - row["wind_claims"]
        provision = line.put("provision", shares["share"] * state[line.key]["provision"])
        line.put("adjusted_losses", line["other_losses"] + provision)
        wind_claims = line.put("wind_claims", fn.or_else(provision / shares["claim_cost"], 0))
        line.put("claims", other_claims + wind_claims)
