"""A running team install: its health, workers that were given the wrong install, early refusals, and TLS to Redis."""

import http.client
import subprocess
from urllib.parse import urlsplit

import pytest
import requests

from tests.conftest import program
from tests.processes import Install, Redis, free_port, scratch_database, until
from tests.toy import zipped

pytestmark = pytest.mark.processes


def test_health_says_that_no_worker_is_there_and_how_long_work_has_waited(team):
    team.ann.create(zipped())

    def health():
        return requests.get(f"{team.url}/health/ready/", timeout=30).json()

    until(lambda: health()["oldest_waiting_job_seconds"] >= 1)
    assert (health()["status"], health()["queue"], health()["workers"]) == ("degraded", "ok", "down")


def test_a_worker_with_the_wrong_database_or_home_says_so_and_stops(team, tmp_path, postgresql_url):
    right = {name: team.env[name] for name in ("DATABASE_URL", "CELERY_BROKER_URL", "RATEREVIEW_HOME")}
    with scratch_database(postgresql_url) as other_database:
        for wrong in (
            {"DATABASE_URL": other_database},
            {"RATEREVIEW_HOME": str(tmp_path / "other")},
            {"DATABASE_URL": "", "RATEREVIEW_HOME": str(tmp_path / "other")},
        ):
            with Install(tmp_path, **right | wrong) as install:
                worker = install.start("worker")
                assert worker.popen.wait(120) == 1
                assert "Give every process the same DATABASE_URL" in worker.output()
                assert "Traceback" not in worker.output()


def answer_to_headers_alone(install, size, **headers):
    """Only an answer that does not wait for the body can arrive."""
    connection = http.client.HTTPConnection(urlsplit(install.url).netloc, timeout=60)
    connection.request("POST", "/api/v1/reviews/", headers={"Content-Length": str(size), **headers})
    response = connection.getresponse()
    return response.status, response.read().decode()


def test_an_oversized_or_unsigned_upload_is_refused_before_its_body_is_sent(team):
    status, text = answer_to_headers_alone(team, 3 * 2**30, Authorization=f"Token {team.ann.token}")
    assert (status, "RATEREVIEW_MAX_UPLOAD_MB" in text) == (413, True)
    for headers in ({}, {"Authorization": "Token " + "0" * 64}, {"Cookie": "sessionid=" + "a" * 32}):
        assert answer_to_headers_alone(team, 2**30, **headers)[0] == 401


def test_a_large_upload_of_a_signed_in_user_is_read(team):
    response = team.ann.send("POST", "reviews/", files={"file": ("review.zip", b"PK\x03\x04" + bytes(3 * 2**20))})
    assert (response.status_code, "zip" in response.json()["detail"]) == (400, True)


def test_redis_over_tls_needs_a_certificate_that_is_trusted(tmp_path, redis_server_path):
    key, certificate, port = tmp_path / "key.pem", tmp_path / "certificate.pem", free_port()
    request = "req -x509 -newkey rsa:2048 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1"
    subprocess.run([program("openssl"), *request.split(), "-keyout", key, "-out", certificate], check=True)
    tls = ["--tls-port", str(port), "--tls-cert-file", certificate, "--tls-key-file", key, "--tls-auth-clients", "no"]
    redis = Redis(tmp_path, ["redis-server", "--save", "", *tls])
    script = (
        "import django; django.setup()\n"
        "from reviews.services.base import jobs\n"
        "try: print(jobs.queue_length())\n"
        "except Exception as error: print(error)"
    )

    def queue_length(url):
        return Install(tmp_path, CELERY_BROKER_URL=url, DJANGO_SETTINGS_MODULE="ratereview.settings").python(script)

    try:
        assert "CERTIFICATE_VERIFY_FAILED" in queue_length(f"rediss://127.0.0.1:{port}/0")
        assert queue_length(f"rediss://127.0.0.1:{port}/0?ssl_ca_certs={certificate}") == "0\n"
    finally:
        redis.stop()
