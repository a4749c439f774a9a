"""Single sign-on against a provider on loopback, and a forced password change and one-time codes."""

import base64
import hmac
import sys
import time
import zipfile

import pytest
import requests
from playwright.sync_api import expect

from tests.processes import Install, Process, free_port

pytestmark = pytest.mark.processes

OWN_PASSWORD = "a-phrase-of-my-own"


@pytest.fixture(scope="module")
def provider(tmp_path_factory):
    port = free_port()
    command = [sys.executable, "-m", "oidc_provider_mock", "--host", "127.0.0.1", "--port", str(port)]
    process = Process(command, tmp_path_factory.mktemp("provider") / "provider.log")
    try:
        process.says("running on")
        yield f"http://127.0.0.1:{port}"
    finally:
        process.kill()


@pytest.fixture(scope="module")
def install(tmp_path_factory, provider):
    settings = {
        "RATEREVIEW_OIDC_URL": provider,
        "RATEREVIEW_OIDC_CLIENT_ID": "ratereview",
        "RATEREVIEW_OIDC_CLIENT_SECRET": "for-a-test",
        "RATEREVIEW_OIDC_ROLES": "pricing=analyst,signers=approver",
        "RATEREVIEW_ONE_TIME_CODES": "required",
        "RATEREVIEW_FORCE_PASSWORD_CHANGE": "1",
        "RATEREVIEW_AUDIT_ACCESS": "1",
    }
    with Install(tmp_path_factory.mktemp("sign-in"), **settings) as install:
        install.first_password = install.serve().says(r"Password: (\S+)")[1]
        yield install
        assert "Traceback" not in install.logs(), install.logs()


@pytest.fixture
def page(browser):
    context = browser.new_context()
    yield context.new_page()
    context.close()


def sign_on(page, install, provider, subject, **claims):
    requests.put(f"{provider}/users/{subject}", json=claims, timeout=60).raise_for_status()
    page.context.clear_cookies()
    # The provider's page links to a style sheet on the web, which no test should fetch.
    page.route(lambda url: not url.startswith("http://127.0.0.1:"), lambda route: route.abort())
    page.goto(f"{install.url}/account/")
    page.get_by_role("link", name="single sign-on").click()
    page.locator("input[name=sub]").fill(subject)
    page.locator("input[name=sub]").press("Enter")
    page.wait_for_url(f"{install.url}/**")


def test_groups_decide_who_comes_in_and_with_what_role(page, install, provider):
    sign_on(page, install, provider, "u1", preferred_username="pat", groups=["pricing", "staff"])
    expect(page.get_by_text("You are signed in as pat, with the role analyst.")).to_be_visible()

    sign_on(page, install, provider, "u1", preferred_username="renamed", groups=["pricing", "signers"])
    expect(page.get_by_text("You are signed in as pat, with the role approver.")).to_be_visible()

    sign_on(page, install, provider, "u1", preferred_username="pat", groups=["staff"])
    expect(page.get_by_text("none of the groups")).to_be_visible()

    sign_on(page, install, provider, "u2", preferred_username="Admin", groups=["pricing"])
    expect(page.get_by_text("There is already an account named Admin")).to_be_visible()


def code_of(secret, *, steps_ahead=0):
    """By RFC 6238, as an authenticator app makes it."""
    counter = int(time.time()) // 30 + steps_ahead
    digest = hmac.digest(base64.b32decode(secret), counter.to_bytes(8), "sha1")
    start = digest[-1] & 15
    return f"{(int.from_bytes(digest[start : start + 4]) & 0x7FFFFFFF) % 10**6:06}"


def sign_in(page, install, password):
    page.context.clear_cookies()
    page.goto(install.url)
    page.get_by_label("Username").fill("admin")
    page.get_by_label("Password").fill(password)
    page.get_by_role("button", name="Sign in").click()


def test_a_first_password_is_changed_and_codes_are_then_asked_for(page, install, tmp_path):
    sign_in(page, install, install.first_password)
    expect(page.get_by_text("Choose one of your own")).to_be_visible()
    assert page.request.get(f"{install.url}/api/v1/reviews/").status == 403
    page.locator("input[name=current]").fill(install.first_password)
    for field in page.locator("input[autocomplete=new-password]").all():
        field.fill(OWN_PASSWORD)
    page.get_by_role("button", name="Change password").click()

    page.goto(install.url)
    page.locator("input[name=password]").fill(OWN_PASSWORD)
    page.get_by_role("button", name="Confirm").click()
    secret = page.get_by_label("Authenticator secret").input_value()
    page.locator("input[name=code]").fill(code_of(secret))
    page.get_by_role("button", name="Activate").click()

    sign_in(page, install, OWN_PASSWORD)
    assert "/sign-in/" in page.request.get(f"{install.url}/users/").url
    sign_in(page, install, OWN_PASSWORD)
    page.locator("input[name=code]").fill(code_of(secret, steps_ahead=1))
    page.get_by_role("button", name="Sign In").click()
    page.wait_for_url(f"{install.url}/")
    page.goto(f"{install.url}/users/admin/")
    expect(page.get_by_text("User codes set up").first).to_be_visible()
    expect(page.get_by_text("User signed in").first).to_be_visible()

    # The codes are in a backup, although it is run without the settings that turn them on.
    plain = {"RATEREVIEW_HOME": str(install.home)}
    Install(tmp_path, **plain).run("backup", tmp_path / "backup.zip")
    with zipfile.ZipFile(tmp_path / "backup.zip") as backup:
        assert secret in backup.read("rows/mfa.authenticator.jsonl").decode()
    Install(tmp_path / "restored").run("restore", tmp_path / "backup.zip")
