"""Formula selections through the API and the pages, on the toy review: trucks +20% on 200, cars 0% on 600."""

import pytest
from django.urls import reverse

from reviews.models import AuditEvent
from tests.reviews.api.test_scenarios_and_years import write
from tests.toy import CARS, EXPERIENCE, NEXT_EXPERIENCE, OVERALL, TRUCKS, csv

# Trucks are calculated first, so this reads ahead: (20% + 0%) / 2.
BLEND = {"figure": TRUCKS, "kind": "formula", "formula": f"(COMPUTED + {{{CARS}}}) / 2", "reason": "Thin data"}
IN_WORDS = "Formula: ([Computed value] + [Cars: indication: Total, Selected change]) ÷ 2"


@pytest.fixture
def url(review):
    return f"/api/v1/reviews/{review.pk}/"


def value_at(api, url, address):
    return api.get(f"{url}explanation/", {"figure": address}).json()["value"]


def test_a_formula_is_stored_explained_and_follows_its_inputs(api, url):
    assert write(api, url, "post", "selections/", BLEND)["formula"] == BLEND["formula"]
    explained = api.get(f"{url}explanation/", {"figure": TRUCKS}).json()
    assert (explained["value"], explained["selected_numbers"]) == (pytest.approx(0.1), "((+20.0%) + 0.0%) ÷ 2")
    assert CARS in [figure["address"] for figure in explained["inputs"]]
    assert explained["sources"] == [{"table": "experience", "rows": [2, 3, 4, 5]}]
    assert TRUCKS in [figure["address"] for figure in api.get(f"{url}explanation/", {"figure": CARS}).json()["feeds"]]

    assert (
        write(api, url, "post", "selections/", {"figure": CARS, "kind": "value", "value": 0.1, "reason": "Why not"})[
            "formula"
        ]
        is None
    )
    assert value_at(api, url, TRUCKS) == pytest.approx(0.15)
    write(api, url, "post", "selections/", {"figure": TRUCKS, "kind": "cap", "max": 0.12, "reason": "Swing"})
    assert AuditEvent.objects.filter(action="selection.added").latest("id").before["value"] == pytest.approx(0.15)
    write(api, url, "put", "tables/experience/", {"file": csv(EXPERIENCE.replace("130", "110"))}, format="multipart")
    assert value_at(api, url, TRUCKS) == pytest.approx(0.1)


@pytest.mark.parametrize(
    ("formula", "code"),
    [
        (f"{{{OVERALL}}}", "formula-circle"),
        ("{indication.vans/total/selected_change}", "formula-reference"),
        ("COMPUTED +", "formula-syntax"),
        ("COMPUTED / 0", "formula-blank"),
        ("1+" * 1000 + "1", "formula-limit"),
        ("(" * 41 + "1" + ")" * 41, "formula-limit"),
        (None, "cannot-calculate"),
    ],
    ids=lambda each: str(each)[:20],
)
@pytest.mark.parametrize("route", ["selections/", "scenarios/"])
def test_a_faulty_formula_is_refused_and_nothing_is_stored(api, url, review, route, formula, code):
    selection, events = BLEND | {"formula": formula}, AuditEvent.objects.count()
    body = selection if route == "selections/" else {"name": "Trial", "selections": [selection]}
    refusal = api.post(url + route, body, headers={"If-Match": '"1"'})
    assert (refusal.status_code, refusal.json()["findings"][0]["code"]) == (400, code)
    assert (api.get(url).json()["version"], AuditEvent.objects.count()) == (1, events)
    assert not review.selections.exists()


def test_a_scenario_tries_a_formula_in_place_of_a_value_and_is_adopted(api, url, review, client, analyst):
    write(api, url, "post", "selections/", {"figure": TRUCKS, "kind": "value", "value": 0.3, "reason": "At first"})
    scenario = write(api, url, "post", "scenarios/", {"name": "Trial", "selections": [BLEND]})
    assert api.get(f"{url}scenarios/comparison/").json()["differences"][0]["selections"][1] == IN_WORDS
    write(api, url, "post", f"scenarios/{scenario['id']}/adopt/", {"reason": "Agreed"})
    assert value_at(api, url, TRUCKS) == pytest.approx(0.1)
    client.force_login(analyst)
    assert f"{IN_WORDS}, giving +10.0%" in client.get(reverse("audit", args=[review.pk])).text
    assert IN_WORDS in client.get(reverse("figure", args=[review.pk]), {"figure": TRUCKS}).text


def test_rolled_forward_a_formula_follows_the_new_data(api, url):
    write(api, url, "post", "selections/", BLEND)
    dated = {"figure": CARS, "formula": "{indication.cars/2022-12-31/ratio} - 0.9"}
    write(api, url, "post", "selections/", BLEND | dated)
    new = f"/api/v1/reviews/{write(api, url, 'post', 'next/', {})['id']}/"
    write(api, new, "put", "tables/experience/", {"file": csv(NEXT_EXPERIENCE)}, format="multipart")
    blend, gone = api.get(f"{new}proposals/").json()["results"]
    assert (blend["state"], gone["state"]) == ("fits", "gone")
    write(api, new, "post", "proposals/accept/", {"proposals": [blend["id"]]})
    assert value_at(api, new, TRUCKS) == pytest.approx((0.4 + 0.1) / 2)


def test_the_page_stores_the_formula_of_a_pressed_button_and_not_its_digits(review, client, analyst):
    client.force_login(analyst)
    posted = BLEND | {"kind": "value", "value": "10.0", "percent": True, "version": 1}
    assert client.post(reverse("new-selection", args=[review.pk]), posted).status_code == 302
    assert [(each.kind, each.value, each.formula) for each in review.selections.all()] == [
        ("formula", None, BLEND["formula"])
    ]
