"""Exposure trend: the growth of an inflation-sensitive base, such as amounts of insurance, sales or payroll."""

import datetime as dt
from collections.abc import Iterable, Mapping, Sequence

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Column, Exhibit, Step
from exhibits.figures.figure import Figure
from exhibits.figures.formats import CHANGE, decimals
from exhibits.figures.formula import ONE, ZERO, Constant, Expr
from exhibits.inputs.assumption_spec import ALL
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.plausible import A_TREND
from exhibits.inputs.schema import A_CHANGE, TableSpec, code, number, whole
from exhibits.methods.support.agreement import replacing
from exhibits.methods.support.dates import midpoint, months_to_writing, period_row

EXPOSURE_CHANGES = TableSpec(
    "exposure_changes",
    "Exposure changes",
    "The growth of amounts of insurance, or of another exposure base, by calendar year.",
    (
        code("series", "The name of the exposure series."),
        whole("year", "The calendar year."),
        number("change", "The change from the year before: 2.5% is 0.025.", A_CHANGE, blank=True, plausible=A_TREND),
    ),
    key=("series", "year"),
    multistate=True,
)
Changes = Mapping[str, Mapping[int, Expr]]
"""By series and calendar year."""

_ANNUAL_CHANGE = Column("annual_change", "Annual change", CHANGE)
_WITH_HISTORY = (
    _ANNUAL_CHANGE,
    Column("calendar_factor", "Calendar year factor", formula="The next year's factor × (1 + its change)"),
    Column("fiscal_factor", "Review year factor", formula="{calendar_factor} of its two years, by months in each"),
    Column("trend_factor", "Exposure trend factor", formula="{fiscal_factor} × {projection_factor}"),
    Column("months", "Months from the middle of the last review year to the average date of writing", decimals(1)),
    Column("projection_factor", "Projection factor", formula="(1 + selected change) ^ ({months} / 12)"),
)
_WITHOUT_HISTORY = (
    Column("months", "Months to the average date of writing", decimals(1)),
    Column("trend_factor", "Exposure trend factor", formula="(1 + {annual_change}) ^ ({months} / 12)"),
    _ANNUAL_CHANGE,
)


def exposure_trends(
    calc: Calculation, named: Iterable[str], periods: Sequence[dt.date], measured: Changes
) -> dict[str, Exhibit]:
    """An exhibit ``exposure-trend.<series>`` for each series that has history or is ``named``.

    The changes that were ``measured`` on renewals take the place of those that were entered.
    """
    history = _history(calc, measured)
    exhibits = {}
    for series in dict.fromkeys([*history, *filter(None, named)]):
        with calc.apart(series):
            exhibit = exhibits[series] = calc.exhibit(
                f"exposure-trend.{series}",
                f"{calc.name(series)}, exposure trend",
                Step.TREND,
                _WITH_HISTORY if series in history else _WITHOUT_HISTORY,
                coverage=calc.coverage(series),
                note="The exposure base grows with inflation, and loss costs grow with it without any revision. "
                "The trend factor brings a year's exposures to the average date of writing.",
                row_heading="Year" if series in history else "Year ending",
            )
            if series in history:
                _from_history(calc, exhibit, history[series], periods)
            else:
                _from_selection(calc, exhibit, series, periods)
    return exhibits


def _history(calc: Calculation, measured: Changes) -> dict[str, dict[int, Expr]]:
    history: dict[str, dict[int, Expr]] = {}
    for row in calc.rows(EXPOSURE_CHANGES.name):
        series, year = row.text("series"), row.whole("year")
        if year in measured.get(series, {}):
            replacing(calc, row.get("change"), measured[series][year], "the renewals", format=CHANGE)
        else:
            history.setdefault(series, {})[year] = row.need("change", "for a year without renewals")
    for series, changes in measured.items():
        history.setdefault(series, {}).update(changes)
    return history


def _select(calc: Calculation, exhibit: Exhibit, start: Expr) -> Figure:
    selected = exhibit.summary_row("selected").put("annual_change", start, judgment=True)
    message = f"'{selected.label}' is {selected.text}."
    calc.require(selected > -1, message, "Select a change above -100%.", figure=selected.address)
    return selected


def _from_selection(calc: Calculation, exhibit: Exhibit, series: str, periods: Sequence[dt.date]) -> None:
    lines = [period_row(exhibit, period) for period in periods]
    growth = _select(calc, exhibit, ZERO)
    if not growth.selections:
        calc.warn(
            f"The exposure series '{series}' has no history and no selected change, so it does not grow.",
            "Select its annual change, or add its years to the table 'exposure_changes'.",
            code="no-trend",
            figure=growth.address,
        )
    for line, period in zip(lines, periods, strict=True):
        months = line.put("months", months_to_writing(calc, ALL, midpoint(period)))
        line.put("trend_factor", fn.rounded((1 + growth) ** (months / 12), 3))


def _from_history(calc: Calculation, exhibit: Exhibit, given: Mapping[int, Expr], periods: Sequence[dt.date]) -> None:
    spanned = range(periods[0].year - 1, periods[-1].year + 1)
    years = {year: exhibit.row(str(year)) for year in sorted({*given, *spanned})}
    lines = [exhibit.row(period.isoformat(), f"Ending {period}") for period in periods]
    changes = {year: years[year].put("annual_change", change) for year, change in given.items()}
    growth = _select(calc, exhibit, changes[max(changes)])
    factors = {spanned[-1]: years[spanned[-1]].put("calendar_factor", ONE)}
    for year in reversed(spanned[:-1]):
        grown = factors[year + 1] * (1 + changes.get(year + 1, growth))
        note = "" if year + 1 in changes else "The next year has no change in the data, so the selected one is used."
        factors[year] = years[year].put("calendar_factor", fn.rounded(grown, 3), note=note)
    months = exhibit["selected"].put("months", months_to_writing(calc, ALL, midpoint(periods[-1])))
    projection = exhibit["selected"].put("projection_factor", fn.rounded((1 + growth) ** (months / 12), 3))
    for line, period in zip(lines, periods, strict=True):
        share = Constant(period.month) / 12
        fiscal = fn.rounded(share * factors[period.year] + (1 - share) * factors[period.year - 1], 3)
        line.put("trend_factor", fn.rounded(line.put("fiscal_factor", fiscal) * projection, 3))
