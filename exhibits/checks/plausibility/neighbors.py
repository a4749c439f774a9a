"""Amounts that have no natural range, but are far from the amounts next to them."""

import math
from collections import defaultdict
from collections.abc import Iterator

from exhibits.checks.plausibility.ranges import exact_text, place_of
from exhibits.figures import functions as fn
from exhibits.figures.figure import Figure
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.plausible import Neighbors, Plausible
from exhibits.inputs.rows import DataRow
from exhibits.inputs.schema import A_CHANGE, Field, Kind, TableSpec

_MOST_REPORTED = 5


def check_neighbors(calc: Calculation, suspects: set[Figure]) -> set[Figure]:
    """Check each table's columns of amounts, and return the cells that stand out."""
    found: set[Figure] = set()
    for table in calc.review_type.tables:
        for field in table.fields:
            rule = _rule(table, field)
            if rule is None:
                continue
            odd: list[Figure] = []
            for series in _series(calc.rows(table.name), table, field, rule):
                if len(odd) < _MOST_REPORTED and not suspects.intersection(series):
                    odd += _check_series(calc, series, rule.times)
            found.update(odd)
    return found


def _rule(table: TableSpec, field: Field) -> Neighbors | None:
    """How a column is compared, with the key column filled in; None if it is not."""
    if field.kind != Kind.NUMBER or field.name in table.key or table.open_columns:
        return None
    declared = field.plausible
    has_range = isinstance(declared, Plausible) and not declared.per
    if has_range or field.bounds == A_CHANGE or field.format.is_percentage:
        return None
    rule = declared if isinstance(declared, Neighbors) else Neighbors()
    along = rule.along or _time_column(table)
    if along not in table.key or math.isinf(rule.times):
        return None
    return Neighbors(along, rule.times)


def _time_column(table: TableSpec) -> str:
    for field in table.fields:
        if field.name in table.key and (field.kind == Kind.PERIOD_END or field.name == "year"):
            return field.name
    return ""


def _series(rows: list[DataRow], table: TableSpec, field: Field, rule: Neighbors) -> Iterator[list[Figure]]:
    """The cells of rows whose keys differ only along the rule's column, in that column's order."""
    same = [name for name in table.key if name != rule.along]
    groups: dict[tuple[str, ...], list[Figure]] = defaultdict(list)
    for row in sorted(rows, key=lambda each: each.text(rule.along)):
        if (cell := row.get(field.name)) is not None:
            groups[tuple(map(row.text, same))].append(cell)
    for series in groups.values():
        if len(series) > 1:
            yield series


def _check_series(calc: Calculation, series: list[Figure], times: float) -> list[Figure]:
    # One condition stands for the whole series while all is well, which keeps a clean review quick.
    is_spread = fn.highest(series) > fn.lowest(series) * times
    calc.watch(is_spread, "whether these amounts are far apart", "unlike-neighbors")
    if not is_spread.value:
        return []
    for position, cell in enumerate(series):
        # A cell at either end has both of its neighbors on one side.
        start = max(0, min(position - 1, len(series) - 3))
        neighbors = [each for each in series[start : start + 3] if each is not cell]
        if _stands_out(calc, cell, neighbors, times):
            return [cell]
    return []


def _stands_out(calc: Calculation, cell: Figure, neighbors: list[Figure], times: float) -> bool:
    """Zeros and negative amounts are ordinary, and no multiple of anything."""
    low, high = fn.lowest(neighbors), fn.highest(neighbors)
    is_far = fn.any_of(cell > high * times, cell * times < low)

    def message() -> str:
        beside = " and ".join(exact_text(each.value or 0, each.format) for each in neighbors)
        return f"'{cell.label}' is {exact_text(cell.value or 0, cell.format)}, but the rows next to it have {beside}."

    return calc.warn_if(
        fn.all_of(cell > 0, low > 0, is_far),
        message,
        "Check the decimal point and the unit of these rows, or accept this check if they are right.",
        code="unlike-neighbors",
        quoting=[cell, *neighbors],
        **place_of(cell),
    )
