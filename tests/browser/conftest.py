"""A real server with its embedded worker, and signed-in tabs of Chromium. A console error fails the test.

def test_journey(bench):
    bench.import_review(zipped())
    bench.select(TRUCKS, "Value", "Judgment", value="10")
    expect(bench.overall).to_have_text("+2.5%")
    bench.check_accessibility()
"""

import pytest

from tests.browser.workbench import Workbench, add_user, chromium
from tests.processes import Install


@pytest.fixture(scope="session")
def server(tmp_path_factory, chromium_path):
    """An `Install` that has the review type `toy`. Tests share it, so each works on a review of its own."""
    with Install(tmp_path_factory.mktemp("browser")) as install:
        install.serve()
        install.users = set()
        yield install
        assert "Traceback" not in install.logs(), install.logs()


@pytest.fixture(scope="module")
def browser(chromium_path):
    with chromium(chromium_path) as running:
        yield running


@pytest.fixture
def bench_as(server, browser):
    """Makes a `Workbench` that is signed in as a user, who is added with the role if they are new."""
    opened = []

    def open_tab(username, role="analyst"):
        if username not in server.users:
            add_user(server, username, role)
            server.users.add(username)
        opened.append(Workbench(browser, server.url))
        return opened[-1].sign_in(username)

    yield open_tab
    for bench in opened:
        bench.context.close()
    assert [error for bench in opened for error in bench.errors] == []


@pytest.fixture
def bench(bench_as):
    return bench_as("ann")
