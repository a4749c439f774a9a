import pytest
from django.core.exceptions import PermissionDenied

import exhibits
from reviews.errors import Refused, StaleEdit
from reviews.models import AuditEvent, Review, Run, Selection
from reviews.services.calculation import results
from reviews.services.inputs import assumptions, review_details, tables
from reviews.services.selections import selections
from tests.toy import CARS, OVERALL, TRUCKS


def select(edit, figure=TRUCKS, kind="value", reason="Judgment", **numbers):
    return selections.add_selection(**edit(), figure=figure, kind=kind, reason=reason, **numbers)


def figures(review):
    review.refresh_from_db()
    return results.load(results.current_run(review)).figures


def stored():
    return [model.objects.count() for model in (Selection, Run, AuditEvent)], Review.objects.get().version


@pytest.mark.parametrize(
    ("fields", "overall"),
    [
        ({"value": 0.08}, 0.02),
        ({"kind": "cap", "max": 0.12}, 0.03),
        ({"kind": "no-change"}, 0),
        ({"kind": "exclude", "figure": "indication.trucks/2023-12-31/ratio"}, 0.025),
        ({"kind": "cap", "figure": "indication.cars/*/ratio", "min": 1}, 0.0875),
    ],
)
def test_each_kind_moves_the_overall_change(review, edit, fields, overall):
    select(edit, **fields)
    assert figures(review)[OVERALL] == pytest.approx(overall)


def test_event_says_who_why_before_after_and_the_effect(review, edit):
    select(edit, kind="cap", max=0.12)
    selection = select(edit, value=0.08, reason="Competitors filed 8%")
    event = review.events.with_effects().first()
    assert (event.actor, event.action, event.subject) == ("analyst", "selection.added", TRUCKS)
    assert event.reason == "Competitors filed 8%"
    assert event.before == {"value": 0.12, "computed": pytest.approx(0.2)}
    assert event.after == {"id": selection.pk, "figure": TRUCKS, "kind": "value", "value": 0.08, "result": 0.08}
    assert (event.overall_before, event.overall_after) == pytest.approx((0.03, 0.02))


def test_selection_remembers_what_it_was_made_against(edit):
    selection = select(edit, "indication.cars/*/ratio", "cap", min=1)
    assumptions.set_assumptions(**edit(), values={"all": {"load": 2}})
    selection.refresh_from_db()
    assert selection.computed == {"indication.cars/2022-12-31/ratio": 0.9, "indication.cars/2023-12-31/ratio": 1.1}


def test_withdrawing_restores_the_figure_and_keeps_the_record(review, edit):
    selection = select(edit, value=0.08)
    selections.withdraw_selections(**edit(), selection_ids=[selection.pk], reason="Overruled")
    assert figures(review)[OVERALL] == pytest.approx(0.05)
    assert Selection.objects.get().ended_version == review.version == 3
    event = review.events.first()
    assert (event.action, event.reason, event.before["value"]) == ("selection.withdrawn", "Overruled", 0.08)
    with pytest.raises(Refused, match="not in force"):
        selections.withdraw_selections(**edit(), selection_ids=[selection.pk])


def test_replacing_is_one_write(review, edit):
    old = select(edit, value=0.08)
    new = exhibits.Selection(TRUCKS, "cap", max=0.12, reason="A cap instead")
    selections.add_selections(**edit(), selections=[new], replacing=[old.pk])
    assert figures(review)[TRUCKS] == 0.12
    assert review.version == 3


def test_neither_a_selection_nor_its_withdrawal_is_calculated_twice(review, edit, held_jobs, monkeypatch):
    selection = select(edit, value=0.0812)
    monkeypatch.setattr(results, "calculate", lambda *_, **__: pytest.fail("calculated again"))
    held_jobs.release()
    assert figures(review)[TRUCKS] == 0.0812
    selections.withdraw_selections(**edit(), selection_ids=[selection.pk])
    held_jobs.release()
    assert figures(review)[TRUCKS] == pytest.approx(0.2)


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"figure": "indication.truck/total/selected_change", "value": 0}, f"names no figure.*nearest is '{TRUCKS}'"),
        ({"figure": "nonsense", "value": 0}, "exhibit/row/column"),
        ({"figure": "a/b/\0", "value": 0}, "not text"),
        ({"kind": "exclude"}, "does not fit"),
        ({"kind": "cap", "min": 1, "max": 0}, "above its max"),
        ({"value": float("nan")}, "not a number"),
        ({"value": 0, "reason": "  "}, "needs a reason"),
        ({"value": 0, "reason": "x" * 10_001}, "Shorten it"),
        ({"figure": "indication.cars/*/ratio", "kind": "exclude"}, "would stop the calculation. No year of cars"),
    ],
)
def test_bad_selection_is_refused_and_nothing_is_stored(edit, fields, message):
    before = stored()
    with pytest.raises(Refused, match=message):
        select(edit, **fields)
    assert stored() == before


def test_while_the_review_fails_only_known_figures_can_be_selected(review, edit):
    tables.remove_table(**edit(), name="experience")
    assert select(edit, CARS, value=0.01).computed is None
    with pytest.raises(Refused, match="until the review calculates"):
        select(edit, "indication.buses/total/selected_change", value=0)


def test_stale_edit_is_refused_and_leaves_no_event(edit):
    seen = edit()
    select(lambda: seen, value=0.04)
    before = stored()
    with pytest.raises(StaleEdit) as refusal:
        select(lambda: seen, value=0.09)
    assert refusal.value.current_version == 2
    assert stored() == before


def test_viewer_may_not_select_and_outsider_finds_nothing(edit, viewer, outsider):
    review_details.add_member(**edit(), username="viewer")
    with pytest.raises(PermissionDenied):
        select(lambda: edit(viewer), value=0)
    with pytest.raises(Review.DoesNotExist):
        select(lambda: edit(outsider), value=0)
