"""Re-rating the policies in force, and counting what happens to them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace

import numpy as np
import pandas as pd

from exhibits.figures.rounding import round_array
from exhibits.inputs.table import Table
from exhibits.methods.support.arrays import Flags, Floats, Indices
from exhibits.methods.support.records import codes_of, numbers, refuse_first
from exhibits.types.rate_indication.rating.algorithm import Tariff
from exhibits.types.rate_indication.rating.levels import UNKNOWN, Classes, Positions, columns_for

_A_CENT = 0.01 - 1e-6
_NOISE = 1e-6
_NO_LEVEL = -1


@dataclass(frozen=True)
class Repricing:
    """How a segment's premiums move: from one of ``tariffs`` to the other, or without them by ``overall``."""

    classes: Classes
    tariffs: tuple[Tariff, Tariff] | None
    overall: float | None
    frozen: bool
    min_change: float | None
    max_change: float | None
    by_level: bool
    """Whether the impact on each level is wanted too."""

    @property
    def has_cap(self) -> bool:
        return self.min_change is not None or self.max_change is not None


@dataclass(frozen=True)
class Impact:
    figures: dict[str, float]
    band_policies: Floats
    band_premium: Floats
    levels: dict[str, dict[str, "Impact"]] = field(default_factory=dict)
    """By variable, for the levels that have policies."""


@dataclass(frozen=True)
class _Rows:
    policy: Indices
    premium: Floats
    uncapped: Floats
    proposed: Floats

    def where(self, chosen: Flags | Indices) -> "_Rows":
        """With the policies numbered anew, so that sums by policy are no longer than they need be."""
        rows = _Rows(*(getattr(self, each.name)[chosen] for each in fields(self)))
        return replace(rows, policy=pd.factorize(rows.policy)[0])

    def by_policy(self, amounts: Floats) -> Floats:
        return np.bincount(self.policy, amounts).astype(np.float64, copy=False)


def measure_impact(
    table: Table, pricing: Mapping[str, Repricing], edges: Sequence[float]
) -> tuple[dict[str, Impact], Impact]:
    """The impact on each segment's policies, and on whole policies across segments."""
    frame, premium = table.frame, numbers(table.frame, "premium")
    whole = _Rows(codes_of(frame, "policy"), premium, premium.copy(), premium.copy())
    by_segment = {}
    for segment, repricing in pricing.items():
        is_own = (frame["segment"] == segment).to_numpy()
        records = frame.drop(columns="policy")[is_own]
        whole.uncapped[is_own], positions = _proposed(table, records, segment, repricing)
        own = whole.where(is_own)
        _refuse_policies_without_premium(table, records, own)
        own.proposed[:] = whole.proposed[is_own] = _capped(own, repricing)
        by_segment[segment] = _impact(own, edges, has_cap=repricing.has_cap)
        if repricing.by_level:
            by_segment[segment].levels.update(_by_level(own, positions, repricing))
    return by_segment, _impact(whole, edges, has_cap=any(each.has_cap for each in pricing.values()))


def _refuse_policies_without_premium(table: Table, records: pd.DataFrame, rows: _Rows) -> None:
    """A row may be a credit, and a policy may have no premium before or after. Any other needs a premium to change."""
    current, new = rows.by_policy(rows.premium)[rows.policy], rows.by_policy(rows.uncapped)[rows.policy]
    has_no_base = (current < 0) | ((current == 0) & (new != 0)) | (not current.any())
    problem = "leaves its policy with no positive premium in this segment, so it has no percentage change"
    refuse_first(table, records, has_no_base, "premium", problem, "Give the full-term premium in force.")


def _proposed(table: Table, records: pd.DataFrame, segment: str, repricing: Repricing) -> tuple[Floats, Positions]:
    premium, given = numbers(records, "premium"), numbers(records, "proposed_premium")
    to_rate = np.isnan(given) & (not repricing.frozen)
    positions = _classify(table, records, repricing.classes, to_rate & (repricing.tariffs is not None))
    ratio = np.full(len(records), np.nan if repricing.overall is None else repricing.overall, dtype=np.float64)
    if repricing.tariffs is not None:
        rated, count = {variable: places[to_rate] for variable, places in positions.items()}, int(to_rate.sum())
        old, new = repricing.tariffs
        ratio[to_rate] = new.rate(rated, count) / old.rate(rated, count)
    problem = f"cannot be filled in, as '{segment}' has neither rates nor a selected change"
    remedy = "Select a change, or fill it in."
    refuse_first(table, records, to_rate & np.isnan(ratio), "proposed_premium", problem, remedy)
    return premium if repricing.frozen else np.where(to_rate, round_array(premium * ratio, 2), given), positions


def _classify(table: Table, records: pd.DataFrame, classes: Classes, needed: Flags) -> Positions:
    """A row that needs no rate may lack its levels. A level that the manual lacks is an error anywhere."""
    positions = {}
    for variable, levels in classes.levels.items():
        columns, read = columns_for(records, variable), needed
        if columns is not None:
            read = needed | records[list(columns.values())].notna().all(axis="columns").to_numpy() | (UNKNOWN in levels)
        positions[variable] = np.full(len(records), _NO_LEVEL)
        if read.any():
            positions[variable][read] = classes.positions_of(table, records if read.all() else records[read], variable)
    return positions


def _capped(rows: _Rows, repricing: Repricing) -> Floats:
    """Each row's share of its policy's premium under the renewal cap, whose ends go to the cent toward current."""
    if not repricing.has_cap:
        return rows.uncapped
    current, uncapped = rows.by_policy(rows.premium), rows.by_policy(rows.uncapped)
    capped = uncapped
    if repricing.max_change is not None:
        most = np.floor(current * (1 + repricing.max_change) * 100 + _NOISE) / 100
        capped = np.minimum(capped, np.maximum(most, current))
    if repricing.min_change is not None:
        least = np.ceil(current * (1 + repricing.min_change) * 100 - _NOISE) / 100
        capped = np.maximum(capped, np.minimum(least, current))
    has_proposed = np.abs(uncapped) > _NOISE
    weights = np.where(has_proposed[rows.policy], rows.uncapped, rows.premium)
    totals = np.where(has_proposed, uncapped, current)
    scale = capped / np.where(totals == 0, 1, totals)
    is_capped = np.abs(capped - uncapped) > _NOISE
    return np.where(is_capped[rows.policy], weights * scale[rows.policy], rows.uncapped)


def _by_level(rows: _Rows, positions: Positions, repricing: Repricing) -> dict[str, dict[str, Impact]]:
    found: dict[str, dict[str, Impact]] = {}
    for variable, levels in repricing.classes.levels.items():
        members = pd.Series(positions[variable]).groupby(positions[variable]).indices
        for place, level in enumerate(levels):
            own = rows.where(np.asarray(members.get(place, ()), dtype=np.intp))
            if (own.by_policy(own.premium) > 0).any():
                found.setdefault(variable, {})[level] = _impact(own, (), has_cap=repricing.has_cap)
    return found


def _impact(rows: _Rows, edges: Sequence[float], *, has_cap: bool) -> Impact:
    current = rows.by_policy(rows.premium)
    counts = current > 0
    current, new = current[counts], rows.by_policy(rows.proposed)[counts]
    changes, affected = round_array(new / current - 1, 9), np.abs(new - current) >= _A_CENT
    band = np.searchsorted(edges, changes, side="left")
    figures = {
        "premium": current.sum(),
        "premium_difference": (new - current).sum(),
        "policies": len(current),
        "policies_affected": affected.sum(),
        "premium_affected": current[affected].sum(),
        "max_change": changes.max(),
        "min_change": changes.min(),
    }
    if has_cap:
        uncapped = rows.by_policy(rows.uncapped)[counts]
        uncapped_changes = round_array(uncapped / current - 1, 9)
        figures["uncapped_change"] = (uncapped - current).sum() / current.sum()
        figures["uncapped_max_change"] = uncapped_changes.max()
        figures["uncapped_min_change"] = uncapped_changes.min()
        figures["policies_capped"] = (rows.by_policy(np.abs(rows.proposed - rows.uncapped))[counts] > 0).sum()
    policies, premiums = (np.bincount(band, each, len(edges) + 1).astype(np.float64) for each in (None, current))
    return Impact({name: float(value) for name, value in figures.items()}, policies, premiums)
