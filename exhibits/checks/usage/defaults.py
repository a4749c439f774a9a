"""Defaults that stand in for a missing input, where a filed figure rests on them."""

from exhibits.checks.usage.reach import Reach
from exhibits.figures.exhibit import ASSUMPTIONS
from exhibits.figures.figure import Figure
from exhibits.figures.selection import REPLACING
from exhibits.inputs.calculation import Calculation


def check_defaults(calc: Calculation, reach: Reach) -> None:
    for spec in calc.review_type.assumptions:
        default = calc.assumptions.default_figure(spec.name)
        if not spec.if_unset or default is None or not _counts(default, reach):
            continue
        calc.warn(
            f"'{spec.label}' is not set, so {spec.if_unset}.",
            f"Set the assumption '{spec.name}', to {spec.default} if that is what you mean.",
            code="default-used",
            table=ASSUMPTIONS,
            column=spec.name,
        )
    for stand_in in calc.stand_ins:
        if any(_counts(figure, reach) for figure in stand_in.figures):
            finding = stand_in.finding
            calc.warn_if(
                stand_in.condition,
                finding.message,
                finding.remedy,
                code=finding.code,
                weight=finding.weight,
                quoting=stand_in.quoting,
                table=finding.table,
                row=finding.row,
                column=finding.column,
                figure=finding.figure,
            )


def _counts(figure: Figure, reach: Reach) -> bool:
    """Whether a result rests on the figure, and the analyst has not put a value in its place."""
    return reach.flows([figure]) and all(selection.kind not in REPLACING for selection in figure.selections)
