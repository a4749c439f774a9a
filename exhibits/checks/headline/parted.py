"""Selections between the pages and the summary, which change what is reported and not what is charged.

Each filed change is computed a second time from its own formulas, passing over every selection that lies after the
manual cells. The two must agree.
"""

from collections.abc import Callable, Iterable, Mapping

from exhibits.checks.headline.lines import VISIBLE, filed_change
from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Exhibit, Line, Step
from exhibits.figures.figure import Figure
from exhibits.figures.formats import CHANGE
from exhibits.figures.formula import Call, Expr
from exhibits.figures.pages import LinePages
from exhibits.inputs.calculation import Calculation


class _Bypass:
    """Rewrites formulas so that they read the formulas of the figures between pages and summary, not their values."""

    def __init__(self, cells: set[Figure]) -> None:
        self.cells = cells
        self.weights: dict[Figure, None] = {}
        """The figures that the rewritten formulas still read, besides the cells."""
        self._rewritten: dict[Expr, Expr] = {}
        self._after_cells: set[Expr] = set(cells)
        self._selected: dict[Expr, Figure] = {}

    def rewrite(self, root: Expr, *, enters: Callable[[Figure], bool], always: bool) -> Expr:
        """Pass over the figures that it ``enters``: ``always``, or only those that follow from a cell."""
        # A loop, since a chain of formulas can be longer than Python's stack is deep.
        waiting = [root]
        while waiting:
            expr = waiting[-1]
            if expr in self._rewritten:
                waiting.pop()
                continue
            operands = self._operands(expr, enters)
            unseen = [operand for operand in operands if operand not in self._rewritten]
            if unseen:
                waiting += unseen
            else:
                self._settle(expr, operands, always=always)
        return self._rewritten[root]

    def selected_under(self, expr: Expr) -> Figure | None:
        """A figure that was passed over on the way to this one, and that a selection has moved."""
        return self._selected.get(expr)

    def _operands(self, expr: Expr, enters: Callable[[Figure], bool]) -> tuple[Expr, ...]:
        if isinstance(expr, Call):
            return expr.args
        if isinstance(expr, Figure) and expr not in self.cells and enters(expr):
            return (expr.formula,)
        return ()

    def _settle(self, expr: Expr, operands: tuple[Expr, ...], *, always: bool) -> None:
        self._rewritten[expr] = expr
        if not operands or (self._after_cells.isdisjoint(operands) and not always):
            return
        self._after_cells.add(expr)
        rewritten = tuple(self._rewritten[operand] for operand in operands)
        self._rewritten[expr] = Call(expr.operation, rewritten) if isinstance(expr, Call) else rewritten[0]
        if isinstance(expr, Figure) and expr.moved:
            self._selected[expr] = expr
        for operand in operands:
            if operand in self._selected:
                self._selected.setdefault(expr, self._selected[operand])
            if isinstance(operand, Figure) and operand not in self._after_cells:
                self.weights[operand] = None


def check_parted(calc: Calculation, summary: Exhibit, lines: Mapping[str, LinePages]) -> set[str]:
    """Returns the lines that a selection has parted from their pages."""
    cells: set[Figure] = set()
    for pages in lines.values():
        for cell in pages.cells:
            cells |= {cell.current, cell.revised, *cell.steps}
    if not cells and "filed_change" not in summary.columns:
        return set()
    bypass = _Bypass(cells)
    blamed: set[Figure | None] = set()

    def in_subtotal(figure: Figure) -> bool:
        return figure.exhibit is summary and not summary.rows[figure.row].detail

    # The lines come first, so that the subtotals are built on what was found for them.
    parted = set()
    for key, pages in lines.items():
        if _compare(calc, summary[key], bypass, _passed_over(summary, pages), blamed, always=pages.basis != "pages"):
            parted.add(key)
    for row in summary.rows.values():
        if not row.detail:
            _compare(calc, summary[row.key], bypass, in_subtotal, blamed, always=True)
    _check_weights(calc, summary, bypass.weights, cells)
    return parted


def _passed_over(summary: Exhibit, pages: LinePages) -> Callable[[Figure], bool]:
    if pages.basis == "pages":
        return lambda figure: True
    if pages.cells:
        return lambda figure: figure.exhibit is summary and figure not in pages.drivers
    # With no pages to contradict it, the line's selected change is the analyst's to set.
    return lambda figure: figure.exhibit is summary and figure.column == "filed_change"


def _compare(
    calc: Calculation,
    line: Line,
    bypass: _Bypass,
    enters: Callable[[Figure], bool],
    blamed: set[Figure | None],
    *,
    always: bool,
) -> bool:
    filed = filed_change(line)
    if filed is None:
        return False
    achieved = bypass.rewrite(filed, enters=enters, always=always)
    selected = bypass.selected_under(filed)
    if selected in blamed:
        # One finding for a selection is enough: the subtotals above a line only repeat its difference.
        return True
    culprit = filed if selected is None else selected

    def message() -> str:
        return (
            f"The filed change for '{line.label}' is {filed.text}, which differs from the "
            f"{CHANGE.text(achieved.value)} that its pages achieve. "
            f"The selection on '{culprit.label}' moves the summary, and no page."
        )

    remedy = "Withdraw that selection. To file another change, select the change that the pages are computed from."
    if filed.entered:
        remedy = "Withdraw that selection, and correct the entered change in its table."
    parted = calc.warn_if(
        fn.absolute(filed - achieved) > VISIBLE,
        message,
        remedy,
        code="filed-parted-from-pages",
        weight="blocks",
        quoting=[filed, achieved],
        figure=culprit.address,
    )
    if parted:
        blamed.add(selected)
    return parted


def _check_weights(calc: Calculation, summary: Exhibit, weights: Iterable[Figure], cells: set[Figure]) -> None:
    """A selected weight may be right, but the filed change is then not that of the book in the data."""
    seen = set(cells)
    waiting = list(weights)
    while waiting:
        weight = waiting.pop()
        is_reported = weight.exhibit is summary or weight.exhibit.step == Step.LOSS_COSTS
        if weight in seen or not is_reported or weight.format.style == "change":
            continue
        seen.add(weight)
        waiting += weight.inputs()
        _check_weight(calc, weight)


def _check_weight(calc: Calculation, weight: Figure) -> None:
    def message() -> str:
        return (
            f"The filed change is weighted by '{weight.label}', which a selection sets to {weight.text} "
            f"in place of {weight.format.text(weight.computed)}."
        )

    calc.warn_if(
        fn.unequal(weight, weight.formula),
        message,
        "Withdraw the selection, unless it describes the book better than the data do.",
        code="filed-weight-selected",
        quoting=[weight, weight.formula],
        figure=weight.address,
    )
