"""Selections after new data, on the toy review: trucks +20%, cars 0%."""

import pytest

from reviews.errors import NotReady, Refused
from reviews.services.inputs import assumptions, tables
from reviews.services.selections import confirmations, selections
from reviews.services.selections.confirmations import Move
from tests.toy import CARS, EXPERIENCE, HEADER, TRUCKS, csv


@pytest.fixture
def select(edit):
    return lambda figure, kind="cap", **fields: selections.add_selection(
        **edit(), figure=figure, kind=kind, reason="Judgment", **fields
    )


@pytest.fixture
def upload(edit):
    return lambda text: tables.upload_table(**edit(), name="experience", file=csv(text), filename="new.csv")


def flagged(review):
    review.refresh_from_db()
    return [selection.figure for selection in confirmations.unconfirmed(review)]


def test_only_the_selection_whose_figure_moved_is_flagged_until_it_is_confirmed(review, edit, select, upload):
    trucks, _ = select(TRUCKS, max=0.1), select(CARS, "no-change")
    upload(EXPERIENCE.replace("130", "150"))
    assert flagged(review) == [TRUCKS]
    assert confirmations.statuses(review)[0].moves == [Move(TRUCKS, pytest.approx(0.2), pytest.approx(0.3))]

    confirmations.confirm_selections(**edit(), selection_ids=[trucks.pk], reason="Still the limit")
    assert flagged(review) == []
    assert (review.events.first().action, review.events.first().reason) == ("selection.confirmed", "Still the limit")
    upload(EXPERIENCE)
    assert flagged(review) == [TRUCKS]


def test_assumption_flags_a_selection_and_another_selection_does_not(review, edit, select):
    select(TRUCKS, max=0.1)
    select("indication.trucks/2023-12-31/ratio", "exclude")
    assert flagged(review) == []
    assumptions.set_assumptions(**edit(), values={"trucks": {"load": 1.05}})
    assert flagged(review) == [TRUCKS]


def test_cap_on_a_column_is_flagged_when_it_reaches_a_new_row(review, select, upload):
    select("indication.cars/*/ratio", max=2)
    upload(EXPERIENCE + "cars,2024-12-31,300,300\n")
    assert flagged(review) == ["indication.cars/*/ratio"]


def test_selection_whose_figure_is_gone_is_an_error_and_holds_again_when_the_data_returns(review, select, upload):
    select(CARS, max=0.1)
    select(TRUCKS, max=0.1)
    upload(HEADER + "cars,2023-12-31,300,300\n")
    with pytest.raises(NotReady):
        flagged(review)
    assert [status.state for status in confirmations.statuses(review)] == ["unknown", "error"]
    upload(EXPERIENCE)
    assert (flagged(review), review.selections.current().count()) == ([], 2)


def test_selection_that_is_not_in_force_cannot_be_confirmed(edit):
    with pytest.raises(Refused, match="not in force"):
        confirmations.confirm_selections(**edit(), selection_ids=[99])
