"""Everything that release 0.1.0 offered is still there. When one of these fails, mend the code, not the record."""

import gzip
import json
import pkgutil
from itertools import product

import pytest
from django.urls import Resolver404, resolve

from tests.release import interface
from tests.release.support import RELEASE
from tests.support import example_result

ADDRESSES = json.loads(gzip.decompress((RELEASE / "addresses.json.gz").read_bytes()))


@pytest.mark.parametrize("subject", interface.SUBJECTS)
def test_released_interface_has_only_grown(subject):
    recorded = json.loads((RELEASE / f"{subject}.json").read_text(encoding="utf-8"))
    assert recorded
    assert interface.broken(recorded, dict(interface.SUBJECTS[subject]())) == []


def leads_somewhere(url):
    try:
        return resolve(url).url_name != "no-such-route"
    except Resolver404:
        return False


def test_released_urls_lead_to_a_page_or_a_redirect():
    urls = (RELEASE / "urls.txt").read_text(encoding="utf-8").split()
    assert [url for url in urls if not leads_somewhere(url)] == []
    assert not leads_somewhere("/reviews/1/nothing/")
    assert not leads_somewhere("/api/v1/nothing/")


@pytest.mark.parametrize(
    "name",
    [
        "ratereview.cli:main",
        "ratereview.middleware:limit_uploads",
        "ratereview.middleware:log_requests",
        "ratereview.middleware:protect_responses",
        "ratereview.wsgi:application",
        "reviews.models.fields:ExactJSONField",
        "reviews.storage:AtomicFileStorage",
    ],
)
def test_names_in_operators_settings_and_in_migrations_still_import(name):
    assert callable(pkgutil.resolve_name(name))


@pytest.mark.parametrize("example", ADDRESSES)
def test_example_still_has_a_figure_at_each_released_address(example):
    released = set()
    for exhibit, rows, columns in ADDRESSES[example]:
        released.update(f"{exhibit}/{row}/{column}" for row, column in product(rows, columns))
    assert released
    assert sorted(released - example_result(example).figures.keys()) == []


@pytest.mark.parametrize(
    ("later", "is_compatible"),
    [
        (lambda a, b=1, new=2, *, c=3, newer=4: None, True),
        (lambda a=0, b=1, c=3: None, True),
        (lambda a, new=2, b=1, *, c=3: None, False),
        (lambda a, b=1, *, c=3, new: None, False),
        (lambda renamed, b=1, *, c=3: None, False),
        (lambda a, *, b=1, c=3: None, False),
        (lambda a, b=2, *, c=3: None, False),
        (lambda a, b, *, c=3: None, False),
        (lambda a, b=1: None, False),
    ],
)
def test_only_a_change_that_could_break_a_caller_is_reported(later, is_compatible):
    recorded = dict(interface.signature("f", lambda a, b=1, *, c=3: None))
    assert (interface.broken(recorded, dict(interface.signature("f", later))) == []) == is_compatible
