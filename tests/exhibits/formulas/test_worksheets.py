"""Worksheets, on the toy review: trucks have ratios of 1.1 and 1.3, and cars of 0.9 and 1.1."""

import io
from dataclasses import replace

import pandas as pd
import pytest

import exhibits
from exhibits import InputError, Table, Worksheet, WorksheetColumn
from exhibits.comparison.causes import Between, Cause
from exhibits.figures.serialization import from_document, to_document
from exhibits.intake.folders.workbook.write import write_input_workbook
from exhibits.intake.folders.write import write_review_folder
from exhibits.render.pdf import render_pdf
from tests.exhibits.render.pdf.reading import Printed
from tests.exhibits.render.workbook.recalculation import Recalculated
from tests.support import calculated, errors_of, example, exclude, formula, value, vary
from tests.toy import SETTINGS, TRUCKS, zipped

SALVAGE = """
[[worksheets]]
name = "salvage"
title = "Salvage and subrogation"

[[worksheets.columns]]
key = "received"
label = "Received"
format = "amount"
total = "SUM({@/*/@})"

[[worksheets.columns]]
key = "ratio"
label = "Ratio to expected"
format = "percent"
formula = "{received} / {indication.trucks/@/ratio} / 100"
total = "AVERAGE({@/*/@})"

[[worksheets.columns]]
key = "net"
label = "Net of salvage"
total = "1 - {ratio}"

[[selections]]
figure = "assumptions/all/load"
kind = "formula"
formula = "{worksheet.salvage/total/net}"
reason = "Losses are gross of salvage."
"""
# 11 / 110 is 10% and 26 / 130 is 20%, so the load is 0.85, and trucks get 1.2 × 0.85 − 1.
RECEIVED = "row,received\n2022-12-31,11\n2023-12-31,26\n"


@pytest.fixture
def load(toy_type, tmp_path):
    def read(worksheets=SALVAGE, received=RECEIVED):
        path = tmp_path / "review.zip"
        path.write_bytes(zipped(SETTINGS + worksheets, **{"worksheet.salvage": received}).read())
        return exhibits.load(path)

    return read


def with_sheets(review, *worksheets):
    return replace(review, worksheets=(*review.worksheets, *worksheets))


def test_a_worksheet_feeds_the_review_that_it_reads(load):
    result = calculated(load())
    assert result["worksheet.salvage/total/received"] == 37
    assert result["worksheet.salvage/2023-12-31/ratio"] == pytest.approx(0.2)
    assert result[TRUCKS] == pytest.approx(0.02)
    assert result.findings == ()
    assert from_document(to_document(result)).figures == result.figures


def test_an_excluded_row_leaves_every_total(load):
    result = calculated(vary(load(), exclude("worksheet.salvage/2023-12-31/ratio")))
    assert result["worksheet.salvage/total/received"] == 11
    assert result["assumptions/all/load"] == pytest.approx(0.9)


def test_a_figure_of_a_worksheet_takes_a_selection(load):
    halved = formula("worksheet.salvage/2023-12-31/received", "COMPUTED / 2")
    result = calculated(vary(load(), halved, value("worksheet.salvage/2022-12-31/ratio", 0.3)))
    assert result["worksheet.salvage/total/ratio"] == pytest.approx(0.2)


def test_an_empty_cell_is_a_blank_and_not_a_zero(load):
    result = calculated(load(received="row,received\n2022-12-31,11\n2023-12-31,\n"))
    assert result["worksheet.salvage/total/ratio"] == pytest.approx(0.1)


def test_rows_come_from_an_exhibit_and_values_find_them_by_year(load):
    from_exhibit = SALVAGE.replace('name = "salvage"', 'name = "salvage"\nrows = "indication.trucks"')
    result = calculated(load(from_exhibit, "Row,Received\n2021,5\n2023,26\n2022,11\n"))
    assert list(result.exhibits["worksheet.salvage"].rows) == ["2022-12-31", "2023-12-31", "total"]
    assert result[TRUCKS] == pytest.approx(0.02)
    assert [(each.code, each.row) for each in result.findings] == [("rows-not-used", 2)]


@pytest.mark.parametrize("day", ["12/31/{}", "31.12.{}"])
def test_rows_that_a_spreadsheet_has_saved_as_its_own_dates_still_match(load, day):
    result = calculated(load(received=f"row,received\n{day.format(2022)},11\n{day.format(2023)},26\n"))
    assert result[TRUCKS] == pytest.approx(0.02)


def test_columns_and_worksheets_read_each_other_in_any_order(load):
    share = WorksheetColumn("share", formula="{twice} / {@/total/twice}", total="SUMPRODUCT({@/*/@}, {@/*/twice})")
    twice = WorksheetColumn("twice", formula="2 * {worksheet.salvage/@/received}", total="SUM({@/*/@})")
    review = load()
    first = Worksheet("first", columns=[share, twice], rows="worksheet.salvage")
    result = calculated(replace(review, worksheets=[first, *review.worksheets]))
    assert result["worksheet.first/total/share"] == pytest.approx((22 * 22 + 52 * 52) / 74)


def test_a_worksheet_that_feeds_nothing_says_so():
    alone = Worksheet("alone", columns=[WorksheetColumn("empty"), WorksheetColumn("one", total="1")])
    result = calculated(with_sheets(example("package-policy"), alone))
    codes = {each.code for each in result.findings if each.table == "worksheet.alone"}
    assert codes == {"worksheet-not-used", "worksheet-column-empty"}


def test_a_row_that_the_other_exhibit_lacks_is_one_error_at_its_column(load):
    [error] = errors_of(load(received=RECEIVED + "2024-12-31,1\n2025-12-31,1\n"))
    assert (error.code, error.table, error.column) == ("formula-reference", "worksheet.salvage", "ratio")
    assert "'indication.trucks/2024-12-31/ratio'" in error.message


def test_a_circle_through_a_worksheet_names_its_figures(load):
    [error] = errors_of(load(SALVAGE.replace("1 - {ratio}", "1 - {summary/cars/indicated_change}")))
    assert error.code == "formula-circle"
    assert error.message.index("assumptions/all/load") < error.message.index("worksheet.salvage/total/net")


def test_worksheets_cannot_take_rows_from_nowhere(load):
    [error] = errors_of(with_sheets(load(), Worksheet("a", rows="worksheet.b"), Worksheet("b", rows="worksheet.a")))[
        -1:
    ]
    assert error.code == "formula-circle"
    [error] = errors_of(with_sheets(load(), Worksheet("a", rows="indication.truck")))
    assert error.remedy == "Did you mean 'indication.trucks'?"


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ('"salvage"', '"../salvage"', "cannot be the name"),
        ('"net"', '"Received"', "already a column"),
        ('"net"', '"row"', "already a column"),
        ('"amount"', '"dollars"', "not a format"),
        ("title =", "step = 'late'\ntitle =", "not a step"),
        ("title =", "heading =", "no field 'heading'"),
        ('"1 - {ratio}"', "1", "not text"),
        ("1 - {ratio}", "1 - ", "column net: The formula lacks a number or a figure at its end"),
        ("1 - {ratio}", "1 - COMPUTED", "uses COMPUTED at character 5"),
    ],
)
def test_a_worksheet_that_is_not_well_formed_is_refused(load, old, new, said):
    with pytest.raises(InputError, match=said):
        load(SALVAGE.replace(old, new, 1))


def test_the_201st_worksheet_is_refused(load):
    sheets = [Worksheet(f"sheet-{number}") for number in range(200)]
    assert not errors_of(with_sheets(load(), *sheets[:199]))
    [error] = errors_of(with_sheets(load(), *sheets))
    assert (error.code, error.table) == ("formula-limit", "worksheet.sheet-199")
    assert "201 worksheets, and the limit is 200" in error.message


def test_too_many_figures_are_refused_before_any_is_calculated(load):
    tall = Worksheet("tall", columns=[WorksheetColumn("x")])
    wide = Worksheet("wide", rows="worksheet.tall", columns=[WorksheetColumn(f"c{n}", formula="1") for n in range(100)])
    rows = Table.from_frame(tall.table_spec(), pd.DataFrame({"row": [f"r{n}" for n in range(1000)], "x": 1}))
    review = with_sheets(load(), tall, wide)
    [error] = errors_of(replace(review, tables={**review.tables, rows.name: rows}))
    assert (error.code, error.table) == ("formula-limit", "worksheet.wide")
    assert "101,009 figures, and the limit is 100,000" in error.message


def test_too_many_terms_are_refused_at_the_column_that_passes_the_limit(load, monkeypatch):
    monkeypatch.setattr("exhibits.formulas.applying.MOST_OPERANDS", 500)
    long = Worksheet("long", rows="worksheet.salvage", columns=[WorksheetColumn("sum", formula="1+" * 600 + "1")])
    [error] = errors_of(with_sheets(load(), long))
    assert (error.code, error.table, error.column) == ("formula-limit", "worksheet.long", "sum")


def test_a_comparison_brings_a_new_worksheet_in_with_the_selection_that_reads_it(load):
    current = load()
    prior = replace(current, worksheets=(), selections=(), tables={"experience": current.tables["experience"]})
    between = Between(prior, current, (calculated(prior), calculated(current)))
    assert calculated(between.review([Cause.OTHER]))[TRUCKS] == pytest.approx(0.02)


def test_a_folder_and_an_input_workbook_give_the_worksheets_back(load, tmp_path):
    review = with_sheets(load(), Worksheet("a-name-that-is-too-long-for-a-sheet", step="Trend", note="=A note."))
    kind = exhibits.review_type("toy")
    write_review_folder(review, kind, tmp_path / "folder")
    write_input_workbook(review, kind, book := io.BytesIO())
    (tmp_path / "input.xlsx").write_bytes(book.getvalue())
    for path in (tmp_path / "folder", tmp_path / "input.xlsx"):
        again = exhibits.load(path)
        assert (again.worksheets, again.selections) == (review.worksheets, review.selections)
        assert calculated(again)[TRUCKS] == pytest.approx(0.02)


def test_the_workbook_is_live_through_a_worksheet(load):
    book = Recalculated(calculated(load()))
    assert book.differences() == []
    with book.edited({"data.worksheet.salvage/2023-12-31/received": 39}):
        assert book.value(TRUCKS) == pytest.approx(1.2 * 0.8 - 1)
        assert not book.is_stale


@pytest.mark.parametrize("step", ["summary", "adjustments"])
def test_the_pdf_prints_a_worksheet_and_its_formulas_in_words(load, step):
    result = calculated(load(SALVAGE.replace("title =", f'step = "{step}"\ntitle =')))
    text = " ".join(Printed(render_pdf(result)).text.split())
    assert "Salvage and subrogation" in text
    assert "[Received] ÷ [Trucks: indication: Experience ratio, same row] ÷ 100" in text
    assert "Total: AVERAGE([Ratio to expected, every row])" in text
    assert "formula: Salvage and subrogation: Total, Net of salvage" in text
    assert "worksheet.salvage/" not in text
