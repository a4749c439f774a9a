"""Files in S3, against a moto server on loopback."""

import sys
from contextlib import ExitStack

import boto3
import pytest

from tests.processes import Install, Process, Redis, free_port, scratch_database
from tests.toy import OVERALL, zipped

pytestmark = pytest.mark.processes

KEYS = {"aws_access_key_id": "for-a-test", "aws_secret_access_key": "for-a-test"}


@pytest.fixture
def bucket(tmp_path):
    """The settings for an empty bucket, and a function that lists its files."""
    port = free_port()
    server = Process([sys.executable, "-m", "moto.server", "-H", "127.0.0.1", "-p", str(port)], tmp_path / "moto.log")
    try:
        server.says("Running on")
        endpoint = f"http://127.0.0.1:{port}"
        client = boto3.client("s3", endpoint_url=endpoint, region_name="us-east-1", **KEYS)
        client.create_bucket(Bucket="rates")
        settings = {name.upper(): key for name, key in KEYS.items()}
        settings["AWS_EC2_METADATA_DISABLED"] = "true"
        settings["RATEREVIEW_STORAGE_URL"] = f"s3://rates/live?endpoint_url={endpoint}&region_name=us-east-1"
        yield settings, lambda: [each["Key"] for each in client.list_objects_v2(Bucket="rates")["Contents"]]
    finally:
        server.kill()


def test_a_server_and_a_worker_with_no_disk_in_common(bucket, tmp_path, postgresql_url, redis_server_path):
    settings, listing = bucket
    with ExitStack() as stack:
        redis = Redis(tmp_path)
        stack.callback(redis.stop)
        team = settings | {"CELERY_BROKER_URL": redis.url, "RATEREVIEW_SECRET_KEY": "k" * 50}
        team["DATABASE_URL"] = stack.enter_context(scratch_database(postgresql_url))
        web = stack.enter_context(Install(tmp_path / "web", **team))
        web.serve()
        stack.enter_context(Install(tmp_path / "worker", **team)).workers(1)

        api = web.api()
        review = api.create(zipped())
        api.settled(review)
        assert api.get(f"{review}figures/")["figures"][OVERALL] == pytest.approx(0.05)
        export = api.export(review, "csv")
        assert len(api.send("GET", f"{export['route']}file/").content) == export["size"] > 0
        assert not list(tmp_path.glob("*/home/files/**/*"))

        assert "files: 4" in web.run("backup", tmp_path / "backup.zip").stdout

    elsewhere = settings | {"RATEREVIEW_STORAGE_URL": settings["RATEREVIEW_STORAGE_URL"].replace("/live", "/restored")}
    Install(tmp_path / "restored", **elsewhere).run("restore", tmp_path / "backup.zip")
    restored = {name.removeprefix("restored/") for name in listing() if name.startswith("restored/")}
    assert {name.split("/")[0] for name in restored} == {"exports", "runs", "tables", "uploads"}
    assert {f"live/{name}" for name in restored} <= set(listing())
