"""Real installs for tests and benchmarks: a home folder, a database, and `ratereview` processes, all on loopback."""

import os
import re
import secrets
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path
from urllib.parse import urlsplit

import psycopg
import redis
import requests

ROOT = Path(__file__).parent.parent
PLUGINS = ROOT / "tests" / "plugins"
LOCAL_POSTGRESQL = "postgres://127.0.0.1:5432/postgres"
_SETTINGS = ("RATEREVIEW_", "CELERY_", "DATABASE_URL", "DJANGO_", "PYTHONPATH")


def until(condition, *, seconds=60, explain=lambda: ""):
    """Poll until the condition gives something true, and return that."""
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, f"Still waiting after {seconds} s.\n{explain()}"
        time.sleep(0.05)
    return found


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def postgresql_server():
    return os.environ.get("TEST_POSTGRESQL_URL") or LOCAL_POSTGRESQL


@contextmanager
def scratch_database(server_url):
    """The URL of an empty PostgreSQL database, for as long as the block runs."""
    name = f"ratereview_scratch_{secrets.token_hex(4)}"
    with psycopg.connect(server_url, autocommit=True) as server:
        server.execute(f"CREATE DATABASE {name} ENCODING 'UTF8' TEMPLATE template0")
        try:
            yield urlsplit(server_url)._replace(path=f"/{name}").geturl()
        finally:
            server.execute(f"DROP DATABASE {name} WITH (FORCE)")


class Process:
    """A program in a process group of its own, with its output in a file."""

    def __init__(self, command, log, **options):
        self.log = log
        with log.open("wb") as file:
            self.popen = subprocess.Popen(
                command, stdin=subprocess.DEVNULL, stdout=file, stderr=file, start_new_session=True, **options
            )
        self.pid = self.popen.pid

    def output(self):
        return self.log.read_text(errors="replace")

    def says(self, pattern):
        """Wait for its output to match."""

        def matched():
            ended, match = self.popen.poll() is not None, re.search(pattern, self.output())
            assert match or not ended, f"It ended early:\n{self.output()}"
            return match

        return until(matched, seconds=180, explain=self.output)

    def kill(self):
        """As a power cut would: it and its children, with no warning."""
        if self.popen.poll() is None:
            with suppress(ProcessLookupError):
                os.killpg(self.pid, signal.SIGKILL)
        self.popen.wait()


class Redis:
    def __init__(self, folder, command=("redis-server", "--save", "")):
        self.folder, self.port, self.command = folder, free_port(), command
        self.url = f"redis://127.0.0.1:{self.port}/0"
        self.start()

    def start(self):
        command = [*self.command, "--bind", "127.0.0.1", "--port", str(self.port), "--dir", self.folder]
        self.process = Process(command, self.folder / "redis.log")
        self.process.says("Ready to accept connections")

    def stop(self):
        self.process.kill()

    def client(self):
        return redis.Redis("127.0.0.1", self.port)


class Install:
    """One RateReview. Leaving its `with` block kills all that it started."""

    def __init__(self, folder, *, program=(sys.executable, "-m", "ratereview"), **settings):
        folder.mkdir(parents=True, exist_ok=True)
        self.folder, self.home, self.program, self.processes = folder, folder / "home", program, []
        self.env = {name: value for name, value in os.environ.items() if not name.startswith(_SETTINGS)}
        self.env |= {"RATEREVIEW_HOME": str(self.home), "PYTHONPATH": os.pathsep.join([str(ROOT), str(PLUGINS)])}
        self.env |= settings

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for process in self.processes:
            process.kill()

    def run(self, *arguments, check=True, input=""):
        command = [*self.program, *map(str, arguments)]
        done = subprocess.run(command, env=self.env, cwd=self.folder, input=input, capture_output=True, text=True)
        assert not check or done.returncode == 0, done.stderr
        return done

    def python(self, script):
        """The output of a script run with the install's settings."""
        return subprocess.check_output([sys.executable, "-c", script], env=self.env, cwd=self.folder, text=True)

    def start(self, *arguments):
        log = self.folder / f"{arguments[0]}-{len(self.processes)}.log"
        self.processes.append(Process([*self.program, *arguments], log, env=self.env, cwd=self.folder))
        return self.processes[-1]

    def serve(self, *arguments):
        server = self.start("serve", "--port", "0", *arguments)
        self.url = server.says(r"ready at (http://\S+)/ ")[1]
        return server

    def workers(self, count):
        started = [self.start("worker") for _ in range(count)]
        for worker in started:
            worker.says("The worker is ready")
        return started

    def api(self, username="ann", role="analyst"):
        return Api(self, self.run("adduser", username, "--role", role, "--token").stdout.strip())

    def sign_in(self, username, password):
        """A browser's session. Its `status` is that of the answer: a redirect if it worked."""
        browser, page = requests.Session(), f"{self.url}/sign-in/"
        browser.get(page, timeout=120)
        form = {"username": username, "password": password, "csrfmiddlewaretoken": browser.cookies["csrftoken"]}
        browser.status = browser.post(page, form, allow_redirects=False, timeout=120).status_code
        return browser

    def logs(self):
        return "\n".join(f"--- {process.log.name}\n{process.output()[-4000:]}" for process in self.processes)


class Api:
    """A user's client. It follows the install's server through restarts."""

    def __init__(self, install, token):
        self.install, self.token = install, token

    def send(self, method, route, *, version=None, **options):
        headers = {"Authorization": f"Token {self.token}"} | ({} if version is None else {"If-Match": f'"{version}"'})
        url = f"{self.install.url}/api/v1/{route}"
        return requests.request(method, url, headers=headers, timeout=120, **options)

    def ok(self, method, route, **options):
        response = self.send(method, route, **options)
        assert response.ok, f"{response.status_code} {response.text}\n{self.install.logs()}"
        return response.json()

    def get(self, route):
        return self.ok("GET", route)

    def create(self, file):
        """Import a review, and return its route."""
        return f"reviews/{self.ok('POST', 'reviews/', files={'file': file})['id']}/"

    def settled(self, review, *, seconds=60):
        """The review, once its calculation is no longer pending."""

        def finished():
            found = self.get(f"{review}?wait=1")
            return found["calculation"] != "pending" and found

        return until(finished, seconds=seconds, explain=self.install.logs)

    def export(self, review, format):
        """The export, once it is done or has failed."""
        route = f"{review}exports/{self.ok('POST', f'{review}exports/', json={'format': format})['id']}/"
        until(lambda: self.get(f"{route}?wait=1")["finished_at"], explain=self.install.logs)
        return self.get(route) | {"route": route}
