"""Claim records reduced to totals: trended, smoothed, and summed by component, year and cell."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from exhibits.figures.findings import InputError
from exhibits.inputs.table import Table
from exhibits.methods.loads.large_losses import limited, normal_share, trend_through_deductible
from exhibits.methods.relativities.minimum_bias import Codes
from exhibits.methods.support.arrays import Flags, Floats, numbered
from exhibits.types.businessowners.records.census import Tally, positions


@dataclass(frozen=True)
class Rule:
    """Which claims a component has, and the plain numbers that adjust them. An infinite limit or break is none."""

    segment: str
    loss_type: str
    coverage: str
    severity_factors: tuple[float, ...]
    standard_deductible: float
    basic_limit: float
    normal_break: float
    normal_max: float


@dataclass(frozen=True)
class Oddities:
    """The claims of one segment that the analyst should hear of."""

    outside_cells: Tally
    negative: Tally
    unused_alae: Tally
    wind_stated: bool
    interruption_stated: bool


@dataclass(frozen=True)
class Interruption:
    """Counts and normal amounts of the claims, by rule, year, coverage and business interruption (0 or 1)."""

    coverages: list[str]
    rows: Floats
    normal: Floats


@dataclass(frozen=True)
class Adjusted:
    """The claims in use, with an entry for each in every array. Segments are numbered in the order of the rules."""

    frame: pd.DataFrame
    segment: Codes
    rule: Codes
    year: Codes
    occurrence: Codes
    liability: Flags
    trended: Floats
    normal: Floats
    """Without regard to an excess history."""


@dataclass(frozen=True)
class ClaimTotals:
    """Arrays by rule and year. The last two add an axis for the cell and one for wind (0 or 1)."""

    reported: Floats
    trended: Floats
    rows: Floats
    normal: Floats
    """A last cell, after those that were given, holds the claims that lie in none."""
    oddities: dict[str, Oddities]
    interruption: Interruption | None
    """None unless some claim says whether it is one."""


def adjust_records(table: Table, periods: Sequence[dt.date], rules: Sequence[Rule]) -> Adjusted:
    """Trend and smooth each claim of the rules' segments in the periods."""
    frame, segments = table.frame, numbered(rule.segment for rule in rules)
    year = pd.Index(np.array(periods, dtype="datetime64[s]")).get_indexer(pd.Index(frame["period_end"]))
    used = (year >= 0) & (positions(frame["segment"], segments) >= 0)
    if not used.all():
        frame, year = frame[used], year[used]
    segment = positions(frame["segment"], segments)
    rule = _rule_of(table.name, frame, segment, rules)
    occurrence = _occurrence_of(frame, rules, rule, year)
    liability = np.isfinite([each.basic_limit for each in rules])[rule]
    with np.errstate(over="ignore", invalid="ignore"):
        trended, normal = _adjust(frame, rules, rule, year, occurrence, liability)
    return Adjusted(frame, segment, rule, year, occurrence, liability, trended, normal)


def sum_claims(
    table: Table, periods: Sequence[dt.date], rules: Sequence[Rule], cells: Sequence[tuple[str, str, str]]
) -> ClaimTotals:
    """Adjust the claims of the rules' segments in the periods. A cell is a segment, a territory and a coverage."""
    claims = adjust_records(table, periods, rules)
    frame, liability = claims.frame, claims.liability
    cell = _cell_of(frame, cells)
    loss, alae = frame["loss"].to_numpy(), frame["alae"].fillna(0).to_numpy()
    shape = (len(rules), len(periods), len(cells) + 1, 2)
    place = np.ravel_multi_index((claims.rule, claims.year, cell, frame["wind"].to_numpy() == 1), shape)

    odd = (cell == len(cells), loss < 0, ~liability & (alae != 0))
    wind_stated = frame["wind"].notna().to_numpy()
    # A table that was stored before this column was declared lacks it.
    flags = frame["interruption"].to_numpy() if "interruption" in frame else np.full(len(frame), np.nan)
    flag_stated = ~np.isnan(flags)
    oddities = {}
    for key, number in numbered(rule.segment for rule in rules).items():
        own = claims.segment == number
        outside, negative, unused = (Tally.of(frame.index, own & chosen) for chosen in odd)
        stated = bool((own & wind_stated).any()), bool((own & flag_stated).any())
        oddities[key] = Oddities(outside, negative, unused, *stated)
    return ClaimTotals(
        reported=_summed(place, loss + alae * liability, shape).sum(axis=(2, 3)),
        trended=_summed(place, claims.trended, shape).sum(axis=(2, 3)),
        rows=_summed(place, None, shape),
        normal=_summed(place, claims.normal, shape),
        oddities=oddities,
        interruption=_sum_interruption(claims, flags == 1, shape[:2]) if flag_stated.any() else None,
    )


def _summed(place: Codes, amounts: Floats | None, shape: tuple[int, ...]) -> Floats:
    """The amounts, or else the number of claims, at each place of an array."""
    return np.bincount(place, amounts, int(np.prod(shape))).reshape(shape).astype(np.float64)


def _sum_interruption(claims: Adjusted, flagged: Flags, rules_and_years: tuple[int, int]) -> Interruption:
    coverages = claims.frame["coverage"].cat
    shape = (*rules_and_years, len(coverages.categories), 2)
    place = np.ravel_multi_index((claims.rule, claims.year, coverages.codes.to_numpy(), flagged), shape)
    return Interruption(list(coverages.categories), _summed(place, None, shape), _summed(place, claims.normal, shape))


def _rule_of(table: str, frame: pd.DataFrame, segment: Codes, rules: Sequence[Rule]) -> Codes:
    """Each claim's first rule. A last entry on an axis of the look-up stands for the names that no rule has."""
    segments, types = numbered(rule.segment for rule in rules), numbered(rule.loss_type for rule in rules)
    coverages = numbered(rule.coverage for rule in rules if rule.coverage)
    lookup = np.full((len(segments), len(types) + 1, len(coverages) + 1), -1, dtype=np.int32)
    for number, rule in reversed(list(enumerate(rules))):
        lookup[segments[rule.segment], types[rule.loss_type], coverages.get(rule.coverage, slice(None))] = number
    found: Codes = lookup[segment, positions(frame["loss_type"], types), positions(frame["coverage"], coverages)]
    if (orphans := Tally.of(frame.index, found < 0)).rows:
        first = frame.iloc[int(found.argmin())]
        known = (first["segment"], first["loss_type"]) in {(rule.segment, rule.loss_type) for rule in rules}
        raise InputError(
            f"'{first['segment']}' has no component for the loss type '{first['loss_type']}' and the coverage "
            f"'{first['coverage']}'. Claims without a component: {orphans.rows:,}.",
            "Correct the row, or add a component for such claims to the table 'components'.",
            table=table,
            row=orphans.first,
            column="coverage" if known else "loss_type",
        )
    return found


def _cell_of(frame: pd.DataFrame, cells: Sequence[tuple[str, str, str]]) -> Codes:
    axes = [numbered(names) for names in zip(*cells, strict=True)]
    lookup = np.full([len(axis) + 1 for axis in axes], len(cells), dtype=np.int32)
    for number, cell in enumerate(cells):
        lookup[tuple(axis[name] for axis, name in zip(axes, cell, strict=True))] = number
    columns = ("segment", "territory", "coverage")
    found: Codes = lookup[tuple(positions(frame[column], axis) for column, axis in zip(columns, axes, strict=True))]
    return found


def _occurrence_of(frame: pd.DataFrame, rules: Sequence[Rule], rule: Codes, year: Codes) -> Codes:
    """Number the occurrences. A name may be used again in another segment, loss type or year.

    Few are, and hashing millions of keys is slow, so one use of each name keeps the name's own number.
    """
    kinds, years = [(each.segment, each.loss_type) for each in rules], len(rules[0].severity_factors)
    use = (np.array([kinds.index(each) for each in kinds])[rule] * years + year).astype(np.int32)
    numbers = frame["occurrence"].cat.codes.to_numpy().astype(np.int64)
    one_use = np.empty(numbers.max() + 1, dtype=np.int32)
    one_use[numbers] = use
    again = one_use[numbers] != use
    numbers[again] = len(one_use) + pd.factorize(numbers[again] * (len(rules) * years) + use[again])[0]
    return numbers


def _adjust(
    frame: pd.DataFrame, rules: Sequence[Rule], rule: Codes, year: Codes, occurrence: Codes, liability: Flags
) -> tuple[Floats, Floats]:
    """Each claim's trended amount and its normal amount."""
    alae = frame["alae"].fillna(0).to_numpy()

    def of_rule(name: str) -> Floats:
        return np.array([getattr(each, name) for each in rules], dtype=np.float64)[rule]

    def of_occurrence(amounts: Floats) -> Floats:
        return np.bincount(occurrence, amounts)[occurrence].astype(np.float64, copy=False)

    loss, standard = frame["loss"].to_numpy(), of_rule("standard_deductible")
    whole, factor = of_occurrence(loss), np.array([each.severity_factors for each in rules])[rule, year]
    largest = np.full(occurrence.max() + 1, -1.0)
    np.maximum.at(largest, occurrence, frame["deductible"].fillna(-1).to_numpy())
    deductible = np.where(largest[occurrence] < 0, standard, largest[occurrence])
    # Property is smoothed by its trended size, and liability by its size before trend.
    sized = trend_through_deductible(loss, whole, deductible, factor, standard)
    sized[liability] = limited(loss[liability], whole[liability], of_rule("basic_limit")[liability]) + alae[liability]
    trended = np.where(liability, sized * factor, sized)
    return trended, trended * normal_share(of_occurrence(sized), of_rule("normal_break"), of_rule("normal_max"))
