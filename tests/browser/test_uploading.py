"""Data as analysts have it: a pasted triangle, an untidy extract, and the input workbook."""

import pytest
from playwright.sync_api import expect

from tests.browser.workbench import as_upload
from tests.toy import csv

pytestmark = pytest.mark.processes

PASTED = "\t12\t24\t36\n2015\t$1,000\t$1,500\t$1,650\n2016\t-\t$1,700\t\n2017\t$1,200\t\t\n"
EXTRACT = (
    "Experience, all lines\n\nLine;Year Ending;Loss Costs;Incurred;Claims;Checked\n"
    "trucks;31.12.2016;1.200,50;900;12;jd\ntrucks;31.12.2017;1.300;(15);14;jd\nTotal;;2.500,50;885;26;\n"
)


def test_untidy_data_is_previewed_answered_stored_and_comes_back_in_the_input_workbook(bench, tmp_path):
    page = bench.page
    page.goto("/reviews/new/")
    page.get_by_role("radio", name="Commercial auto").check()
    page.get_by_label("Title").fill("Untidy")
    bench.press("Create review")
    bench.arrive()

    page.goto(f"{bench.review}data/triangles/")
    page.get_by_label("Cells").fill(PASTED)
    bench.press("Preview")
    expect(page.get_by_role("button", name="Use this table")).to_have_count(0)
    page.get_by_role("textbox", name="no column segment").fill("trucks")
    page.get_by_role("radio", name="State", exact=True).check()
    page.get_by_role("radio", name="A dash is zero").check()
    bench.check_accessibility()
    bench.press("Read again")
    expect(page.get_by_role("row", name="latest diagonal")).to_contain_text("4,550")
    expect(page.get_by_text("periods that end in December")).to_be_visible()
    bench.press("Use this table")

    page.get_by_label("Upload Experience", exact=True).set_input_files(as_upload(csv(EXTRACT)))
    page.get_by_label("Column for Line").select_option("segment")
    page.get_by_label("Column for Incurred").select_option("losses")
    bench.press("Read again")
    expect(page.get_by_text("Row 6 is a total")).to_be_visible()
    expect(page.get_by_role("row", name="loss_costs 2,500.5")).to_be_visible()
    bench.check_accessibility()
    bench.press("Use this table")

    with page.expect_download() as download:
        page.get_by_role("link", name="Input workbook, filled").click()
    download.value.save_as(tmp_path / "inputs.xlsx")
    page.get_by_label("File", exact=True).set_input_files(tmp_path / "inputs.xlsx")
    bench.press("Import")
    expect(page.locator("summary .badge")).to_have_text(["Same"] * 4)
    bench.press("Discard")

    with (tmp_path / "huge.csv").open("wb") as huge:
        huge.truncate(201 * 2**20)
    page.get_by_label("Replace Experience", exact=True).set_input_files(tmp_path / "huge.csv")
    expect(page.locator(".toast")).to_contain_text("above the limit of 200 MB")
