"""The uninsured and the underinsured part of a loss cost in force."""

from exhibits.figures import functions as fn
from exhibits.figures.formula import Expr
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.rows import DataRow


def basic_loss_cost(calc: Calculation, segment: str, rows: list[DataRow]) -> Expr:
    """The assumption, or else the first cell at the basic limit without its fixed part. ``rows`` are the cells."""
    if (assumed := calc.assumptions.optional_number("basic_loss_cost", segment)) is not None:
        return assumed
    for row in rows:
        if calc.decide(fn.equal(row["um_factor"], 1), "which limit is the basic one"):
            return row["current"] - row["fixed"]
    raise calc.assumptions.missing("basic_loss_cost", segment)


def split(basic: Expr, row: DataRow, current: Expr) -> tuple[Expr, Expr]:
    """A cell's uninsured part, and its underinsured part, which is all that is neither that nor fixed."""
    uninsured = fn.rounded(basic * row["um_factor"], 2)
    return uninsured, fn.rounded(current - row["fixed"] - uninsured, 2)
