"""An upload is read in another process, whose death costs only that upload."""

import os
import signal
import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest

from reviews.errors import Refused
from reviews.services.base import isolation
from tests.conftest import program
from tests.processes import Install, until
from tests.toy import EXPERIENCE, csv, zipped
from tests.toy_batch import batch_zip

pytestmark = pytest.mark.processes


def test_a_reader_that_dies_is_a_refusal_and_the_next_file_is_read(settings):
    settings.ISOLATE_UPLOADS = True
    first = isolation.call(os.getpid, size=0)
    assert isolation.call(os.getpid, size=0) == first != os.getpid()
    with pytest.raises(Refused, match="ran out of memory or stopped the reader"):
        isolation.call(os.kill, first, signal.SIGKILL, size=0)
    assert isolation.call(os.getpid, size=2**30) != first


def readers_of(server):
    listing = subprocess.run(
        [program("pgrep"), "-P", str(server.pid), "-f", "isolation"], capture_output=True, text=True
    )
    return [int(pid) for pid in listing.stdout.split()]


def test_an_embedded_server_outlives_a_reader_that_is_killed_in_mid_file(tmp_path):
    with Install(tmp_path) as install, ThreadPoolExecutor() as pool:
        server, api = install.serve(), install.api()
        sent = pool.submit(api.send, "POST", "reviews/", files={"file": zipped()})
        os.kill(until(lambda: readers_of(server))[0], signal.SIGKILL)
        assert (sent.result().status_code, api.get("reviews/")["count"]) == (400, 0)

        review = api.create(zipped())
        faulty = api.send(
            "PUT", f"{review}tables/experience/", version=1, files={"file": csv(EXPERIENCE + "vans,2023-12-31,x,1\n")}
        )
        assert (faulty.status_code, faulty.json()["findings"][0]["row"]) == (400, 6)
        previewed = api.ok("POST", "uploads/", files={"file": zipped()})
        assert api.ok("POST", f"uploads/{previewed['id']}/accept/", json={})["version"] == 1
        table = api.ok("POST", "uploads/", files={"file": csv(EXPERIENCE)}, data={"review": 1, "table": "experience"})
        assert table["preview"]["ok"]
        assert api.ok("POST", "batches/", files={"file": batch_zip()})["id"] == 1
