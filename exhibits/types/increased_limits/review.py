"""The order of an increased limits review."""

from exhibits.figures.exhibit import ASSUMPTIONS
from exhibits.figures.findings import InputError
from exhibits.figures.formats import decimals
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.table import Table
from exhibits.methods.indication.background import show_background
from exhibits.methods.trend.trend import fit_trends
from exhibits.types.increased_limits.agreement import compare_tables
from exhibits.types.increased_limits.alae_ratios import develop_payments
from exhibits.types.increased_limits.changes import pages_have_weights, select_factors
from exhibits.types.increased_limits.factors import expected_costs, indicate_factors, risk_scale
from exhibits.types.increased_limits.groupings import read_groupings
from exhibits.types.increased_limits.loadings import ulae_ratio
from exhibits.types.increased_limits.occurrences.fitting import fit_occurrences
from exhibits.types.increased_limits.occurrences.illustration import illustrate
from exhibits.types.increased_limits.occurrences.records import has_rows
from exhibits.types.increased_limits.pages.changes import summarize_pages
from exhibits.types.increased_limits.pages.frequency import excess_variance, policy_frequency
from exhibits.types.increased_limits.pages.pairs import price_manual
from exhibits.types.increased_limits.schema import OCCURRENCES
from exhibits.types.increased_limits.segments import read_segments
from exhibits.types.increased_limits.severity import given_severity


def calculate(calc: Calculation) -> None:
    occurrences = _occurrences(calc)
    weights_entered = occurrences is None or not calc.assumptions.is_set("loss_weight_years")
    segments = read_segments(calc, weights_entered=weights_entered)
    groupings = read_groupings(calc, segments)
    trends = fit_trends(calc, r_squared=decimals(4))
    series = calc.assumptions.optional("trend_series") or next(reversed(trends), "")
    ulae = ulae_ratio(calc)
    development = develop_payments(calc, segments)
    illustrate(calc)
    if occurrences is None:
        severities = {}
        for segment in segments:
            with calc.apart(segment.key):
                severities[segment.key] = given_severity(calc, segment.key)
    else:
        segments, severities = fit_occurrences(calc, occurrences, segments, series, groupings)

    calc.progress(0.75, "Factors by occurrence limit")
    frequency = policy_frequency(calc)
    tables = []
    for segment in segments:
        with calc.apart(segment.key):
            risk_d = excess_variance(calc, segment.key, frequency)
            tables.append(expected_costs(calc, segment, severities[segment.key], ulae, development, risk_d))
    scale = risk_scale(calc, tables)
    for table in tables:
        with calc.apart(table.segment.key):
            indicate_factors(calc, table, scale)
    frozen = select_factors(calc, tables)
    compare_tables(calc, segments)

    calc.progress(0.85, "Aggregate limits")
    for table in tables:
        with calc.apart(table.segment.key):
            if frequency is not None and table.segment.cells:
                price_manual(calc, table, frequency, frozen[table.segment.key])
    if pages_have_weights(calc):
        summarize_pages(calc, segments)
    _declare_support(calc, series, severity_given=occurrences is None)
    show_background(calc)


def _declare_support(calc: Calculation, series: str, *, severity_given: bool) -> None:
    for name in ("illustration", "fit.*", "lags.*", "changes.*"):
        calc.support(name)
    calc.support(ASSUMPTIONS, "basic_aggregate")  # it completes the basic limit, with or without manual pages
    if not severity_given:
        because = f"the occurrences are trended by the series '{series}'"
        for name in calc.exhibits:
            if name.startswith("trend.") and name != f"trend.{series}":
                calc.support(name, because=because, remedy="Select there, or set 'trend_series'.")
        return
    remedy = "Select the severity parameters instead, or supply occurrences in their place."
    for name in ("trend.*", "data.trend_points"):
        calc.support(name, because="the severity parameters are given, and are already trended", remedy=remedy)
    for name in ("lags.*", "data.lag_parameters"):
        calc.support(name, because="the severity parameters are given, and are already at ultimate", remedy=remedy)
    # These record how the given parameters were fitted.
    calc.support(ASSUMPTIONS, "trend_date", "credibility_k", "truncation_point")


def _occurrences(calc: Calculation) -> Table | None:
    """The occurrences, or None if severity is given. A table with no rows counts as absent."""
    table, given = calc.table(OCCURRENCES.name), bool(calc.rows("severity"))
    if table is None or not calc.reduce(has_rows, table):
        if not given:
            message = "The review has neither severity parameters nor occurrences."
            raise InputError(message, "Upload the table 'severity' or the table 'occurrences'.", table="severity")
        return None
    if given:
        message = "The review has both severity parameters and occurrences, and only one can set the severity."
        raise InputError(message, "Remove the table 'severity' or the table 'occurrences'.", table="severity")
    for name in ("lag_parameters", "empirical_las"):
        if calc.rows(name):
            message = f"The table '{name}' is not used: its figures are estimated from the occurrences."
            calc.warn(message, "Remove it.", code="rows-not-used", table=name)
    return table
