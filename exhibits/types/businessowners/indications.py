"""Credibility in earned risks, and each segment's statewide indication."""

import datetime as dt
from collections.abc import Mapping

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Column, Exhibit, Line
from exhibits.figures.findings import InputError
from exhibits.figures.formats import AMOUNT
from exhibits.figures.formula import ZERO, Expr
from exhibits.inputs.calculation import Calculation
from exhibits.methods.credibility.credibility import computed_standard, square_root_rule, with_floor
from exhibits.methods.indication import indication as ind
from exhibits.methods.indication.year_weights import ReviewYears
from exhibits.methods.support.agreement import replacing
from exhibits.methods.support.dates import period_row
from exhibits.methods.support.guards import not_negative
from exhibits.types.businessowners.experience import Experience
from exhibits.types.businessowners.segments import require_components
from exhibits.types.businessowners.trends.loss_trend import expected_ratio

_RISK_COLUMNS = (
    Column("risks_standard", "Standard in risks", AMOUNT, "{selected_standard} × risks per occurrence"),
    Column("earned_risks", "Earned risks", AMOUNT),
    Column("credibility", "Credibility", formula="√({earned_risks} / {risks_standard}), at most 1"),
)
_STATEWIDE = (
    Column("credibility", "Credibility"),
    Column("expected_ratio", "Expected ratio"),
    ind.WEIGHTED_RATIO,
    ind.INDICATED_CHANGE,
    ind.SELECTED_CHANGE,
)


def indicate(
    calc: Calculation,
    experience: Experience,
    years: ReviewYears,
    exposure_trends: Mapping[str, Exhibit],
    study: Line | None,
) -> Exhibit | None:
    """The segment's indication, or None with a warning if it has no loss costs in any review year.

    ``study`` is its row of the multistate credibility study, if it has one.
    """
    segment = experience.segment
    own_years = _years_with_loss_costs(calc, experience, years)
    if not own_years.periods:
        # So that a selected standard outlasts a gap in the data.
        computed_standard(calc, segment.key, _studied(calc, study, "severity_multiplier"))
        return None
    require_components(segment)
    credibility = _credibility(calc, experience, study)
    expected = expected_ratio(calc, segment, exposure_trends)
    partial = _partial_columns(calc, experience)
    exhibit = ind.start_indication(
        calc,
        segment.key,
        [ind.LOSS_COSTS, ind.LOSSES, *partial.values(), ind.EXPERIENCE_RATIO, ind.WEIGHT, *_STATEWIDE],
        _note(experience),
    )
    for period in own_years.periods:
        line = period_row(exhibit, period)
        loss_costs = line.put("loss_costs", experience.loss_costs[period])
        line.put("losses", _losses(experience, period))
        if any(period in losses for losses in experience.losses_by_type.values()):
            for name, column in partial.items():
                line.put(column.key, fn.rounded(experience.losses_by_type[name].get(period, ZERO) / loss_costs, 3))
    total = ind.weigh_years(calc, exhibit, segment.key, own_years, digits=3, sums=())
    total.put("credibility", credibility["credibility"])
    total.put("expected_ratio", expected)
    ind.select_change(calc, total, ind.credible_change(total, digits=3))
    return exhibit


def _note(experience: Experience) -> str:
    whose = "Multistate losses" if experience.segment.multistate else "Losses"
    note = f"{whose} at the future cost level are set against the loss costs that today's pages would produce. "
    note += "A ratio above 1 calls for an increase. "
    if not experience.records:
        return note + "Both were supplied already adjusted, so trend selections reach only the expected ratio."
    loss_costs = "come from the exposure records" if "exposures" in experience.records else "were supplied"
    losses = "come from the claim records" if "claims" in experience.records else "were supplied already adjusted"
    return note + f"The loss costs {loss_costs}, and the losses {losses}."


def _years_with_loss_costs(calc: Calculation, experience: Experience, years: ReviewYears) -> ReviewYears:
    key = experience.segment.key
    chosen = [
        position
        for position, period in enumerate(years.periods)
        if period in experience.loss_costs
        and calc.decide(fn.unequal(experience.loss_costs[period], 0), f"the review years of {calc.name(key)}")
    ]
    table = "exposures" if "exposures" in experience.records else "experience"
    if not chosen:
        message = f"'{key}' has no loss costs in any review year, so it is not reviewed and its pages stay as they are."
        calc.warn(message, "Add its experience or its exposures.", code="not-reviewed", table=table)
    elif lacking := [str(period) for position, period in enumerate(years.periods) if position not in chosen]:
        calc.warn(
            f"'{key}' has no loss costs in the years ending {', '.join(lacking)}, so its indication leaves them out.",
            "Add them, unless the segment had no business then.",
            code="no-experience",
            table=table,
        )
    weights = None if years.weights is None else [years.weights[position] for position in chosen]
    if weights and not any(weight.value for weight in weights):
        message = f"The years of '{key}' all have a weight of 0, so they count equally."
        calc.warn(
            message, "Check 'year_weights'.", code="year-weights-do-not-fit", table="assumptions", column="year_weights"
        )
    return ReviewYears([years.periods[position] for position in chosen], weights)


def _losses(experience: Experience, period: dt.date) -> Expr:
    if period in experience.losses:
        return experience.losses[period]
    raise InputError(
        f"'{experience.segment.key}' has loss costs but no losses for the review year ending {period}.",
        "Give that year's adjusted losses in the table 'experience', with 0 for none, or upload the segment's claims.",
        table="experience",
        row=experience.years[period].number if period in experience.years else None,
        column="losses",
    )


def _partial_columns(calc: Calculation, experience: Experience) -> dict[str, Column]:
    if len(experience.losses_by_type) < 2:
        return {}
    columns = {}
    taken = {column.key for column in (ind.EXPERIENCE_RATIO, *_STATEWIDE)}
    for name in experience.losses_by_type:
        key = f"{name.replace('-', '_')}_ratio"
        if key in taken:
            message = f"The loss type '{name}' would give the indication a second column '{key}'."
            raise InputError(message, "Give the loss type another name.", column="loss_type")
        taken.add(key)
        columns[name] = Column(key, f"{calc.name(name)} ratio")
    return columns


def _studied(calc: Calculation, study: Line | None, name: str) -> Expr | None:
    """The study's figure that takes the place of the assumption of this name, if there is one."""
    if study is None or study.get(name) is None:
        return None
    assumed = calc.assumptions.number(name, study.key) if calc.assumptions.is_chosen(name, study.key) else None
    return replacing(calc, assumed, study[name], "the multistate claims", format=study[name].format)


def _credibility(calc: Calculation, experience: Experience, study: Line | None) -> Line:
    key = experience.segment.key
    line = computed_standard(calc, key, _studied(calc, study, "severity_multiplier"))
    line.exhibit.add_columns(_RISK_COLUMNS)
    line.exhibit.note = (
        "The first three standards count occurrences: enough for experience to lie within the error margin of its mean "
        "with the chosen probability. Credibility is measured in earned risks, so that a run of claims cannot raise it."
    )
    per_occurrence = _studied(calc, study, "risks_per_occurrence")
    if per_occurrence is None:
        per_occurrence = calc.assumptions.number("risks_per_occurrence", key)
    in_risks = line["selected_standard"] * per_occurrence
    standard = line.put("risks_standard", fn.rounded(in_risks, 0))
    ind.require_positive(calc, standard, "The standard must come to at least one risk.")
    risks = line.put("earned_risks", _earned_risks(calc, experience))
    not_negative(calc, [risks])
    credibility = line.put("credibility", with_floor(calc, key, square_root_rule(calc, key, risks, standard), risks))
    if risks.value == 0 and not credibility.selections:
        message = f"'{key}' has no earned risks, so its experience has no credibility."
        remedy = f"Set 'earned_risks' under '{key}', or give its risks by territory or on its exposures."
        calc.warn(message, remedy, code="no-credibility", figure=risks.address)
    return line


def _earned_risks(calc: Calculation, experience: Experience) -> Expr:
    key, by_territory = experience.segment.key, experience.by_level("territory", "risks")
    if experience.earned_risks is not None:
        return experience.earned_risks
    if (stated := calc.assumptions.optional_number("earned_risks", key)) is not None:
        return stated
    return fn.total(by_territory.values()) if by_territory else ZERO
