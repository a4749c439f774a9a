"""Trying selections in scenarios, and starting next year's review."""

import pytest
from playwright.sync_api import expect

from tests.browser.workbench import as_upload
from tests.toy import CARS, NEXT_EXPERIENCE, SETTINGS, TRUCKS, csv, selection_toml, zipped

pytestmark = pytest.mark.processes


def row(bench, text):
    return bench.page.get_by_role("row").filter(has_text=text).first


def test_a_scenario_is_built_from_the_panel_compared_and_adopted(bench):
    page = bench.import_review(zipped()).page
    for figure, number in ((TRUCKS, "12"), (CARS, "-2")):
        bench.inspect(figure)
        bench.fill("Value", value=number)
        bench.save("Add to scenario")
    expect(bench.overall).to_have_text("+5.0%")
    bench.check_accessibility()
    bench.tab("Scenarios")
    expect(page.locator(".sides .overall td")).to_have_text(["+5.0%", "(-3.50) +1.5%"])
    page.locator("summary", has_text="Adopt").click()
    page.get_by_label("Reason for adopting Scenario 1").fill("Agreed with underwriting")
    bench.check_accessibility()
    bench.press("Adopt this scenario")
    expect(bench.overall).to_have_text("+1.5%")
    bench.tab("Selections")
    expect(page.get_by_text("Agreed with underwriting")).to_have_count(2)


def test_a_review_is_rolled_forward_given_new_data_and_compared(bench):
    old_year = selection_toml("indication.cars/2022-12-31/ratio", 0.9, "An old year")
    limit = f'[[selections]]\nfigure = "{TRUCKS}"\nkind = "cap"\nmax = 0.1\nreason = "Swing limit"\n'
    page = bench.import_review(zipped(SETTINGS + limit + old_year)).page
    bench.tab("Year to year")
    page.get_by_role("link", name="Roll forward a year").click()
    expect(page.get_by_label("Effective date")).to_have_value("2025-07-01")
    bench.check_accessibility()
    bench.press("Create review")
    bench.arrive()
    expect(page.get_by_text("2 of its selections are proposed")).to_be_visible()
    bench.tab("Data")
    page.get_by_label("Upload Experience", exact=True).set_input_files(as_upload(csv(NEXT_EXPERIENCE)))
    bench.press("Use this table")
    expect(bench.overall).to_have_text("+17.5%")
    bench.tab("Selections")
    page.get_by_role("link", name="See what came over").click()
    expect(row(bench, "Swing limit").locator(".number")).to_have_text(["+20.0%", "+40.0%"])
    expect(row(bench, "An old year")).to_contain_text("This review has no such figure")
    bench.check_accessibility()
    bench.press("Accept the 1 that fits")
    expect(bench.overall).to_have_text("+10.0%")
    row(bench, "An old year").get_by_role("button", name="Decline").click()
    page.get_by_role("link", name="Compare with the prior review").click()
    expect(row(bench, "Data").locator("td")).to_have_text(["+12.50", "+17.50%"])
    page.wait_for_function("() => document.querySelector('.waterfall img').naturalWidth > 0")
    bench.check_accessibility()
