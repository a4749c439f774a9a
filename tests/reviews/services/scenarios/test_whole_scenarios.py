"""Scenarios that vary assumptions, and their exhibits. The toy review has trucks +20% on 200 and cars 0% on 600."""

import pytest

from reviews.errors import Refused
from reviews.services.audit_trail.text import Wording
from reviews.services.calculation import results, snapshots
from reviews.services.inputs import assumptions
from reviews.services.scenarios import scenarios
from reviews.services.scenarios.scenarios import Departure
from tests.reviews.api.test_scenarios_and_years import write
from tests.reviews.services.scenarios.test_scenarios import fresh, overall
from tests.toy import CARS, TRUCKS

LOADED = {"trucks": {"load": 1.1}}  # trucks are then +32%, and the whole review +8%


def test_a_scenario_keeps_its_own_assumptions_and_follows_the_others(review, edit):
    scenario = scenarios.create_scenario(**edit(), values=LOADED)
    assert overall(review) == pytest.approx([0.05, 0.08])
    assumptions.set_assumptions(**edit(), values={"trucks": {"load": 2}, "cars": {"load": 1.04}})
    assert overall(review) == pytest.approx([0.38, 0.11])
    scenarios.vary_assumptions(**edit(), scenario_id=scenario.pk, values={"cars": {"load": None}})
    assert overall(review) == pytest.approx([0.38, 0.08])
    scenarios.follow_assumption(**edit(), scenario_id=scenario.pk, key="trucks", name="load")
    assert overall(review) == pytest.approx([0.38, 0.35])


def test_adopting_sets_assumptions_and_dates_with_the_reason_in_one_version(review, edit):
    values = LOADED | {"all": {"effective_date": "2025-01-01"}}
    scenario = scenarios.create_scenario(**edit(), values=values, departures=[Departure(CARS, "value", 0.04)])
    scenarios.adopt_scenario(**edit(), scenario_id=scenario.pk, reason="Agreed")
    adopted = fresh(review)
    assert (adopted.version, snapshots.assumptions_of(adopted)) == (3, values)
    assert results.shown(adopted).overall.value == pytest.approx(0.11)
    wording = Wording(adopted, results.shown(adopted))
    entries = [wording.entry(event) for event in adopted.events.filter(review_version__gt=1)]
    told = {(entry.event.action, entry.before, entry.after, entry.event.reason) for entry in entries}
    assert ("scenario.assumption-varied", "", "Effective date: 2025-01-01", "") in told
    assert ("assumption.set", "2024-07-01", "2025-01-01", "Agreed") in told


@pytest.mark.parametrize("values", [{"all": {"load": -1}}, {"all": {"lode": 1}}, {"cars": {"load": None}}])
def test_an_assumption_that_does_not_fit_is_refused_and_nothing_is_stored(review, edit, values):
    scenario = scenarios.create_scenario(**edit())
    with pytest.raises(Refused):
        scenarios.vary_assumptions(**edit(), scenario_id=scenario.pk, values=values)
    assert (fresh(review).version, scenario.assumptions.count()) == (2, 0)


def test_the_api_opens_an_exhibit_with_the_reviews_figures_where_they_differ(api, review):
    base = f"/api/v1/reviews/{review.pk}/"
    created = write(api, base, "post", "scenarios/", {"name": "Loaded", "assumptions": LOADED})
    assert created["assumptions"] == LOADED
    route = f"{base}scenarios/{created['id']}/exhibits/"
    counts = {each["name"]: each["differing_cells"] for each in api.get(route).json()["results"]}
    assert (counts["indication.trucks"], counts["indication.cars"]) == (2, 0)
    exhibit = api.get(f"{route}indication.trucks/").json()
    assert {cell["address"]: cell["value"] for cell in exhibit["cells"]}[TRUCKS] == pytest.approx(0.32)
    own = {each["column"]: each["value"] for each in exhibit["differences"]}
    assert own == pytest.approx({"indicated_change": 0.2, "selected_change": 0.2})
    assert api.get(f"{route}nothing/").status_code == 404


def test_the_page_varies_an_assumption_and_marks_what_differs(client, analyst, review, edit):
    client.force_login(analyst)
    page = f"/reviews/{review.pk}/scenarios/{scenarios.create_scenario(**edit()).pk}/"
    form = {"version": 2, "name": "load", "key": "trucks"}
    assert "Load: " in client.post(page, form | {"value": "much"}).text
    assert "exhibits/indication.trucks/" in client.post(page, form | {"value": "1.1"}, follow=True).text
    exhibit = client.get(f"{page}exhibits/indication.trucks/").text
    assert exhibit.count("+20.0%</s> <strong>+32.0%</strong>") == 2
    assert "data-figure" not in exhibit
