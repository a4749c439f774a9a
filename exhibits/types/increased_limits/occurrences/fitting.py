"""From occurrences to each table's severity: trend, the counts by layer, and the payment lags."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Column, Step
from exhibits.figures.figure import Figure
from exhibits.figures.findings import InputError
from exhibits.figures.formats import AMOUNT, decimals
from exhibits.figures.formula import Expr, Solved
from exhibits.inputs.assumption_spec import ALL
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.table import Table
from exhibits.methods.severity.mixed_exponential import Mixture
from exhibits.methods.severity.payment_lags import RATIOS, fit_lag_ratios, lag_weights, start_lags
from exhibits.methods.severity.product_limit import LEAST_COUNT, without_noise
from exhibits.methods.support.agreement import replacing
from exhibits.methods.support.arrays import Floats
from exhibits.methods.support.dates import trend_period
from exhibits.methods.support.guards import above_zero
from exhibits.methods.trend.trend import TREND_POINTS, selected_trend
from exhibits.types.increased_limits.assumptions import STANDARD_BOUNDS
from exhibits.types.increased_limits.groupings import Groupings
from exhibits.types.increased_limits.occurrences.assignment import Assigned, assign
from exhibits.types.increased_limits.occurrences.counts import Experience, Weighing, count_occurrences
from exhibits.types.increased_limits.occurrences.illustration import rising_bounds
from exhibits.types.increased_limits.occurrences.loss_weights import weigh_segments
from exhibits.types.increased_limits.occurrences.records import Survey, survey
from exhibits.types.increased_limits.occurrences.survival import ByLag, fit_survival
from exhibits.types.increased_limits.schema import COMPLEMENT, OCCURRENCES, STATE
from exhibits.types.increased_limits.segments import Segment
from exhibits.types.increased_limits.severity import Severity

_COUNT = "count of the occurrences"


@dataclass(frozen=True)
class _Counted:
    found: Survey
    experience: Experience
    bounds: list[int]
    inputs: tuple[Expr, ...]
    """The figures that the counts depend on."""
    other_states: int | None
    weight_years: list[int]
    """The accident years behind the loss weights; none if those are entered."""


def fit_occurrences(
    calc: Calculation, table: Table, segments: list[Segment], series: str, groupings: Groupings
) -> tuple[list[Segment], dict[str, Severity]]:
    """The segments, with any weights that the occurrences give, and their severities.

    ``series`` names the trend that the occurrences take.
    """
    assigned = assign(calc, table, groupings)
    counted = _count(calc, assigned, [segment.key for segment in segments], _trend(calc, series))
    _show_counts(calc, counted, segments)
    if counted.weight_years:
        settings = (calc.assumptions.number(name) for name in ("loss_weight_years", "basic_limit"))
        inputs = (*counted.inputs, *settings)
        segments = weigh_segments(calc, segments, counted.experience.basic_losses, counted.weight_years, inputs)
    calc.progress(0.6, "Fitting severity")
    layers = counted.experience.layers
    all_tables = layers.summed((0, 1, 2)).estimate()
    severities = {}
    for position, segment in enumerate(segments):
        with calc.apart(segment.key):
            state, both = layers[position, 0], layers[position].summed(0)
            complement = both.estimate(both.summed(0).estimate(all_tables))
            paid = counted.experience.paid[position]
            state_weights = _lags(calc, counted, segment.key, STATE, paid[0])
            complement_weights = _lags(calc, counted, segment.key, COMPLEMENT, paid.sum(0))
            mixture, empirical_las = fit_survival(
                calc,
                segment.key,
                counted.bounds,
                ByLag(state.at_risk, state.estimate(complement), state_weights, counted.inputs),
                ByLag(both.at_risk, complement, complement_weights, counted.inputs),
                _credibility_k(calc, segment.key, groupings),
            )
            severities[segment.key] = Severity(mixture, empirical_las, False, _average(counted, position, mixture))
    return segments, severities


def _credibility_k(calc: Calculation, segment: str, groupings: Groupings) -> Expr:
    if groupings.credibility_k is None:
        return calc.assumptions.number("credibility_k", segment)
    assumed = calc.assumptions.optional_number("credibility_k", segment)
    return replacing(calc, assumed, groupings.credibility_k, "the state groups")


def _trend(calc: Calculation, series: str) -> Figure:
    if not calc.rows(TREND_POINTS.name):
        message = "The table 'trend_points' is missing or empty, and occurrences must be trended."
        raise InputError(message, "Upload it, with the columns series, period_end, amount.", table=TREND_POINTS.name)
    return selected_trend(calc, series, table="assumptions", column="trend_series")


def _count(calc: Calculation, assigned: Assigned, segments: list[str], trend: Figure) -> _Counted:
    exhibit = calc.exhibit(
        "occurrence-trend",
        "Trend factors for the occurrences",
        Step.TREND,
        [
            Column("trend_period", "Years of trend", decimals(3), "From mid-year to the average accident date"),
            Column("factor", "Trend factor", decimals(4), "(1 + selected trend) ^ {trend_period}"),
        ],
        note="Each occurrence is brought to the cost level of the new policies. Its deductible and policy limit are "
        "trended with it, so that one which was cut off at its limit still is.",
        row_heading="Accident year",
    )
    calc.progress(0.1, "Counting the occurrences")
    window = ("first_payment_year", "last_payment_year")
    first, last = map(calc.assumptions.optional, window)
    found = calc.reduce(survey, assigned.table, first, last)
    _check_window(calc, found)
    factors = {}
    for year in found.accident_years:
        line = exhibit.row(str(year))
        period = line.put("trend_period", trend_period(calc, ALL, date(year, 12, 31)))
        factors[year] = line.put("factor", (1 + trend) ** period)
    above_zero(calc, list(factors.values()))
    given = calc.assumptions.optional("layer_bounds")
    bounds = rising_bounds("layer_bounds", given or list(STANDARD_BOUNDS))
    allocation_k = calc.assumptions.number("allocation_k")
    plain = {year: factor.value or 0 for year, factor in factors.items()}
    how_many = calc.assumptions.optional("loss_weight_years")
    weight_years = found.accident_years[-how_many:] if how_many else []
    weighing = Weighing(weight_years[0], calc.assumptions.value("basic_limit")) if weight_years else None
    experience = calc.reduce(
        count_occurrences, assigned.table, segments, found, plain, bounds, allocation_k.value or 0, weighing
    )
    settings = [figure for name in (*window, "layer_bounds") for figure in calc.assumptions.numbers(name)]
    inputs = (*factors.values(), allocation_k, *settings)
    return _Counted(found, experience, bounds, inputs, assigned.other_states, weight_years)


def _check_window(calc: Calculation, found: Survey) -> None:
    first, last = found.first_payment_year, found.last_payment_year
    if not found.accident_years:
        raise InputError(
            f"None of the {found.rows:,} occurrences can be used: {found.unpaid:,} have no indemnity, and "
            f"{found.outside:,} were paid outside the window of payment years.",
            "Check the column 'indemnity', and the assumptions 'first_payment_year' and 'last_payment_year'.",
            table=OCCURRENCES.name,
        )
    if empty := [year for year in range(first, last + 1) if year not in found.payment_years]:
        years = ", ".join(map(str, empty)) if len(empty) < 6 else f"{len(empty)} years from {empty[0]} to {empty[-1]}"
        calc.warn(
            f"The payment years run from {first} to {last}, but nothing was paid in {years}. The payment lags take "
            "every year of that window as fully observed, so they will be distorted.",
            "Set 'first_payment_year' and 'last_payment_year' to the years that the data cover in full.",
            code="incomplete-history",
            table=OCCURRENCES.name,
            column="payment_year",
        )


def _show_counts(calc: Calculation, counted: _Counted, segments: Sequence[Segment]) -> None:
    """The exhibit ``occurrences``, which accounts for every row of the table."""
    found, experience = counted.found, counted.experience
    left_out = {"unpaid": found.unpaid, "outside": found.outside}
    if counted.other_states is not None:
        left_out["other_states"] = counted.other_states
    exhibit = calc.exhibit(
        OCCURRENCES.name,
        "Occurrences used and left out",
        Step.DATA,
        [
            Column("state", "State, table known", AMOUNT),
            Column("state_allocated", "State, allocated", AMOUNT),
            Column("others", "Other states, table known", AMOUNT),
            Column("others_allocated", "Other states, allocated", AMOUNT),
            Column("used", "Used", AMOUNT, "{state} + {state_allocated} + {others} + {others_allocated}"),
            Column("unpaid", "Left out: no indemnity", AMOUNT),
            Column("outside", "Left out: paid outside the window", AMOUNT),
            Column("other_states", "Left out: states outside the complement", AMOUNT),
            Column("rows", "Rows in the table", AMOUNT, " + ".join(f"{{{name}}}" for name in ("used", *left_out))),
            Column("over_limit", "Used, with indemnity cut to the policy limit", AMOUNT),
        ],
        note=f"Occurrences paid from {found.first_payment_year} to {found.last_payment_year}. One whose table is "
        "unknown is shared among the tables by how likely each is to give its size at its lag.",
        row_heading="Table",
    )
    counts = np.stack([experience.known, experience.allocated], axis=2).reshape(len(segments), -1)
    parts = ("state", "state_allocated", "others", "others_allocated")
    for segment, row in zip(segments, counts.tolist(), strict=True):
        with calc.apart(segment.key):
            line = exhibit.row(segment.key, calc.name(segment.key))
            state, *others = (
                line.put(name, Solved(n, _COUNT, counted.inputs)) for name, n in zip(parts, row, strict=True)
            )
            if not sum(row) > LEAST_COUNT or (len(segments) > 1 and not experience.known.any()):
                raise InputError(
                    f"No occurrence in use has the segment '{segment.key}', so its severity cannot be estimated.",
                    "Add its occurrences, fill in their segment, or take it out of the table 'tables'.",
                    table=OCCURRENCES.name,
                    column="segment",
                )
            line.put("used", sum(others, state))
    total = exhibit.summary_row()
    for name in (*parts, "used"):
        total.put(name, fn.total(exhibit.column(name)))
    rows: Expr = total["used"]
    for name, count in left_out.items():
        rows = rows + total.put(name, Solved(count, _COUNT, counted.inputs))
    total.put("rows", rows)
    total.put("over_limit", Solved(experience.over_limit, _COUNT, counted.inputs))


def _lags(calc: Calculation, counted: _Counted, segment: str, scope: str, paid: Floats) -> list[Figure]:
    """The weights of the lag groups, from one scope's counts by accident year and payment year."""
    found = counted.found
    accident_years = found.accident_years[0] + np.arange(len(paid))[:, None]
    payment_years = accident_years + np.arange(found.last_payment_year - found.accident_years[0] + 1)
    observable = (payment_years >= found.first_payment_year) & (payment_years <= found.last_payment_year)
    columns = payment_years - found.payment_years[0]
    in_data = (columns >= 0) & (columns < paid.shape[1])
    by_lag = np.take_along_axis(paid, np.where(in_data, columns, 0), axis=1) * in_data
    fitted: Sequence[float | None] = fit_lag_ratios(without_noise(by_lag), observable) or [None] * len(RATIOS)
    whose = "state" if scope == STATE else "state and the other states together"
    exhibit = start_lags(
        calc,
        f"lags.{segment}" if scope == STATE else f"lags.{segment}.{scope}",
        f"{calc.name(segment)}, payment lags of the {scope}",
        coverage=calc.coverage(segment),
        note="The share of an accident year's occurrences that is paid in each year, the first being lag 1. The ratios "
        f"are fitted by maximum likelihood to the occurrences without a deductible of the {whose}. Late payments are "
        "larger, so these weights bring severity to ultimate.",
    )
    ratios = [Solved(ratio, "maximum likelihood fit of the payment lags", counted.inputs) for ratio in fitted]
    return lag_weights(calc, exhibit, ratios, entered=False)


def _average(counted: _Counted, position: int, mixture: Mixture) -> Expr | None:
    """The mean limited average severity at the policy limits of the table's recent occurrences, if it has any."""
    recent = counted.experience.recent
    counts = recent.amounts[position]
    if not counts.sum() > LEAST_COUNT:
        return None
    average = float(counts @ mixture.curve().limited_means(recent.limits) / counts.sum())
    return Solved(average, "mean over the policy limits of recent occurrences", (*counted.inputs, *mixture.parameters))
