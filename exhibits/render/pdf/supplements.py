"""The tables that come from a filing's history: its selections, and the prior review."""

from collections.abc import Iterator
from itertools import accumulate

from exhibits.figures.address import parts_of
from exhibits.figures.comparison import ComparedFactor, Waterfall
from exhibits.figures.explain import figures_at, label_of
from exhibits.figures.figure import Figure
from exhibits.figures.formats import CHANGE
from exhibits.figures.result import Result
from exhibits.figures.selection import EVERY_COLUMN, EVERY_ROW, EXCLUDE, Selection
from exhibits.render import charts
from exhibits.render.filing_details import FilingDetails, Signature, long_date
from exhibits.render.pdf import blocks
from exhibits.render.pdf.marks import takes_effect
from exhibits.render.pdf.measure import PORTRAIT
from exhibits.render.pdf.tables import Block, Cell, Head, Row, Table, text_row
from exhibits.render.selection_text import describe


def selections(result: Result, details: FilingDetails, numbers: dict[str, str], number: str) -> Block:
    """``numbers`` are those of the printed exhibits, by name."""
    heads = [Head("No.", False), Head("Figure", False), Head("Computed"), Head("Used"), Head("Reason", False)]
    rows = [
        row
        for position, selection in enumerate(result.selections)
        for row in _selection_rows(result, position, selection, details.selected_by.get(position), numbers)
    ]
    note = "In the order in which they apply. Where a figure has several, the value used is that after them all."
    return blocks.exhibit_block(number, "List of selections", note, [Table(heads, rows).block(PORTRAIT, fill=True)])


def _selection_rows(
    result: Result, position: int, selection: Selection, author: Signature | None, numbers: dict[str, str]
) -> Iterator[Row]:
    """One row; for a selection on a whole column or row, one more for each figure that it settles."""
    figures = figures_at(result, selection.figure)
    first, label = figures[0], label_of(result, selection.figure)
    if first.exhibit.name in numbers:
        label += f" ({numbers[first.exhibit.name]})"
    reason = f"{describe(selection, first, result.exhibits)}. {selection.reason or 'No reason is given.'}"
    settled = [figure for figure in figures if takes_effect(figure)]
    if not settled:
        held = any(figure.selections for figure in figures)
        reason += "\nNo figure reaches the limit." if held else "\nIt has no effect, since it lies under an N.C."
    if author is not None:
        reason += f"\n{signed(author)}"
    if first.address == selection.figure:
        yield text_row(str(position + 1), label, *_computed_and_used(first, selection), reason)
        return
    yield text_row(str(position + 1), label, "", "", reason)
    for figure in settled:
        texts = ("", _place_within(selection, figure), *_computed_and_used(figure, selection), "")
        yield Row([Cell(text) for text in texts], "more")


def _place_within(selection: Selection, figure: Figure) -> str:
    """Which of a selection's figures this is."""
    _, row, column = parts_of(selection.figure)
    exhibit = figure.exhibit
    if column != EVERY_COLUMN:
        return exhibit.rows[figure.row].label
    return exhibit.cell_label(figure.row, figure.column) if row == EVERY_ROW else exhibit.columns[figure.column].label


def _computed_and_used(figure: Figure, selection: Selection) -> tuple[str, str]:
    excluded = selection.kind == EXCLUDE and figure.excluded
    return figure.format.text(figure.computed) or "blank", "left out" if excluded else figure.text or "blank"


def signed(signature: Signature) -> str:
    return ", ".join(filter(None, [signature.by, long_date(signature.on)]))


def waterfall(steps: Waterfall, number: str) -> Block:
    title = "From the prior indication to this one"
    levels = list(accumulate((step.change for step in steps.steps), initial=steps.start))
    rows = [
        text_row(steps.start_label, "", CHANGE.text(steps.start)),
        *(
            text_row(step.label, CHANGE.text(step.change), CHANGE.text(level))
            for step, level in zip(steps.steps, levels[1:], strict=True)
        ),
        Row([Cell(steps.end_label), Cell(CHANGE.text(steps.end - steps.start)), Cell(CHANGE.text(steps.end))], "total"),
    ]
    table = Table([Head("Cause", False), Head("Effect, in points"), Head("Indication after it")], rows)
    drawing = blocks.chart(charts.render_waterfall(steps, "Effect of each cause"), title, *charts.SIZE)
    note = "Each effect is rounded on its own, so those printed may not add up to the last digit."
    return blocks.exhibit_block(number, title, note, [table.block(PORTRAIT), drawing])


def factors(compared: tuple[ComparedFactor, ...], number: str) -> Block:
    rows = []
    for group in sorted(dict.fromkeys(factor.group for factor in compared), key=bool):
        rows += [Row([Cell(group)], "group")] if group else []
        rows += [
            text_row(factor.label, factor.prior_text, factor.current_text)
            for factor in compared
            if factor.group == group
        ]
    table = Table([Head("Figure", False), Head("Prior review"), Head("This review")], rows)
    return blocks.exhibit_block(number, "Factors then and now", "", [table.block(PORTRAIT, fill=True)])
