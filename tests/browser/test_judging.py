"""Finding, explaining, previewing and selecting, on the commercial auto example."""

import re

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.processes

TREND = "trend.ttt-otc-severity-500/selected/annual_change"
LINK_RATIO = "development.ttt-bi.state/2015-06-30/15"
LOSS_COSTS = "loss-costs.ttt-liability"


@pytest.fixture
def auto(bench):
    return bench.copy_example("Commercial auto")


def test_search_finds_an_exhibit_whose_numbers_trace_to_the_uploaded_row_and_copy(auto):
    page = auto.page
    auto.tab("Exhibits")
    auto.check_accessibility()
    page.keyboard.press("/")
    page.keyboard.type("ttt-bi.state development.")
    expect(page.locator("#contents a:visible")).to_have_count(1)
    page.keyboard.press("Enter")
    expect(page.locator(".chart img")).not_to_have_js_property("naturalWidth", 0)

    auto.cell(LINK_RATIO).click()
    expect(auto.panel.locator(".working")).to_have_text(re.compile(r"[\d,]+ ÷ [\d,]+.* = 1\.164"))
    expect(auto.panel.locator(".relatives").last).to_contain_text("Average used")
    auto.press("Copy for Excel")
    expect(page.locator(".toast")).to_contain_text("Copied")
    assert "\n2015-06-30\t1.164\t1.104\t" in page.evaluate("navigator.clipboard.readText()")

    auto.panel.locator(".working a").first.click()
    expect(auto.panel).to_contain_text(re.compile(r"Uploaded: row \d+, column losses"))
    expect(page.locator("[aria-selected]")).to_be_in_viewport()


def test_fit_is_previewed_chosen_a_point_excluded_and_a_column_capped(auto):
    auto.inspect(TREND)
    auto.panel.get_by_role("button", name="8-point fit").click()
    total = auto.panel.get_by_role("row", name="Total").locator("strong").last
    expect(auto.panel.locator(".preview")).to_contain_text("other than collision")
    promised = float(total.inner_text().rstrip("%"))
    expect(auto.overall).to_have_text("+1.3%")
    auto.check_accessibility()
    auto.save()
    expect(auto.cell(TREND).locator(".value")).to_have_text("+8.9%")
    expect(auto.panel.locator(".in-force")).to_contain_text("Formula: 8-point fit")
    assert float(auto.overall.inner_text().rstrip("%")) == pytest.approx(promised, abs=0.055)
    expect(auto.overall).not_to_have_text("+1.3%")

    auto.inspect(LINK_RATIO)
    expect(auto.panel.locator(".preview")).to_contain_text("1.164 is left out")
    auto.panel.get_by_label("Reason").fill("One large claim.")
    auto.save()
    expect(auto.cell(LINK_RATIO)).to_contain_text("excluded")
    # The latest three were 1.175, 1.164 and 1.136, and no older one is drawn in.
    expect(auto.cell("development.ttt-bi.state/average-3/15")).to_have_text("1.156")

    auto.inspect(f"{LOSS_COSTS}/*/selected_change")
    auto.fill("Cap", "Swing limit.", max="8")
    auto.save()
    column = auto.page.locator('tr:not(.total, .derived) > td[data-figure$="/selected_change"] .value')
    assert max(float(text.rstrip("%")) for text in column.all_inner_texts()) == 8.0
