"""An analyst accepts a check, and the approver sees it."""

from playwright.sync_api import expect

from tests.toy import EXPERIENCE, zipped


def test_a_check_is_accepted_with_a_reason_and_shown_at_sign_off(bench):
    page = bench.import_review(zipped(stray=EXPERIENCE)).page
    page.get_by_role("link", name="Accept checks").click()
    page.get_by_label("'data/stray.csv' is not read").check()
    page.get_by_label("Why the figures are right").fill("It is last year's copy.")
    bench.check_accessibility()
    bench.press("Accept the ticked checks")
    expect(page.get_by_role("button", name="Reopen")).to_be_visible()
    bench.tab("Sign-off")
    expect(page.locator("#checks")).to_contain_text("It is last year's copy.")
    bench.check_accessibility()
