"""Exposure records, rated again at the current loss costs and trended."""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Column, Exhibit, Line, Step
from exhibits.figures.findings import InputError
from exhibits.figures.formats import AMOUNT, RATIO
from exhibits.figures.formula import ONE, Solved
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.table import Table
from exhibits.types.businessowners.experience import Experience
from exhibits.types.businessowners.records.census import Census, Tally, segments_with_records
from exhibits.types.businessowners.schema import EXPOSURES
from exhibits.types.businessowners.segments import Cell, Segment, title_of

_METHOD = "sum of exposure records"
_STATE, _OTHER_STATES = "all-territories", "other-states"


@dataclass(frozen=True)
class Earned:
    """The records of one cell in one year. Those of other states count as one territory, None."""

    segment: str
    period: dt.date
    territory: str | None
    coverage: str
    rated: float
    """Exposures × rating factor; for other states, × their loss cost too."""
    risks: float
    records: Tally
    without_risks: Tally


def sum_exposures(table: Table, segments: Sequence[str], periods: Sequence[dt.date]) -> list[Earned]:
    """Loss costs and trend are applied to these sums, so that changing them does not read the records again."""
    frame = table.frame
    foreign, numbers = frame["current"].notna(), frame.index.to_numpy()
    rows = frame[["segment", "period_end", "coverage", "risks"]].assign(
        territory=frame["territory"].mask(foreign),
        foreign=foreign,
        rated=frame["exposures"] * frame["rating_factor"].fillna(1) * frame["current"].fillna(1),
        number=numbers,
        bare=np.where(frame["risks"].isna(), numbers, np.nan),
    )
    used = frame["segment"].isin(segments) & frame["period_end"].isin(np.array(periods, dtype="datetime64[s]"))
    keys = ["segment", "period_end", "territory", "coverage", "foreign"]
    groups = (rows if used.all() else rows[used]).groupby(keys, observed=True, dropna=False, sort=False)
    sums = groups.agg(
        rated=("rated", "sum"),
        risks=("risks", "sum"),
        rows=("number", "size"),
        first=("number", "min"),
        bare=("bare", "count"),
        first_bare=("bare", "min"),
    )
    return [
        Earned(
            group["segment"],
            group["period_end"].date(),
            None if group["foreign"] else group["territory"] if isinstance(group["territory"], str) else "",
            group["coverage"],
            group["rated"],
            group["risks"],
            Tally(group["rows"], group["first"]),
            Tally(group["bare"], int(group["first_bare"])) if group["bare"] else Tally(),
        )
        for group in sums.reset_index().to_dict("records")
    ]


def rate_exposures(
    calc: Calculation,
    census: Census,
    experience: Mapping[str, Experience],
    periods: Sequence[dt.date],
    trends: Mapping[str, Exhibit],
) -> None:
    """Replace the loss costs and risks of each segment that has exposure records."""
    table = calc.table(EXPOSURES.name)
    keys = segments_with_records(calc, EXPOSURES.name, census, experience, periods)
    if table is None or not keys:
        return
    earned = calc.reduce(sum_exposures, table, keys, periods)
    for key in keys:
        with calc.apart(key):
            segment, own = experience[key].segment, [each for each in earned if each.segment == key]
            _check_cells(segment, own)
            exhibits = {}
            for coverage in dict.fromkeys([*segment.levels("coverage"), *(each.coverage for each in own)]):
                if sums := [each for each in own if each.coverage == coverage]:
                    trend = trends.get(segment.exposure_series(coverage))
                    exhibits[coverage] = _rate_coverage(calc, segment, coverage, sums, periods, trend)
            _replace(calc, experience[key], own, exhibits, periods)


def _check_cells(segment: Segment, earned: list[Earned]) -> None:
    unrated = [e for e in earned if e.territory is not None and Cell(e.territory, e.coverage) not in segment.cells]
    if unrated:
        first = min(unrated, key=lambda each: each.records.first or 0)
        raise InputError(
            f"'{segment.key}' has no loss cost for the coverage '{first.coverage}' in the territory "
            f"'{first.territory}'. Rows that cannot be rated: {Tally.sum(each.records for each in unrated).rows:,}.",
            "Correct the row, add the cell to the table 'loss_costs', or fill in 'current' if it is another state's.",
            table=EXPOSURES.name,
            row=first.records.first,
            column="territory" if first.coverage in segment.levels("coverage") else "coverage",
        )


def _column(period: dt.date) -> str:
    return f"year_{period.year}"


def _rate_coverage(
    calc: Calculation,
    segment: Segment,
    coverage: str,
    earned: list[Earned],
    periods: Sequence[dt.date],
    trend: Exhibit | None,
) -> Exhibit:
    exhibit = calc.exhibit(
        f"exposures.{segment.key}.{coverage}",
        f"{title_of(calc, segment, coverage)}, exposures at current level",
        Step.ADJUSTMENTS,
        [
            Column("current", "Current loss cost"),
            *(Column(_column(period), f"Year ending {period}", AMOUNT) for period in periods),
            Column("loss_costs", "Loss costs, all years", AMOUNT, "{current} × the years' trended exposures"),
            Column("risks", "Earned risks", AMOUNT),
        ],
        coverage=calc.coverage(segment.key),
        note="A territory's row has its earned exposures times their rating factors. Rating them at today's loss costs "
        "shows what the current pages would have produced, with no need for a history of changes.",
        row_heading="Territory",
    )
    _put_sums(exhibit, segment.cells_of(coverage), earned, periods)
    for line in exhibit.details():
        line.put("current", segment.cells[Cell(line.key, coverage)]["current"])
    _add_up(exhibit, periods, trend)
    return exhibit


def _put_sums(exhibit: Exhibit, cells: list[Cell], earned: list[Earned], periods: Sequence[dt.date]) -> None:
    lines: dict[str | None, Line] = {cell.territory: exhibit.row(cell.territory) for cell in cells}
    if cells:
        exhibit.summary_row(_STATE, "State loss costs", formula="Σ {current} × exposures")
    if any(each.territory is None for each in earned):
        lines[None] = exhibit.summary_row(_OTHER_STATES, "Other states' loss costs")
    sums = {(each.territory, each.period): each for each in earned}
    has_risks = any(each.without_risks.rows < each.records.rows for each in earned)
    for territory, line in lines.items():
        found = [sums.get((territory, period)) for period in periods]
        for period, each in zip(periods, found, strict=True):
            line.put(_column(period), Solved(each.rated if each else 0, _METHOD))
        if has_risks:
            line.put("risks", Solved(sum(each.risks for each in found if each), _METHOD))


def _add_up(exhibit: Exhibit, periods: Sequence[dt.date], trend: Exhibit | None) -> None:
    years, lines = [_column(period) for period in periods], exhibit.details()
    parts = [exhibit[key] for key in (_STATE, _OTHER_STATES) if key in exhibit.rows and not exhibit.rows[key].detail]
    factors = exhibit.summary_row("trend", "Exposure trend factor")
    total = exhibit.summary_row(label="Trended loss costs", formula="Loss costs × exposure trend factor")
    for year, period in zip(years, periods, strict=True):
        if lines:
            exhibit[_STATE].put(year, fn.sumproduct(exhibit.column("current"), exhibit.column(year)))
        factor = factors.put(year, ONE if trend is None else trend[period.isoformat()]["trend_factor"], format=RATIO)
        total.put(year, fn.total(part[year] for part in parts) * factor)
    for line in (*lines, *parts):
        trended = fn.sumproduct((line[year] for year in years), (factors[year] for year in years))
        line.put("loss_costs", trended if line.get("current") is None else line["current"] * trended)
    total.put("loss_costs", fn.total(total[year] for year in years))
    if risks := [figure for line in (*lines, *parts) if (figure := line.get("risks")) is not None]:
        total.put("risks", fn.total(risks))


def _replace(
    calc: Calculation,
    experience: Experience,
    earned: list[Earned],
    exhibits: Mapping[str, Exhibit],
    periods: Sequence[dt.date],
) -> None:
    experience.records.append(EXPOSURES.name)
    totals = [exhibit.summary_row() for exhibit in exhibits.values()]
    experience.loss_costs = {period: fn.total(total[_column(period)] for total in totals) for period in periods}
    if risks := [figure for total in totals if (figure := total.get("risks")) is not None]:
        experience.earned_risks = fn.total(risks)
        what = f"Some exposures of '{experience.segment.key}' have no risks, and add nothing to credibility"
        bare = Tally.sum(each.without_risks for each in earned)
        bare.warn(
            calc, EXPOSURES.name, "risks", what, "Fill them in, with 0 if that is meant.", code="empty-counts-as-zero"
        )
    in_state = {each.period for each in earned if each.territory is not None}
    if not in_state:
        return
    lines = {Cell(line.key, coverage): line for coverage, exhibit in exhibits.items() for line in exhibit.details()}
    experience.cells["loss_costs"] = {cell: line["loss_costs"] for cell, line in lines.items()}
    if risks:
        experience.cells["risks"] = {
            cell: line["risks"] for cell, line in lines.items() if line.get("risks") is not None
        }
    if periods[-1] in in_state:
        latest = _column(periods[-1])
        experience.aggregate = {
            cell: line["current"] * line[latest] * line.exhibit["trend"][latest] for cell, line in lines.items()
        }
