"""The limits tables under review, each with its limits and manual cells."""

from collections.abc import Iterable
from dataclasses import dataclass

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Column, Exhibit, Line, Step
from exhibits.figures.figure import Figure
from exhibits.figures.findings import InputError
from exhibits.figures.formats import AMOUNT, decimals
from exhibits.figures.formula import Expr
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.review import name_remedy
from exhibits.inputs.rows import DataRow, grouped

FACTOR = decimals(2)
Pair = tuple[int, int]
"""An occurrence limit and an aggregate limit."""
_BY_SEGMENT = ("limits", "alae_ratios", "severity", "lag_parameters", "empirical_las", "manual", "class_tables")


@dataclass(frozen=True)
class Segment:
    key: str
    row: DataRow
    basic_limit: int
    limits: list[int]
    """Every occurrence limit that gets a factor, in rising order."""
    weights: dict[int, Figure]
    current: dict[int, Figure]
    cells: dict[Pair, DataRow]
    loss_weight: Expr
    """Its weight among the tables, as ``weights`` are those of its limits."""


def read_segments(calc: Calculation, *, weights_entered: bool) -> list[Segment]:
    """Unless ``weights_entered``, the segments have no weights until the occurrences have been counted."""
    listed = {row.text("segment"): row for row in calc.rows("tables")}
    for table in _BY_SEGMENT:
        for key, rows in grouped(calc.rows(table), "segment").items():
            with calc.apart(key):
                if key not in listed:
                    raise unlisted_segment(key, listed, **rows[0].where("segment"))
    calc.coverages.update({key: key for key in listed})
    if weights_entered:
        weights = [row.need("loss_weight", "unless the occurrences give the weights") for row in listed.values()]
        require_weight(calc, weights, "the limits tables", table="tables")
    basic_limit = calc.assumptions.value("basic_limit")
    segments = []
    for key, row in listed.items():
        with calc.apart(key):
            segments.append(_segment(calc, row, basic_limit, weights_entered=weights_entered))
    return segments


def unlisted_segment(key: str, listed: Iterable[str], **where: object) -> InputError:
    remedy = f"{name_remedy(key, listed)} If it is right, add it to that table."
    return InputError(f"The segment '{key}' is not in the table 'tables'.", remedy, **where)


def rows_of(calc: Calculation, table: str, segment: str) -> list[DataRow]:
    return [row for row in calc.rows(table) if row.text("segment") == segment]


def _segment(calc: Calculation, listing: DataRow, basic_limit: int, *, weights_entered: bool) -> Segment:
    key = listing.text("segment")
    rows = {row.whole("limit"): row for row in sorted(rows_of(calc, "limits", key), key=lambda row: row.whole("limit"))}
    current = {limit: factor for limit, row in rows.items() if (factor := row.get("current_factor")) is not None}
    weights = _entered_weights(calc, key, rows, current) if weights_entered else {}
    if basic_limit in current and current[basic_limit].value != 1:
        calc.warn(
            f"The current factor of '{key}' at the basic limit is {current[basic_limit].text}, not 1.",
            "Check 'basic_limit'. Changes mean little unless old and new factors rest on the same limit.",
            code="basic-factor-not-one",
            **rows[basic_limit].where("current_factor"),
        )
    cells = {(row.whole("occurrence_limit"), row.whole("aggregate_limit")): row for row in rows_of(calc, "manual", key)}
    limits = sorted({basic_limit, *rows, *(occurrence for occurrence, _ in cells)})
    return Segment(key, listing, basic_limit, limits, weights, current, cells, listing["loss_weight"])


def _entered_weights(
    calc: Calculation, key: str, rows: dict[int, DataRow], current: dict[int, Figure]
) -> dict[int, Figure]:
    weights = {limit: weight for limit, row in rows.items() if (weight := row.get("loss_weight")) is not None}
    for limit in [limit for limit in weights if limit not in current]:
        calc.require(
            fn.equal(weights.pop(limit), 0),
            f"The limit of {limit:,} has a loss weight but no current factor, so its change cannot be averaged.",
            "Fill in the factor in force, or move the weight to a limit that has one.",
            **rows[limit].where("current_factor"),
        )
    require_weight(calc, weights.values(), f"the limits of '{key}'", table="limits", column="loss_weight")
    return weights


def require_weight(calc: Calculation, weights: Iterable[Expr], of: str, **where: object) -> None:
    """Weights are divided by their sum, so none may be negative and some must be positive."""
    weights = list(weights)
    calc.require(
        fn.all_of(fn.total(weights) > 0, fn.lesser(*weights) >= 0),
        f"The weights of {of} are missing, negative or all 0.",
        "Give at least one a positive weight, and none a negative one.",
        **where,
    )


def start_exhibit(
    calc: Calculation,
    method: str,
    segment: str,
    title: str,
    step: Step,
    columns: Iterable[Column],
    *,
    note: str,
    row_heading: str = "Limit",
) -> Exhibit:
    """The exhibit ``<method>.<segment>``, listed under its limits table."""
    name, title = f"{method}.{segment}", f"{calc.name(segment)}, {title}"
    return calc.exhibit(name, title, step, columns, coverage=calc.coverage(segment), note=note, row_heading=row_heading)


def pair_key(pair: Pair) -> str:
    return f"{pair[0]}-{pair[1]}"


def limit_row(exhibit: Exhibit, limit: int) -> Line:
    return exhibit.row(str(limit), AMOUNT.text(limit))
