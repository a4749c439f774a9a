"""Trend: exponential curves fitted to a series by least squares on its logarithms."""

import datetime as dt
from collections.abc import Mapping

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Chart, Column, Exhibit, Line, Series, Step
from exhibits.figures.figure import Figure
from exhibits.figures.findings import InputError
from exhibits.figures.formats import CHANGE, RATIO, Format, decimals
from exhibits.figures.formula import Constant, Expr
from exhibits.figures.rounding import cut
from exhibits.inputs.assumption_spec import Assumption, Takes
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.plausible import A_TREND
from exhibits.inputs.rows import DataRow, grouped
from exhibits.inputs.schema import POSITIVE, Bounds, TableSpec, code, number, period_end
from exhibits.methods.support.dates import end_month, period_row

_GROUP = "Trend"
TREND_POINTS = TableSpec(
    "trend_points",
    "Trend points",
    "The series that trends are fitted to: severities, frequencies and price indices.",
    (
        code("series", "The name of the series."),
        period_end("The last day of the period that the point measures."),
        number("amount", "The point, or its numerator.", blank=True),
        number("base", "Its denominator, such as claims or exposures; 1 if empty.", optional=True),
    ),
    key=("series", "period_end"),
)
ASSUMPTIONS = (
    Assumption(
        "trend_fits",
        "Points in each fit",
        "One fit is made to the latest points for each number here; the longest is selected. Unset, all are fitted.",
        Takes.WHOLES,
        bounds=Bounds(at_least=2),
        on=("series",),
        group=_GROUP,
    ),
    Assumption(
        "trend_scale",
        "Scale of the points",
        "Multiplies each point, as 100 does for a frequency per hundred. It moves no trend.",
        default=1,
        bounds=POSITIVE,
        on=("series",),
        group=_GROUP,
    ),
    Assumption(
        "trend_digits",
        "Decimals of the selected trend",
        "With 3, a fitted 0.02846 is selected as 0.028, or 2.8%.",
        Takes.WHOLE,
        3,
        Bounds(at_least=0, at_most=12),
        on=("series",),
        group=_GROUP,
    ),
)

Points = Mapping[dt.date, Expr]


def fit_trends(
    calc: Calculation, replacements: Mapping[str, Points] | None = None, *, r_squared: Format = RATIO
) -> dict[str, Figure]:
    """Give every series its exhibit ``trend.<series>``, used or not, and return the selected trends in file order."""
    for name, rows in grouped(calc.rows(TREND_POINTS.name), "series").items():
        _check_bases(calc, name, rows)
    series: dict[str, Points] = {
        name: {row.date(): row["amount"] / row["base"] if row.has("base") else row["amount"] for row in rows}
        for name, rows in grouped(calc.rows(TREND_POINTS.name), "series").items()
    }
    series.update(replacements or {})
    selected = {}
    for name, points in series.items():
        with calc.apart(name):
            selected[name] = fit_series(calc, name, points, r_squared)
    return selected


def _check_bases(calc: Calculation, series: str, rows: list[DataRow]) -> None:
    points = [row for row in rows if row.has("amount")]
    bare = [row for row in points if not row.has("base")]
    if 0 < len(bare) < len(points):
        calc.warn(
            f"The point of '{series}' for {bare[0].date()} has no base, although others have. It is divided by 1.",
            "Fill in its base, or remove the row.",
            code="missing-base",
            **bare[0].where("base"),
        )


def selected_trend(calc: Calculation, series: str, **where: object) -> Figure:
    """The selected trend of a series that something names; ``where`` is the place that names it."""
    if f"trend.{series}" not in calc.exhibits:
        message = f"The trend series '{series}' has no points."
        raise InputError(message, "Add them to the table 'trend_points', or name another series.", **where)
    return calc.exhibits[f"trend.{series}"]["selected"]["annual_change"]


def fit_series(calc: Calculation, series: str, points: Points, r_squared: Format = RATIO) -> Figure:
    """Build ``trend.<series>``, and return its selected trend."""
    scale = calc.assumptions.number("trend_scale", series)
    actuals = {period: points[period] * scale for period in sorted(points)}
    shown = _format_for(fn.highest(map(fn.absolute, actuals.values())))
    exhibit = calc.exhibit(
        f"trend.{series}",
        f"{calc.name(series)}, trend",
        Step.TREND,
        [
            Column("actual", "Actual", shown, excludable=True),
            Column("fitted", "Fitted", shown, "The longest fit"),
            Column("annual_change", "Annual change", CHANGE),
            Column("r_squared", "R²", r_squared),
            Column("years", "Years from the first point", decimals(4), helper=True),
            Column("logarithm", "Logarithm of actual", decimals(6), helper=True),
            Column("slope", "Slope", decimals(6), helper=True),
            Column("intercept", "Intercept", decimals(6), helper=True),
        ],
        coverage=calc.coverage(series),
        note="Exponential curves fitted by least squares to the latest points. A period's annual change is from the "
        "point a year before. The selected trend starts from the longest fit.",
        row_heading="Period ending",
    )
    exhibit.charts.append(Chart("Actual and fitted points", (Series("actual", "points"), Series("fitted"))))
    lines = _enter_points(exhibit, actuals)
    asked = calc.assumptions.optional("trend_fits", series) or []
    lengths = sorted({length for length in asked if length <= len(lines)}, reverse=True) or [len(lines)]
    longest, *_ = [_fit(calc, exhibit, series, lines[-length:]) for length in lengths]
    for line in lines[-lengths[0] :]:
        line.put("fitted", fn.exp(longest["intercept"] + longest["slope"] * line["years"]))
    digits = calc.assumptions.number("trend_digits", series)
    selected = exhibit.summary_row("selected").put(
        "annual_change",
        fn.rounded(longest["annual_change"], digits),
        format=Format("change", min(4, max(1, int(digits.value or 0) - 2))),
        judgment=True,
    )
    return checked_trend(calc, selected)


def checked_trend(calc: Calculation, trend: Figure) -> Figure:
    """The trend, unless it is -100% or less: that cannot be compounded."""
    calc.require(
        fn.or_else(trend > -1, 1),
        lambda: f"'{trend.label}' is {trend.text}.",
        "Select a trend above -100%.",
        figure=trend.address,
    )
    calc.expect([trend], A_TREND)
    return trend


def _format_for(largest: Expr) -> Format:
    for least, digits in ((100_000, 0), (20, 2), (0.1, 4)):
        if (largest >= least).value:
            return decimals(digits)
    return decimals(6)


def _enter_points(exhibit: Exhibit, actuals: Points) -> list[Line]:
    by_month: dict[float, Line] = {}
    first = end_month(min(actuals))
    for period, formula in actuals.items():
        month = end_month(period)
        line = by_month[cut(month)] = period_row(exhibit, period)
        actual = line.put("actual", formula)
        if year_before := by_month.get(cut(month - 12)):
            line.put("annual_change", actual / year_before["actual"] - 1)
        line.put("years", Constant(month - first) / 12)
        line.put("logarithm", fn.ln(actual))
    return list(by_month.values())


def _fit(calc: Calculation, exhibit: Exhibit, series: str, window: list[Line]) -> Line:
    lines = [line for line in window if line["actual"].kept]
    if len(lines) < 2:
        raise InputError(
            f"The {len(window)}-point fit of the series '{series}' has fewer than two points.",
            "Add points, or exclude fewer.",
            table=TREND_POINTS.name,
        )
    for line in lines:
        if line["logarithm"].blank:
            source = next((figure.source_row for figure in line["actual"].inputs() if figure.source_row), None)
            raise InputError(
                f"The point of '{series}' for {line.key} is {line['actual'].text or 'empty'}, and cannot be fitted.",
                "Correct it to a positive number, or exclude it.",
                table=TREND_POINTS.name,
                row=source,
                column="amount",
                figure=line["actual"].address,
            )
    logarithms, years = [line["logarithm"] for line in lines], [line["years"] for line in lines]
    calc.pin(fn.count(logarithms), "the points that can be fitted")
    fit = exhibit.summary_row(f"{len(window)}-point", f"{len(window)}-point fit")
    slope = fit.put("slope", fn.slope(logarithms, years))
    fit.put("intercept", fn.intercept(logarithms, years))
    fit.put("annual_change", fn.exp(slope) - 1)
    fit.put("r_squared", fn.r_squared(logarithms, years))
    return fit
