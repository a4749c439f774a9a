"""The part of the adjusted losses that is business interruption."""

from collections.abc import Mapping

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Column, Line, Step
from exhibits.figures.formats import AMOUNT, PERCENT
from exhibits.figures.formula import Expr, Solved
from exhibits.inputs.calculation import Calculation
from exhibits.types.businessowners.records.adjusted_losses import METHOD, Component, shared_out
from exhibits.types.businessowners.records.claims import Interruption

_COLUMNS = (
    Column("losses", "Adjusted losses", AMOUNT),
    Column("interruption", "Of those, business interruption", AMOUNT),
    Column("share", "Share", PERCENT, "{interruption} / {losses}"),
)


def show_interruption(
    calc: Calculation, segment: str, own: Mapping[int, Component], sums: Interruption, inputs: tuple[Expr, ...]
) -> None:
    """The exhibit ``interruption.<segment>``. ``own`` has the segment's components, by their place in the sums."""
    exhibit = calc.exhibit(
        f"interruption.{segment}",
        f"{calc.name(segment)}, business interruption losses",
        Step.ADJUSTMENTS,
        _COLUMNS,
        coverage=calc.coverage(segment),
        note="The adjusted losses of all review years, and the part of them that is lost income and not damage to "
        "property. Both parts are in the indication.",
        row_heading="Type of loss and coverage",
    )
    calc.support(exhibit.name)
    for loss_type in dict.fromkeys(component.rule.loss_type for component in own.values()):
        of_type = {number: each for number, each in own.items() if each.rule.loss_type == loss_type}
        amounts = shared_out(of_type, sums.normal, sums.rows)
        for place, coverage in enumerate(sums.coverages):
            if sums.rows[list(of_type), :, place].any():
                line = exhibit.row(f"{loss_type}-{coverage}", f"{calc.name(loss_type)}, {calc.name(coverage)}")
                _put_share(
                    line, Solved(amounts[place].sum(), METHOD, inputs), Solved(amounts[place, 1], METHOD, inputs)
                )
    losses, flagged = fn.total(exhibit.column("losses")), fn.total(exhibit.column("interruption"))
    _put_share(exhibit.summary_row(), losses, flagged)


def _put_share(line: Line, losses: Expr, flagged: Expr) -> None:
    whole = line.put("losses", losses)
    line.put("share", line.put("interruption", flagged) / whole)
