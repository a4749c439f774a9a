"""Giving each occurrence the scope of its state and the limits table of its class."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from exhibits.figures.findings import InputError
from exhibits.inputs.cache import cache_key
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.table import Table, with_declared_columns
from exhibits.methods.support.arrays import Floats
from exhibits.methods.support.records import looked_up, refuse_first
from exhibits.types.increased_limits.groupings import LEFT_OUT, Groupings
from exhibits.types.increased_limits.schema import OCCURRENCES, SCOPES

_PLACES = (*SCOPES, LEFT_OUT)


@dataclass(frozen=True)
class Assigned:
    table: Table
    """The occurrences of the review's group and its complement, with ``scope`` and ``segment`` filled in."""
    other_states: int | None
    """How many were left out for their state; None if no occurrence is placed by its state."""


@dataclass(frozen=True)
class _Counts:
    rows: int
    with_state: int
    with_class: int
    left_out: int
    rescoped: int
    """Those whose own ``scope`` is not that of their state."""


def assign(calc: Calculation, table: Table, groupings: Groupings) -> Assigned:
    counts = calc.reduce(_count, table, groupings.scopes)
    _report(calc, counts, groupings)
    scopes = groupings.scopes if counts.with_state else {}
    tables = groupings.tables if counts.with_class else {}
    if not (scopes or tables):
        return Assigned(table, None)
    # The rows are made only if a reduction that reads them is not remembered.
    digest = cache_key(_assigned, table, scopes, tables)
    assigned = Table(table.name, partial(_assigned, table, scopes, tables), digest=digest)
    return Assigned(assigned, counts.left_out if scopes else None)


def _places(frame: pd.DataFrame, scopes: Mapping[str, str]) -> Floats:
    """For each record, the position in `_PLACES` that its state gives it; NaN without a listed state."""
    return looked_up(frame["state"], {state: _PLACES.index(scope) for state, scope in scopes.items()})


def _count(table: Table, scopes: Mapping[str, str]) -> _Counts:
    frame = with_declared_columns(OCCURRENCES, table.frame)
    has_state = frame["state"].notna().to_numpy()
    left_out = rescoped = 0
    if scopes and has_state.any():
        places = _places(frame, scopes)
        remedy = "Correct it, or add the state to that table."
        refuse_first(table, frame, has_state & np.isnan(places), "state", "is not in the table 'state_groups'", remedy)
        left_out = int((places == _PLACES.index(LEFT_OUT)).sum())
        entered = looked_up(frame["scope"], {scope: place for place, scope in enumerate(SCOPES)})
        rescoped = int((has_state & np.isfinite(entered) & (entered != places)).sum())
    return _Counts(len(frame), int(has_state.sum()), int(frame["class"].notna().sum()), left_out, rescoped)


def _report(calc: Calculation, counts: _Counts, groupings: Groupings) -> None:
    if counts.left_out == counts.rows:
        raise InputError(
            "No occurrence is from the group of the review's state, or from its complement.",
            "Check the review's state, and the table 'state_groups'.",
            table=OCCURRENCES.name,
            column="state",
        )
    unread = (
        ("state", "state_groups", counts.with_state and not groupings.scopes),
        ("class", "class_tables", counts.with_class and not groupings.tables),
    )
    for column, needed, is_unread in unread:
        if is_unread:
            message = f"The column '{column}' of the occurrences is not used, because there is no table '{needed}'."
            remedy = "Upload that table, or empty the column."
            calc.warn(message, remedy, code="column-not-used", table=OCCURRENCES.name, column=column)
    if counts.rescoped:
        calc.warn(
            f"The scope that is entered differs from that of the state's group in {counts.rescoped:,} of the "
            "occurrences. The group's is used.",
            "Empty the column 'scope', or correct the table 'state_groups'.",
            code="entered-replaced",
            table=OCCURRENCES.name,
            column="scope",
        )


def _assigned(table: Table, scopes: Mapping[str, str], tables: Mapping[str, str]) -> pd.DataFrame:
    frame = table.frame
    if tables:
        names = list(dict.fromkeys(tables.values()))
        of_class = looked_up(frame["class"], {code: names.index(name) for code, name in tables.items()})
        of_class[frame["segment"].notna().to_numpy()] = np.nan
        frame = frame.assign(segment=_filled(frame["segment"], names, of_class))
    if scopes:
        frame = frame.assign(scope=_filled(frame["scope"], list(_PLACES), _places(frame, scopes)))
        frame = frame[frame["scope"] != LEFT_OUT]
    return frame


def _filled(column: pd.Series, names: list[str], positions: Floats) -> pd.Categorical:
    """A column of codes, with the name at each of the positions that is not NaN."""
    categories = list(dict.fromkeys([*names, *column.cat.categories]))
    own = pd.Categorical(column).set_categories(categories).codes
    codes = np.where(np.isnan(positions), own, positions).astype(np.int32)
    return pd.Categorical.from_codes(codes, categories=pd.Index(categories))
