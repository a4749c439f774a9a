import io
import zipfile

import pytest
import xlsxwriter
from python_calamine import CalamineWorkbook

from exhibits import InputError, load
from exhibits.intake import read_table
from exhibits.intake.base import limits
from tests.exhibits.intake.formats.test_spreadsheets import parquet, xlsx
from tests.exhibits.intake.support import AMOUNTS, CLEAN, as_records


def test_record_tables_may_have_a_gigabyte_and_twenty_million_rows():
    stated = limits.limits_of(as_records(AMOUNTS))
    assert (stated.file_bytes >= 2**30, stated.rows >= 20_000_000) == (True, True)


def test_a_file_past_the_byte_limit_is_refused_by_its_size_alone(tmp_path):
    with (tmp_path / "huge").open("wb") as file:
        file.truncate(300 * limits.MB)
    with pytest.raises(InputError, match="The file is 300 MB, and the limit is 200 MB"):
        read_table(tmp_path / "huge", AMOUNTS)


@pytest.mark.parametrize(
    "content",
    [
        "territory,amount\na,1\nb,2\nc,3\n",
        xlsx(Data=[["territory", "amount"], ["a", 1], ["b", 2], ["c", 3]]),
        parquet(territory=["a", "b", "c"], amount=[1, 2, 3]),
    ],
    ids=["csv", "xlsx", "parquet"],
)
def test_too_many_rows_are_refused(refusal, monkeypatch, content):
    for name in ("SMALL", "RECORDS"):
        monkeypatch.setattr(limits, name, limits.Limits(limits.MB, rows=2))
    assert "more than 2 rows" in refusal(content, AMOUNTS)[0].message


def test_too_many_columns_are_refused(refusal):
    assert "1,004 columns" in refusal(CLEAN.replace("\n", ",x" * 1000 + "\n"))[0].message


def test_a_workbook_that_unpacks_past_the_limit_is_refused(refusal, monkeypatch):
    monkeypatch.setattr(limits, "WORKBOOK_UNPACKED_BYTES", 20_000)
    assert "Unpacked" in refusal(xlsx(Data=[["x" * 30_000]]))[0].message


@pytest.mark.parametrize(
    ("limit", "value", "words"), [("ZIP_UNPACKED_BYTES", 5000, "Unpacked"), ("ZIP_ENTRIES", 1, "entries")]
)
def test_a_zip_past_a_limit_is_refused_before_it_is_unpacked(tmp_path, monkeypatch, limit, value, words):
    monkeypatch.setattr(limits, limit, value)
    with zipfile.ZipFile(tmp_path / "upload", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("review.toml", "")
        archive.writestr("data/rates.csv", "0" * 10_000)
    with pytest.raises(InputError, match=words):
        load(tmp_path / "upload")


def never_parse(monkeypatch):
    monkeypatch.setattr(CalamineWorkbook, "get_sheet_by_name", lambda *_: pytest.fail("It was parsed."))


@pytest.mark.parametrize("cell", ["AU1048576", "A1048576", "ZZ9000"])
def test_one_stray_cell_is_refused_before_the_sheet_is_parsed(refusal, monkeypatch, cell):
    with xlsxwriter.Workbook(file := io.BytesIO()) as book:
        sheet = book.add_worksheet("Data")
        sheet.write_row("A1", ["territory", "amount"])
        sheet.write(cell, "x")
    never_parse(monkeypatch)
    assert "Delete stray cells" in refusal(file.getvalue(), AMOUNTS)[0].remedy


def test_a_sheet_that_is_too_long_for_its_table_is_refused_before_it_is_parsed(refusal, monkeypatch):
    content = xlsx(Data=[["territory", "amount"], *([f"t{row}", row] for row in range(1_200))])
    for name in ("SMALL", "RECORDS"):
        monkeypatch.setattr(limits, name, limits.Limits(limits.MB, rows=100))
    never_parse(monkeypatch)
    assert "more than 100 rows" in refusal(content, AMOUNTS)[0].message
