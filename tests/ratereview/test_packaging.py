"""An installed RateReview, outside the checkout. Its dependencies are borrowed from this environment."""

import os
import shutil
import subprocess
import sys
import venv
import zipfile
from pathlib import Path

import pytest

from exhibits.examples import example_names
from tests import smoke
from tests.conftest import program, unavailable
from tests.processes import ROOT, Install, until

pytestmark = pytest.mark.processes

ASSETS = ("static", "templates")
PACKAGES = ("exhibits", "ratereview", "reviews")
LIBRARIES = Path(pytest.__file__).parent.parent


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """A git repository of the source as it is now, committed or not."""
    folder, git = tmp_path_factory.mktemp("repository"), program("git")
    for name in (*PACKAGES, *ASSETS):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", ".gitignore"):
        shutil.copy(ROOT / name, folder)
    author = ["-c", "user.name=Test", "-c", "user.email=test@example.com", "-c", "commit.gpgsign=false"]
    for command in (["init"], ["add", "."], [*author, "commit", "--message", "Source"]):
        run(git, *command, cwd=folder)
    return folder


def installed(requirement, folder):
    """An install whose `ratereview` is that of a new virtual environment."""
    venv.create(folder / "venv", symlinks=True)
    [site] = (folder / "venv").glob("lib/*/site-packages")
    # A path in a .pth file brings the libraries there, but not that folder's own link to the checkout.
    (site / "borrowed.pth").write_text(str(LIBRARIES))
    python, options = (
        folder / "venv/bin/python",
        ["--no-deps", "--no-index", "--no-build-isolation", "--ignore-installed"],
    )
    run(python, "-m", "pip", "install", *options, requirement, cwd=folder)
    assert run(python, "-c", "import reviews; print(reviews.__file__)", cwd=folder).startswith(str(site))
    return Install(folder, program=[folder / "venv/bin/ratereview"], PYTHONPATH="")


def assert_serves_the_demo(install):
    server = install.serve("--demo")
    smoke.assert_serves_pages(install)
    api = install.api(role="viewer")
    reviews = api.get("reviews/")["results"]
    assert len(reviews) == len(example_names())
    return server, api, reviews


def test_wheel_has_every_file_and_serves_the_demo(repository, tmp_path):
    run(sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", tmp_path, repository)
    [wheel] = tmp_path.glob("*.whl")
    source = {path.relative_to(repository).as_posix() for name in PACKAGES for path in (repository / name).rglob("*.*")}
    source |= {
        f"ratereview/{path.relative_to(repository).as_posix()}"
        for name in ASSETS
        for path in (repository / name).rglob("*.*")
    }
    assert source - set(zipfile.ZipFile(wheel).namelist()) == set()

    with installed(wheel, tmp_path) as install:
        server, api, reviews = assert_serves_the_demo(install)
        until(lambda: all(each["calculation"] != "pending" for each in api.get("reviews/")["results"]), seconds=300)
        assert {each["calculation"] for each in api.get("reviews/")["results"]} == {"ready"}
        server.kill()
        install.serve("--demo")
        assert api.get("reviews/")["count"] == len(reviews)


def test_install_from_a_git_url_serves_the_demo(repository, tmp_path):
    with installed(f"git+{repository.as_uri()}", tmp_path) as install:
        assert_serves_the_demo(install)


def test_the_systems_own_python_exports_a_filing(tmp_path):
    """Debian 12 has 3.11.2, whose standard library differs from that of the later patches that developers use."""
    python = program("/usr/bin/python3")
    show_series = "import sys; print(sys.implementation.cache_tag)"
    if run(python, "-c", show_series).strip() != sys.implementation.cache_tag:
        unavailable(f"{python} is of another Python series, so it cannot borrow this environment's libraries.")
    path = os.pathsep.join([str(ROOT), str(LIBRARIES)])
    with Install(tmp_path, program=[python, "-S", "-m", "ratereview"], PYTHONPATH=path) as install:
        install.serve()
        smoke.assert_calculates_and_exports(install.api(), "rate-indication")
