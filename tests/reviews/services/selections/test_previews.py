"""A save takes over the figures of its preview, and is none the worse for it."""

from unittest import mock

import pytest

import exhibits
from exhibits.figures.serialization import to_document
from reviews import storage
from reviews.services.calculation import results, snapshots
from reviews.services.selections import previews, selections
from tests.toy import TRUCKS


@pytest.mark.parametrize("figure", [TRUCKS, "indication.cars/*/ratio"])
def test_save_after_a_preview_calculates_nothing_and_stores_what_a_calculation_gives(review, edit, figure):
    previews.preview_selection(review=review, selection=exhibits.Selection(figure, "cap", max=0.0731))
    with mock.patch("exhibits.calculate", side_effect=AssertionError("calculated again")):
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
