"""Selections that move manual cells which the summary has no weights for."""

from collections.abc import Iterable, Mapping

from exhibits.checks.headline.lines import filed_change, manual_cells
from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Exhibit
from exhibits.figures.figure import Figure
from exhibits.figures.findings import Weight
from exhibits.figures.formula import Expr
from exhibits.figures.pages import LinePages, PageCell
from exhibits.inputs.calculation import Calculation

_Move = tuple[Figure, Expr]
"""A figure, and the condition that a selection has moved it."""


def check_unfollowed(calc: Calculation, summary: Exhibit, lines: Mapping[str, LinePages]) -> None:
    counted: set[Figure] = set()
    for key, pages in lines.items():
        counted.update(cell.revised for cell in pages.cells)
        if pages.basis == "pages" or not pages.cells:
            continue
        cells, drivers = pages.cells, pages.drivers
        filed = filed_change(summary[key])
        if filed is not None and filed.frozen:
            # A line that files N.C. has followed whatever is frozen under it.
            cells = [cell for cell in cells if not cell.revised.frozen]
            drivers = [driver for driver in drivers if not driver.frozen]
        moves = _moves(cells)
        label = summary[key].label
        if pages.basis == "entered":
            moves += [_move(driver) for driver in drivers]
            why = f"the change of '{label}' is entered"
            remedy = "Check the entered change against the pages, or supply the weights that let it follow them."
        else:
            why = f"'{label}' has no weights for its cells"
            remedy = "Make the selection on the line's selected change instead, or check that its effect is small."
        # Where the review could be made to follow, it must be. Elsewhere a block would rule the selection out.
        if pages.to_follow:
            _warn(calc, moves, why, pages.to_follow, "blocks")
        else:
            _warn(calc, moves, why, remedy)

    uncounted: dict[Exhibit, list[PageCell]] = {}
    for cell in manual_cells(calc):
        if cell.revised not in counted:
            uncounted.setdefault(cell.revised.exhibit, []).append(cell)
    for page in uncounted.values():
        remedy = "Check that its effect on the overall change is small."
        _warn(calc, _moves(page), "none of its lines has weights for these cells", remedy)


def _moves(cells: Iterable[PageCell]) -> list[_Move]:
    """For each cell, the figures of its own row that its revised value is computed from."""
    moves: list[_Move] = []
    steps_by_column: dict[tuple[Exhibit, str], list[str]] = {}
    for cell in cells:
        revised = cell.revised
        page = revised.exhibit
        # A page's rows are computed alike, so one of them tells the steps of all.
        if (page, revised.column) not in steps_by_column:
            steps_by_column[page, revised.column] = _steps_to(revised)
        for column in steps_by_column[page, revised.column]:
            step = page.cells.get((revised.row, column))
            if isinstance(step, Figure) and step.selections:
                moves.append(_move(step))
        if cell.by_formula is not None:
            moves.append((revised, fn.unequal(revised, cell.by_formula)))
    return moves


def _steps_to(revised: Figure) -> list[str]:
    steps = [revised]
    for step in steps:  # which grows
        for source in step.inputs():
            if source.exhibit is revised.exhibit and source.row == revised.row and source not in steps:
                steps.append(source)
    return [step.column for step in steps]


def _move(figure: Figure) -> _Move:
    return figure, fn.unequal(figure, figure.formula)


def _warn(calc: Calculation, moves: list[_Move], why: str, remedy: str, weight: Weight = "check") -> None:
    moved = list(dict.fromkeys(figure for figure, condition in moves if condition.value))

    def message() -> str:
        what = f"A selection moves '{moved[0].label}' to {moved[0].text}"
        if len(moved) > 1:
            what = f"Selections move {len(moved)} figures, such as '{moved[0].label}' to {moved[0].text}"
        return f"{what}. The summary's filed change cannot follow, because {why}."

    how_many = fn.total_present(condition for _, condition in moves)
    calc.warn_if(
        how_many > 0,
        message,
        remedy,
        code="summary-cannot-follow",
        weight=weight,
        quoting=[how_many, *moved],
        figure=moved[0].address if moved else "",
    )
