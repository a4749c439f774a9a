"""Inputs and roles that are changed by SQL: refused, found by `verify`, and blamed on nobody."""

import pytest
from django.db import IntegrityError, connection, transaction

from reviews import audit
from reviews.audit import guards
from reviews.services.accounts import manage
from reviews.services.inputs import assumptions
from reviews.services.selections import selections

TRUCKS = "indication.trucks/total/selected_change"


@pytest.fixture
def judged(review, edit):
    """One selection withdrawn, one in force, and an assumption that was set twice."""
    first = selections.add_selection(**edit(), figure=TRUCKS, kind="value", value=0.3, reason="First thought.")
    selections.withdraw_selections(**edit(), selection_ids=[first.pk])
    selections.add_selection(**edit(), figure=TRUCKS, kind="value", value=0.1, reason="Tempered.")
    for load in (1.2, 1.1):
        assumptions.set_assumptions(**edit(), values={"all": {"load": load}})
    connection.check_constraints()  # PostgreSQL alters no table that has checks pending
    return review


def execute(sql):
    with connection.cursor() as cursor:
        cursor.execute(sql)


def past_the_guards(sql):
    guards.remove(connection)
    execute(sql)
    connection.check_constraints()
    guards.install(connection)


TAMPERINGS = {
    "UPDATE reviews_selection SET value = 0.5 WHERE ended_version IS NULL": "selection",
    "UPDATE reviews_selection SET reason = 'Better'": "selection",
    "UPDATE reviews_selection SET ended_version = NULL": "selection",
    "DELETE FROM reviews_selection": "selection",
    "UPDATE reviews_assumption SET value = '2' WHERE name = 'load'": "assumptions/all/load",
    "DELETE FROM reviews_assumption WHERE name = 'load'": "assumptions/all/load",
    "UPDATE reviews_tableversion SET digest = 'f'": "the table experience",
}


def test_database_refuses_to_edit_or_delete_an_input(judged):
    for sql in TAMPERINGS:
        with pytest.raises(IntegrityError, match="append-only"), transaction.atomic():
            execute(sql)
    assert audit.verify().faults == []


@pytest.mark.parametrize(("sql", "named"), TAMPERINGS.items())
def test_verify_names_an_input_that_was_changed_past_the_guards(judged, sql, named):
    past_the_guards(sql)
    assert audit.verify().faults[0].startswith(f"In review {judged.pk}, {named}")


def test_verify_finds_a_selection_that_was_ended_by_sql(judged):
    execute("UPDATE reviews_selection SET ended_version = 6 WHERE ended_version IS NULL")
    [fault] = audit.verify().faults
    assert "outside RateReview" in fault


def test_verify_compares_users_with_the_trail(analyst, viewer, admin):
    manage.edit_user(actor=admin, user=analyst, role="approver", active=False)
    assert audit.verify().faults == []
    execute("UPDATE reviews_user SET role = 'admin' WHERE username = 'viewer'")
    execute("UPDATE reviews_user SET is_active = TRUE")
    assert audit.verify().faults == [
        "The user analyst was reactivated outside RateReview.",
        "The user viewer has the role admin, but the trail says viewer.",
    ]


def test_the_next_writer_is_not_credited_with_a_change_made_by_sql(judged, edit):
    assert not judged.events.filter(action="inputs.altered-outside").exists()
    past_the_guards("UPDATE reviews_selection SET value = 0.5 WHERE ended_version IS NULL")
    assumptions.set_assumptions(**edit(), values={"all": {"load": 1.15}})

    own, outside = judged.events.all()[:2]
    assert (own.actor, own.overall_before) == ("analyst", None)
    assert (outside.actor, outside.action) == ("(unknown)", "inputs.altered-outside")
    assert [side[outside.subject]["value"] for side in (outside.before, outside.after)] == [0.1, 0.5]
