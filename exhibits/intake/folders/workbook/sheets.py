"""The sheets of an input workbook, and their columns."""

from exhibits.inputs.review import ReviewType
from exhibits.render.safe_text import sheet_name

FORMAT = 1
REVIEW, ASSUMPTIONS, SELECTIONS, READING, HELP = "Review", "Assumptions", "Selections", "Reading", "Help"
WORKSHEETS = "Worksheets"
COLUMNS = {
    REVIEW: {"field": "What the row gives.", "value": "Its text."},
    ASSUMPTIONS: {
        "key": "'all' for the whole review, or the segment, series or coverage that the value is for.",
        "name": "The assumption. Copy its row to set it for another key.",
        "value": "A number, date or word, TRUE or FALSE, or a list such as [0.3, 0.7]. Empty: the default applies.",
    },
    SELECTIONS: {
        "figure": "The figure's address, exhibit/row/column. A * stands for every detail row, or every column.",
        "kind": "value, formula, cap, exclude or no-change. Selections apply from the top down.",
        "value": "For the kind 'value'. 5% is 0.05.",
        "min": "For a cap: the least that the figure may be.",
        "max": "For a cap: the most that the figure may be.",
        "reason": "Why the selection is made.",
        "after_rounding": "For a cap on a change: TRUE if the rounded loss costs or rates must stay within it too.",
        "formula": "For the kind 'formula', as text with no leading =: {@/average-3/@}, or COMPUTED / 2.",
    },
    WORKSHEETS: {
        "worksheet": "The name of a worksheet of your own. Its values go on a sheet named worksheet.<name>.",
        "title": "Its title. Give this and the next four in its first row only.",
        "rows": "The exhibit whose rows it takes. Empty: its rows are those in the column 'row' of its own sheet.",
        "step": "Where it prints, such as development, trend or indication. Empty: adjustments.",
        "coverage": "The coverage that it is listed under. Empty: the whole review.",
        "note": "A note that prints under its title.",
        "key": "The key of one of its columns. Each column has a row here.",
        "label": "The column's heading.",
        "format": "amount, cents, ratio, percent or change.",
        "formula": "The formula of each row, as text with no leading =. Empty: the values are entered.",
        "total": "The formula of the column's total, such as SUM({@/*/@}).",
    },
    READING: {
        "table": "The table whose sheet leaves something open. Most workbooks need no rows here.",
        "option": "The reading option that the message names, such as dash or scale.change.",
        "answer": "One of the answers that the message offers.",
    },
}
OPTIONAL_COLUMNS = ("after_rounding", "formula")
"""A workbook of an earlier release lacks these."""
OPTIONAL_SHEETS = (WORKSHEETS, READING)
"""Most reviews need neither."""


def table_sheets(kind: ReviewType) -> dict[str, str]:
    """By table, the name of its sheet, which is its own unless Excel cannot take that."""
    names: dict[str, str] = {}
    for spec in kind.tables:
        names[spec.name] = sheet_name(spec.name, [*COLUMNS, HELP, *names.values()])
    return names
