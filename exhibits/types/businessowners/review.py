"""The order of a businessowners review."""

from exhibits.figures import functions as fn
from exhibits.figures.address import address_of
from exhibits.figures.exhibit import TOTAL, Exhibit
from exhibits.figures.findings import InputError
from exhibits.figures.formula import BLANK, Expr
from exhibits.figures.pages import PageCell
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.review import name_remedy
from exhibits.inputs.rows import grouped
from exhibits.methods.development.agreement import compare_latest_period
from exhibits.methods.development.development import develop
from exhibits.methods.development.patterns import read_patterns
from exhibits.methods.development.whole_years import check_whole_years
from exhibits.methods.indication.background import show_background
from exhibits.methods.indication.summary import SummaryLine, summarize
from exhibits.methods.loads.excess import excess_multipliers
from exhibits.methods.loads.expenses import expense_ratios
from exhibits.methods.trend.exposure_trend import exposure_trends
from exhibits.methods.trend.renewals import renewal_changes
from exhibits.types.businessowners.agreement import compare_tables
from exhibits.types.businessowners.excess_premium import share_out_premium
from exhibits.types.businessowners.expense_parts import add_up_parts
from exhibits.types.businessowners.experience import Experience, from_tables
from exhibits.types.businessowners.indications import indicate
from exhibits.types.businessowners.pages.loss_costs import other_pages, reprint_segment, revise_segment
from exhibits.types.businessowners.pages.relative_changes import relative_changes
from exhibits.types.businessowners.pages.wind import wind_credits
from exhibits.types.businessowners.records.census import take_census
from exhibits.types.businessowners.records.claim_experience import adjust_claims, start_components
from exhibits.types.businessowners.records.exposures import rate_exposures
from exhibits.types.businessowners.records.studies import study_claims
from exhibits.types.businessowners.segments import Segment, choose_years, read_segments
from exhibits.types.businessowners.support import declare_support
from exhibits.types.businessowners.trends.data import show_peril_trends, show_trend_data
from exhibits.types.businessowners.trends.loss_trend import loss_trends, weigh_components


def calculate(calc: Calculation) -> None:
    segments, components = read_segments(calc), calc.rows("components")
    census = take_census(calc, "exposures")
    dated = [*census, *((row.text("segment"), row.date()) for row in calc.rows("experience"))]
    years = choose_years(calc, (period for segment, period in dated if segment in segments))
    experience = from_tables(calc, segments, years.periods)

    calc.progress(0.2, "Trend, development and expenses")
    loss_trends(calc, years)
    show_trend_data(calc)
    show_peril_trends(calc, segments)
    named_series = [row.text("exposure_series") for row in components]
    growth = exposure_trends(calc, named_series, years.periods, renewal_changes(calc))
    development = develop(calc, patterns=read_patterns(calc))
    check_whole_years(calc, development, years.periods, ("experience", "excess_years", "index_averages"))
    expense_ratios(calc, (row.text("expense_segment") for row in components), replacements=add_up_parts(calc))
    excess = excess_multipliers(calc, years.periods[-1], share_out_premium(calc))
    _check_loss_types(calc, excess)

    calc.progress(0.4, "Exposures and claims")
    rate_exposures(calc, census, experience, years.periods, growth)
    # The studies use the severity factors of the state's claims, and give those claims their excess factors.
    claimed = start_components(calc, segments, years.periods, excess)
    studies = study_claims(calc, segments, years.periods, excess)
    weigh_components(calc, adjust_claims(calc, experience, claimed, years.periods, development, studies.excess_factors))

    calc.progress(0.8, "Indications and loss costs")
    indications = {}
    for key, each in experience.items():
        with calc.apart(key):
            indications[key] = indicate(calc, each, years, growth, studies.credibility.get(key))
            if each.loss_costs:
                compare_latest_period(
                    calc, development, key, max(each.loss_costs), table="triangles", column="period_end"
                )
    if not any(indications.values()):
        message = "No segment has loss costs in any review year."
        raise InputError(message, "Fill them in, or upload exposures.", table="experience", column="loss_costs")
    lines = []
    for key, indication in indications.items():
        with calc.apart(key):
            lines.append(_revise(calc, experience[key], indication))
    other_pages(calc)
    declare_support(calc, experience.values())
    summarize(calc, lines)
    show_background(calc)


def _check_loss_types(calc: Calculation, excess: dict[str, Exhibit]) -> None:
    known = grouped(calc.rows("components"), "loss_type")
    for loss_type in excess:
        if loss_type not in known:
            message = f"No component has the loss type '{loss_type}', so its excess multiplier is not used."
            calc.warn(
                message,
                name_remedy(loss_type, known),
                code="rows-not-used",
                figure=address_of(f"excess.{loss_type}", TOTAL, "multiplier"),
            )


def _revise(calc: Calculation, experience: Experience, indication: Exhibit | None) -> SummaryLine:
    """Make a segment's pages, and return its line of the summary."""
    segment = experience.segment
    if indication is None:
        wind_credits(calc, experience, reprint_segment(calc, experience), None, frozen=True)
        return SummaryLine(segment.key, fn.total(map(experience.cell_aggregate, segment.cells)), BLANK, BLANK)
    compare_tables(calc, experience)
    statewide, levels = indication[TOTAL], relative_changes(calc, experience)
    cells = revise_segment(calc, experience, statewide, levels)
    wind_credits(calc, experience, cells, levels.get("coverage"), frozen=statewide["selected_change"].frozen)
    filed = calc.exhibits[f"loss-costs.{segment.key}"][TOTAL]
    return SummaryLine(
        segment.key,
        _weight(calc, segment, filed["aggregate"], indication),
        statewide["indicated_change"],
        statewide["selected_change"],
        filed["filed_change"],
        calc.assumptions.value("groups", segment.key),
        cells=[PageCell(line["current"], line["revised"]) for line in cells.values()],
    )


def _weight(calc: Calculation, segment: Segment, aggregate: Expr, indication: Exhibit) -> Expr:
    stated = calc.assumptions.optional_number("state_loss_costs", segment.key)
    if stated is None and segment.multistate and not aggregate.value:
        calc.warn(
            f"The summary weights '{segment.key}' by its multistate loss costs, which overstates its part here.",
            f"Set 'state_loss_costs' under '{segment.key}', or fill in 'aggregate' in the table 'loss_costs'.",
            code="multistate-weight",
            table="assumptions",
            column="state_loss_costs",
        )
    return fn.when(aggregate > 0, aggregate, indication.column("loss_costs")[-1] if stated is None else stated)
