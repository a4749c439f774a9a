"""Warnings on development that a triangle gives, but that no actuary would take unquestioned."""

from collections.abc import Sequence

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Line
from exhibits.figures.figure import Figure
from exhibits.figures.formats import RATIO
from exhibits.figures.formula import ONE, Expr
from exhibits.figures.reads import for_findings
from exhibits.inputs.calculation import Calculation
from exhibits.methods.development.link_ratios import Link
from exhibits.methods.development.measures import REPORTED
from exhibits.methods.development.settings import Subject

_SETTLED = 0.02
"""Losses that move by no more than this in a triangle's last link are taken to have stopped developing."""


def check_ratios_from_zero(calc: Calculation, links: Sequence[Link]) -> None:
    """A simple average has no ratio for losses that grow from nothing, so it misses that development."""
    for link in links:
        ratio = link.ratio
        if not ratio.blank:
            continue
        if calc.selections_on(ratio.exhibit.name, "selected", ratio.column, detail=False):
            return
        lost = fn.all_of(link.losses <= 0, fn.unequal(link.next_losses, link.losses))
        calc.warn_if(
            lost,
            f"'{ratio.label}' is blank, because the earlier losses are zero or less. The average leaves that "
            "period's development out.",
            "Set 'development_average' to 'volume', which counts it, or select the link ratio for that age.",
            code="ratio-from-zero",
            figure=ratio.address,
        )


def check_factors(calc: Calculation, factors: Line) -> None:
    """Name the latest age at which development is not positive, since every earlier factor follows from it."""
    exhibit = factors.exhibit
    for age in reversed(exhibit.columns):
        selected = exhibit["selected"].get(age) if "selected" in exhibit.rows else None
        for figure in (selected, factors.get(age)):
            if figure is not None and _is_not_positive(calc, figure):
                return


def _is_not_positive(calc: Calculation, figure: Figure) -> bool:
    return calc.warn_if(
        figure <= 0,
        lambda: f"'{figure.label}' is {figure.text}, so losses at that age or younger develop to nothing or less.",
        "Select a positive link ratio for that age, or exclude the ratios that come from very small losses.",
        code="development-not-positive",
        quoting=[figure],
        figure=figure.address,
    )


def check_tail(subject: Subject, factors: Line, reported_tail: Expr | None) -> None:
    """For factors to ultimate whose tail nothing has set. ``reported_tail`` is given for those of paid losses."""
    exhibit = factors.exhibit
    *earlier, last = exhibit.columns
    tail = factors[last]
    if reported_tail is not None and _lacks_tail_of_reported(subject, tail, reported_tail):
        return
    developing: Expr = ONE
    evidence, quoted = "it has only one age", []
    if earlier:
        link = exhibit["selected"][earlier[-1]]
        developing = fn.absolute(link - 1) > _SETTLED
        with for_findings():
            evidence, quoted = f"its last link ratio is {link.text}", [link]
    under = "" if subject.measure == REPORTED else f" under '{subject.key}'"
    subject.calc.stand_in(
        [tail],
        f"The triangle of {subject.in_words} has no tail factor, so development stops at {last} months, although "
        f"{evidence}.",
        f"Set 'tail_factor'{under}, to 1 if the losses develop no further.",
        when=fn.all_of(developing, fn.equal(tail, 1)),
        quoting=quoted,
        code="no-tail",
        table="assumptions",
        column="tail_factor",
    )


def _lacks_tail_of_reported(subject: Subject, tail: Figure, reported_tail: Expr) -> bool:
    if tail.selections:
        return False
    return subject.calc.warn_if(
        fn.unequal(reported_tail, 1),
        lambda: (
            f"The reported losses of '{subject.segment}' have a tail of {RATIO.text(reported_tail.value)}, but its "
            "paid losses have none. A segment's tail does not pass to its paid losses, which usually need a longer one."
        ),
        f"Set 'tail_factor' or 'tail_curve' under '{subject.key}'.",
        code="no-paid-tail",
        quoting=[reported_tail],
        table="assumptions",
        column="tail_factor",
    )
