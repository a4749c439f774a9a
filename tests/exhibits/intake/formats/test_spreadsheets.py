import datetime as dt
import io
from decimal import Decimal

import openpyxl
import pyarrow as pa
import pyarrow.parquet
import pytest
import xlsxwriter
import xlwt

from tests.exhibits.intake.support import AMOUNTS, CLEAN_ROWS, column, places, rows

HEADER = ["Segment", "Period End", "Loss Costs", "Losses"]
ACCOUNTING = '_($* #,##0_);_($* (#,##0);_($* "-"_);_(@_)'


def xlsx(change=lambda book: None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, cells in sheets.items():
        sheet = book.create_sheet(name)
        for row in cells:
            sheet.append(row)
    change(book)
    book.save(file := io.BytesIO())
    return file.getvalue()


def xls(cells, change=lambda sheet: None):
    book = xlwt.Workbook()
    book.add_sheet("Notes").write(0, 0, "From the claim system")
    sheet = book.add_sheet("Data")
    for number, row in enumerate(cells):
        for place, value in enumerate(row):
            style = xlwt.easyxf(num_format_str="m/d/yy" if isinstance(value, dt.date) else "General")
            sheet.write(number, place, value, style)
    change(sheet)
    book.save(file := io.BytesIO())
    return file.getvalue()


def parquet(**columns):
    pyarrow.parquet.write_table(pa.table(columns), file := io.BytesIO())
    return file.getvalue()


def test_the_table_is_found_on_a_later_sheet_away_from_its_corner(read):
    table = read(xlsx(Notes=[["Read me"]], Data=[["Tennessee"], [], *([None, *row] for row in [HEADER, *CLEAN_ROWS])]))
    assert (rows(table), table.frame.index.tolist()) == (CLEAN_ROWS, [4, 5])


def test_an_old_workbook_reads_too(read):
    assert rows(read(xls([HEADER, *CLEAN_ROWS]))) == CLEAN_ROWS


def test_two_sheets_that_fit_are_asked_about(read, refusal):
    content = xlsx(Old=[HEADER, CLEAN_ROWS[0]], New=[HEADER, *CLEAN_ROWS])
    assert 'sheet = "Old" or "New"' in refusal(content)[0].remedy
    assert rows(read(content, sheet="New")) == CLEAN_ROWS


def test_stored_values_are_used_whatever_they_are_shown_as(read):
    def formats(book):
        book["Data"]["B2"].number_format, book["Data"]["B3"].number_format = ACCOUNTING, "0.0%"

    cells = [["territory", "amount"], [1, 0], ["01", 0.0681], [2, 1.234], [3, "$1,234"]]
    table = read(xlsx(formats, Data=cells), AMOUNTS)
    assert rows(table) == [["1", 0], ["01", 0.0681], ["2", 1.234], ["3", 1234]]


def test_a_typed_dash_has_no_stored_value_and_is_asked_about(refusal):
    assert "dash" in refusal(xlsx(Data=[["territory", "amount"], ["a", "-"]]), AMOUNTS)[0].message


def test_a_serial_number_follows_the_workbook_s_date_system(read):
    def mac(book):
        book.epoch = openpyxl.utils.datetime.CALENDAR_MAC_1904

    assert column(read(xlsx(mac, Data=[HEADER, ["a", 41454, 1]])), "period_end") == [dt.date(2017, 6, 30)]


def test_a_merged_label_belongs_to_each_of_its_rows(read):
    assert rows(read(xlsx(lambda book: book["Data"].merge_cells("A2:A3"), Data=[HEADER, *CLEAN_ROWS]))) == CLEAN_ROWS


@pytest.mark.parametrize(("cell", "words"), [("=1+1", "without its value"), ("#DIV/0!", "#DIV/0!")])
def test_a_cell_without_a_value_is_not_taken_for_an_empty_one(refusal, cell, words):
    (finding,) = refusal(xlsx(Data=[["territory", "amount"], ["a", 1], ["b", cell]]), AMOUNTS)
    assert (finding.row, finding.column, words in finding.message) == (3, "amount", True)


def test_an_error_in_an_old_workbook_is_not_taken_for_an_empty_cell(refusal):
    content = xls([["territory", "amount"], ["a", 1], ["b"]], lambda sheet: sheet.row(2).set_cell_error(1, "#REF!"))
    assert places(refusal(content, AMOUNTS)) == [(3, "amount")]


def test_a_failed_look_up_is_missing_with_a_warning(read):
    table = read(xlsx(Data=[["territory", "amount"], ["a", "#N/A"]]), AMOUNTS)
    assert (column(table, "amount"), places(table.findings)) == ([None], [(2, "amount")])


def test_a_formula_counts_only_if_something_calculated_it(read, refusal):
    def book(*value):
        with xlsxwriter.Workbook(file := io.BytesIO()) as workbook:
            sheet = workbook.add_worksheet()
            sheet.write_column(0, 0, ["territory", "a"])
            sheet.write(0, 1, "amount")
            sheet.write_formula(1, 1, "=1+1", None, *value)
        return file.getvalue()

    assert column(read(book(2), AMOUNTS), "amount") == [2]
    assert "without its value" in refusal(book(), AMOUNTS)[0].message


def test_a_stray_cell_in_a_far_corner_is_refused_before_it_fills_memory(refusal):
    content = xlsx(lambda book: book["Data"].cell(1_000_000, 700, "x"), Data=[HEADER, *CLEAN_ROWS])
    assert "the limit is 50,000,000 cells" in refusal(content)[0].message


@pytest.mark.parametrize(
    "columns",
    [
        {},
        {"period_end": ["6/30/2016", "6/30/2017"], "losses": ["$800", None]},
        {"period_end": pa.array([dt.datetime(2016, 7, 1, 3), dt.datetime(2017, 7, 1, 3)], pa.timestamp("s", "-05:00"))},
        {
            "loss_costs": [Decimal("1200.50"), Decimal("1300.00")],
            "segment": pa.array(["trucks"] * 2).dictionary_encode(),
        },
    ],
)
def test_parquet_reads_whatever_its_types(read, columns):
    typed = dict(zip(["segment", "period_end", "loss_costs", "losses"], zip(*CLEAN_ROWS, strict=True), strict=True))
    assert rows(read(parquet(**typed | columns))) == CLEAN_ROWS


def test_parquet_numbers_become_codes_and_singles_keep_their_digits(read):
    table = read(parquet(territory=[101.0, 102.0], amount=pa.array([0.1, float("nan")], pa.float32())), AMOUNTS)
    assert rows(table) == [["101", 0.1], ["102", None]]
