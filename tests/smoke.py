"""The shortest path through a real install, for checking it on another interpreter or with other libraries."""

import io
import re
import zipfile

import requests

from exhibits.examples import example_folder

SIGNATURES = {"pdf": b"%PDF", "xlsx": b"PK"}


def assert_serves_pages(install):
    page = requests.get(install.url, timeout=60)
    assert page.status_code == 200, install.logs()
    assert "sign-in" in page.url
    static = set(re.findall(r'"(/static/[^"]+)"', page.text))
    assert {requests.get(install.url + path, timeout=60).status_code for path in static} == {200}


def assert_calculates_and_exports(api, example):
    with example_folder(example) as folder:
        review = api.create(("review.zip", _zipped(folder)))
    assert api.settled(review, seconds=300)["calculation"] == "ready", api.install.logs()
    for format, signature in SIGNATURES.items():
        export = api.export(review, format)
        file = api.send("GET", f"{export['route']}file/")
        assert file.content.startswith(signature), f"{export}\n{api.install.logs()}"


def _zipped(folder):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for path in folder.rglob("*.*"):
            archive.write(path, path.relative_to(folder))
    return content.getvalue()
