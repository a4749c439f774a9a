"""From a draft to a filing and its amendment, and from a filing to an insurer's rates."""

import hashlib

from playwright.sync_api import expect

from tests.browser.workbench import as_upload
from tests.toy import OVERALL, TRUCKS, csv, zipped


def status(bench):
    return bench.page.locator(".stages .current")


def follow(bench, name):
    bench.page.get_by_role("link", name=name).first.click()


def submit(bench):
    bench.tab("Sign-off")
    bench.press("Submit for review")
    expect(status(bench)).to_have_text("In review")


def approve(judge, bench):
    judge.page.goto(f"{bench.review}sign-off/")
    judge.press("Approve")
    expect(status(judge)).to_have_text("Approved")


def file(bench, number):
    bench.page.goto(f"{bench.review}sign-off/")
    bench.page.get_by_label("Filing number").fill(number)
    bench.press("File")
    expect(status(bench)).to_have_text("Filed", timeout=120_000)


def test_review_is_worded_sent_back_approved_filed_decided_and_amended(bench, bench_as):
    page, judge = bench.import_review(zipped()).page, bench_as("chief", "admin")
    bench.tab("Sign-off")
    follow(bench, "Edit the particulars")
    page.get_by_label("Organization").fill("Example Mutual")
    page.get_by_label("Statement").fill("I support {{overall_change}}.")
    expect(page.locator(".as-printed")).to_have_text("I support +5.0%.")
    bench.check_accessibility()
    bench.press("Save")
    follow(bench, "Edit key message")
    page.get_by_label("Text").fill("We ask for {{overall}}.")
    expect(page.locator("#preview")).to_contain_text("which has no value")
    page.get_by_label("Text").fill("We ask for {{overall_change}}.")
    expect(page.locator("#preview")).to_have_text("We ask for +5.0%.")
    bench.check_accessibility()
    bench.press("Save")
    follow(bench, "Edit the prior revisions")
    page.get_by_label("Effective date").fill("2022-07-01")
    page.get_by_label("Filed change").fill("4")
    bench.press("Add revision")
    expect(page.get_by_role("cell", name="+4.0%")).to_be_visible()
    bench.check_accessibility()
    submit(bench)

    judge.page.goto(f"{bench.review}sign-off/")
    judge.check_accessibility()
    judge.page.get_by_label("Comment").fill("Hold trucks to 10%.")
    judge.press("Send back")
    expect(status(judge)).to_have_text("Draft")
    submit(bench)
    judge.page.reload()
    bench.select(TRUCKS, "Value", "As asked", value="10")
    judge.page.evaluate("dispatchEvent(new Event('focus'))")
    expect(judge.page.locator("#behind")).to_be_visible()
    judge.press("Approve")
    expect(judge.page.get_by_role("alert")).to_contain_text("the review has changed")
    expect(judge.page.get_by_text("We ask for +2.5%.")).to_be_visible()
    approve(judge, bench)
    file(bench, "TN-1")

    follow(bench, "filing TN-1")
    filing = page.url
    with page.expect_download() as download:
        follow(bench, "Download PDF")
    expect(page.get_by_text(hashlib.sha256(download.value.path().read_bytes()).hexdigest())).to_be_visible()
    page.get_by_label("Disposition").select_option("Approved with changes")
    page.get_by_label("Approved change").fill("2")
    bench.press("Record")
    expect(page.get_by_text("Approved with changes: +2.0%")).to_be_visible()
    bench.check_accessibility()

    bench.select(TRUCKS, "Value", "The regulator's figure", value="8")
    bench.tab("Sign-off")
    expect(page.get_by_text("will be filed as an amendment, which replaces filing TN-1")).to_be_visible()
    page.goto(filing)
    page.get_by_role("navigation", name="Exhibits").get_by_role("link", name="Summary").click()
    expect(bench.cell(OVERALL)).to_have_text("+2.5%")
    bench.check_accessibility()


def with_rates(bench, rows):
    """A copy of the example of a rate indication, with these bureau loss costs."""
    bench.copy_example("Rate indication")
    segment = bench.page.locator(".grid tbody [data-figure]").first.get_attribute("data-figure").split("/")[1]
    table = csv("segment,class,exposures,current,loss_cost\n" + "".join(f"{segment},{row}\n" for row in rows))
    bench.page.goto(f"{bench.review}data/bureau_loss_costs/")
    bench.page.get_by_label("File", exact=True).set_input_files(as_upload(table))
    bench.press("Upload")
    bench.press("Use this table")
    expect(bench.page.locator("#review-heading")).to_have_attribute("data-version", "2")
    bench.settle()
    return segment


def test_loss_costs_are_adopted_from_a_filing(bench, bench_as):
    page, segment = bench.page, with_rates(bench, ["a,30,100,60", "b,10,100,80"])
    bench.select(f"multiplier/{segment}/selected", "Value", "Round", value="1.5")
    submit(bench)
    approve(bench_as("chief", "admin"), bench)
    file(bench, "SOURCE-1")

    with_rates(bench, ["a,5,130,", "b,5,170,", "c,5,100,70"])
    page.goto(f"{bench.review}data/bureau_loss_costs/")
    follow(bench, "Fill from a filing")
    page.get_by_label("Filing").select_option(label=page.get_by_role("option", name="SOURCE-1").inner_text())
    page.get_by_label("Manual page").select_option(f"rates.{segment}/revised")
    expect(page.get_by_text("2 of your 3 rows are on the page. Not on it: c.")).to_be_visible()
    bench.check_accessibility()
    page.get_by_label("Leave the 1 unmatched row as it is").check()
    bench.press("Adopt")
    expect(page.get_by_role("link", name="bureau_loss_costs-from-source-1.csv")).to_be_visible()
    bench.settle()
    bench.show(f"rates.{segment}")
    expect(bench.cell(f"rates.{segment}/b/loss_cost")).to_have_text("120")
