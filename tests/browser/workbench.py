"""Driving the pages in Chromium, for the browser tests, the benchmark and the screenshots."""

import re
import shutil
from contextlib import contextmanager
from urllib.parse import quote

from playwright.sync_api import expect, sync_playwright

PASSWORD = "correct-horse-battery"
PATIENCE_MILLISECONDS = 30_000
# The pages that are links beneath a tab, with that tab.
TAB_OF = {
    "Assumptions": "Data",
    "Worksheets": "Data",
    "Selections": "Judgments",
    "Comments": "Judgments",
    "Year to year": "Scenarios",
    "Checks": "Sign-off",
    "Export": "Sign-off",
    "Audit trail": "Sign-off",
    "Details": "Settings",
    "Members": "Settings",
}


@contextmanager
def chromium(path=None):
    """While this is open Django refuses to query from this thread, so keep it away from tests that use `db`."""
    expect.set_options(timeout=PATIENCE_MILLISECONDS)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path or shutil.which("chromium"))


def add_user(install, username, role):
    install.run("adduser", username, "--role", role, "--password-stdin", input=f"{PASSWORD}\n")


class Workbench:
    """One user's browser tab. `errors` gathers what the console reports."""

    def __init__(self, browser, url, **options):
        options = {"viewport": {"width": 1440, "height": 900}} | options
        self.context = browser.new_context(base_url=url, permissions=["clipboard-read", "clipboard-write"], **options)
        self.context.set_default_timeout(PATIENCE_MILLISECONDS)
        self.page, self.errors, self.review = self.context.new_page(), [], ""
        self.page.on("console", lambda message: message.type == "error" and self.errors.append(message.text))
        self.page.on("pageerror", lambda error: self.errors.append(str(error)))
        self.panel = self.page.locator("#inspector")
        self.overall = self.page.locator(".totals dd").last

    def sign_in(self, username):
        self.page.goto("/")
        self.page.get_by_label("Username").fill(username)
        self.page.get_by_label("Password").fill(PASSWORD)
        self.press("Sign in")
        expect(self.page.get_by_role("heading", name="Reviews", exact=True)).to_be_visible()
        return self

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()

    def tab(self, name):
        """Open a tab, or a page beneath one."""
        self._follow("Review", TAB_OF.get(name, name))
        if name in TAB_OF:
            self._follow("Pages of this tab", name)

    def _follow(self, menu, name):
        self.page.get_by_role("navigation", name=menu, exact=True).get_by_role("link", name=name).click()
        self.page.wait_for_load_state()

    def copy_example(self, label):
        self.page.goto("/reviews/new/")
        self.press(label)
        return self.arrive()

    def import_review(self, file):
        """From a file-like object with a `name`, such as `tests.toy.zipped()`."""
        self.page.goto("/reviews/new/")
        self.page.get_by_label("File", exact=True).set_input_files(as_upload(file))
        self.press("Import")
        self.press("Create review")
        return self.arrive()

    def arrive(self):
        """Note the review that has just been opened, and wait for its calculation."""
        self.page.wait_for_url(re.compile(r"/reviews/\d+/$"))
        self.settle()
        self.review = self.page.url
        return self

    def settle(self):
        expect(self.page.locator("#review-heading")).not_to_have_attribute("data-calculation", "pending")

    def cell(self, address):
        return self.page.locator(f'.grid [data-figure="{address}"]')

    def show(self, exhibit):
        self.page.goto(f"{self.review}exhibits/{quote(exhibit)}/")

    def inspect(self, address):
        """Open a figure's exhibit, and click the figure."""
        self.show(address.partition("/")[0])
        self.cell(address).click()
        expect(self.panel.locator("[data-address]")).to_have_attribute("data-address", address)

    def fill(self, kind, reason="", **fields):
        """Fill in the panel's selection form, as `fill("Cap", "Why", max="10")`."""
        form = self.page.locator("[data-selection]")
        form.get_by_role("radio", name=kind).check()
        for name, text in (fields | {"reason": reason}).items():
            form.locator(f"[name={name}]").fill(text)

    def save(self, button="Save selection"):
        """Press a button that writes without leaving the page, and wait for the new figures."""
        self.page.locator(".toasts").evaluate("toasts => toasts.replaceChildren()")
        self.press(button)
        expect(self.page.locator(".toast")).to_be_visible()
        self.settle()

    def select(self, address, kind, reason, **fields):
        self.inspect(address)
        self.fill(kind, reason, **fields)
        self.save()

    def check_accessibility(self):
        """Fail on any serious or critical finding of axe-core on the page as it stands."""
        from axe_playwright_python.sync_playwright import Axe

        violations = Axe().run(self.page).response["violations"]
        grave = [each for each in violations if each["impact"] in ("serious", "critical")]
        assert not grave, [(each["id"], [node["html"] for node in each["nodes"][:3]]) for each in grave]


def as_upload(file):
    return {"name": file.name, "mimeType": "application/octet-stream", "buffer": file.getvalue()}
