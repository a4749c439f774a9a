"""The losses in each layer of limit or deductible, from claims that come one by one or in bands of size.

A claim's ground-up size is what was paid plus its deductible. S(x) is the sum of min(size, x) over some claims.
"""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd

from exhibits.figures.findings import InputError
from exhibits.inputs.table import Table
from exhibits.methods.support.arrays import Flags, Floats
from exhibits.methods.support.records import numbers, refuse_first, rows_of_segment
from exhibits.types.rate_indication.rating.levels import as_amounts

_NOISE = 1e-9  # as a share of an amount
_HALF_A_CENT = 0.005


@dataclass(frozen=True)
class SizeSource:
    """The table ``loss_sizes``, or one segment's claim records in its form."""

    table: Table
    segment: str

    @property
    def rows(self) -> pd.DataFrame:
        return rows_of_segment(self.table, self.segment) if "segment" in self.table.frame else self.table.frame


@dataclass(frozen=True)
class _Sizes:
    source: SizeSource
    claims: Floats
    deductible: Floats
    limit: Floats
    total: Floats
    """Of the row's ground-up sizes, which lie from ``least`` to ``most``."""
    least: Floats
    most: Floats

    def limited(self, used: Flags, amount: Floats | float) -> float:
        """S(amount) over the rows that are used. Each row may have its own amount."""
        amounts = np.broadcast_to(amount, used.shape)
        inside = used & (amounts > self.least * (1 + _NOISE)) & (amounts < self.most * (1 - _NOISE))
        if inside.any():
            first = int(inside.argmax())
            end = "up" if np.isinf(self.most[first]) else f"to {self.most[first]:,.10g}"
            raise InputError(
                f"The size {amounts[first]:,.10g} falls inside the band from {self.least[first]:,.10g} {end}, so the "
                "losses below it are not known.",
                "Split the band there, list the claims one by one, or price only amounts at which bands end.",
                table=self.source.table.name,
                row=int(self.source.rows.index[first]),
                column="up_to",
            )
        return float(np.minimum(self.total, self.claims * amounts)[used].sum())

    def count(self, used: Flags, needed: str) -> float:
        claims = float(self.claims[used].sum())
        if claims <= 0:
            message = (
                f"No claim of '{self.source.segment}' is on a policy with {needed}, so that layer cannot be priced."
            )
            raise InputError(message, "Add such claims, or take the amount off the list.", table=self.source.table.name)
        return claims


def periods_of(source: SizeSource) -> list[dt.date]:
    rows = source.rows
    problem = "leaves the row without a period to trend its claims from"
    remedy = "Give every row its period, or unset 'size_trend'."
    refuse_first(source.table, rows, rows["period_end"].isna().to_numpy(), "period_end", problem, remedy)
    return sorted(end.date() for end in rows["period_end"].drop_duplicates())


def rows_lacking(source: SizeSource, column: str) -> int:
    """How many rows there are, if none has anything in the column; otherwise 0."""
    return len(source.rows) if source.rows[column].isna().all() else 0


def limit_layers(
    source: SizeSource, trends: Mapping[dt.date, float], limits: Sequence[float]
) -> list[dict[str, float]]:
    """The layer below each of the rising limits, from the policies whose limit is at least as high."""
    sizes = _read(source, trends, reads_limit=True)
    layers = []
    for below, limit in zip([0, *limits], limits, strict=False):
        used = sizes.limit >= limit
        claims = sizes.count(used, f"a limit of {limit:,.10g} or more")
        losses = sizes.limited(used, limit + sizes.deductible) - sizes.limited(used, below + sizes.deductible)
        layers.append({"claims": claims, "losses": losses})
    return layers


def deductible_layers(
    source: SizeSource, trends: Mapping[dt.date, float], deductibles: Sequence[float]
) -> list[dict[str, float]]:
    """The step up to each of the rising deductibles, from the policies that have the one before it or less."""
    # A limit matters here only as the end of a band, and claim records have no bands.
    sizes = _read(source, trends, reads_limit="up_to" in source.rows)
    layers: list[dict[str, float]] = [{}]
    for below, deductible in pairwise(deductibles):
        used = sizes.deductible <= below
        claims = sizes.count(used, f"a deductible of {below:,.10g} or less")
        beneath = sizes.limited(used, below)
        losses, eliminated = float(sizes.total[used].sum()) - beneath, sizes.limited(used, deductible) - beneath
        layers.append({"claims": claims, "losses": losses, "eliminated": eliminated})
    return layers


def _read(source: SizeSource, trends: Mapping[dt.date, float], *, reads_limit: bool) -> _Sizes:
    rows = source.rows
    claims, deductible = _amounts(source, rows, "claims", 1), _amounts(source, rows, "deductible", 0)
    limit = _amounts(source, rows, "limit", np.inf) if reads_limit else np.full(len(rows), np.inf)
    above, up_to = _amounts(source, rows, "above", np.nan), _amounts(source, rows, "up_to", np.nan)
    total = numbers(rows, "losses") + claims * deductible
    most = np.fmin(up_to, deductible + limit)
    # A band that lies wholly above the limit shows only as claims at the limit.
    least = np.minimum(np.fmax(above, deductible), deductible + limit)

    average = total / np.where(claims > 0, claims, 1)
    outside = (average < least - _HALF_A_CENT) | (average > most + _HALF_A_CENT)
    problem = "puts the row's average claim outside what its band, deductible and limit allow"
    remedy = "Give the losses net of the deductible and within the limit, and the band in ground-up sizes."
    faulty = np.where(claims > 0, outside, total > 0)
    if faulty.any():
        column = "losses" if "up_to" in rows else "paid"
        refuse_first(source.table, rows.assign(**{column: rows["losses"]}), faulty, column, problem, remedy)

    is_one_size = (np.isnan(above) & np.isnan(up_to)) | (claims == 0)
    least, most = np.where(is_one_size, average, least), np.where(is_one_size, average, most)
    trend = np.ones(len(rows))
    for end, factor in trends.items():
        trend[(rows["period_end"] == pd.Timestamp(end)).to_numpy()] = factor
    return _Sizes(source, claims, deductible, limit, total * trend, least * trend, most * trend)


def _amounts(source: SizeSource, rows: pd.DataFrame, column: str, if_empty: float) -> Floats:
    if column not in rows:
        return np.full(len(rows), if_empty, dtype=np.float64)
    is_empty = rows[column].isna().to_numpy()
    if isinstance(rows[column].dtype, pd.CategoricalDtype):
        amounts = np.append(as_amounts(rows[column].cat.categories), np.nan)[rows[column].cat.codes.to_numpy()]
        remedy = f"Write the {column} as a number, on the claim or on its policy."
        refuse_first(source.table, rows, ~is_empty & ~(amounts >= 0), column, "is not an amount", remedy)
    else:
        amounts = numbers(rows, column)
    return np.where(is_empty, if_empty, amounts)
