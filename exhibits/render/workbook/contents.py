"""The first sheet: what the workbook is, how to read it, and a link to every exhibit."""

from collections.abc import Mapping

from exhibits.figures.findings import blocking_messages
from exhibits.figures.result import Result
from exhibits.render.filing_details import FilingDetails, long_date
from exhibits.render.narrative import facts
from exhibits.render.workbook.cell_refs import Place
from exhibits.render.workbook.plan import AS_EXPORTED, CHECKED_VALUES, CHECKS, INDEX, SELECTIONS, Plan
from exhibits.render.workbook.sheet import FIRST_ROW, Sheet
from exhibits.render.workbook.styles import Look
from exhibits.render.workbook.workings import WORKINGS

_HOW_TO_USE = (
    "Change a number of the data or an assumption, or type over a selected figure, and the exhibits follow. Some "
    "things cannot be recalculated in a spreadsheet. If an edit should have moved one, the first row of every sheet "
    "turns red and names the exhibits concerned."
)
_LEGEND = (
    (Look.INPUT, "Input", "A number of the data, or an assumption. Change it and the formulas follow."),
    (Look.FORMULA, "Formula", "Recalculates."),
    (Look.SELECTED, "Selection", "The analyst's judgment. A value or N.C. stays as it is; a cap recalculates."),
    (Look.EXCLUDED, "Excluded", "Left out of the averages and fits. It stays out."),
    (Look.SOLVED, "Solved", "From an iteration, a fitted model or single records. Will not recalculate."),
    (Look.FIXED, "Fixed", "A date, a key or an option, or a number that follows from them. Will not recalculate."),
    (Look.WORKING, "Working", "A step that the printed exhibit leaves out. Recalculates."),
)
_OTHER_SHEETS = {
    SELECTIONS: "Each selection, with what was computed and the reason",
    WORKINGS: "Parts of formulas that need cells of their own",
    CHECKS: "Which exhibits still follow from the inputs",
    CHECKED_VALUES: "The values that solved figures and choices depend on",
    AS_EXPORTED: "A copy of the inputs",
    INDEX: "Every figure by its address",
}


def write_contents(
    sheet: Sheet, result: Result, details: FilingDetails, plan: Plan, stale: Mapping[str, Place]
) -> None:
    sheet.set_widths([32, 60, 12])
    sheet.keep_in_view()
    sheet.heading(FIRST_ROW, result.heading.title, Look.TITLE)
    row = FIRST_ROW + 2
    for label, text in _particulars(result, details):
        sheet.text(row, 0, label, Look.NOTE)
        sheet.text(row, 1, text, Look.WRAP)
        row += 1
    for message in blocking_messages(result.findings):
        sheet.text(row, 0, "Cannot be approved or filed", Look.WARNING)
        sheet.text(row, 1, message, Look.WRAP)
        row += 1
    row = _write_legend(sheet, row + 1)
    sheet.heading(row, "Contents")
    sheet.header(row + 1, ["Sheet", "Exhibit", ""])
    row += 2
    for name, blocks in plan.sheets.items():
        sheet.text(row, 0, name, Look.BOLD)
        for block in blocks:
            sheet.link(row, 1, block.exhibit.title, block.top, Look.WRAP)
            flag = stale[block.exhibit.name].seen_from(sheet.name)
            sheet.formula(row, 2, f'IF({flag}=0,"","Recalculate")', "", Look.WARNING)
            row += 1
    for offset, (name, description) in enumerate(_OTHER_SHEETS.items(), row):
        sheet.text(offset, 0, name, Look.BOLD)
        sheet.link(offset, 1, description, Place(name, 0, 0))


def _particulars(result: Result, details: FilingDetails) -> list[tuple[str, str]]:
    heading, approval = result.heading, details.approval
    approved = approval and ", ".join(filter(None, ["Approved", approval.by, long_date(approval.on)]))
    particulars = {
        "Prepared by": details.organisation,
        "Review": heading.type_title,
        "State": heading.state,
        "Filing": details.filing_number or heading.filing,
        "Amends": details.amends,
        "Effective date": facts(result, details).get("effective_date", ""),
        "Effective date for renewals": long_date(details.renewal_effective_date),
        "Responsible actuary": ", ".join(filter(None, [details.actuary.name, details.actuary.qualifications])),
        "Status": approved or "DRAFT",
        "Source": heading.source,
    }
    return [(label, text) for label, text in particulars.items() if text]


def _write_legend(sheet: Sheet, top: int) -> int:
    """Returns the next free row."""
    sheet.heading(top, "How to use this workbook")
    sheet.prose(top + 1, _HOW_TO_USE)
    for row, (look, name, meaning) in enumerate(_LEGEND, top + 2):
        sheet.text(row, 0, name, look)
        sheet.text(row, 1, meaning)
    return top + len(_LEGEND) + 3
