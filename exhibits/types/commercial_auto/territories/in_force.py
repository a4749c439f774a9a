"""The loss costs in force on pages whose old values would otherwise be computed from their base."""

from collections.abc import Mapping

import pandas as pd

from exhibits.figures.exhibit import Exhibit
from exhibits.figures.formula import Expr
from exhibits.figures.result import Result
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.review import Review, name_remedy
from exhibits.inputs.rows import grouped
from exhibits.types.commercial_auto.segments import pass_over

_TABLE = "current_loss_costs"
_FOLLOWING_A_BASE = ("derived_loss_costs", "medpay_segments")


def loss_costs_in_force(calc: Calculation, segment: str, base: Exhibit) -> Mapping[str, Expr]:
    """By territory, for all those of the base; empty if none are supplied."""
    rows = [row for row in calc.rows(_TABLE) if row.text("segment") == segment]
    territories = [line.key for line in base.details()]
    in_force = {}
    for row in rows:
        territory = row.text("territory")
        if territory not in territories:
            message = f"'{territory}' is not a territory of '{segment}'."
            raise row.error("territory", message, name_remedy(territory, territories))
        in_force[territory] = row["current"]
    lacking = [territory for territory in territories if territory not in in_force]
    if rows and lacking:
        message = f"'{segment}' has loss costs in force, but none for territory {', '.join(lacking)}."
        raise rows[0].error("territory", message, "Give them for every territory of the segment, or for none.")
    return in_force


def check_segments(calc: Calculation) -> None:
    """Once the pages are made, account for every segment of the table."""
    known = {row.text("segment") for table in _FOLLOWING_A_BASE for row in calc.rows(table)}
    for segment, rows in grouped(calc.rows(_TABLE), "segment").items():
        with calc.apart(segment):
            if segment not in known:
                message = f"'{segment}' is not a derived or a medical payments segment."
                raise rows[0].error("segment", message, name_remedy(segment, known))
            if f"loss-costs.{segment}" not in calc.exhibits:
                pass_over(calc, rows[0], "has no loss costs by territory")


def filed_loss_costs(review: Review, result: Result) -> pd.DataFrame:
    """A review's revised derived and medical payments pages, as the next review's loss costs in force."""
    rows = []
    for table in _FOLLOWING_A_BASE:
        if table not in review.tables:
            continue
        # The result's own rows have the codes as the pages spell them.
        for segment in result.exhibits[f"data.{table}"].rows:
            page = result.exhibits.get(f"loss-costs.{segment}")
            for cell in page.details() if page else ():
                rows.append((segment, cell.key, cell["revised"].value))
    return pd.DataFrame(rows, columns=["segment", "territory", "current"])
