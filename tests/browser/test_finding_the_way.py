"""An analyst searches, walks through a coverage and accepts a judgment, all by keyboard."""

from playwright.sync_api import expect


def test_search_a_coverage_and_the_checklist_work_by_keyboard(bench):
    page = bench.copy_example("Personal auto simulated").page
    page.get_by_role("grid").get_by_role("link", name="Collision").press("Enter")
    page.get_by_role("checkbox", name="tail factor").press("Space")
    bench.check_accessibility()
    page.get_by_label("Reason").fill("Collision claims close within three years.")
    page.keyboard.press("Enter")
    expect(page.get_by_role("button", name="Reopen")).to_be_visible()

    bench.tab("Judgments")
    expect(page.get_by_role("row", name="close within three years")).to_contain_text("Accepted")
    bench.check_accessibility()

    bench.tab("Exhibits")
    page.keyboard.press("/")
    page.keyboard.type("tail")
    expect(page.locator("#found")).to_contain_text("Collision, state development: tail factor")
    page.keyboard.press("Enter")
    expect(page.get_by_role("heading", name="Search")).to_be_visible()
    bench.check_accessibility()

    page.goto("/batches/new/")
    assert page.get_by_role("checkbox").first.bounding_box()["width"] < 30
