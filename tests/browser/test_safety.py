"""Keyboard use, two people at once, new data and failures, on the toy review: trucks +20%, cars 0%, +5% overall."""

import pytest
from playwright.sync_api import expect

from tests.browser.workbench import Workbench, as_upload
from tests.toy import CARS, EXPERIENCE, HEADER, TRUCKS, csv, zipped

pytestmark = pytest.mark.processes


@pytest.fixture
def toy(bench):
    return bench.import_review(zipped())


def upload(bench, text):
    bench.tab("Data")
    bench.page.get_by_label("Replace Experience").set_input_files(as_upload(csv(text)))
    bench.press("Use this table")
    bench.page.wait_for_url("**/data/")
    bench.settle()


def test_selection_is_made_by_keyboard_alone(toy):
    keys = toy.page.keyboard
    toy.show("indication.trucks")
    toy.page.get_by_role("button", name="Copy for Excel").focus()
    keys.press("Tab")
    keys.press("ArrowDown")
    expect(toy.cell("indication.trucks/2023-12-31/ratio")).to_be_focused()
    keys.press("Tab")
    keys.press("Control+ArrowDown")
    expect(toy.cell(TRUCKS)).to_be_focused()
    keys.type("12.5")
    expect(toy.page.get_by_role("textbox", name="New value")).to_have_value("12.5")
    keys.press("Control+s")
    expect(toy.page.locator("#staged")).to_contain_text("The overall change would be +3.1%")
    keys.type("Judgment")
    keys.press("Enter")
    expect(toy.overall).to_have_text("+3.1%")
    expect(toy.cell(TRUCKS)).to_be_focused()
    keys.press("Enter")
    expect(toy.panel.locator(".in-force")).to_contain_text("Judgment")
    keys.press("Escape")
    expect(toy.panel).to_be_hidden()


def test_stale_selection_is_refused_with_what_changed_and_keeps_what_was_typed(toy, bench_as):
    toy.inspect(TRUCKS)
    toy.fill("Value", "Mine", value="10")
    other = bench_as("root", "admin")
    other.review = toy.review
    other.select(CARS, "Value", "Theirs", value="4")

    toy.press("Save selection")
    expect(toy.panel.get_by_role("alert")).to_contain_text("root: selection added. Cars: indication")
    expect(toy.panel.get_by_role("textbox", name="Value")).to_have_value("10")
    expect(toy.overall).to_have_text("+8.0%")
    toy.check_accessibility()
    toy.save()
    expect(toy.overall).to_have_text("+5.5%")

    other.page.evaluate("dispatchEvent(new Event('focus'))")
    expect(other.overall).to_have_text("+5.5%")


def test_new_data_flags_a_selection_and_one_that_loses_its_figure_is_an_error(toy):
    page = toy.page
    toy.select(TRUCKS, "Value", "Judgment", value="10")
    toy.panel.get_by_label("New comment").fill("Why not <b>20</b>?")
    toy.save("Add comment")
    expect(toy.cell(TRUCKS)).to_contain_text("has a comment")
    toy.tab("Comments")
    expect(page.get_by_text("Why not <b>20</b>?")).to_be_visible()
    toy.check_accessibility()
    toy.save("Resolve")

    upload(toy, EXPERIENCE.replace("130", "150"))
    toy.tab("Summary")
    page.get_by_role("link", name="1 selection").click()
    expect(page.get_by_role("row").last).to_contain_text("+30.0%was +20.0%")
    toy.check_accessibility()
    toy.press("Confirm all")
    expect(page.get_by_text("Selection confirmed.")).to_be_visible()
    expect(page.get_by_text("To confirm")).to_have_count(0)

    upload(toy, HEADER + "cars,2023-12-31,300,330\n")
    page.get_by_role("link", name="See what to correct").click()
    expect(page.locator("#review-heading")).to_contain_text("Out of date")
    toy.check_accessibility()
    page.get_by_role("link", name="Go to the selections").click()
    page.get_by_role("checkbox").check()
    toy.press("Withdraw ticked")
    expect(toy.overall).to_have_text("+10.0%")


def test_slow_calculation_shows_progress_and_marks_the_old_figures_until_it_ends(toy, tmp_path):
    page = toy.page
    (tmp_path / "hold").touch()
    toy.tab("Assumptions")
    page.get_by_label("Trouble, All").fill(str(tmp_path))
    page.get_by_role("button", name="Set for a segment : Load").click()
    page.get_by_label("Load, new key").fill("cars")
    page.get_by_label("Load, new value").fill("1.1")
    toy.check_accessibility()
    toy.press("Save assumptions")
    expect(page.locator("#review-banner")).to_contain_text("Holding")
    toy.tab("Summary")
    expect(page.get_by_role("progressbar")).to_be_visible()
    expect(page.locator("#review-heading")).to_contain_text("Out of date")

    (tmp_path / "hold").unlink()
    expect(toy.cell("summary/total/selected_change")).to_have_text("+12.5%")
    expect(page.get_by_text("Out of date")).to_have_count(0)


def test_signed_out_user_gets_the_sign_in_page_and_is_told_of_a_wrong_password(browser, server):
    visitor = Workbench(browser, server.url)
    visitor.page.goto("/reviews/1/")
    visitor.page.get_by_label("Username").fill("nobody")
    visitor.page.get_by_label("Password").fill("wrong")
    visitor.press("Sign in")
    expect(visitor.page.get_by_role("alert")).to_contain_text("correct username and password")
    visitor.check_accessibility()
    assert visitor.errors == []
