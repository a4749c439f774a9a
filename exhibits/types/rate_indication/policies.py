"""Re-rating the policies in force, and counting what happens to them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from exhibits.figures.rounding import round_array
from exhibits.inputs.review import name_remedy
from exhibits.inputs.table import Table
from exhibits.methods.support.arrays import Flags, Floats
from exhibits.methods.support.records import numbers, refuse_first
from exhibits.types.rate_indication.plan import require_column

_A_CENT = 0.01 - 1e-6


@dataclass(frozen=True)
class Repricing:
    """How a segment's premiums move: by ``overall``, and by a ratio for the level of each variable."""

    overall: float | None
    levels: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    by_level: bool = False
    """Whether the levels' ratios apply. Otherwise the levels are only checked."""
    frozen: bool = False


@dataclass(frozen=True)
class Impact:
    figures: dict[str, float]
    band_policies: Floats
    band_premium: Floats


def measure_impact(
    table: Table, pricing: Mapping[str, Repricing], edges: Sequence[float]
) -> tuple[dict[str, Impact], Impact]:
    """The impact on each segment's policies, and on whole policies across segments."""
    frame = table.frame
    policy, premium = frame["policy"].cat.codes.to_numpy(), numbers(frame, "premium")
    proposed, by_segment = premium.copy(), {}
    for segment, repricing in pricing.items():
        own = (frame["segment"] == segment).to_numpy()
        proposed[own] = _proposed(table, frame.drop(columns="policy")[own], segment, repricing)
        _refuse_policies_without_premium(table, own, policy, premium, proposed)
        by_segment[segment] = _impact(policy[own], premium[own], proposed[own], edges)
    return by_segment, _impact(policy, premium, proposed, edges)


def _refuse_policies_without_premium(
    table: Table, own: Flags, policy: NDArray[np.integer], premium: Floats, proposed: Floats
) -> None:
    """A row may be a credit, and a policy may have no premium before or after. Any other needs a premium to change."""
    current = np.bincount(policy[own], premium[own])[policy[own]]
    new = np.bincount(policy[own], proposed[own])[policy[own]]
    has_no_base = (current < 0) | ((current == 0) & (new != 0)) | (not current.any())
    if has_no_base.any():
        problem = "leaves its policy with no positive premium in this segment, so it has no percentage change"
        refuse_first(table, table.frame[own], has_no_base, "premium", problem, "Give the full-term premium in force.")


def _proposed(table: Table, rows: pd.DataFrame, segment: str, repricing: Repricing) -> Floats:
    premium, given = numbers(rows, "premium"), numbers(rows, "proposed_premium")
    to_rate = np.isnan(given) & (not repricing.frozen)
    ratio = np.full(len(rows), np.nan if repricing.overall is None else float(repricing.overall))
    for variable, ratios in repricing.levels.items():
        ratio *= _level_ratios(table, rows, variable, ratios, to_rate & repricing.by_level)
    problem = f"cannot be filled in, as '{segment}' has neither rates nor a selected change"
    refuse_first(table, rows, to_rate & np.isnan(ratio), "proposed_premium", problem, "Select a change, or fill it in.")
    return premium if repricing.frozen else np.where(to_rate, round_array(premium * ratio, 2), given)


def _level_ratios(
    table: Table, rows: pd.DataFrame, variable: str, ratios: Mapping[str, float], needed: Flags
) -> Floats:
    """Each row's ratio where one is needed, and 1 elsewhere. A level that the manual lacks is an error anywhere."""
    if variable not in rows and not needed.any():
        return np.ones(len(rows))
    require_column(table, variable)
    codes = rows[variable].cat.codes.to_numpy()
    found = np.array([*(ratios.get(level, np.nan) for level in rows[variable].cat.categories), np.nan])[codes]
    unknown = np.isnan(found) & (needed | (codes >= 0))
    remedy = name_remedy(str(rows[variable].iloc[unknown.argmax()]), ratios) if unknown.any() else ""
    refuse_first(table, rows, unknown, variable, f"is not a level of '{variable}' that has a rate", remedy)
    return np.where(needed, found, 1)


def _impact(policy: NDArray[np.integer], premium: Floats, proposed: Floats, edges: Sequence[float]) -> Impact:
    current, new = np.bincount(policy, premium), np.bincount(policy, proposed)
    current, new = current[current > 0], new[current > 0]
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
    policies, premiums = (np.bincount(band, each, len(edges) + 1).astype(np.float64) for each in (None, current))
    return Impact({name: float(value) for name, value in figures.items()}, policies, premiums)
