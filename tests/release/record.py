"""Records what a release stores and offers, by running that release's own code:

    git worktree add ../release e001b57
    python -m tests.release.record ../release

It needs PostgreSQL and `pg_dump`. What it has written for a release is never edited or made again.
"""

import gzip
import io
import json
import re
import sqlite3
import subprocess
import sys
import tempfile
import zipfile
from contextlib import closing
from pathlib import Path

from tests.processes import Api, postgresql_server, scratch_database, until
from tests.release.support import PASSWORD, RELEASE, answer, file_review, install_of, write

BOOK = "segment,premium,losses\ncars,300,234\nvans,100,65\nbuses,200,90\n"
SETTINGS = 'type = "every-step"\ntitle = "Every step, naïve 理由"\n[assumptions.all]\neffective_date = 2024-07-01\n'
SELECTIONS = [
    {"figure": "changes/cars/selected", "kind": "cap", "min": -0.1, "max": 0.25},
    {"figure": "changes/vans/selected", "kind": "value", "value": 0.1},
    {"figure": "changes/buses/selected", "kind": "no-change"},
    {"figure": "changes/buses/ratio", "kind": "exclude"},
]
# No command makes a token that lasts as long as these tests must.
USERS = f"""
from ratereview.startup import django_ready
with django_ready():
    from knox.models import AuthToken
    from reviews.services import users
    for username, role in (("ann", "analyst"), ("chief", "admin")):
        user = users.create_user(actor=None, username=username, role=role, password={PASSWORD!r})
        print(users.create_token(actor=None, user=user))
    AuthToken.objects.update(expiry="2200-01-01T00:00:00Z")
"""
OF_EACH_REVIEW = ("", "figures/", "selections/", "assumptions/", "tables/", "runs/", "members/", "audit/")


def zipped(files):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return ("review.zip", file.getvalue())


def approve(ann, chief, review):
    write(ann, "POST", review, "sign-off/submit/")
    fingerprint = chief.get(f"{review}sign-off/")["fingerprint"]
    write(chief, "POST", review, "sign-off/approve/", json={"fingerprint": fingerprint})


def make_draft(ann):
    """A review with each kind of selection, a scenario, a comment and an export; and next year's review."""
    review = ann.create(zipped({"review.toml": SETTINGS, "data/book.csv": BOOK}))
    for selection in SELECTIONS:
        write(ann, "POST", review, "selections/", json=selection | {"reason": "Judgment,\nover two lines"})
    scenario = {"name": "Higher vans", "selections": [SELECTIONS[1] | {"value": 0.2}]}
    write(ann, "POST", review, "scenarios/", json=scenario)
    write(ann, "POST", review, "comments/", json={"figure": "changes/cars/selected", "text": "Why 25%?"})
    export = ann.export(review, "csv")["route"]
    following = f"reviews/{write(ann, 'POST', review, 'next/', json={'tables': ['book']})['id']}/"
    ann.settled(following)
    routes = [review + route for route in (*OF_EACH_REVIEW, "scenarios/", "comments/", "tables/book/file/")]
    return review, [*routes, f"{export}file/", following, f"{following}proposals/"]


def make_filed(ann, chief, checkout):
    example = checkout / "exhibits" / "examples" / "rate-indication"
    files = {path.relative_to(example).as_posix(): path.read_bytes() for path in example.rglob("*.*")}
    review = ann.create(zipped(files))
    write(ann, "PATCH", review, "wording/", json={"organisation": "Example Mutual"})
    approve(ann, chief, review)
    filing = file_review(ann, review, "TN-1")
    write(ann, "PUT", review, filing.removeprefix(review) + "disposition/", json={"outcome": "pending"})
    routes = [review + route for route in (*OF_EACH_REVIEW, "wording/")]
    routes += [f"{filing}files/{key}/" for key in ("pdf", "xlsx", "csv", "inputs")]
    return review, [*routes, filing, f"{filing}figures/"]


def make_batch(ann):
    files = {"shared/review.toml": SETTINGS, "shared/data/book.csv": BOOK}
    for state, losses in (("TN", 60), ("KY", 70)):
        files[f"{state}/data/book.csv"] = f"segment,premium,losses\ntrucks,100,{losses}\n"
    batch = f"batches/{ann.ok('POST', 'batches/', files={'file': zipped(files)})['id']}/"

    def ready():
        return [state["standing"] for state in ann.get(f"{batch}?wait=1")["states"]] == ["ready", "ready"]

    until(ready, explain=ann.install.logs)
    return batch, [batch, f"{batch}tables/", f"{batch}tables/book/file/", f"{batch}audit/"]


def fill(install, checkout):
    """Use the install as an analyst would, and return what it then answers."""
    tokens = install.python(USERS).split()
    install.serve()
    ann, chief = (Api(install, token) for token in tokens)
    draft, draft_routes = make_draft(ann)
    filed, filed_routes = make_filed(ann, chief, checkout)
    batch, batch_routes = make_batch(ann)
    approved = ann.create(zipped({"review.toml": SETTINGS, "data/book.csv": BOOK}))
    approve(ann, chief, approved)
    routes = ["me/", *draft_routes, *filed_routes, *batch_routes, approved]
    return {
        "token": ann.token,
        "routes": {"draft": draft, "filed": filed, "approved": approved, "batch": batch},
        "answers": {route: answer(ann, route) for route in routes},
    }


def save_compressed(name, text):
    (RELEASE / name).write_bytes(gzip.compress(text.encode(), mtime=0))


def record_stored(checkout, scratch):
    backup = RELEASE.resolve() / "backup.zip"
    with install_of(checkout, folder=scratch / "sqlite") as install:
        seen = fill(install, checkout)
        install.run("backup", backup)
        seen["seal"] = install.run("audit", "verify").stdout.split()[-1]
    save_compressed("answers.json.gz", json.dumps(seen))
    with closing(sqlite3.connect(install.home / "ratereview.sqlite3")) as database:
        save_compressed("sqlite.sql.gz", "\n".join(database.iterdump()))
    with scratch_database(postgresql_server()) as url:
        install_of(checkout, folder=scratch / "postgresql", DATABASE_URL=url).run("restore", backup)
        dump = subprocess.check_output(["pg_dump", "--inserts", "--no-owner", "--no-privileges", url], text=True)
    # Only psql understands these two commands.
    save_compressed("postgresql.sql.gz", re.sub(r"(?m)^\\(un)?restrict .*\n", "", dump))


def record_interface(checkout, scratch):
    # Run as a plain script, `interface` imports the release and nothing of this checkout.
    install = install_of(checkout, folder=scratch / "interface")
    environment = install.env | {"PYTHONPATH": str(checkout), "DJANGO_SETTINGS_MODULE": "ratereview.settings"}
    script = Path(__file__).resolve().with_name("interface.py")
    subprocess.run([sys.executable, script, RELEASE.resolve()], env=environment, cwd=checkout, check=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        record_stored(Path(sys.argv[1]).resolve(), Path(folder))
        record_interface(Path(sys.argv[1]).resolve(), Path(folder))
