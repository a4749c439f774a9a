"""Excess multipliers: the long-run load that stands in for the catastrophes of the review years."""

import calendar
import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Chart, Column, Exhibit, Line, Series, Step
from exhibits.figures.figure import Figure
from exhibits.figures.findings import InputError
from exhibits.figures.formats import AMOUNT, Format
from exhibits.figures.formula import BLANK, Expr
from exhibits.inputs.assumption_spec import Assumption
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.plausible import ERRATIC, Plausible, fraction
from exhibits.inputs.rows import DataRow, grouped
from exhibits.inputs.schema import NOT_NEGATIVE, POSITIVE, TableSpec, code, number, period_end
from exhibits.methods.indication.indication import require_positive
from exhibits.methods.support.agreement import replacing
from exhibits.methods.support.dates import period_row
from exhibits.methods.support.guards import not_negative

_LOSS_TYPE = code("loss_type", "The type of loss, as the components name it.")
_PREMIUM = "The loss type's share of earned premium."
EXCESS_YEARS = TableSpec(
    "excess_years",
    "Excess history by year",
    "A long history of unadjusted premium and losses, with the part of the losses that is normal.",
    (
        _LOSS_TYPE,
        period_end(),
        number("premium", f"{_PREMIUM} The property history can give it instead.", NOT_NEGATIVE, optional=True),
        number("losses", "All incurred losses.", plausible=Plausible(high=50, per="premium")),
        number("normal_losses", "The losses below each month's cutoff."),
        number(
            "state_excess_ratio",
            "The excess losses that the state bears, over premium; all of them if empty.",
            NOT_NEGATIVE,
            optional=True,
            plausible=Plausible(0, 20),
        ),
    ),
    key=("loss_type", "period_end"),
)
EXCESS_MONTHS = TableSpec(
    "excess_months",
    "Excess history by month",
    "A long history of unadjusted premium and losses by month. It takes the place of a loss type's history by year.",
    (
        _LOSS_TYPE,
        period_end("The last day of the month.", "month_end"),
        number("premium", _PREMIUM, NOT_NEGATIVE),
        number("losses", "All incurred losses.", plausible=ERRATIC),
    ),
    key=("loss_type", "month_end"),
)
EXCESS_REGION = TableSpec(
    "excess_region",
    "Excess history of the region",
    "Each state of the region, with the sums of its yearly ratios over the long history.",
    (
        _LOSS_TYPE,
        code("state", "A state of the region, this one included."),
        number("premium", "Its latest year's premium, as a weight.", NOT_NEGATIVE),
        number("normal_ratio", "The sum of its normal ratios.", NOT_NEGATIVE),
        number("state_excess_ratio", "The sum of its state excess ratios.", NOT_NEGATIVE),
        number("regional_excess_ratio", "The sum of its regional excess ratios.", NOT_NEGATIVE),
    ),
    key=("loss_type", "state"),
)
TABLES = (EXCESS_YEARS, EXCESS_MONTHS, EXCESS_REGION)

_GROUP, _ON = "Excess losses", ("loss_type",)
ASSUMPTIONS = (
    Assumption(
        "normal_cutoff",
        "Normal cutoff",
        "With monthly history: the loss ratio of a month above which its losses are excess.",
        bounds=POSITIVE,
        on=_ON,
        group=_GROUP,
        plausible=Plausible(0.5, 10),
    ),
    Assumption(
        "state_excess_limit",
        "State excess limit",
        "The excess loss ratio that the state's part of one month approaches; the region bears the rest.",
        bounds=POSITIVE,
        on=_ON,
        group=_GROUP,
        plausible=Plausible(1, 100),
    ),
    Assumption(
        "regional_component",
        "Regional excess component",
        "The load for the region's excess losses, unless the region's history is supplied.",
        default=0,
        bounds=NOT_NEGATIVE,
        on=_ON,
        group=_GROUP,
        plausible=fraction(0, 1, least=0.003),
    ),
)

_RARE_AMOUNT, _RARE_RATIO = Format("number", 0, hides_zero=True), Format("number", 3, hides_zero=True)
_AMOUNTS = (Column("premium", "Earned premium", AMOUNT), Column("losses", "Incurred losses", AMOUNT))
_COLUMNS = (
    *_AMOUNTS,
    Column("normal_losses", "Normal losses", AMOUNT),
    Column("normal_ratio", "Normal ratio", formula="{normal_losses} / {premium}", excludable=True),
    Column("state_excess_ratio", "State excess ratio", _RARE_RATIO, "The state's part of the excess / {premium}"),
    Column(
        "regional_excess_ratio",
        "Regional excess ratio",
        _RARE_RATIO,
        "({losses} − {normal_losses}) / {premium} − {state_excess_ratio}",
    ),
    Column("state_component", "State component", formula="Total {state_excess_ratio} / total {normal_ratio}"),
    Column("regional_component", "Regional component"),
    Column("multiplier", "Excess multiplier", formula="(1 + {state_component}) × (1 + {regional_component})"),
)


@dataclass(frozen=True)
class _Year:
    premium: Expr
    losses: Expr
    normal_losses: Expr
    state_excess: Expr | None = None
    """As an amount, from months."""
    state_excess_ratio: Expr | None = None
    """As supplied with a year."""


def excess_multipliers(
    calc: Calculation, year_end: dt.date, premiums: Mapping[str, Mapping[dt.date, Expr]]
) -> dict[str, Exhibit]:
    """An exhibit ``excess.<loss_type>`` for each type with history. Months form years that end as ``year_end`` does.

    ``premiums``, by loss type and year, take the place of those in the history by year.
    """
    annual, monthly, region = (grouped(calc.rows(table.name), "loss_type") for table in TABLES)
    exhibits = {}
    for loss_type in annual | monthly:
        with calc.apart(loss_type):
            if loss_type in monthly:
                years = _from_months(calc, loss_type, monthly[loss_type], year_end.month)
            else:
                years = _from_years(calc, loss_type, annual[loss_type], premiums.get(loss_type, {}))
            exhibits[loss_type] = _multiplier(calc, loss_type, years, region.get(loss_type, []))
    for loss_type in sorted(region.keys() - exhibits.keys()):
        message = f"'{loss_type}' has no excess history of the state, so the region's is not used."
        calc.warn(
            message,
            "Add its history by year or by month.",
            code="rows-not-used",
            **region[loss_type][0].where("loss_type"),
        )
    return exhibits


def _from_years(
    calc: Calculation, loss_type: str, rows: list[DataRow], premiums: Mapping[dt.date, Expr]
) -> dict[dt.date, _Year]:
    if odd := [row for row in rows if (row["normal_losses"] > row["losses"]).value]:
        calc.warn(
            f"In {len(odd)} of the {len(rows)} years of '{loss_type}', the normal losses are more than all losses, so "
            "the excess is negative.",
            "Correct one of the two, starting with this row.",
            code="excess-above-losses",
            **odd[0].where("normal_losses"),
        )
    years = {}
    for row in rows:
        if row.date() in premiums:
            premium = replacing(calc, row.get("premium"), premiums[row.date()], "the property history")
        else:
            premium = row.need("premium", "unless the table 'property_history' gives it")
        ratio = row.get("state_excess_ratio")
        years[row.date()] = _Year(premium, row["losses"], row["normal_losses"], state_excess_ratio=ratio)
    return years


def _from_months(calc: Calculation, loss_type: str, rows: list[DataRow], last_month: int) -> dict[dt.date, _Year]:
    cutoff = calc.assumptions.number("normal_cutoff", loss_type)
    limit = calc.assumptions.optional_number("state_excess_limit", loss_type)
    tapered = "L × {excess} / (L + {excess}), with L the limit × {premium}"
    exhibit = calc.exhibit(
        f"excess-months.{loss_type}",
        f"{calc.name(loss_type)}, excess losses by month",
        Step.ADJUSTMENTS,
        [
            *_AMOUNTS,
            Column("normal_losses", "Normal losses", AMOUNT, "{losses}, at most the cutoff × {premium}"),
            Column("excess", "Excess losses", _RARE_AMOUNT, "{losses} − {normal_losses}"),
            Column("state_excess", "State's part", _RARE_AMOUNT, "{excess}" if limit is None else tapered),
        ],
        coverage=calc.coverage(loss_type),
        note="Each month's losses are split at the cutoff. With a limit, the state bears nearly all of a small excess "
        "and less and less of a large one; the region bears the rest. An empty excess is 0.",
        row_heading="Month ending",
    )
    years: dict[dt.date, list[Line]] = {}
    for row in sorted(rows, key=lambda row: row.date("month_end")):
        month = row.date("month_end")
        line = period_row(exhibit, month)
        premium, losses = line.put("premium", row["premium"]), line.put("losses", row["losses"])
        excess = line.put("excess", losses - line.put("normal_losses", fn.lesser(losses, cutoff * premium)))
        line.put("state_excess", excess if limit is None else _tapered(excess, limit * premium))
        year = month.year + (month.month > last_month)
        years.setdefault(dt.date(year, last_month, calendar.monthrange(year, last_month)[1]), []).append(line)
    if partial := [f"{period} ({len(lines)})" for period, lines in years.items() if len(lines) != 12]:
        calc.warn(
            f"In the excess history of '{loss_type}', these years do not have twelve months: {', '.join(partial)}.",
            "Each counts as much as a whole year. Complete it, or exclude its normal ratio.",
            code="incomplete-history",
            table=EXCESS_MONTHS.name,
        )
    summed = ("premium", "losses", "normal_losses", "state_excess")
    return {
        period: _Year(*(fn.total(line[column] for line in lines) for column in summed))
        for period, lines in years.items()
    }


def _tapered(excess: Expr, most: Expr) -> Expr:
    return fn.when(excess > 0, most * excess / (excess + most), 0)


def _multiplier(calc: Calculation, loss_type: str, years: dict[dt.date, _Year], region: list[DataRow]) -> Exhibit:
    exhibit = calc.exhibit(
        f"excess.{loss_type}",
        f"{calc.name(loss_type)}, excess multiplier",
        Step.ADJUSTMENTS,
        _COLUMNS,
        coverage=calc.coverage(loss_type),
        note="A few years say little about catastrophes. So the review years keep only their normal losses, and the "
        "multiplier adds what the long history shows for excess ones. An empty excess ratio is 0.",
        row_heading="Year ending",
    )
    ratios = ["normal_ratio", "state_excess_ratio"]
    if calc.assumptions.is_set("state_excess_limit", loss_type):
        ratios.append("regional_excess_ratio")
    for period in sorted(years):
        _put_year(calc, period_row(exhibit, period), years[period], regional="regional_excess_ratio" in ratios)
    exhibit.charts.append(Chart("Loss ratios by layer", tuple(map(Series, ratios)), "Ratio to premium"))
    kept, total = [line for line in exhibit.details() if line["normal_ratio"].kept], exhibit.summary_row()
    if not kept:
        message = f"Every year of '{exhibit.title}' is excluded."
        raise InputError(message, "Withdraw one of the exclusions.", figure=f"{exhibit.name}/*/normal_ratio")
    normal, excess, *_ = [total.put(key, fn.rounded(fn.total_present(line[key] for line in kept), 3)) for key in ratios]
    require_positive(calc, normal, "The history needs some normal losses.")
    state = total.put("state_component", fn.rounded(excess / normal, 3))
    regional = _regional_component(calc, total, loss_type, region)
    total.put("multiplier", fn.rounded((1 + state) * (1 + regional), 3))
    return exhibit


def _put_year(calc: Calculation, line: Line, year: _Year, *, regional: bool) -> None:
    premium = line.put("premium", year.premium)
    not_negative(calc, [premium])
    losses, normal = line.put("losses", year.losses), line.put("normal_losses", year.normal_losses)
    # A year without premium has no ratios, so the sums leave it out.
    if line.put("normal_ratio", fn.rounded(normal / premium, 3)).kept:
        calc.warn_if(
            fn.all_of(fn.equal(premium, 0), fn.unequal(losses, 0)),
            f"'{premium.label}' is 0, so that year's losses of {losses.text} are left out of the multiplier.",
            "Fill in the year's premium, or exclude its normal ratio.",
            code="year-without-base",
            quoting=[losses],
            figure=premium.address,
        )
    whole_excess = (losses - normal) / premium
    if year.state_excess is not None:
        state = year.state_excess / premium
    elif year.state_excess_ratio is not None:
        state = fn.when(premium > 0, year.state_excess_ratio, BLANK)
    else:
        state = whole_excess
    state = line.put("state_excess_ratio", fn.rounded(state, 3))
    if regional:
        line.put("regional_excess_ratio", fn.rounded(fn.greater(0, whole_excess - state), 3))


def _regional_component(calc: Calculation, total: Line, loss_type: str, region: list[DataRow]) -> Figure:
    if not region:
        assumed = calc.assumptions.number("regional_component", loss_type)
        return total.put("regional_component", fn.rounded(assumed, 3))
    premiums = [row["premium"] for row in region]
    regional, normal, state = (
        fn.sumproduct(premiums, (row[column] for row in region))
        for column in ("regional_excess_ratio", "normal_ratio", "state_excess_ratio")
    )
    message = f"The region has no state with both premium and losses of '{loss_type}'."
    calc.require(normal + state > 0, message, "Fill in the premiums and ratios.", **region[0].where("premium"))
    return total.put("regional_component", fn.rounded(regional / (normal + state), 3))
