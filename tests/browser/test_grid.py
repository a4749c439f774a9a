"""Typing, pasting, saving and undoing in the grid."""

import pytest
from playwright.sync_api import expect

from tests.toy import CARS, TRUCKS, zipped

pytestmark = pytest.mark.processes

# Holds up every request that the page's scripts make.
SLOW = """() => {
  const send = window.fetch;
  window.fetch = (...request) => new Promise((go) => setTimeout(go, 500)).then(() => send(...request));
}"""
STAGE = """(edits) => {
  const button = document.body.appendChild(document.createElement("button"));
  button.dataset.stage = JSON.stringify(edits);
  button.click();
}"""


def save(bench, reason, version):
    bench.page.keyboard.press("Control+s")
    bench.page.keyboard.type(f"{reason}\n")
    expect(bench.page.locator(".toast")).to_contain_text(f"Saved as version {version}")


def test_ten_factors_typed_on_a_slow_server_a_paste_undone_and_a_total_spread(bench):
    bench.copy_example("Commercial auto")
    page, keyboard = bench.page, bench.page.keyboard
    bar = page.locator("#staged")
    bench.show("development.ttt-bi.state")
    page.evaluate(SLOW)
    first = bench.cell("development.ttt-bi.state/2015-06-30/15")
    ratios = page.locator('.grid tr.detail td[data-figure$="/15"]')
    factors = [f"1.1{place}1" for place in range(10)]
    ratios.first.click()
    keyboard.type("\n".join(factors) + "\n")
    expect(bar).to_contain_text("10 edits not saved")
    save(bench, "Judgment", 2)
    expect(page.locator(".grid td.selected .value")).to_contain_text(factors)
    before = first.locator(".value").inner_text()

    first.click()
    page.evaluate("navigator.clipboard.writeText('1.222\\t1.111\\r\\n')")
    keyboard.press("Control+v")
    expect(bar).to_contain_text("2 edits not saved")
    page.reload()
    expect(bar).to_contain_text("The overall change would be")
    expect(first).to_contain_text("1.222")
    bench.check_accessibility()
    save(bench, "Pasted", 3)
    keyboard.press("Control+z")
    expect(page.locator(".toast")).to_contain_text("Version 3 is undone, by version 4")
    expect(first.locator(".value")).to_have_text(before)
    first.click()
    expect(bench.panel.locator(".in-force .typed")).to_have_text("Judgment")

    page.evaluate(
        STAGE, [{"figure": "development.ttt-bi.state/selected/*", "kind": "formula", "formula": "{@/average-3/@}"}]
    )
    average = bench.cell("development.ttt-bi.state/average-3/15").inner_text()
    expect(bench.cell("development.ttt-bi.state/selected/15")).to_contain_text(average)
    bench.press("Discard edits")

    bench.show("summary")
    bench.cell("summary/ttt-liability/filed_change").click()
    keyboard.type("6\n")
    save(bench, "Line", 5)
    expect(bench.cell("summary/ttt-liability/selected_change")).to_have_text("+6.0%")
    bench.cell("summary/total/filed_change").click()
    keyboard.type("4\n")
    bench.press("Spread over the lines")
    expect(bar).to_contain_text("would be +4.0%")
    expect(bar).not_to_contain_text("cannot follow")


def test_a_range_is_filled_and_copied_and_a_stale_save_keeps_it(bench, bench_as):
    bench.import_review(zipped())
    keyboard, bar = bench.page.keyboard, bench.page.locator("#staged")
    bench.inspect("indication.trucks/2022-12-31/ratio")
    keyboard.type("1.5\n")
    for key in ("ArrowUp", "Shift+ArrowDown", "Control+d", "Control+c"):
        keyboard.press(key)
    expect(bar).to_contain_text("2 edits not saved")
    upper, lower = bench.page.evaluate("navigator.clipboard.readText()").split()
    assert float(upper) == float(lower) == 1.5
    keyboard.press("Control+z")
    expect(bar).to_contain_text("1 edit not saved")
    bench.press("Discard edits")

    bench.cell(TRUCKS).click()
    keyboard.type("10\n")
    other = bench_as("root", "admin")
    other.review = bench.review
    other.select(CARS, "Value", "Theirs", value="4")
    keyboard.press("Control+s")
    keyboard.type("Mine\n")
    expect(bar).to_contain_text("root: Selection added")
    bench.press("Save edits")
    expect(bench.overall).to_have_text("+5.5%")


def test_an_average_for_the_whole_row_and_one_factor_changed_take_five_actions(bench):
    exhibit = "development.ttt-bi.multistate"
    bench.copy_example("Commercial auto")
    bench.show(exhibit)
    page = bench.page
    page.get_by_role("group", name="Select for the whole row").get_by_role("button", name="latest 3").click()
    bench.cell(f"{exhibit}/selected/27").click()
    page.keyboard.type("1.25\n")
    save(bench, "Development has lengthened.", 2)

    expect(bench.cell(f"{exhibit}/selected/27").locator(".value")).to_have_text("1.250")
    for age in (15, 39, 51):
        average = bench.cell(f"{exhibit}/average-3/{age}").inner_text()
        expect(bench.cell(f"{exhibit}/selected/{age}").locator(".value")).to_have_text(average)
