"""Calculating with other selections: a preview, and the save that follows it."""

import pytest

import exhibits
from exhibits.figures.serialization import to_document
from reviews import storage
from reviews.services.calculation import results, snapshots, what_if
from reviews.services.selections import previews, selections
from tests.toy import OVERALL, TRUCKS


@pytest.mark.parametrize("figure", [TRUCKS, "indication.cars/*/ratio"])
def test_save_after_a_preview_stores_what_a_calculation_gives(review, edit, figure):
    previews.preview_selection(review=review, selection=exhibits.Selection(figure, "cap", max=0.0731))
    selections.add_selection(**edit(), figure=figure, kind="cap", max=0.0731, reason="Swing limit")
    review.refresh_from_db()
    afresh = exhibits.calculate(snapshots.to_engine(review.good_run.inputs))
    assert storage.read(str(review.good_run.document)) == to_document(afresh)


def test_same_selection_made_twice_keeps_each_reason_with_its_own_run(review, edit):
    runs = []
    for reason in ("First", "Second"):
        review.refresh_from_db()
        previews.preview_selection(review=review, selection=exhibits.Selection(TRUCKS, "value", 0.0732))
        row = selections.add_selection(**edit(), figure=TRUCKS, kind="value", value=0.0732, reason=reason)
        runs.append(review.runs.first())
        selections.withdraw_selections(**edit(), selection_ids=[row.pk])
    assert [results.load(run).figure(TRUCKS).selections[0].reason for run in runs] == ["First", "Second"]


def test_save_leaves_the_result_that_its_preview_shares_unchanged(review, edit):
    preview = previews.preview_selection(review=review, selection=exhibits.Selection(TRUCKS, "value", 0.0733))
    selections.add_selection(**edit(), figure=TRUCKS, kind="value", value=0.0733, reason="Competition")
    review.refresh_from_db()
    assert [each.reason for each in preview.figures[0].after.selections] == [""]
    assert [each.reason for each in results.shown(review).figure(TRUCKS).selections] == ["Competition"]


@pytest.mark.parametrize("keep_in_memory", [True, False])
def test_other_selections_give_their_figures_and_leave_the_base_alone(review, keep_in_memory):
    base = snapshots.take(review)
    selection = exhibits.Selection(TRUCKS, "value", 0.4).fields()
    changed = what_if.calculate(base, [selection], keep_in_memory=keep_in_memory)
    assert changed.result[OVERALL] == pytest.approx(0.1)  # +40% on 200 of 800
    assert base == snapshots.take(review)
