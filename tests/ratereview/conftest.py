from contextlib import ExitStack

import pytest

from tests.processes import Install, Redis, scratch_database


@pytest.fixture
def embedded(tmp_path):
    with Install(tmp_path / "embedded") as install:
        yield install


@pytest.fixture(scope="module")
def team(tmp_path_factory, postgresql_url, redis_server_path):
    """A web server on PostgreSQL and Redis, with no worker yet and a short lease. `team.ann` is an analyst."""
    folder = tmp_path_factory.mktemp("team")
    with ExitStack() as stack:
        database = stack.enter_context(scratch_database(postgresql_url))
        redis = Redis(folder)
        stack.callback(redis.stop)
        settings = {"DATABASE_URL": database, "CELERY_BROKER_URL": redis.url, "RATEREVIEW_JOB_LEASE_SECONDS": "3"}
        install = stack.enter_context(Install(folder, **settings))
        install.redis, install.server = redis, install.serve()
        install.ann = install.api()
        yield install
