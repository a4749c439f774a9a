"""The workbook, sheet by sheet."""

import datetime as dt
import io

from xlsxwriter import Workbook

from exhibits.figures.exhibit import ASSUMPTIONS
from exhibits.figures.figure import Figure
from exhibits.figures.formula import Solved
from exhibits.figures.memory import collector_paused
from exhibits.figures.result import Result
from exhibits.render.filing_details import FilingDetails
from exhibits.render.safe_text import cell_text
from exhibits.render.workbook import checks
from exhibits.render.workbook.cell_refs import Area, Place
from exhibits.render.workbook.contents import write_contents
from exhibits.render.workbook.exhibit_sheet import write_exhibits, write_expression
from exhibits.render.workbook.formulas import Translator
from exhibits.render.workbook.plan import (
    AS_EXPORTED,
    CHECKED_VALUES,
    CHECKS,
    CONTENTS,
    INDEX,
    LAST_SHEETS,
    SELECTIONS,
    Plan,
    plan_sheets,
)
from exhibits.render.workbook.selections import write_selections
from exhibits.render.workbook.sheet import HEADER, Sheet
from exhibits.render.workbook.stale_inputs import watches
from exhibits.render.workbook.styles import FONT, Look, Styles, format_of
from exhibits.render.workbook.workings import WORKINGS

_OPTIONS = {
    "in_memory": True,
    "strings_to_formulas": False,
    "strings_to_urls": False,
    "default_format_properties": FONT,
}
_LOCKED = (CONTENTS, SELECTIONS, CHECKS, CHECKED_VALUES, AS_EXPORTED)
"""An edit of these could only mislead. They have no password."""
_LONGEST_PROPERTY = 255


def render_workbook(result: Result, details: FilingDetails | None = None) -> bytes:
    """The review as an Excel workbook of live formulas. Raises `InputError` for a result with errors."""
    result.raise_for_errors()
    details = details or FilingDetails()
    file = io.BytesIO()
    with collector_paused(), Workbook(file, _OPTIONS) as workbook:
        plan = plan_sheets(result)
        workbook.set_properties(_properties(result, details))
        styles = Styles(workbook)
        sheets = {name: Sheet(workbook, styles, name) for name in _sheet_names(plan)}
        _write_sheets(sheets, result, details, plan)
        for sheet in sheets.values():
            _finish(sheet, result, details)
    return file.getvalue()


def _properties(result: Result, details: FilingDetails) -> dict[str, object]:
    texts = {"title": result.heading.title, "author": details.organisation, "company": details.organisation}
    properties: dict[str, object] = {name: cell_text(text, _LONGEST_PROPERTY) for name, text in texts.items()}
    return properties | ({"created": dt.datetime.combine(details.date, dt.time())} if details.date else {})


def _sheet_names(plan: Plan) -> list[str]:
    names = list(plan.sheets)
    after = (position + 1 for position, name in enumerate(names) if plan.sheets[name][0].exhibit.name == ASSUMPTIONS)
    names.insert(next(after, 0), SELECTIONS)
    return [CONTENTS, *names, *LAST_SHEETS]


def _write_sheets(sheets: dict[str, Sheet], result: Result, details: FilingDetails, plan: Plan) -> None:
    translator = Translator(plan.homes)
    for name, blocks in plan.sheets.items():
        write_exhibits(sheets[name], blocks, translator)
    selections = write_selections(sheets[SELECTIONS], result, details, translator)
    flags = checks.write_watches(sheets[CHECKED_VALUES], watches(result, plan.blocks()), translator)
    workings = _write_workings(sheets[WORKINGS], translator)  # after all that can ask for a working cell
    edits = checks.write_copies(sheets[AS_EXPORTED], [block for block in plan.blocks() if block.exhibit.holds_inputs])
    # In the order of calculation, so that the banner names a cause before its effects.
    areas = {block.exhibit: block.area for block in plan.blocks()}
    guarded = [checks.Guarded(name, exhibit.title, areas[exhibit]) for name, exhibit in result.exhibits.items()]
    guarded += [
        checks.Guarded(f"/{name}", name, area) for name, area in ((WORKINGS, workings), (SELECTIONS, selections))
    ]
    stale = checks.write_checks(sheets[CHECKS], guarded, flags, edits)
    write_contents(sheets[CONTENTS], result, details, plan, stale)
    _write_index(sheets[INDEX], result, plan)


def _write_workings(sheet: Sheet, translator: Translator) -> Area:
    """Returns the cells that hold formulas."""
    first, cells = translator.workings.FIRST, translator.workings.cells
    sheet.set_widths([52, 62, 16])
    sheet.introduce("Workings", "Parts of formulas that need cells of their own: lists, long steps and solved results.")
    sheet.header(first.row - 1, ["Needed by", "What it is", "Value"], [first.column])
    sheet.keep_in_view(first.row - 1)
    for place, expr, needed_by in cells:
        solved = isinstance(expr, Solved)
        what = expr.label if isinstance(expr, Figure) else f"Solved: {expr.method}" if isinstance(expr, Solved) else ""
        sheet.text(place.row, 0, needed_by, Look.WRAP)
        sheet.text(place.row, 1, what, Look.WRAP)
        homeless = isinstance(expr, Figure) and expr not in translator.homes
        content = expr.final if isinstance(expr, Figure) and homeless else expr
        write_expression(sheet, place, content, translator, needed_by, Look.SOLVED if solved else Look.FORMULA)
    return Area(first, first._replace(row=first.row + len(cells)))


def _write_index(sheet: Sheet, result: Result, plan: Plan) -> None:
    """Programs read this sheet, so it has two columns and nothing else; the banner takes the second's header."""
    sheet.set_widths([80, 24])
    sheet.header(0, ["Address", ""])
    banner = checks.BANNER.seen_from(INDEX)
    header = f'IF({banner}="{checks.ALL_CLEAR}","Value",{banner})'
    sheet.formula(0, 1, header, "Value", *HEADER, Look.RIGHT)
    checks.redden(sheet, 1)
    sheet.keep_in_view()
    for row, figure in enumerate(result.all_figures(), 1):
        sheet.text(row, 0, figure.address)
        sheet.formula(row, 1, plan.homes[figure].seen_from(INDEX), figure.value, shown=format_of(figure))


def _finish(sheet: Sheet, result: Result, details: FilingDetails) -> None:
    status = "" if details.approved else "DRAFT"
    sheet.set_up_printing(details.organisation, status)
    if sheet.name not in (INDEX, CHECKS):
        checks.show_banner(sheet)
    if sheet.name not in (INDEX, CONTENTS):
        name = " · ".join(filter(None, [status, cell_text(result.heading.title, 80), "Contents"]))
        sheet.link(1, 0, name, Place(CONTENTS, 0, 0))
    if sheet.name in _LOCKED:
        sheet.page.protect("", {"format_columns": True, "format_rows": True})
