"""Building a worksheet on its page, and the references that clicks make."""

import pytest

from reviews.services.calculation import results
from reviews.services.worksheets import editing, values
from tests.toy import CARS, TRUCKS

PASTED = "Year\tPaid\tShare\r\n2022\t$1,200\t10.0%\r\n2023\t(300)\t2.5%\r\n"


@pytest.fixture
def sheet(pages):
    pages.post("worksheets", action="create", title="Salvage")
    return pages


def paste(pages, cells):
    return pages.post("worksheet", "salvage", action="paste", cells=cells)


def entered(pages):
    return values.of(pages.review, editing.named(pages.review, "salvage"))


def test_pasted_headings_become_columns_in_the_formats_that_they_came_in(sheet):
    paste(sheet, PASTED + "Total\t$900\t\r\n")
    columns = editing.named(sheet.review, "salvage").columns
    assert [(each.label, each.format) for each in columns] == [("Paid", "amount"), ("Share", "percent")]
    assert entered(sheet) == {"2022": {"paid": 1200, "share": 0.1}, "2023": {"paid": -300, "share": 0.025}}


def test_a_second_paste_replaces_only_its_own_columns(sheet):
    paste(sheet, PASTED)
    paste(sheet, "\tpaid\n2023\t5\n2024\t6\n")
    paste(sheet, "Claims\n1\n2\n3\n")
    assert entered(sheet) == {
        "2022": {"paid": None, "share": 0.1, "claims": 1},
        "2023": {"paid": 5, "share": 0.025, "claims": 2},
        "2024": {"paid": 6, "share": None, "claims": 3},
    }


def test_years_fill_the_rows_that_it_takes_from_an_exhibit(sheet):
    sheet.post("worksheet", "salvage", action="settings", title="Salvage", rows="indication.trucks")
    paste(sheet, "Claims\n7\n8\n")
    paste(sheet, PASTED)
    row = results.shown(sheet.review).exhibits["worksheet.salvage"]["2023-12-31"]
    assert (row["claims"].value, row["paid"].value) == (8, -300)


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ("2022\t100\n2023\t200\n", "Copy the headings too"),
        ("Year\tPaid\n", "no rows under the headings"),
        ("Year\tPaid\n2022\tlots\n", "row 2"),
        ("Year\tPaid\n2022\t1\n2022\t2\n", "2022"),
        ("Year\tPaid\tpaid\n2022\t1\t2\n", "Two pasted columns"),
        ("Year\tPaid\n2022\t1\t2\n", "has no heading"),
        ("Paid\n1\n2\n", "Copy the names of the rows too"),
    ],
)
def test_a_faulty_paste_is_refused_and_kept_on_the_page(sheet, cells, words):
    version = sheet.review.version
    answer = paste(sheet, cells)
    assert words in answer.text.partition('role="alert"')[2].partition("</div>")[0]
    assert (cells in answer.text, sheet.review.version) == (True, version)


def test_a_column_that_is_removed_or_given_a_formula_loses_its_values(sheet):
    paste(sheet, PASTED)
    sheet.post("formula", target="worksheet.salvage/*/share", formula="{paid} / 100")
    assert entered(sheet) == {"2022": {"paid": 1200}, "2023": {"paid": -300}}
    refused = sheet.post("worksheet", "salvage", action="remove-column", column="paid")
    assert "no figure of this review" in refused.text
    sheet.post("worksheet", "salvage", action="remove-column", column="share")
    assert list(results.shown(sheet.review).exhibits["worksheet.salvage"].columns) == ["paid"]


def test_a_click_means_the_same_row_only_where_the_rows_match(sheet):
    sheet.post("worksheet", "salvage", action="settings", title="Salvage", rows="indication.trucks")
    paste(sheet, PASTED)
    column, total = "worksheet.salvage/*/share", "worksheet.salvage/total/share"

    def click(target, picked, **options):
        return sheet.get("formula-reference", target=target, picked=picked, **options).json()["reference"]

    year = "indication.cars/2023-12-31/ratio"
    assert click(column, year) == "{indication.cars/@/ratio}"
    assert click(column, year, fixed="yes") == f"{{{year}}}"
    assert click(column, "summary/cars/loss_costs") == "{summary/cars/loss_costs}"
    assert click(column, "indication.cars/total/ratio") == "{indication.cars/total/ratio}"
    assert click(column, "worksheet.salvage/*/paid") == "{paid}"
    assert click(column, "worksheet.salvage/*/paid", function="sum") == "{@/*/paid}"
    assert click(total, column, function="SUM") == "{@/*/@}"
    assert click(CARS, TRUCKS) == "{indication.trucks/total/@}"
    assert click(CARS, CARS) == "COMPUTED"


def test_a_formula_can_be_tried_in_a_scenario(pages):
    pages.post("formula", target=CARS, figure=CARS, kind="formula", formula=f"{{{TRUCKS}}}", in_scenario="yes")
    assert pages.review.scenarios.get().selections.get().formula == f"{{{TRUCKS}}}"
    assert not pages.review.selections.exists()
