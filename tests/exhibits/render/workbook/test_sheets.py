"""What a reader of the workbook sees."""

import datetime as dt
import io
import re
import zipfile
from dataclasses import replace

import openpyxl
import pytest
import xlsxwriter

from exhibits import Finding, InputError
from exhibits.figures.exhibit import Column, Step
from exhibits.figures.ledger import Ledger
from exhibits.figures.result import Heading, Result
from exhibits.figures.serialization import from_document, to_document
from exhibits.render.filing_details import FilingDetails, Signature
from exhibits.render.workbook import render_workbook
from exhibits.render.workbook.sheet import Sheet
from exhibits.render.workbook.styles import Styles
from tests.exhibits.render.workbook.recalculation import Recalculated
from tests.exhibits.render.workbook.reviews import fleet

AWKWARD = [
    "=1+1",
    "@SUM(A1)",
    "{=1}",
    "#panic()",
    "<script>alert(1)</script>",
    "<r><t>x</t></r>",
    "Ελλάδα 東京 😀",
    'O\'Brien & "Sons" [1/2]: SORT(A1)!B2',
    "=Index!A1",
    "https://example.com",
    "Index",
    "A1",
]


@pytest.fixture(scope="module")
def book():
    return Recalculated(fleet())


@pytest.fixture(scope="module")
def opened(book):
    return openpyxl.load_workbook(io.BytesIO(book.bytes), data_only=True)


def shown_rows(book, sheet):
    position = book.sheets.index(sheet)
    _, rows, _, columns = book.model.get_sheet_dimensions(position)
    cells = range(1, columns + 1)
    return [[book.model.get_formatted_cell_value(position, row, at) for at in cells] for row in range(1, rows + 1)]


def filled(rows):
    return [[cell for cell in row if cell] for row in rows]


def test_an_exhibit_has_the_pdfs_numbers_and_formats_with_its_working_column_last(book):
    rows = filled(shown_rows(book, "Trucks"))
    top = rows.index(["Trucks, indication"])
    assert rows[top + 2 : top + 11] == [
        ["(1)", "(2)"],
        ["Losses", "Loss ratio", "Logarithm"],
        ["2021", "1,100", "1.100", "0.095"],
        ["2022", "3,000", "3.000", "1.099"],
        ["2023", "1,300", "1.300", "0.262"],
        [],
        ["(3) Change", "+25.0%"],
        [],
        ["(2) Loss ratio = (1) / premium"],
    ]
    assert ["Solved in RateReview, and not recalculated here: a fit to the claims."] in rows


def test_no_change_is_zero_and_shows_as_nc(book):
    assert book.value("costs/south/change") == 0
    assert book.model.get_formatted_cell_value(*book.home("costs/south/change")) == "N.C."


def test_selections_show_their_reasons_and_what_is_computed_now(book):
    with book.edited({"assumptions/all/trend": 0.1}):
        rows = filled(shown_rows(book, "Selections"))
    assert [
        "2.",
        "Trucks, indication: Change",
        "Held to at most +25.0%",
        "+32.0%",
        "+25.0%",
        "No more than 25%.",
    ] in rows


def test_each_kind_of_cell_has_the_style_that_the_legend_gives_it(book, opened):
    def style(place):
        cell = opened.worksheets[place[0]].cell(*place[1:])
        return cell.fill.fgColor.rgb, cell.font.strike, cell.font.italic

    kinds = {
        "Input": "assumptions/all/trend",
        "Formula": "indication/2021/ratio",
        "Selection": "indication/total/change",
        "Excluded": "indication/2022/ratio",
        "Solved": "costs/north/factor",
        "Fixed": "costs/north/current",
        "Working": "indication/2021/logarithm",
    }
    styles = [style(book.home(address)) for address in kinds.values()]
    assert styles == [style(book.find(kind, "Contents")) for kind in kinds]
    assert len(set(styles)) == len(kinds)


def test_contents_link_to_the_title_of_every_exhibit(book, opened):
    reached = {}
    for cell in (cell for row in opened["Contents"].iter_rows() for cell in row if cell.hyperlink):
        sheet, place = cell.hyperlink.location.rsplit("!", 1)
        reached[cell.value] = opened[sheet.strip("'")][place].value
    assert all(reached[exhibit.title] == exhibit.title for exhibit in book.result.exhibits.values())


def test_pages_say_draft_until_the_review_is_approved(opened):
    assert {sheet.oddHeader.right.text.strip() for sheet in opened} == {"DRAFT"}
    details = FilingDetails("Smith & Sons", Signature("approver", dt.date(2025, 3, 4)))
    approved = openpyxl.load_workbook(io.BytesIO(render_workbook(fleet(), details)))
    cells = [cell for sheet in approved for row in sheet.iter_rows(values_only=True) for cell in row]
    assert not any("DRAFT" in str(each) for each in [*cells, *(sheet.oddHeader.right.text for sheet in approved)])
    assert {"Smith & Sons", "Approved, approver, March 4, 2025"} <= set(cells)
    assert approved.properties.creator == "Smith & Sons"


@pytest.mark.parametrize("text", AWKWARD)
def test_users_text_stays_text(text, book):
    awkward = Recalculated(fleet(text, text), FilingDetails(text, filing_number=text))
    assert awkward.differences() == []
    assert not awkward.is_stale
    opened = openpyxl.load_workbook(io.BytesIO(awkward.bytes))
    cells = [cell for sheet in opened for row in sheet.iter_rows() for cell in row]
    with_text = [cell for cell in cells if cell.data_type == "s" and cell.value.strip() == text]
    assert {"Contents", "Selections", "Data, Experience"} <= {cell.parent.title for cell in with_text}
    assert not any(cell.hyperlink.target for cell in cells if cell.hyperlink)
    assert _formulas(awkward.bytes) == _formulas(book.bytes)


def _formulas(workbook):
    """How many each sheet and chart has."""
    with zipfile.ZipFile(io.BytesIO(workbook)) as archive:
        return {name: len(re.findall(rb"<(?:c:)?f[ >]", archive.read(name))) for name in archive.namelist()}


def test_text_too_long_for_a_cell_is_cut_and_nothing_else_is_lost():
    text = "word " * 10_000
    book = Recalculated(fleet(text, text), FilingDetails(text))
    assert book.differences() == []
    assert not book.is_stale
    assert max(map(len, book.sheets)) <= 31
    assert any(row[-1].startswith("word word") and row[-1].endswith("…") for row in shown_rows(book, "Selections"))


def test_a_stored_result_gives_the_same_bytes():
    details = FilingDetails(date=dt.date(2025, 3, 5))
    assert render_workbook(from_document(to_document(fleet())), details) == render_workbook(fleet(), details)


def wide(columns):
    ledger = Ledger()
    exhibit = ledger.exhibit("wide", "Wide", Step.FACTORS, [Column(f"c{n}", "Factor") for n in range(columns)])
    for column in exhibit.columns:
        exhibit.row("1").put(column, 1)
    return Result(Heading("wide", "Wide", "Wide"), ledger.exhibits)


def test_a_wide_exhibit_prints_in_landscape_and_keeps_its_labels_and_header_in_view():
    sheet = openpyxl.load_workbook(io.BytesIO(render_workbook(wide(12))))["Factors"]
    assert (sheet.page_setup.orientation, sheet.freeze_panes, sheet.print_title_rows) == ("landscape", "B5", "$1:$4")
    assert sheet.sheet_properties.pageSetUpPr.fitToPage


def test_a_cell_beyond_the_edge_of_a_sheet_is_refused_and_not_dropped():
    workbook = xlsxwriter.Workbook(io.BytesIO())
    sheet = Sheet(workbook, Styles(workbook), "Index")
    with pytest.raises(InputError, match="more rows or columns than Excel has"):
        sheet.formula(1_048_576, 0, "A1", 0)


def test_the_first_sheet_states_what_blocks_approval():
    findings = (Finding("=The pages differ.", level="warning", weight="blocks"), Finding("A check.", level="warning"))
    book = openpyxl.load_workbook(io.BytesIO(render_workbook(replace(fleet(), findings=findings))))
    stated = [row[1] for row in book["Contents"].iter_rows() if row[0].value == "Cannot be approved or filed"]
    assert [(cell.value, cell.data_type) for cell in stated] == [("=The pages differ.", "s")]


def test_a_result_with_errors_has_no_workbook():
    with pytest.raises(InputError, match="No data"):
        render_workbook(Result(Heading("fleet", "Fleet", "Fleet"), {}, (Finding("No data."),)))
