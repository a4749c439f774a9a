"""Triangles that hold what was added at each age, and not the total so far."""

import re
from collections import defaultdict
from itertools import pairwise

import numpy as np
import pandas as pd

from exhibits.inputs.schema import TableSpec
from exhibits.intake.base.read_log import Reading
from exhibits.intake.triangles.cells import Positions, TriangleColumns, each_triangle, triangle_names

_CHOICES = {"cumulative": "the totals so far (cumulative)", "incremental": "what was added at each age (incremental)"}
_SAYS_INCREMENTAL = re.compile(r"\bincr(emental|\b)", re.IGNORECASE)


def accumulated(frame: pd.DataFrame, headings: str, reading: Reading) -> pd.DataFrame:
    """Ask if the amounts or the file's ``headings`` raise a doubt, and add the amounts up if they are increments."""
    names = TriangleColumns.of(reading.spec)
    if names is None or reading.spec.holds_ratios:
        return frame
    every = each_triangle(frame, reading.spec)
    triangles = _without_balances(every, frame, reading.spec)
    if not triangles and reading.options.amounts:
        triangles = every  # the answer can only be meant for these
    amounts = frame[names.amount].tolist()
    doubt = _doubt(triangles, amounts, headings)
    if not doubt and not reading.options.amounts:
        return frame
    text = f"{doubt}What do the file's triangles hold?"
    if reading.ask("amounts", text, _CHOICES, assumed="cumulative", column=names.amount) == "cumulative":
        return frame
    totals = np.array(amounts)
    for triangle in triangles.values():
        for row in triangle.values():
            positions = list(row.values())
            totals[positions] = np.cumsum(totals[positions])
    reading.note("The amounts are increments, and are added up along each row.")
    if balances := [name for name in every if name not in triangles]:
        reading.warn(
            f"The triangle {balances[0]} is taken to hold the balance at each age, so it is not added up.",
            "If it holds the changes in that balance, upload it by itself as incremental.",
            code="balance-not-added",
            column=names.amount,
        )
    return frame.assign(**{names.amount: totals})


def _doubt(triangles: dict[str, Positions], amounts: list[float], headings: str) -> str:
    """A sentence on why the amounts may be increments; empty if nothing suggests that."""
    for name, triangle in triangles.items():
        if _looks_incremental(triangle, amounts):
            return f"The triangle {name} falls steeply from age to age, as incremental amounts do. "
    if triangles and _SAYS_INCREMENTAL.search(headings.replace("_", " ")):
        return "The file's headings speak of incremental amounts. "
    return ""


def _without_balances(triangles: dict[str, Positions], frame: pd.DataFrame, spec: TableSpec) -> dict[str, Positions]:
    """Reserves and open claims fall with age by their nature."""
    measures = [field.name for field in spec.fields if set(spec.balances) & set(field.choices)]
    is_balance = frame[measures].isin(spec.balances).any(axis=1)
    balances = set(triangle_names(frame[is_balance], spec))
    return {name: triangle for name, triangle in triangles.items() if name not in balances}


def _looks_incremental(triangle: Positions, amounts: list[float]) -> bool:
    """Whether most link ratios are below 0.8, or the losses of all periods together shrink by half over several ages.

    Cumulative amounts seldom do either. The second finds a slow line, whose payments rise before they fall.
    """
    by_age: dict[float, list[tuple[float, float]]] = defaultdict(list)
    for row in triangle.values():
        for age, next_age in pairwise(row):
            by_age[age].append((amounts[row[age]], amounts[row[next_age]]))
    links = [link for at_age in by_age.values() for link in at_age]
    steep_falls = sum(later < 0.8 * earlier for earlier, later in links)
    if len(links) >= 3 and steep_falls > 0.6 * len(links):
        return True
    falls = []
    for at_age in by_age.values():
        earlier, later = np.sum(at_age, axis=0)
        if earlier > 0 and later < 0.9 * earlier:
            falls.append(max(later / earlier, 0))
    return len(falls) >= 2 and np.prod(falls) < 0.5
