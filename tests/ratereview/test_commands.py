"""The commands that keep an embedded install, run as a user runs them."""

import os
import re
import socket
import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest

from exhibits.examples import write_example
from tests.conftest import program
from tests.processes import ROOT, Api

pytestmark = pytest.mark.processes


def sign_in(install, username, password):
    with install.sign_in(username, password) as browser:
        return browser.status


def password_in(output):
    return re.search(r"Password: (\S+)", output)[1]


def test_first_start_gives_a_password_and_later_ones_the_way_to_reset_it(embedded):
    first = embedded.serve()
    password = password_in(first.output())
    assert sign_in(embedded, "admin", password) == 302
    assert [sign_in(embedded, "admin", "guess") for _ in range(5)][-2:] == [200, 429]
    assert sign_in(embedded, "admin", password) == 429
    first.kill()

    later = embedded.serve().output()
    assert not re.search("Password:|WARNING", later)
    assert "password admin" in later
    assert sign_in(embedded, "admin", password_in(embedded.run("password", "admin").stdout)) == 302
    assert (embedded.home / "secret-key").stat().st_mode & 0o077 == 0


def test_users_added_at_once_to_a_new_home_get_working_tokens(embedded):
    with ThreadPoolExecutor() as pool:
        added = list(pool.map(lambda name: embedded.run("adduser", name, "--role", "viewer", "--token"), ["ann", "bo"]))
    assert [(len(each.stdout.split()), each.stderr) for each in added] == [(1, "")] * 2
    embedded.serve()
    assert [Api(embedded, each.stdout.strip()).get("me/")["username"] for each in added] == ["ann", "bo"]

    refused = embedded.run("adduser", "ann", "--role", "admin", "--token", check=False)
    assert (refused.returncode, refused.stdout) == (1, "")
    assert refused.stderr == "error: ann exists already, as viewer, and adduser changes no user.\n"


def test_example_in_the_api_manual_runs(embedded):
    program("curl")
    embedded.serve()
    write_example("commercial-auto", embedded.folder / "exhibits/examples/commercial-auto")
    script = re.search(r"```sh\n(.*?)```", (ROOT / "docs/api.md").read_text(), re.S)[1]
    # A loaded machine may need longer than the manual waits.
    script = re.sub(r'(?m)^api ".*wait=10"$', r"for _ in 1 2 3 4 5 6; do \g<0>; done", script)
    env = embedded.env | {"PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}"}
    command = ["sh", "-ec", script.replace("http://127.0.0.1:8000", embedded.url)]
    done = subprocess.run(command, env=env, cwd=embedded.folder, capture_output=True, text=True, check=True)
    assert '"summary/total/filed_change"' in done.stdout
    assert (embedded.folder / "filing.pdf").read_bytes().startswith(b"%PDF")
    assert "WARNING" not in embedded.logs()


def test_audit_verify_exits_1_and_names_the_event(embedded):
    assert "holds no RateReview" in embedded.run("audit", "verify", check=False).stderr
    embedded.run("adduser", "ann", "--role", "analyst", "--password-stdin", input="a long enough phrase\n")
    assert "intact" in embedded.run("audit", "verify").stdout
    with closing(sqlite3.connect(embedded.home / "ratereview.sqlite3")) as database:
        database.executescript("DROP TRIGGER audit_event_no_update; UPDATE reviews_auditevent SET subject = 'bo'")
    found = embedded.run("audit", "verify", check=False)
    assert found.returncode == 1
    assert "Event 1 was altered" in found.stderr
    assert "audit_event_no_update" in found.stderr


def test_faults_of_setting_up_are_one_line_each(embedded):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        messages = [embedded.run("serve", "--port", port, check=False), embedded.run("worker", check=False)]
    embedded.env["RATEREVIEW_URL"] = "rates"
    messages.append(embedded.run("serve", check=False))
    starts = ["error: Cannot listen on", "error: CELERY_BROKER_URL is not set", "error: RATEREVIEW_URL is 'rates'"]
    for done, start in zip(messages, starts, strict=True):
        assert (done.returncode, done.stderr[: len(start)], done.stderr.count("\n")) == (1, start, 1)
