"""Warnings on a table that is valid but looks wrong: thousandfold jumps, and codes spelled two ways."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

from exhibits.inputs.schema import Kind, TableSpec
from exhibits.intake.base.read_log import Reading
from exhibits.intake.columns.codes import squashed
from exhibits.intake.columns.scale import is_fraction

JUMP = 500
"""A ratio that counts as thousandfold, leaving room for growth between the two numbers."""
_STEADY = 10  # how far the other numbers of a series may spread for a jump to stand out
_MOST = 10
_Oddity = tuple[str, str, dict[str, Any]]


def find_oddities(frame: pd.DataFrame, reading: Reading) -> None:
    spec = reading.spec
    _report(_spellings(frame), reading, code="similar-codes")
    if spec.records:
        return
    _report(_jumps(frame, spec), reading, code="thousandfold-jump")


def _report(oddities: Iterator[_Oddity], reading: Reading, *, code: str) -> None:
    for message, remedy, where in islice(oddities, _MOST):
        reading.warn(message, remedy, code=code, **where)


def _spellings(frame: pd.DataFrame) -> Iterator[_Oddity]:
    for name, dtype in frame.dtypes.items():
        if not isinstance(dtype, pd.CategoricalDtype) or len(dtype.categories) > 2000:
            continue
        seen: dict[str, str] = {}
        for code in dtype.categories.tolist():
            letters = squashed(code) if not any(map(str.isdigit, code)) else code.casefold()
            if letters and (other := seen.setdefault(letters, code)) != code:
                rarer = min((frame[name] == each for each in (code, other)), key=np.sum)
                message = f"'{other}' and '{code}' are taken as two different codes."
                yield (
                    message,
                    "If they are one, spell them alike.",
                    {"row": int(frame.index[int(rarer.argmax())]), "column": name},
                )


def _groups(frame: pd.DataFrame, names: list[str]) -> dict[tuple[Any, ...], list[int]]:
    groups: dict[tuple[Any, ...], list[int]] = defaultdict(list)
    columns = [frame[name].to_numpy(object, na_value="").tolist() for name in names]
    for position, key in enumerate(zip(*columns, strict=True) if names else [()] * len(frame)):
        groups[key].append(position)
    return groups


def _jumps(frame: pd.DataFrame, spec: TableSpec) -> Iterator[_Oddity]:
    """Numbers of a series that fall into two steady bands, a thousandfold apart."""
    key = [field for field in spec.fields if field.name in spec.key]
    codes = [field.name for field in key if field.kind == Kind.CODE]
    over_time = any(field.kind in (Kind.PERIOD_END, Kind.DATE) or field.name == "year" for field in key)
    groups = _groups(frame, codes if over_time or len(codes) < len(key) else codes[:-1])
    for field in spec.fields:
        if not key or field.kind != Kind.NUMBER or field in key or is_fraction(field):
            continue
        column = np.abs(frame[field.name].to_numpy())
        if not np.fmax.reduce(column, initial=0) >= JUMP / _STEADY * column[column > 0].min(initial=np.inf):
            continue
        for members in groups.values():
            positions = np.array(members)[column[members] > 0]
            positions = positions[np.argsort(column[positions], kind="stable")]
            if found := _odd_one(column[positions], least=2 if over_time else 4):
                odd, usual = positions[found[0]], positions[found[1]]
                amounts = frame[field.name].to_numpy()
                message = (
                    f"{field.label} is {amounts[odd]:,.12g}, against {amounts[usual]:,.12g} on row "
                    f"{frame.index[usual]}: a jump of about a thousandfold or more."
                )
                where = {"row": int(frame.index[odd]), "column": field.name}
                yield message, "Check whether some rows are in thousands.", where


def _odd_one(sizes: np.ndarray, least: int) -> tuple[int, int] | None:
    """In rising sizes, the places of a number from the smaller band and of one from the larger."""
    if len(sizes) < least:
        return None
    split = int((sizes[1:] / sizes[:-1]).argmax()) + 1
    low, high = sizes[:split], sizes[split:]
    step = high[0] / low[-1]
    steady = max(low[-1] / low[0], high[-1] / high[0]) <= _STEADY
    if not (step >= JUMP or (steady and step >= JUMP / _STEADY and np.median(high) / np.median(low) >= JUMP)):
        return None
    return (split - 1, split) if len(low) <= len(high) else (split, split - 1)
