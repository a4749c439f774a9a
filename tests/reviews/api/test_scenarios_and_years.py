"""Scenarios, the next review and the comparison, through the API."""

import pytest

from reviews.models import Membership
from tests.toy import NEXT_EXPERIENCE, TRUCKS, csv

CAP = {"figure": TRUCKS, "kind": "cap", "max": 0.1}
READS = ["scenarios/", "scenarios/comparison/", "next/", "proposals/", "carried-over/"]
WRITES = [
    ("post", "scenarios/"),
    ("patch", "scenarios/1/"),
    ("delete", "scenarios/1/"),
    ("post", "scenarios/1/selections/"),
    ("delete", "scenarios/1/selections/1/"),
    ("post", "scenarios/1/adopt/"),
    ("post", "next/"),
    ("post", "carried-over/"),
    ("post", "proposals/accept/"),
    ("post", "proposals/decline/"),
    ("put", "prior/"),
]


def write(api, base, method, route, body=None, **options):
    headers = {"If-Match": api.get(base)["ETag"]}
    response = getattr(api, method)(base + route, body, headers=headers, **options)
    assert response.status_code < 300, response.json()
    return response.json()


def test_a_scenario_is_made_compared_and_adopted(api, review):
    base = f"/api/v1/reviews/{review.pk}/"
    one = f"scenarios/{write(api, base, 'post', 'scenarios/', {'name': 'Low', 'selections': [CAP]})['id']}/"
    added = write(api, base, "post", f"{one}selections/", {"figure": TRUCKS, "kind": "no-change"})
    assert len(write(api, base, "delete", f"{one}selections/{added['id']}/")["selections"]) == 1
    assert write(api, base, "patch", one, {"name": "Capped"})["name"] == "Capped"
    compared = api.get(f"{base}scenarios/comparison/").json()
    own, capped = (changes["selected_change"] for changes in compared["lines"][0]["changes"])
    assert (own["value"], capped["value"], capped["difference"]) == pytest.approx((0.05, 0.025, -0.025))
    assert compared["differences"][0]["selections"] == ["As computed: +20.0%", "Cap: at most +10.0%"]
    write(api, base, "post", f"{one}adopt/", {"reason": "Agreed"})
    assert api.get(base).json()["good_run"]["overall_change"] == pytest.approx(0.025)
    assert api.get(f"{base}scenarios/").json()["results"] == []


def test_a_review_is_rolled_forward_and_compared(api, api_as, review, viewer):
    old = f"/api/v1/reviews/{review.pk}/"
    write(api, old, "post", "selections/", CAP | {"reason": "Swing limit"})
    assert api.get(f"{old}next/?years=2").json()["assumptions"][0]["new"] == "2026-07-01"
    created = write(api, old, "post", "next/", {"assumptions": {"all": {"effective_date": "2025-09-01"}}})
    new = f"/api/v1/reviews/{created['id']}/"
    assert (created["prior"], api.get(f"{new}comparison/").status_code) == (review.pk, 409)
    write(api, new, "put", "tables/experience/", {"file": csv(NEXT_EXPERIENCE)}, format="multipart")
    (proposal,) = api.get(f"{new}proposals/").json()["results"]
    assert (proposal["then"][TRUCKS], proposal["now"][TRUCKS]) == pytest.approx((0.2, 0.4))
    write(api, new, "post", "proposals/accept/", {"proposals": [proposal["id"]]})
    assert api.get(f"{new}carried-over/").json()["assumptions"] == ["assumptions/all/effective_date"]
    waterfall = api.get(f"{new}comparison/").json()["waterfall"]
    assert (waterfall["start"], waterfall["steps"][0]["change"], waterfall["end"]) == pytest.approx(
        (0.05, 0.125, 0.175)
    )
    Membership.objects.create(review_id=created["id"], user=viewer)
    assert api_as(viewer).get(f"{new}comparison/").status_code == 403
    assert api_as(viewer).get(f"{new}proposals/").json()["results"][0]["then"] is None
    assert write(api, new, "put", "prior/", {"prior": None})["prior"] is None


def test_access_and_versions(api, api_as, review, viewer, outsider):
    def statuses(client, version):
        base, headers = f"/api/v1/reviews/{review.pk}/", {"If-Match": version} if version else {}
        writes = {getattr(client, method)(base + route, headers=headers).status_code for method, route in WRITES}
        return {client.get(base + route).status_code for route in READS}, writes

    Membership.objects.create(review=review, user=viewer)
    assert statuses(api, "") == ({200}, {428})
    assert statuses(api, '"9"') == ({200}, {412})
    assert statuses(api_as(viewer), '"1"') == ({200}, {403})
    assert statuses(api_as(outsider), '"1"') == ({404}, {404})


def test_a_cap_that_holds_after_rounding_still_does_when_adopted_and_rolled_forward(api, review):
    old = f"/api/v1/reviews/{review.pk}/"
    scenario = write(api, old, "post", "scenarios/", {"name": "Low", "selections": [CAP | {"after_rounding": True}]})
    write(api, old, "post", f"scenarios/{scenario['id']}/adopt/", {"reason": "Agreed"})
    new = f"/api/v1/reviews/{write(api, old, 'post', 'next/', {})['id']}/"
    write(api, new, "put", "tables/experience/", {"file": csv(NEXT_EXPERIENCE)}, format="multipart")
    (proposal,) = api.get(f"{new}proposals/").json()["results"]
    write(api, new, "post", "proposals/accept/", {"proposals": [proposal["id"]]})
    assert [each["after_rounding"] for each in api.get(f"{new}selections/").json()["results"]] == [True]
