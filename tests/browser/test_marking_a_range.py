"""A sheet with two triangles: the analyst marks one of them, for a segment whose code has a slash."""

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.processes

SHEET = (
    "Paid\n\t12\t24\t36\n2015\t600\t1200\t1500\n2016\t700\t1300\n2017\t800\n\n"
    "Reported\n\t12\t24\t36\n2015\t1000\t1500\t1650\n2016\t1100\t1700\n2017\t1200\n\nSelected\t1.52\t1.10\t1.00\n"
)


def test_two_clicks_mark_the_triangle_that_is_stored(bench):
    page = bench.page
    page.goto("/reviews/new/")
    page.get_by_role("radio", name="Rate indication").check()
    page.get_by_label("Title").fill("Marked")
    bench.press("Create review")
    bench.arrive()
    page.goto(f"{bench.review}data/triangles/")
    page.get_by_label("Cells").fill(SHEET)
    bench.press("Preview")
    page.get_by_role("textbox", name="no column segment").fill("BI/PD")
    page.get_by_role("radio", name="State", exact=True).check()
    bench.press("Read again")
    expect(page.get_by_text("mark the range of the one that is wanted").first).to_be_visible()

    rows = page.locator(".marking tbody tr")
    rows.nth(7).locator("td").first.click()
    rows.nth(10).locator("td").last.click()
    expect(page.get_by_label("Range", exact=True)).to_have_value("A8:D11")
    bench.press("Read again")
    expect(page.get_by_role("row", name="latest diagonal")).to_contain_text("4,550")
    bench.check_accessibility()
    bench.press("Use this table")
    expect(page.get_by_text("Uploaded pasted.tsv")).to_be_visible()
