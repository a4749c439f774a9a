"""An admin's and a bureau's journeys. The figures are worked in tests/toy_batch.py."""

import re
import zipfile

import pytest
from playwright.sync_api import expect

from tests.browser.workbench import Workbench, as_upload
from tests.toy import csv, zipped
from tests.toy_batch import CLASHING, NEW_CARS, batch_zip

pytestmark = pytest.mark.processes


def follow(bench, name):
    bench.page.get_by_role("link", name=name, exact=True).click()
    bench.page.wait_for_load_state()


def test_admin_adds_a_user_who_changes_their_password_makes_a_token_and_is_deactivated(bench_as, browser, server):
    admin = bench_as("root", "admin").import_review(zipped())
    follow(admin, "Users")
    admin.page.get_by_label("Username").fill("newcomer")
    admin.press("Add user")
    admin.press("Copy")
    expect(admin.page.locator(".toast")).to_have_text("Copied.")
    password = admin.page.evaluate("navigator.clipboard.readText()")
    admin.check_accessibility()
    admin.page.goto(f"{admin.review}members/")
    admin.page.get_by_label("User", exact=True).select_option("newcomer")
    admin.press("Add member")
    expect(admin.page.get_by_role("button", name="Remove newcomer")).to_be_visible()
    admin.check_accessibility()

    new = Workbench(browser, server.url)
    new.page.goto(admin.review)
    new.page.get_by_label("Username").fill("newcomer")
    new.page.get_by_label("Password").fill(password)
    new.press("Sign in")
    expect(new.overall).to_have_text("+5.0%")
    follow(new, "Account")
    new.page.get_by_label("Present password").fill(password)
    for label in ("New password", "New password again"):
        new.page.get_by_label(label, exact=True).fill("a phrase of my own")
    new.press("Change password")
    expect(new.page.locator(".toast")).to_contain_text("Your password is changed")
    new.press("Make a token")
    expect(new.page.locator("#secret")).to_have_text(re.compile(r"^\w{64}$"))
    new.check_accessibility()

    admin.page.goto("/users/newcomer/")
    admin.check_accessibility()
    admin.press("Deactivate")
    expect(admin.page.get_by_text("There is no token in use.")).to_be_visible()
    follow(new, "Account")
    expect(new.page.get_by_role("heading", name="Sign in")).to_be_visible()
    assert new.errors == []


def test_bureau_imports_a_batch_changes_a_shared_table_recalculates_and_exports(bench):
    page = bench.page
    tennessee = page.get_by_role("row").filter(has_text="TN: Toys")
    page.goto("/batches/new/")
    bench.check_accessibility()
    page.get_by_label("Zip").set_input_files(as_upload(batch_zip({"OH/data/experience.csv": CLASHING})))
    bench.press("Import")
    expect(page.locator("#counts")).to_have_text("3 states 2 ready 1 failed")
    expect(tennessee).to_contain_text("+5.0%")
    expect(page.get_by_text("clashes with row 3 of the shared experience.csv")).to_be_visible()
    bench.check_accessibility()

    follow(bench, "Shared tables")
    page.get_by_label("Table", exact=True).select_option("experience")
    page.get_by_label("File", exact=True).set_input_files(as_upload(csv(NEW_CARS)))
    bench.check_accessibility()
    bench.press("Upload")
    expect(tennessee).to_contain_text("Out of date")
    follow(bench, "KY: Toys, 2024")
    expect(page.locator("#review-heading")).to_contain_text("Out of date")
    bench.check_accessibility()
    bench.press("Recalculate with them")
    expect(bench.overall).to_have_text("+17.5%")
    follow(bench, "Batch: Toys, 2024")
    bench.press("Recalculate")
    expect(tennessee).to_contain_text("+12.5%")
    expect(page.locator("#counts")).to_contain_text("2 ready")

    for tab in ("Audit trail", "Details", "Export"):
        follow(bench, tab)
        bench.check_accessibility()
    bench.press("Export the batch")
    with page.expect_download() as download:
        page.get_by_role("link", name="toys-2024.zip").click()
    archive = zipfile.ZipFile(download.value.path())
    assert [archive.read(name)[:4] for name in archive.namelist()[1:]] == [b"%PDF"] * 2
    expect(page.get_by_text("OH is left out.")).to_be_visible()
