"""Install the oldest libraries that pyproject.toml allows, and check that RateReview works with them.

Run it as `make test-lowest`. The environment stays in build/lowest, so that a failure can be looked into.
"""

import re
import subprocess
import tempfile
import tomllib
import venv
from contextlib import ExitStack
from pathlib import Path

from exhibits.examples import example_names
from tests import smoke
from tests.processes import ROOT, Install, Redis, postgresql_server, scratch_database

ENVIRONMENT = ROOT / "build" / "lowest"
PROGRAM = [ENVIRONMENT / "bin" / "ratereview"]


def lowest_requirements() -> list[str]:
    """Each requirement of an install, pinned to its lower bound, which must therefore be a real release."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    pins = []
    for requirement in project["dependencies"] + project["optional-dependencies"]["glm"]:
        if not re.search(r">=\s*\d", requirement):
            raise SystemExit(f"{requirement} has no lower bound. Give it one in pyproject.toml.")
        pins.append(requirement.replace(">=", "==", 1))
    return pins


def install_lowest() -> None:
    pins = lowest_requirements()
    print("Installing", *pins, flush=True)
    venv.create(ENVIRONMENT, clear=True, symlinks=True, with_pip=True)
    pip = [ENVIRONMENT / "bin" / "python", "-m", "pip"]
    subprocess.run([*pip, "install", "--quiet", "--no-compile", *pins, ROOT], check=True)


def check_single_process(folder: Path) -> None:
    with Install(folder, program=PROGRAM, PYTHONPATH="") as install:
        install.serve()
        smoke.assert_serves_pages(install)
        api = install.api()
        for example in example_names():
            smoke.assert_calculates_and_exports(api, example)
            print(f"On SQLite, {example} is calculated and exported.", flush=True)


def check_with_services(folder: Path) -> None:
    """Only an install with a separate worker uses the clients of PostgreSQL and Redis."""
    with ExitStack() as stack:
        database = stack.enter_context(scratch_database(postgresql_server()))
        redis = Redis(folder)
        stack.callback(redis.stop)
        settings = {"DATABASE_URL": database, "CELERY_BROKER_URL": redis.url, "PYTHONPATH": ""}
        install = stack.enter_context(Install(folder, program=PROGRAM, **settings))
        install.serve()
        install.workers(1)
        smoke.assert_calculates_and_exports(install.api(), "rate-indication")
        print("On PostgreSQL and Redis, rate-indication is calculated and exported.")


def main() -> None:
    install_lowest()
    for check in (check_single_process, check_with_services):
        with tempfile.TemporaryDirectory() as folder:
            check(Path(folder))


if __name__ == "__main__":
    main()
