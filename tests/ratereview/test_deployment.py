"""The Compose file and the Dockerfile, checked without Docker: their schema, and their commands run as processes."""

import json
import os
import re
import secrets
import subprocess
import sys
from contextlib import ExitStack, contextmanager
from pathlib import Path
from urllib.parse import urlsplit

import pytest
import requests
import yaml

from tests.conftest import program
from tests.processes import ROOT, Install, Redis, free_port, until
from tests.toy import OVERALL, zipped

COMPOSE = ROOT / "docker-compose.yml"
SERVICES = yaml.safe_load(COMPOSE.read_text())["services"]
DOCKERFILE = (ROOT / "Dockerfile").read_text()


def interpolated(environment, given):
    """As Compose fills in `${NAME:-default}` and `${NAME:?message}`."""

    def value(match):
        assert match[1] in given or match[2] == "-", match[3]
        return given.get(match[1], match[3])

    return {name: re.sub(r"\$\{(\w+):([-?])(.*?)\}", value, text) for name, text in environment.items()}


def test_compose_file_fits_the_compose_specification():
    subprocess.run([sys.executable, "-m", "check_jsonschema", "--builtin-schema", "compose-spec", COMPOSE], check=True)


def test_every_service_has_a_health_check_and_a_volume_and_no_secret_has_a_default():
    assert [name for name, service in SERVICES.items() if "healthcheck" in service and service["volumes"]] == list(
        SERVICES
    )
    assert [name for name, service in SERVICES.items() if "ports" in service] == ["web"]
    for service in SERVICES.values():
        for name, value in service.get("environment", {}).items():
            has_no_default = ":?" in value or value == f"${{{name}:-}}"
            assert has_no_default or not re.search("PASSWORD|SECRET", name)


def test_compose_passes_on_every_documented_setting():
    documented = set(re.findall(r"^\| `([A-Z_0-9]+)` \|", (ROOT / "docs/operations.md").read_text(), re.M))
    assert documented - set(SERVICES["web"]["environment"]) == {"RATEREVIEW_HOME", "RATEREVIEW_DEBUG"}


@contextmanager
def database_as_compose_makes_it(server_url):
    """By its own script, under another name, and without the line that takes the superuser's password away."""
    name = f"ratereview_scratch_{secrets.token_hex(4)}"
    script = (ROOT / "deploy/postgres-init.sql").read_text().replace("ratereview", name)
    script, removed = re.subn(r"(?m)^ALTER ROLE postgres .*", "", script)
    assert removed == 1
    psql = [program("psql"), "--quiet", "--set", "ON_ERROR_STOP=1", server_url]
    subprocess.run(psql, input=script, text=True, check=True, env=os.environ | {"POSTGRES_PASSWORD": "for-a-test"})
    server = urlsplit(server_url)
    try:
        yield server._replace(netloc=f"{name}@{server.netloc.rpartition('@')[2]}", path=f"/{name}").geturl()
    finally:
        subprocess.run(psql, input=f"DROP DATABASE {name} WITH (FORCE); DROP ROLE {name};", text=True, check=True)


def test_image_runs_the_web_command_as_a_plain_user_from_files_that_exist():
    assert json.loads(re.search(r"^CMD (.*)", DOCKERFILE, re.M)[1]) == SERVICES["web"]["command"]
    assert int(re.search(r"^USER (\d+)", DOCKERFILE, re.M)[1]) > 0
    copied = [name for line in re.findall(r"^COPY (?!--)(.*) \S+$", DOCKERFILE, re.M) for name in line.split()]
    admitted = re.findall(r"^!(.*)", (ROOT / ".dockerignore").read_text(), re.M)
    assert sorted(admitted) == sorted(name for name in copied if (ROOT / name).exists()) == sorted(copied)


@pytest.mark.processes
def test_deployment_check_is_clean_behind_https(embedded):
    command = [sys.executable, ROOT / "manage.py", "check", "--deploy", "--fail-level", "WARNING"]
    env = embedded.env | {"RATEREVIEW_URL": "https://localhost"}
    done = subprocess.run(command, env=env, capture_output=True, text=True)
    assert done.stdout + done.stderr == "System check identified no issues (0 silenced).\n"


@pytest.mark.processes
def test_commands_of_the_compose_file_make_a_working_team(tmp_path, postgresql_url, redis_server_path):
    """Only addresses and paths are replaced. PostgreSQL is the machine's own."""
    port, alive = str(free_port()), str(tmp_path / "worker-alive")

    def here(command):
        return [
            word.replace("0.0.0.0", "127.0.0.1").replace("8000", port).replace("/tmp/worker-alive", alive)
            for word in command
        ]

    with ExitStack() as stack:
        redis = Redis(tmp_path, SERVICES["redis"]["command"])
        stack.callback(redis.stop)
        given = {"POSTGRES_PASSWORD": "for-a-test", "RATEREVIEW_SECRET_KEY": secrets.token_hex(32)}
        env = interpolated(SERVICES["web"]["environment"], given | {"RATEREVIEW_URL": f"http://127.0.0.1:{port}"})
        env |= {
            "DATABASE_URL": stack.enter_context(database_as_compose_makes_it(postgresql_url)),
            "CELERY_BROKER_URL": redis.url,
        }
        env["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
        team = stack.enter_context(Install(tmp_path, program=SERVICES["web"]["command"][:1], **env))
        team.url = env["RATEREVIEW_URL"]

        def healthy(service, *more):
            kind, *command = here(SERVICES[service]["healthcheck"]["test"])
            command = ["sh", "-c", *command] if kind == "CMD-SHELL" else [command[0], *more, *command[1:]]
            return subprocess.run(command, env=team.env, capture_output=True).returncode == 0

        assert [healthy("redis", "-p", str(redis.port)), healthy("web"), healthy("worker")] == [True, False, False]
        web, worker = (team.start(*here(SERVICES[name]["command"][1:])) for name in ("web", "worker"))
        web.says("is ready")
        until(lambda: healthy("web") and healthy("worker"), explain=team.logs)

        health = requests.get(f"{team.url}/health/ready/", headers={"Host": "probe.invalid"}, timeout=30).json()
        assert (health["status"], health["workers"], health["oldest_waiting_job_seconds"]) == ("ok", "ok", None)

        api = team.api()
        review = api.create(zipped())
        figures = api.send("GET", f"{review}figures/?wait=10")
        assert figures.json()["figures"][OVERALL] == pytest.approx(0.05)
        assert requests.get(f"{team.url}/health/live/", timeout=30).json() == {"status": "ok"}
        line = json.loads(web.says(rf".*{figures.headers['X-Request-ID']}.*")[0])
        assert (line["user"], line["status"], line["path"]) == ("ann", 200, f"/api/v1/{review}figures/")
        assert (line["client"], figures.headers["Content-Encoding"], figures.headers["ETag"]) == (
            "127.0.0.1",
            "gzip",
            '"1"',
        )
        sheet = re.search(r'"(/static/[^"]+\.css\?v=\w+)"', requests.get(team.url, timeout=30).text)[1]
        assert "immutable" in requests.get(team.url + sheet, timeout=30).headers["Cache-Control"]
        assert "immutable" not in requests.get(f"{team.url}{sheet}0", timeout=30).headers["Cache-Control"]
        for process in (web, worker):
            process.popen.terminate()
        assert [process.popen.wait(30) for process in (web, worker)] == [0, 0]
