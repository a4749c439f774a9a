"""Scenarios on the toy review: trucks +20% on 200 and cars 0% on 600."""

import pytest

from reviews.errors import NotReady, Refused, StaleEdit
from reviews.models import Review
from reviews.services.inputs import tables
from reviews.services.scenarios import scenario_comparison, scenarios
from reviews.services.scenarios.scenarios import Departure
from reviews.services.selections import selections
from tests.toy import CARS, EXPERIENCE, TRUCKS, csv

OLD_YEAR = "indication.trucks/2022-12-31/ratio"


def fresh(review):
    return Review.objects.with_runs().get(pk=review.pk)


def overall(review):
    total = scenario_comparison.side_by_side(fresh(review)).lines[0]
    return [changes["selected_change"].value if changes else None for changes in total.changes]


def add(edit, scenario, *fields, **numbers):
    return scenarios.add_departure(**edit(), scenario_id=scenario.pk, departure=Departure(*fields, **numbers))


def test_scenarios_stand_beside_the_review_and_follow_its_data_and_selections(review, edit):
    run = review.latest_run_id
    scenarios.create_scenario(**edit(), name="Capped", departures=[Departure(TRUCKS, "cap", max=0.1)])
    scenarios.create_scenario(**edit(), departures=[Departure(OLD_YEAR, "exclude")])
    assert overall(review) == pytest.approx([0.05, 0.025, 0.075])
    assert (fresh(review).latest_run_id, fresh(review).version) == (run, 3)
    tables.upload_table(**edit(), name="experience", file=csv(EXPERIENCE.replace("130", "150")), filename="e.csv")
    selections.add_selection(**edit(), figure=CARS, kind="value", value=0.04, reason="Judgment")
    assert overall(review) == pytest.approx([0.105, 0.055, 0.155])
    compared = scenario_comparison.side_by_side(fresh(review))
    assert [side.scenario.name for side in compared.sides] == ["Capped", "Scenario 1"]
    texts = [choice.text for choice in compared.differences[0].choices]
    assert texts[:2] == ["As computed: +30.0%", "Cap: at most +10.0%"]


def test_a_scenario_whose_figure_is_gone_says_so_and_can_be_repaired_but_not_adopted(review, edit):
    scenario = scenarios.create_scenario(**edit(), departures=[Departure(OLD_YEAR, "exclude")])
    tables.upload_table(**edit(), name="experience", file=csv(EXPERIENCE.replace("2022", "2024")), filename="e.csv")
    add(edit, scenario, TRUCKS, "no-change")
    (side,) = scenario_comparison.side_by_side(fresh(review)).sides
    assert (side.fits, side.outcome.changes, [each.figure for each in side.outcome.findings]) == (False, {}, [OLD_YEAR])
    with pytest.raises(Refused, match="cannot be calculated"):
        scenarios.adopt_scenario(**edit(), scenario_id=scenario.pk, reason="Why")
    scenarios.remove_departure(**edit(), scenario_id=scenario.pk, selection_id=side.selections[0].pk)
    assert overall(review) == pytest.approx([0.05, 0])


def test_adopting_gives_the_figures_that_were_shown_in_one_audited_write(review, edit):
    selections.add_selection(**edit(), figure=TRUCKS, kind="value", value=0.4, reason="High")
    selections.add_selection(**edit(), figure=CARS, kind="value", value=0.1, reason="High")
    scenario = scenarios.create_scenario(**edit(), name="Low", departures=[Departure(CARS, "as-computed")])
    add(edit, scenario, TRUCKS, "no-change")
    add(edit, scenario, TRUCKS, "value", value=0.08)
    assert overall(review) == pytest.approx([0.175, 0.02])
    with pytest.raises(Refused, match="needs a reason"):
        scenarios.adopt_scenario(**edit(), scenario_id=scenario.pk, reason=" ")
    after = scenarios.adopt_scenario(**edit(), scenario_id=scenario.pk, reason="Agreed")
    assert overall(review) == pytest.approx([0.02])
    assert list(review.selections.current().values_list("value", "reason")) == [(0.08, "Agreed")]
    events = review.events.filter(review_version=after.version, reason="Agreed").values_list("action", flat=True)
    assert sorted(events) == ["scenario.adopted", "selection.added", "selection.withdrawn", "selection.withdrawn"]
    with pytest.raises(Refused, match="has been adopted"):
        add(edit, scenario, CARS, "no-change")


@pytest.mark.parametrize(
    ("departure", "message"),
    [
        (Departure("no/such/figure", "value", 1), "names no figure"),
        (Departure(TRUCKS, "exclude"), "does not fit"),
        (Departure(TRUCKS, "cap"), "needs a number"),
        (Departure(TRUCKS, "as-computed"), "no selection on"),
        (Departure("indication.trucks/2023-12-31/ratio", "exclude"), "No year of trucks"),
    ],
)
def test_a_bad_selection_is_refused_and_nothing_is_stored(review, edit, departure, message):
    scenario = scenarios.create_scenario(**edit(), departures=[Departure(OLD_YEAR, "exclude")])
    with pytest.raises(Refused, match=message):
        scenarios.add_departure(**edit(), scenario_id=scenario.pk, departure=departure)
    assert (fresh(review).version, scenario.selections.count()) == (2, 1)


def test_names_are_unique_among_open_scenarios_and_writes_are_version_checked(review, edit):
    stale = edit()
    first = scenarios.create_scenario(**stale, name="Low")
    with pytest.raises(StaleEdit):
        scenarios.discard_scenario(**stale, scenario_id=first.pk)
    with pytest.raises(Refused, match="already a scenario"):
        scenarios.create_scenario(**edit(), name="Low")
    scenarios.discard_scenario(**edit(), scenario_id=first.pk)
    assert scenarios.create_scenario(**edit(), name="Low").pk != first.pk


def test_no_scenario_is_shown_on_old_data(review, edit):
    scenarios.create_scenario(**edit())
    tables.remove_table(**edit(), name="experience")
    with pytest.raises(NotReady):
        scenario_comparison.side_by_side(fresh(review))
