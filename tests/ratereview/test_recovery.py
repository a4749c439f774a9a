"""Nothing is lost when a worker, Redis, the disk or the server itself fails."""

import json
import os
import resource
import signal
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path
from types import SimpleNamespace

import pytest
import requests

from tests.processes import Api, until
from tests.toy import EXPERIENCE, OVERALL, SETTINGS, TRUCKS, csv, zipped

pytestmark = pytest.mark.processes


@pytest.fixture
def workers(team):
    """Two live workers, of which earlier tests may have killed some."""
    live = [each for each in team.processes if "worker" in each.popen.args and each.popen.poll() is None]
    return live + team.workers(2 - len(live))


def troubled(folder, how):
    """A review whose calculation stalls (`hold`) or kills its process (`poison`) while that file exists."""
    (folder / how).touch()
    return zipped(f"{SETTINGS}trouble = '{folder}'\n")


def attempts(folder):
    log = folder / "attempts"
    return [int(pid) for pid in log.read_text().split()] if log.exists() else []


def calculated(api):
    review = api.create(zipped())
    assert api.settled(review)["calculation"] == "ready"
    return review


def select(api, review, value, version=1):
    selection = {"figure": TRUCKS, "kind": "value", "value": value, "reason": f"Try {value}"}
    return api.send("POST", f"{review}selections/", json=selection, version=version)


def overall(api, review):
    assert api.settled(review)["calculation"] == "ready"
    return api.get(f"{review}figures/")["figures"][OVERALL]


def test_run_of_a_killed_worker_finishes_on_another_exactly_once(team, workers, tmp_path):
    review = team.ann.create(troubled(tmp_path, "hold"))
    [first] = until(lambda: attempts(tmp_path), explain=team.logs)
    until(lambda: team.ann.get(review)["latest_run"]["step"] == "Holding")
    [victim] = [worker for worker in workers if worker.pid == os.getpgid(first)]
    [survivor] = set(workers) - {victim}
    victim.kill()
    (tmp_path / "hold").unlink()

    assert overall(team.ann, review) == pytest.approx(0.05)
    assert [os.getpgid(pid) for pid in attempts(tmp_path)[1:]] == [survivor.pid]
    [run] = team.ann.get(f"{review}runs/")["results"]
    survivor.says(f"run {run['id']} of")
    lines = [json.loads(line) for worker in workers for line in worker.output().splitlines()]
    assert [(line["status"], line["attempt"]) for line in lines if line.get("id") == run["id"]] == [("done", 2)]


def test_task_that_always_kills_its_worker_fails_with_a_message(team, workers, tmp_path):
    failed = team.ann.settled(team.ann.create(troubled(tmp_path, "poison")))
    assert failed["calculation"] == "failed"
    assert "The worker stopped while doing this, 3 times" in failed["findings"][0]["message"]
    assert len(attempts(tmp_path)) == 3
    assert overall(team.ann, team.ann.create(zipped())) == pytest.approx(0.05)


def test_selection_made_while_redis_is_down_is_saved_and_runs_when_it_is_back(team, workers):
    review = calculated(team.ann)
    browser = team.sign_in("ann", team.run("password", "ann").stdout.split()[-1])
    team.redis.stop()
    try:
        assert select(team.ann, review, 0.08).status_code == 201
        assert team.ann.get(f"{review}audit/")["results"][0]["reason"] == "Try 0.08"
        pending = team.ann.send("GET", f"{review}figures/")
        assert (pending.status_code, pending.json()["waiting"]) == (202, True)
        assert "calculation is waiting" in browser.get(f"{team.url}/{review}", timeout=60).text
        health = requests.get(f"{team.url}/health/ready/", timeout=30)
        assert (health.status_code, health.json()["status"], health.json()["queue"]) == (200, "degraded", "down")
    finally:
        team.redis.start()
    assert overall(team.ann, review) == pytest.approx(0.02)


def test_job_that_an_emptied_redis_lost_is_sent_again(team, workers, tmp_path):
    review = calculated(team.ann)
    for _ in workers:
        team.ann.create(troubled(tmp_path, "hold"))
    until(lambda: len(attempts(tmp_path)) == 2, explain=team.logs)
    assert select(team.ann, review, 0.04).status_code == 201
    with team.redis.client() as redis:
        assert redis.llen("celery") >= 1
        redis.flushall()
    (tmp_path / "hold").unlink()
    assert overall(team.ann, review) == pytest.approx(0.01)


def test_of_twenty_writers_on_one_version_one_wins(team, workers):
    """Over two web processes, so that only the database can decide."""
    review, first_url = calculated(team.ann), team.url
    second = team.serve()
    urls, team.url = [first_url, team.url], first_url

    def write(number):
        api = Api(SimpleNamespace(url=urls[number % 2]), team.ann.token)
        if number % 4 < 2:
            return select(api, review, number / 100)
        return api.send("PATCH", f"{review}assumptions/", json={"assumptions": {"all": {"load": number}}}, version=1)

    with ThreadPoolExecutor(20) as pool:
        responses = list(pool.map(write, range(20)))
    second.kill()
    losers = [response for response in responses if not response.ok]
    assert [(each.status_code, each.json()["current_version"]) for each in losers] == [(412, 2)] * 19
    assert [event["review_version"] for event in team.ann.get(f"{review}audit/")["results"]].count(2) == 1
    assert team.ann.settled(review)["version"] == 2


def test_writers_on_many_reviews_keep_one_unbroken_chain(team, workers):
    def work(number):
        review = team.ann.create(zipped())
        assert select(team.ann, review, number / 100).status_code == 201
        return overall(team.ann, review)

    with ThreadPoolExecutor(10) as pool:
        assert list(pool.map(work, range(10))) == pytest.approx([number / 400 for number in range(10)])
    assert "intact" in team.run("audit", "verify").stdout


@contextmanager
def no_room(*processes):
    """The kernel fails these processes' writes past a file's first kilobyte, as it does when a disk fills."""
    groups = {process.pid for process in processes}
    pids = []
    for pid in (int(path.name) for path in Path("/proc").glob("[0-9]*")):
        with suppress(ProcessLookupError):
            pids += [pid] if os.getpgid(pid) in groups else []
    usual = resource.getrlimit(resource.RLIMIT_FSIZE)
    for pid in pids:
        resource.prlimit(pid, resource.RLIMIT_FSIZE, (1024, usual[1]))
    try:
        yield
    finally:
        for pid in pids:
            resource.prlimit(pid, resource.RLIMIT_FSIZE, usual)


@pytest.mark.skipif(not hasattr(resource, "prlimit"), reason="Only Linux can limit a running process.")
def test_full_disk_leaves_nothing_half_made(team, workers):
    review = calculated(team.ann)
    files = set((team.home / "files").rglob("*/*/*"))
    upload = {"files": {"file": csv(EXPERIENCE.replace("110", "111"))}, "version": 1}
    with no_room(team.server, *workers):
        export = team.ann.export(review, "xlsx")
        refusals = [team.ann.send("PUT", f"{review}tables/experience/", **upload), select(team.ann, review, 0.0731)]

    assert (export["status"], export["download"]) == ("failed", None)
    assert "could not write a file" in export["error"]
    assert [each.status_code for each in refusals] == [507, 507]
    assert team.ann.get(review)["version"] == 1
    assert {path.parts[-3] for path in set((team.home / "files").rglob("*/*/*")) - files if path.is_file()} <= {
        "uploads"
    }
    assert not list(team.home.rglob(".draft*"))
    again = team.ann.export(review, "xlsx")
    assert len(team.ann.send("GET", f"{again['route']}file/").content) == again["size"] > 1024


def test_embedded_server_killed_in_mid_run_recovers_at_its_next_start(embedded, tmp_path):
    embedded.env["RATEREVIEW_JOB_LEASE_SECONDS"] = "3600"  # so that only the start itself can recover it
    api, server = embedded.api(), embedded.serve()
    review = api.create(troubled(tmp_path, "hold"))
    until(lambda: attempts(tmp_path), explain=embedded.logs)
    server.kill()
    (tmp_path / "hold").unlink()

    server = embedded.serve()
    assert overall(api, review) == pytest.approx(0.05)
    assert len(attempts(tmp_path)) == 2
    server.popen.send_signal(signal.SIGTERM)
    assert server.popen.wait(30) == 0
