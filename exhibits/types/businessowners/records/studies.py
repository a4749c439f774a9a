"""Two studies of multistate claims: the spread of their sizes, for credibility, and their excess losses."""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Column, Exhibit, Line, Step
from exhibits.figures.figure import Figure
from exhibits.figures.findings import InputError
from exhibits.figures.formats import AMOUNT, RATIO, decimals
from exhibits.figures.formula import Expr, Solved
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.review import name_remedy
from exhibits.inputs.rows import DataRow
from exhibits.inputs.table import Table
from exhibits.methods.support.agreement import replacing
from exhibits.methods.support.arrays import Floats, numbered
from exhibits.methods.support.dates import period_row
from exhibits.types.businessowners.records.adjusted_losses import (
    METHOD,
    Component,
    make_component,
    severity_factor,
    share_of_history,
)
from exhibits.types.businessowners.records.census import Census, Tally, segments_with_records, take_census
from exhibits.types.businessowners.records.claims import Rule, adjust_records
from exhibits.types.businessowners.schema import MULTISTATE_CLAIMS
from exhibits.types.businessowners.segments import Segment, require_components

_CREDIBILITY_COLUMNS = (
    Column("occurrences", "Occurrences", AMOUNT, "Those with a positive normal amount"),
    Column("mean", "Mean normal amount", AMOUNT),
    Column("deviation", "Standard deviation", AMOUNT),
    Column("severity_multiplier", "Severity multiplier", formula="1 + ({deviation} / {mean})²"),
    Column("risks", "Earned risks", AMOUNT),
    Column("risks_per_occurrence", "Risks per occurrence", decimals(1), "{risks} / {occurrences}"),
)
_EXCESS_COLUMNS = (
    Column("trended", "Trended losses", AMOUNT),
    Column("normal", "Normal losses", AMOUNT),
    Column("excess_factor", "Excess factor", formula="{trended} / {normal}"),
)


@dataclass(frozen=True)
class Studies:
    """What the studies give in place of assumptions."""

    credibility: dict[str, Line] = field(default_factory=dict)
    """By segment, its row of the credibility study."""
    excess_factors: dict[str, Figure] = field(default_factory=dict)
    """By loss type."""


@dataclass(frozen=True)
class StudyTotals:
    trended: Floats
    normal: Floats
    """Like ``trended``, by rule."""
    sizes: dict[str, tuple[int, float, float]]
    """By segment: how many occurrences have a positive normal amount, and those amounts' mean and deviation."""


def sum_study(
    table: Table, periods: Sequence[dt.date], rules: Sequence[Rule], shares: Sequence[Sequence[float]]
) -> StudyTotals:
    """``shares`` has, by rule and year, the part of a claim that an excess history counts as normal."""
    claims = adjust_records(table, periods, rules)
    normal = claims.normal * np.array(shares)[claims.rule, claims.year]
    amounts = np.bincount(claims.occurrence, normal)
    segment_of = np.full(len(amounts), -1)
    segment_of[claims.occurrence] = claims.segment
    sizes = {}
    for segment, number in numbered(rule.segment for rule in rules).items():
        own = amounts[(segment_of == number) & (amounts > 0)]
        if len(own):
            sizes[segment] = (len(own), float(own.mean()), float(own.std()))
    trended = np.bincount(claims.rule, claims.trended, len(rules)).astype(np.float64)
    return StudyTotals(trended, np.bincount(claims.rule, normal, len(rules)).astype(np.float64), sizes)


def study_claims(
    calc: Calculation, segments: Mapping[str, Segment], periods: Sequence[dt.date], excess: Mapping[str, Exhibit]
) -> Studies:
    """The exhibits ``credibility-study`` and ``excess-study``, if the review has multistate claims."""
    table = calc.table(MULTISTATE_CLAIMS.name)
    census = take_census(calc, MULTISTATE_CLAIMS.name)
    _refuse_unknown_segments(census, segments)
    keys = segments_with_records(calc, MULTISTATE_CLAIMS.name, census, segments, periods)
    if table is None or not keys:
        return Studies()
    components = []
    for key in keys:
        components += _trend_factors(calc, segments[key], periods, excess)
    shares = [_normal_shares(calc, component, periods) for component in components]
    plain_shares = [[share.value or 0 for share in by_year] for by_year in shares]
    totals = calc.reduce(sum_study, table, periods, [component.rule for component in components], plain_shares)

    read: list[Expr] = []
    for component, by_year in zip(components, shares, strict=True):
        read += [*component.inputs, *by_year]
    inputs = tuple(dict.fromkeys(read))
    calc.support("credibility-study")
    return Studies(_credibility_study(calc, keys, totals, inputs), _excess_study(calc, components, totals, inputs))


def _refuse_unknown_segments(census: Census, segments: Mapping[str, Segment]) -> None:
    for key in sorted({key for key, _ in census}.difference(segments)):
        tally = Tally.sum(tally for (segment, _), tally in census.items() if segment == key)
        message = f"'{key}' is not a segment of the table 'loss_costs'."
        remedy = name_remedy(key, segments)
        raise InputError(message, remedy, table=MULTISTATE_CLAIMS.name, row=tally.first, column="segment")


def _trend_factors(
    calc: Calculation, segment: Segment, periods: Sequence[dt.date], excess: Mapping[str, Exhibit]
) -> list[Component]:
    """The segment's components, with their severity factors in the exhibit ``study-trend.<segment>``."""
    require_components(segment)
    exhibit = calc.exhibit(
        f"study-trend.{segment.key}",
        f"{calc.name(segment.key)}, severity factors of the multistate claims",
        Step.TREND,
        [],
        coverage=calc.coverage(segment.key),
        note="The multistate claims are trended as this review's own are: each by the severity trend of its "
        "component, from its year to the future accident date.",
        row_heading="Year ending",
    )
    components = []
    for row in segment.components:
        factors = _put_factors(calc, exhibit, row, periods)
        components.append(make_component(calc, row, exhibit, factors, excess.get(row.text("loss_type"))))
    return components


def _put_factors(calc: Calculation, exhibit: Exhibit, row: DataRow, periods: Sequence[dt.date]) -> list[Figure]:
    name = row.text("component")
    column = name.replace("-", "_")
    exhibit.add_columns([Column(column, calc.name(name))])
    own = calc.exhibits.get(f"adjusted-losses.{name}")
    for period in periods:
        line = period_row(exhibit, period)
        if own is None:
            line.put(column, severity_factor(calc, row, period))
        else:
            line.show(column, own[line.key]["severity_factor"])
    return exhibit.column(column)


def _normal_shares(calc: Calculation, component: Component, periods: Sequence[dt.date]) -> list[Expr]:
    return [share_of_history(calc, component.excess, period.isoformat()) for period in periods]


def _credibility_study(
    calc: Calculation, keys: list[str], totals: StudyTotals, inputs: tuple[Expr, ...]
) -> dict[str, Line]:
    exhibit = calc.exhibit(
        "credibility-study",
        "Multistate study for the credibility standards",
        Step.CREDIBILITY,
        _CREDIBILITY_COLUMNS,
        note="Multistate occurrences of the review years, trended and smoothed as this review's are. The more their "
        "sizes vary, the more occurrences full credibility takes. These claims enter no indication.",
        row_heading="Segment",
    )
    lines = {}
    for key in keys:
        if key not in totals.sizes:
            message = f"No multistate occurrence of '{key}' has a positive normal amount, so there is none to study."
            raise InputError(message, "Correct its claims, or remove them.", table=MULTISTATE_CLAIMS.name)
        line = lines[key] = exhibit.row(key, calc.name(key))
        count, mean, deviation = totals.sizes[key]
        occurrences = line.put("occurrences", Solved(count, METHOD, inputs))
        line.put("mean", Solved(mean, METHOD, inputs))
        line.put("deviation", Solved(deviation, METHOD, inputs))
        line.put("severity_multiplier", fn.rounded(1 + (line["deviation"] / line["mean"]) ** 2, 3))
        risks = calc.assumptions.optional_number("multistate_risks", key)
        if risks is not None:
            line.show("risks", risks)
            line.put("risks_per_occurrence", fn.rounded(risks / occurrences, 1))
        for column in ("severity_multiplier", "risks_per_occurrence"):
            _expect_as_assumed(calc, line.get(column))
    return lines


def _expect_as_assumed(calc: Calculation, figure: Figure | None) -> None:
    """A studied figure must be as plausible as the assumption of the same name."""
    if figure is not None and (plausible := calc.review_type.assumption(figure.column).plausible):
        calc.expect([figure], plausible)


def _excess_study(
    calc: Calculation, components: Sequence[Component], totals: StudyTotals, inputs: tuple[Expr, ...]
) -> dict[str, Figure]:
    is_set = calc.assumptions.is_set
    rules_of: dict[str, list[int]] = {}
    for number, component in enumerate(components):
        loss_type = component.rule.loss_type
        if is_set("normal_break", loss_type) and not is_set("basic_limit", loss_type) and totals.normal[number] > 0:
            rules_of.setdefault(loss_type, []).append(number)
    if not rules_of:
        return {}
    exhibit = calc.exhibit(
        "excess-study",
        "Multistate study for the excess factors",
        Step.ADJUSTMENTS,
        _EXCESS_COLUMNS,
        note="Multistate property losses of the review years, before and after large ones are smoothed. The factor "
        "puts back, on average, what smoothing takes out of this review's losses.",
        row_heading="Type of loss",
    )
    calc.support(exhibit.name)
    factors = {}
    for loss_type, numbers in rules_of.items():
        line = exhibit.row(loss_type, calc.name(loss_type))
        trended = line.put("trended", Solved(totals.trended[numbers].sum(), METHOD, inputs))
        normal = line.put("normal", Solved(totals.normal[numbers].sum(), METHOD, inputs))
        factor = factors[loss_type] = line.put("excess_factor", fn.rounded(trended / normal, 3))
        _expect_as_assumed(calc, factor)
        assumed = calc.assumptions.optional_number("excess_factor", loss_type)
        replacing(calc, assumed, factor, "the multistate claims", format=RATIO)
    return factors
