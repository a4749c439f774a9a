"""What the tests of a release share with the script that recorded it."""

import hashlib
import os
from pathlib import Path

from tests.processes import ROOT, Install, until

RELEASE = Path(__file__).parent / "0.1.0"
PLUGINS = Path(__file__).parent / "plugins"
PASSWORD = "correct-horse-battery"


def install_of(checkout=ROOT, *, folder, **settings):
    """An install that runs the code in a checkout, and has the review type `every-step`."""
    return Install(folder, PYTHONPATH=os.pathsep.join([str(checkout), str(PLUGINS)]), **settings)


def answer(api, route):
    """The JSON at a route, or the hash of the file there."""
    response = api.send("GET", route)
    assert response.status_code == 200, f"{route}: {response.text}\n{api.install.logs()}"
    if response.headers["Content-Type"] == "application/json":
        return response.json()
    return hashlib.sha256(response.content).hexdigest()


def write(api, method, owner, route, **options):
    """Change a review or batch at its present version, once it has been calculated."""
    version = api.settled(owner)["version"] if owner.startswith("reviews/") else api.get(owner)["version"]
    return api.ok(method, owner + route, version=version, **options)


def file_review(api, review, number):
    """File an approved review, and return the filing's route."""
    job = write(api, "POST", review, "filings/", json={"number": number})["id"]
    route = f"{review}filing-jobs/{job}/?wait=1"
    until(lambda: api.get(route)["status"] in ("done", "failed"), explain=api.install.logs)
    job = api.get(route)
    assert job["status"] == "done", job
    return f"{review}filings/{job['filing']}/"
