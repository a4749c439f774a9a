"""Explanations, previews, confirmations and comments, on the toy review: trucks +20%, cars 0%, +5% overall."""

import pytest

from reviews.models import Membership
from reviews.services.inputs import tables
from reviews.services.selections import selections
from tests.toy import EXPERIENCE, TRUCKS, csv


@pytest.fixture
def url(review):
    return f"/api/v1/reviews/{review.pk}/"


def test_explanation_reaches_the_uploaded_rows(api, url):
    found = api.get(f"{url}explanation/", {"figure": "indication.trucks/total/indicated_change"}).json()
    assert (found["words"], found["numbers"]) == ("Experience ratio × Load − 1", "1.200 × 1 − 1")
    assert found["sources"] == [{"table": "experience", "rows": [2, 3]}]
    assert TRUCKS in [figure["address"] for figure in found["feeds"]]
    assert api.get(f"{url}explanation/", {"figure": "no/such/figure"}).status_code == 404


def test_contents_defaults_and_numbers(api, url):
    found = api.get(f"{url}contents/", {"search": "trucks indication"}).json()["exhibits"]
    assert [each["name"] for each in found] == ["indication.trucks"]
    assert [each["text"] for each in api.get(f"{url}defaults/").json()["figures"]] == ["+20.0%", "0.0%"]
    assert "\r\nTrucks\t200\t0.2\t0.2\r\n" in api.get(f"{url}exhibits/summary/numbers/").text
    assert api.get(f"{url}exhibits/summary/charts/0/").status_code == 404


def test_preview_needs_no_version_and_stores_nothing(api, url, review):
    found = api.post(f"{url}selections/preview/", {"figure": TRUCKS, "kind": "cap", "max": 0.1}).json()
    assert [found["overall"][side]["text"] for side in ("before", "after")] == ["+5.0%", "+2.5%"]
    assert [line["row"] for line in found["lines"]] == ["trucks", "total"]
    assert api.get(url).json()["version"] == 1
    refusal = api.post(f"{url}selections/preview/", {"figure": "indication.trucks/*/ratio", "kind": "exclude"})
    assert (refusal.status_code, refusal.json()["findings"][0]["message"]) == (400, "No year of trucks is kept.")


def test_moved_selection_is_listed_and_confirmed(api, url, edit):
    pk = selections.add_selection(**edit(), figure=TRUCKS, kind="value", value=0.1, reason="Judgment").pk
    tables.upload_table(**edit(), name="experience", file=csv(EXPERIENCE.replace("130", "150")), filename="new.csv")
    route = f"{url}confirmations/"
    assert [each["state"] for each in api.get(route).json()["results"]] == ["to-confirm"]
    assert api.post(route, {"selections": [pk]}).status_code == 428
    assert api.post(route, {"selections": [pk]}, headers={"If-Match": '"3"'})["ETag"] == '"4"'
    assert [each["state"] for each in api.get(route).json()["results"]] == ["holds"]


def test_comment_is_audited_and_resolved_and_makes_no_edit_stale(api, url):
    comment = api.post(f"{url}comments/", {"figure": TRUCKS, "text": "High?"}).json()
    assert (comment["author"], comment["shown"]) == ("analyst", "+20.0%")
    for _ in range(2):
        assert api.post(f"{url}comments/{comment['id']}/resolve/").json()["resolved_by"] == "analyst"
    assert api.get(f"{url}comments/", {"open": True}).json()["count"] == 0
    assert api.post(f"{url}comments/", {"figure": "no/such/figure", "text": "?"}).status_code == 400
    assert api.get(url).json()["version"] == 1
    lines = api.get(f"{url}audit/file/", {"action": "comment"}).getvalue().decode().splitlines()
    assert [line.split(",")[4] for line in lines] == ["action", "Comment resolved", "Comment added"]


def test_viewer_reads_but_does_not_write_and_an_outsider_does_neither(api_as, url, review, viewer, outsider):
    Membership.objects.create(review=review, user=viewer)
    reads = ["contents/", "defaults/", f"explanation/?figure={TRUCKS}", "exhibits/summary/numbers/", "confirmations/"]
    reads += ["comments/", "audit/file/"]
    writes = ["selections/preview/", "confirmations/", "comments/", "comments/1/resolve/"]
    for api, expected in ((api_as(viewer), ({200}, {403})), (api_as(outsider), ({404}, {404}))):
        found = (
            {api.get(url + route).status_code for route in reads},
            {api.post(url + route).status_code for route in writes},
        )
        assert found == expected
