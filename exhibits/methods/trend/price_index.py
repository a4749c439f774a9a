"""Trend from a quarterly price index: each year's costs brought to the latest quarter, and projected from there."""

import datetime as dt
from collections.abc import Sequence

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import TOTAL, Column, Exhibit, Line, Step
from exhibits.figures.figure import Figure
from exhibits.figures.findings import InputError
from exhibits.figures.formats import Format, decimals
from exhibits.figures.formula import Constant, Expr
from exhibits.inputs.assumption_spec import ALL, Assumption, Takes
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.plausible import A_FACTOR, A_TREND, fraction
from exhibits.inputs.rows import DataRow
from exhibits.inputs.schema import A_CHANGE, POSITIVE, SHARE, TableSpec, code, number, period_end, whole
from exhibits.methods.indication.indication import require_positive
from exhibits.methods.indication.year_weights import ReviewYears
from exhibits.methods.support.dates import end_month, midpoint, months_to_accident, period_row

_INDEX = code("index", "The price index, as the trend points name it.")
INDEX_AVERAGES = TableSpec(
    "index_averages",
    "Index averages",
    "The average of a price index in each review year for which the trend points lack a quarter.",
    (_INDEX, period_end(), number("average", "The mean of the year's four quarters.", POSITIVE)),
    key=("index", "period_end"),
    multistate=True,
)
EXTERNAL_BASIS = TableSpec(
    "external_basis",
    "Basis of the external trend",
    "The current cost factors of the study that the trend adjustments come from, if they are not this review's.",
    (
        _INDEX,
        whole("year", "The year of the study."),
        number(
            "current_cost_factor", "The study's latest index over that year's average.", POSITIVE, plausible=A_FACTOR
        ),
    ),
    key=("index", "year"),
    multistate=True,
)
TABLES = (INDEX_AVERAGES, EXTERNAL_BASIS)

_GROUP, _ON = "Trend", ("index",)
ASSUMPTIONS = (
    Assumption(
        "latest_weight",
        "Weight of the latest quarter",
        "The latest index gives this weight to the last quarter, and the rest to the one before.",
        default=1,
        bounds=SHARE,
        on=_ON,
        group=_GROUP,
        plausible=fraction(0.25, 1),
    ),
    Assumption(
        "basis_annual_change",
        "Index trend of the basis study",
        "With an external basis: the annual change at which that study projected the index.",
        bounds=A_CHANGE,
        on=_ON,
        group=_GROUP,
        plausible=A_TREND,
    ),
    Assumption(
        "basis_trend_date",
        "Trend date of the basis study",
        "With an external basis: the effective date that the study assumed.",
        Takes.DATE,
        on=_ON,
        group=_GROUP,
    ),
    Assumption(
        "basis_index_end",
        "Last quarter of the basis study",
        "With an external basis: the last day of the study's latest quarter.",
        Takes.DATE,
        on=_ON,
        group=_GROUP,
    ),
)

_QUARTER = 3
_PROJECTION = (
    Column("annual_change", "Annual change of the index", Format("change", 2)),
    Column("months", "Months from the middle of the last quarter to the average accident date", decimals(1)),
    Column("projection_factor", "Projection factor", formula="(1 + {annual_change}) ^ ({months} / 12)"),
)
Points = dict[dt.date, Figure]


def cost_factors(calc: Calculation, index: str, trend: Figure, periods: Sequence[dt.date]) -> Exhibit:
    """``cost-factors.<index>``, from the points and the selected ``trend`` of the index's trend exhibit."""
    exhibit = calc.exhibit(
        f"cost-factors.{index}",
        f"{calc.name(index)}, current cost factors",
        Step.TREND,
        [
            Column("average", "Average index", decimals(1)),
            Column("current_cost_factor", "Current cost factor", formula="{latest_index} / {average}"),
            Column("latest_index", "Latest index", decimals(1), "Weighted mean of the last two quarters"),
            *_PROJECTION,
        ],
        coverage=calc.coverage(index),
        note="A current cost factor brings a year's losses to the prices of the latest quarter. The projection factor "
        "carries them on to the average accident date of the revision.",
        row_heading="Year ending",
    )
    actuals = trend.exhibit.column("actual")
    points = {dt.date.fromisoformat(point.row): point for point in actuals if not point.blank}
    lines, total = [period_row(exhibit, period) for period in periods], exhibit.summary_row()
    latest = total.put("latest_index", fn.rounded(_latest_index(calc, index, points), 1))
    require_positive(calc, latest, "The index must be positive at one decimal: put it on a base of 100.")
    for line, period in zip(lines, periods, strict=True):
        average = line.put("average", fn.rounded(_year_average(calc, index, points, period), 1))
        require_positive(calc, average, "The index must be positive at one decimal: put it on a base of 100.")
        factor = line.put("current_cost_factor", fn.rounded(latest / average, 3))
        if not factor.selections and not 1 / 3 < (factor.value or 0) < 3:
            remedy = "Check that the index's points and its averages are on the same base."
            calc.warn(
                f"'{factor.label}' is {factor.text}, which is implausible.",
                remedy,
                code="implausible-index-factor",
                figure=factor.address,
            )
    _project(total, trend, months_to_accident(calc, ALL, midpoint(max(points), _QUARTER)))
    return exhibit


def _latest_index(calc: Calculation, index: str, points: Points) -> Expr:
    before, last = sorted(points)[-2:]
    if abs(end_month(last) - end_month(before) - _QUARTER) > 0.1:
        calc.warn(
            f"The last two points of the index '{index}', {before} and {last}, are not a quarter apart.",
            "The projection starts from the middle of a quarter, so give the index by quarter.",
            code="uneven-periods",
            table="trend_points",
        )
    weight = calc.assumptions.number("latest_weight", index)
    _warn_of_exclusions(calc, [points[last], *([points[before]] if weight.value != 1 else [])])
    return weight * points[last] + (1 - weight) * points[before]


def _year_average(calc: Calculation, index: str, points: Points, period: dt.date) -> Expr:
    """The mean of the year's four quarters, or else the average supplied."""
    within = [date for date in points if 0 <= end_month(period) - end_month(date) < 12]
    rows = [row for row in calc.rows(INDEX_AVERAGES.name) if (row.text("index"), row.date()) == (index, period)]
    if len(within) == 4 and (period in within or not rows):
        if period not in within:
            calc.warn(
                f"The review years do not end with a quarter of the index '{index}', so each year's average is that "
                "of the four quarters that end in it.",
                "For exact averages, give them in the table 'index_averages'.",
                code="uneven-periods",
                table=INDEX_AVERAGES.name,
            )
        _warn_of_exclusions(calc, [points[date] for date in within])
        return fn.average(points[date] for date in within)
    if not rows:
        raise InputError(
            f"The index '{index}' has {len(within)} points in the review year ending {period}, not four quarters.",
            "Add the quarters to the table 'trend_points', or the year's average to the table 'index_averages'.",
            table=INDEX_AVERAGES.name,
        )
    return rows[0]["average"]


def _warn_of_exclusions(calc: Calculation, points: Sequence[Figure]) -> None:
    for point in points:
        if point.excluded:
            calc.warn(
                f"'{point.label}' is left out of the fit, but the current cost factors need every quarter and use it.",
                "If the point is wrong, select a value for it.",
                code="idle-selection",
                figure=point.address,
            )


def _project(total: Line, change: Expr, months: Expr) -> Figure:
    growth = (1 + total.put("annual_change", change)) ** (total.put("months", months) / 12)
    return total.put("projection_factor", fn.rounded(growth, 3))


def external_trend(calc: Calculation, index: str, factors: Exhibit, years: ReviewYears) -> Figure:
    """``external-trend.<index>``; returns the annual factor that amounts to the index's whole trend."""
    basis = _basis_rows(calc, index, len(years.periods))
    source = "those of the study that the trend adjustments come from" if basis else "this review's"
    exhibit = calc.exhibit(
        f"external-trend.{index}",
        f"{calc.name(index)}, external trend",
        Step.TREND,
        [
            Column("current_cost_factor", "Current cost factor"),
            Column("weight", "Year weight"),
            *_PROJECTION,
            Column("total_factor", "Total factor", formula="Mean {current_cost_factor} × {projection_factor}"),
            Column("trend_months", "Months from the middle of the experience to that date", decimals(1)),
            Column("annual_factor", "Annual factor", formula="{total_factor} ^ (12 / {trend_months})"),
        ],
        coverage=calc.coverage(index),
        note="The index's whole trend as one annual factor, which the trend in claim sizes is compared with. The "
        f"factors and dates are {source}.",
        row_heading="Year",
    )
    by_year: dict[str, Expr] = {row.text("year"): row["current_cost_factor"] for row in basis}
    by_year = by_year or {line.key[:4]: line["current_cost_factor"] for line in factors.details()}
    weights = years.weights or [Constant(1) / len(by_year)] * len(by_year)
    for (year, factor), weight in zip(by_year.items(), weights[-len(by_year) :], strict=True):
        exhibit.row(year).put("current_cost_factor", factor)
        exhibit.row(year).put("weight", weight)
    total = exhibit.summary_row(label="Weighted mean")
    mean = fn.mean(exhibit.column("current_cost_factor"), exhibit.column("weight"))
    current = total.put("current_cost_factor", fn.rounded(mean, 3))
    assumed = calc.assumptions.date("basis_trend_date", index) if basis else None
    if basis:
        last_quarter = midpoint(calc.assumptions.date("basis_index_end", index), _QUARTER)
        change = calc.assumptions.number("basis_annual_change", index)
        projection = _project(total, change, months_to_accident(calc, ALL, last_quarter, assumed))
    else:
        projection = _project(total, factors[TOTAL]["annual_change"], factors[TOTAL]["months"])
    whole_trend = total.put("total_factor", fn.rounded(current * projection, 3))
    middle = (midpoint(years.periods[0]) + midpoint(years.periods[-1])) / 2
    months = total.put("trend_months", months_to_accident(calc, ALL, middle, assumed))
    date = "basis_trend_date" if basis else "trend_date"
    message = f"The accident date for the index '{index}' is not after the middle of the review years."
    calc.require(months > 0, message, f"Check '{date}' and 'effective_date'.", figure=months.address)
    annual = total.put("annual_factor", fn.rounded(whole_trend ** (12 / months), 3))
    require_positive(calc, annual, "Check the selections on the index's factors.")
    return annual


def _basis_rows(calc: Calculation, index: str, years: int) -> list[DataRow]:
    rows = [row for row in calc.rows(EXTERNAL_BASIS.name) if row.text("index") == index]
    if 0 < len(rows) < years:
        calc.warn(
            f"The external basis of '{index}' has {len(rows)} years and the review {years}; the last weights are used.",
            "Add the older years' factors.",
            code="year-weights-do-not-fit",
            table=EXTERNAL_BASIS.name,
        )
    return sorted(rows, key=lambda row: row.whole("year"))[-years:]
