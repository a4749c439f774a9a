"""The main job, on the Tennessee commercial auto data. Expected figures are those that the filing printed."""

import re
import shutil
import zipfile

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from exhibits.examples import write_example

pytestmark = pytest.mark.processes

LIABILITY = "indication.ttt-liability/total/selected_change"
LIABILITY_IN_SUMMARY = "summary/ttt-liability/selected_change"


@pytest.fixture
def folder(tmp_path):
    write_example("commercial-auto", tmp_path / "tennessee")
    return tmp_path / "tennessee"


def upload_and_set_assumptions(bench, folder):
    page = bench.page
    page.get_by_role("link", name="New review").click()
    bench.check_accessibility()
    page.get_by_role("radio", name=re.compile("^Commercial auto")).check()
    page.get_by_label("Title").fill("Tennessee, 2018")
    page.get_by_label("State", exact=True).fill("TN")
    bench.press("Create review")
    bench.arrive()
    expect(page.get_by_text("Still needed")).to_contain_text("Experience")

    page.get_by_role("link", name="Upload the data").click()
    page.wait_for_load_state()
    page.get_by_label("Upload Experience", exact=True).set_input_files(folder / "data" / "experience.csv")
    bench.press("Use this table")
    expect(
        page.get_by_role("row").filter(has=page.get_by_role("link", name="experience.csv", exact=True))
    ).to_contain_text("75")
    bench.settle()
    bench.check_accessibility()
    page.get_by_label("File", exact=True).set_input_files(shutil.make_archive(folder, "zip", folder))
    bench.press("Import")
    bench.press("Use this file")
    bench.arrive()

    bench.tab("Assumptions")
    field = page.get_by_label("Months in effect, All")
    expect(field).to_have_accessible_description(re.compile("Default: 12"))
    field.fill("12")
    page.get_by_label("Reason (optional)").fill("The next review is in a year.")
    bench.press("Save assumptions")
    expect(page.get_by_text("Assumptions saved.")).to_be_visible()
    bench.settle()


def read_the_summary(bench):
    bench.tab("Summary")
    expect(bench.page.locator(".totals dd")).to_have_text(["+1.3%"] * 3)
    expect(bench.cell(LIABILITY_IN_SUMMARY)).to_have_text("+6.8%")
    expect(bench.cell("summary/ppt-collision/selected_change")).to_contain_text("N.C.")
    bench.check_accessibility()


def select_and_withdraw(bench):
    bench.select(LIABILITY, "Value", "Tempered for stability.", value="5")
    expect(bench.cell(LIABILITY)).to_have_text(re.compile(r"computed \+6.8% \+5.0%◆ selected"))
    expect(bench.overall).not_to_have_text("+1.3%")
    bench.check_accessibility()
    bench.tab("Summary")
    expect(bench.cell(LIABILITY_IN_SUMMARY)).to_have_text("+5.0%")

    bench.select(LIABILITY, "N.C.", "Not filed this year.")
    expect(bench.cell(LIABILITY).locator(".value")).to_have_text("N.C.")
    bench.panel.get_by_label("Why (optional)").fill("Filed after all.")
    bench.save("Withdraw")
    expect(bench.cell(LIABILITY)).to_have_text("+6.8%")
    expect(bench.overall).to_have_text("+1.3%")


def read_the_trail(bench):
    bench.tab("Audit trail")
    row = bench.page.get_by_role("row").filter(has_text="Tempered for stability.")
    for text in ("ann", "Selection added", "+6.8%", "Value +5.0%", re.compile(r"\+1\.\d\d% → \+0\.\d\d%")):
        expect(row).to_contain_text(text)
    expect(bench.page.get_by_role("row").filter(has_text="The next review is in a year.")).to_contain_text("Months")
    bench.check_accessibility()
    bench.page.get_by_label("What").select_option("Table")
    bench.press("Filter")
    expect(bench.page.get_by_role("row").last).to_contain_text("experience.csv, 75 rows")


def download(bench, label):
    with bench.page.expect_download(timeout=180_000) as started:
        bench.press(f"Download {label}")
    return started.value.path()


def test_analyst_goes_from_uploaded_data_to_an_exported_filing(bench, folder):
    upload_and_set_assumptions(bench, folder)
    read_the_summary(bench)
    select_and_withdraw(bench)
    read_the_trail(bench)

    bench.tab("Export")
    bench.check_accessibility()
    assert "Tennessee, 2018" in PdfReader(download(bench, "PDF")).pages[0].extract_text()
    with zipfile.ZipFile(download(bench, "Excel workbook")) as workbook:
        sheets = [workbook.read(name) for name in workbook.namelist() if name.startswith("xl/worksheets/sheet")]
    assert sum(sheet.count(b"<f>") for sheet in sheets) > 10_000
