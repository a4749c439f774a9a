"""The sheet of selections: each with its reason, and what the method computes beside what was selected."""

from exhibits.figures.figure import Figure
from exhibits.figures.result import Result
from exhibits.figures.selection import Selection
from exhibits.render.filing_details import FilingDetails, Signature, long_date
from exhibits.render.selection_text import describe
from exhibits.render.workbook.cell_refs import Area
from exhibits.render.workbook.formulas import Translator
from exhibits.render.workbook.sheet import FIRST_ROW, Sheet
from exhibits.render.workbook.styles import Look, format_of, number_format

_HEADER_ROW = FIRST_ROW + 2
_NUMBER, _FIGURE, _WHAT, _COMPUTED, _FINAL, _REASON = range(6)
_NOTE = (
    "Each judgment of the analyst, beside what the method computes from the inputs as they now stand. "
    "To try another value, follow the link and type over the figure on its exhibit."
)


def write_selections(sheet: Sheet, result: Result, details: FilingDetails, translator: Translator) -> Area:
    """Returns the cells that hold formulas."""
    sheet.set_widths([5, 52, 24, 12, 12, 56])
    sheet.introduce("Selections", _NOTE if result.selections else "This review has no selections.")
    sheet.header(_HEADER_ROW, ["No.", "Figure", "Selection", "Computed", "Final", "Reason"], (_COMPUTED, _FINAL))
    sheet.keep_in_view(_HEADER_ROW)
    reached: dict[Selection, list[Figure]] = {}
    for figure in result.all_figures():
        for selection in dict.fromkeys(figure.selections):
            reached.setdefault(selection, []).append(figure)
    row = _HEADER_ROW + 1
    for position, selection in enumerate(result.selections):
        figures = reached.get(selection, [])
        _write_selection(sheet, row, result, position, figures, details.selected_by.get(position))
        for offset, figure in enumerate(figures):
            _write_figure(sheet, row + offset, figure, translator, *([] if offset else [Look.RULE_ABOVE]))
        row += len(figures) or 1
    return Area(sheet.place(_HEADER_ROW, _COMPUTED), sheet.place(row, _FINAL))


def _write_selection(
    sheet: Sheet, row: int, result: Result, position: int, figures: list[Figure], signature: Signature | None
) -> None:
    selection = result.selections[position]
    signed = ", ".join(filter(None, [signature.by, long_date(signature.on)])) if signature else ""
    texts = {
        _NUMBER: f"{position + 1}.",
        _FIGURE: selection.figure,
        _WHAT: describe(selection, figures[0], result.exhibits) if figures else "No effect: an N.C. freezes the figure",
        _REASON: f"{selection.reason} ({signed})".lstrip() if signed else selection.reason,
    }
    for column in range(_REASON + 1):
        side = [Look.LEFT] if column == _REASON else []
        sheet.text(row, column, texts.get(column, ""), Look.WRAP, Look.RULE_ABOVE, *side)


def _write_figure(sheet: Sheet, row: int, figure: Figure, translator: Translator, *looks: Look) -> None:
    sheet.link(row, _FIGURE, figure.label, translator.homes[figure], Look.WRAP, *looks)
    computed = translator.formula(figure.formula, sheet.name, figure.exhibit.title)
    sheet.formula(
        row, _COMPUTED, computed, figure.computed, *looks, shown=number_format(figure.format, figure.computed)
    )
    final = translator.formula(figure, sheet.name, figure.exhibit.title)
    look = Look.EXCLUDED if figure.excluded else Look.SELECTED
    sheet.formula(row, _FINAL, final, figure.value, *looks, look, shown=format_of(figure))
