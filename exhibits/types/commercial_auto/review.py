"""The order of a commercial auto review."""

import datetime as dt

from exhibits.figures.exhibit import TOTAL
from exhibits.figures.figure import Figure
from exhibits.figures.formula import Expr
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.rows import grouped
from exhibits.methods.development.development import Development, develop
from exhibits.methods.development.patterns import read_patterns
from exhibits.methods.development.whole_years import check_whole_years
from exhibits.methods.indication.background import show_background
from exhibits.methods.indication.summary import summarize
from exhibits.methods.loads.expenses import expense_ratios
from exhibits.methods.rates.loss_costs import if_no_change
from exhibits.methods.trend.trend import fit_trends
from exhibits.types.commercial_auto.agreement import compare_tables
from exhibits.types.commercial_auto.assumptions import NON_OWNERSHIP
from exhibits.types.commercial_auto.claim_trend import claim_trend_series
from exhibits.types.commercial_auto.copies import tables_of_copies
from exhibits.types.commercial_auto.indications import pooled_indication, weighted_indication
from exhibits.types.commercial_auto.links import link_by_name, support_comparisons
from exhibits.types.commercial_auto.loss_trend import deductible_shares
from exhibits.types.commercial_auto.medpay import medpay
from exhibits.types.commercial_auto.medpay.claims import from_claims
from exhibits.types.commercial_auto.medpay.model import modeled_factors
from exhibits.types.commercial_auto.model_exhibits import supplied_models
from exhibits.types.commercial_auto.non_ownership import non_ownership
from exhibits.types.commercial_auto.non_ownership.model import intermediate_level
from exhibits.types.commercial_auto.schema import CAPE_COD, POOLED
from exhibits.types.commercial_auto.segments import Segment, all_parts, name_segments, pass_over, reviewed_segments
from exhibits.types.commercial_auto.summary_lines import summary_lines
from exhibits.types.commercial_auto.territories import derived, in_force
from exhibits.types.commercial_auto.territories.experience import adjust_territory_losses
from exhibits.types.commercial_auto.territories.extension import Extension, extend_exposures, total_limits_weight
from exhibits.types.commercial_auto.territories.relativities import rate_territories
from exhibits.types.commercial_auto.territories.wind_water import adjust_for_wind
from exhibits.types.commercial_auto.um.claims import trend_claims
from exhibits.types.commercial_auto.um.extension import extend_by_limit
from exhibits.types.commercial_auto.um.pages import rule_97_pages
from exhibits.types.commercial_auto.um.underinsured import cape_cod_indication
from exhibits.types.commercial_auto.um.weights import weigh_pages


def calculate(calc: Calculation) -> None:
    name_segments(calc)
    segments = reviewed_segments(calc)
    link_by_name(calc, segments.values())
    medpay_segments = medpay.medpay_segments(calc)
    parts = all_parts(segments)

    calc.progress(0.2, "Development, trend and expenses")
    medpay_triangles, medpay_reported = from_claims(calc, medpay_segments, medpay.state_trends(calc))
    development = develop(calc, medpay_triangles, patterns=read_patterns(calc))
    fit_trends(calc, claim_trend_series(calc))
    years = {row.date() for table in ("experience", "medpay_experience") for row in calc.rows(table)}
    check_whole_years(calc, development, years, ("experience", "medpay_experience", "wind_water"))
    deductible_shares(calc)
    expense_ratios(calc, (part.row.peek("expense_segment") for part in parts.values()))
    adjust_for_wind(calc)
    extensions = extend_exposures(calc, segments)
    um_exposures = extend_by_limit(calc, parts)
    trend_claims(calc, segments)
    support_comparisons(calc, segments.values())
    _declare_support(calc, segments)

    classes = non_ownership.employee_classes(calc)
    periods = segments[NON_OWNERSHIP].experience if NON_OWNERSHIP in segments else {}
    intermediate = intermediate_level(calc, classes, periods)

    calc.progress(0.7, "Indications")
    for segment in segments.values():
        with calc.apart(segment.key):
            _indicate(calc, segment, development, intermediate.loss_costs if segment.key == NON_OWNERSHIP else {})
    for each in medpay_segments:
        with calc.apart(each.key):
            medpay.indicate_medpay(calc, each, development, medpay_reported)

    calc.progress(0.75, "Loss costs")
    adjust_territory_losses(calc, segments, extensions, development)
    reviewed = _territory_pages(calc, segments, development, extensions)
    pages = derived.derive_pages(calc, reviewed)
    derived.hired_autos(calc, reviewed)
    medpay.medpay_pages(calc, medpay_segments, pages, {**medpay.supplied_factors(calc), **modeled_factors(calc, pages)})
    in_force.check_segments(calc)
    supplied_models(calc)
    non_ownership.relative_frequency(calc)
    if NON_OWNERSHIP in segments and classes:
        non_ownership.non_ownership_page(calc, classes, intermediate.classes)
    wholes = {part.key: segment.key for segment in segments.values() for part in (segment, *segment.parts)}
    um_cells = rule_97_pages(calc, {key: _selected_change(calc, whole) for key, whole in wholes.items()})
    derived.unreviewed_pages(calc)
    compare_tables(calc, segments, development)
    um_lines = weigh_pages(calc, um_cells, um_exposures)
    weights = _weights_at_total_limits(calc, segments, extensions)
    summarize(calc, summary_lines(calc, wholes, medpay_segments, um_lines, weights))
    tables_of_copies(calc, segments, medpay_segments)
    show_background(calc)


def _declare_support(calc: Calculation, segments: dict[str, Segment]) -> None:
    for name in ("deductibles.*", "medpay-trend", "model.*", "lift.*", "relative-frequency.*"):
        calc.support(name)
    # These describe the experience and the rows of the pages.
    calc.support("indication.*", "claims", "exposures")
    calc.support("data.medpay_experience", "claims", "exposures")
    calc.support("data.medpay_segments", "limit")
    calc.support("data.non_ownership_classes", "min_employees", "max_employees")
    calc.support("assumptions", "prior_relativity")
    # The lines of uninsured and underinsured motorists may carry the changes that stand when they are not reviewed.
    lines = {row.text("segment"): row for row in calc.rows("summary_lines")}
    for segment in segments.values():
        for part in (segment, *segment.parts):
            if segment.method in (POOLED, CAPE_COD) and part.key in lines:
                calc.supporting += [lines[part.key]["indicated_change"], lines[part.key]["selected_change"]]


def _indicate(calc: Calculation, segment: Segment, development: Development, loss_costs: dict[dt.date, Expr]) -> None:
    if segment.method == POOLED:
        pooled_indication(calc, segment, development)
    elif segment.method == CAPE_COD:
        cape_cod_indication(calc, segment, development)
    else:
        weighted_indication(calc, segment, development, loss_costs)


def _selected_change(calc: Calculation, segment: str) -> Figure:
    return calc.exhibits[f"indication.{segment}"][TOTAL]["selected_change"]


def _territory_pages(
    calc: Calculation, segments: dict[str, Segment], development: Development, extensions: dict[str, Extension]
) -> dict[str, derived.Page]:
    pages = {}
    for key, rows in grouped(calc.rows("territories"), "segment").items():
        with calc.apart(key):
            if key in segments:
                page = rate_territories(calc, segments[key], rows, development, extensions.get(key))
                pages[key] = derived.Page(page, if_no_change(_selected_change(calc, key)))
            else:
                pass_over(calc, rows[0], "is not reviewed")
    return pages


def _weights_at_total_limits(
    calc: Calculation, segments: dict[str, Segment], extensions: dict[str, Extension]
) -> dict[str, Expr]:
    weights = {}
    for key, extension in extensions.items():
        if (weight := total_limits_weight(calc, segments[key], extension)) is not None:
            weights[key] = weight
    return weights
