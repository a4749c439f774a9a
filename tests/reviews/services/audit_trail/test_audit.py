import datetime as dt

import pytest
from django.db import IntegrityError, connection, transaction
from django.utils import timezone

from reviews import audit
from reviews.audit import chain, guards
from reviews.models import AuditEvent, AuditHead
from reviews.services.inputs import assumptions

EVENTS = "reviews_auditevent"
COLUMNS = "at, actor, action, subject, reason, hash"


@pytest.fixture
def trail(review, edit):
    """Six events: the user, three of the import, and two assumptions."""
    for load in (1e20, 1.1):  # PostgreSQL's JSON would respell the first
        assumptions.set_assumptions(**edit(), values={"all": {"load": load}}, reason="Naïve 理由")
    assert AuditEvent.objects.count() == 6
    connection.check_constraints()  # PostgreSQL alters no table that has checks pending


def execute(sql):
    with connection.cursor() as cursor:
        cursor.execute(sql)


def faults_after(*statements, seal=None):
    """What is found after someone with the run of the database lifts the triggers, and then puts them back."""
    guards.remove(connection)
    for sql in statements:
        execute(sql)
    connection.check_constraints()
    guards.install(connection)
    return audit.verify(seal=seal).faults


def test_untouched_trail_verifies(trail):
    verdict = audit.verify()
    assert (verdict.events, verdict.faults, verdict.seal) == (6, [], f"6:{AuditEvent.objects.first().hash}")


def test_hash_is_that_of_the_first_release():
    """Expected: sha256sum of the JSON text, written out by hand."""
    at = dt.datetime(2024, 7, 1, 12, tzinfo=dt.UTC)
    columns = [2, at, 1, "ann", None, None, "user.added", "bo", None, {"role": "viewer"}, "", None, None]
    assert chain.link("ab", columns) == "a64dbf1986a3dd53c26a1c9a9fefdcbdb5568dbc068a1875fae189f7c8be8c99"


@pytest.mark.parametrize(
    "attempt",
    [
        lambda: AuditEvent.objects.update(reason="Better"),
        lambda: AuditEvent.objects.filter(pk=6).delete(),
        lambda: AuditEvent.objects.first().save(),
        lambda: AuditHead.objects.update(length=5),
        lambda: AuditHead.objects.all().delete(),
        lambda: execute(f"DELETE FROM {EVENTS}"),
        lambda: execute(
            f"TRUNCATE {EVENTS} CASCADE"
            if connection.vendor == "postgresql"
            else f"REPLACE INTO {EVENTS} (id, {COLUMNS}) SELECT 6, {COLUMNS} FROM {EVENTS} WHERE id = 1"
        ),
    ],
)
def test_database_refuses_to_change_the_trail(trail, attempt):
    with pytest.raises(IntegrityError, match="append-only"), transaction.atomic():
        attempt()
    assert audit.verify().faults == []


@pytest.mark.parametrize(
    "change",
    [
        "reason = 'Better'",
        "actor = 'bo'",
        "\"after\" = '2'",
        "at = '2020-01-01 00:00:00'",
        "run_id = NULL",
        "hash = 'f'",
    ],
)
def test_altered_event_is_found(trail, change):
    assert faults_after(f"UPDATE {EVENTS} SET {change} WHERE id = 5")[0].startswith("Event 5 was altered")


def test_event_made_unreadable_is_found(trail):
    assert "can no longer be read" in faults_after(f"UPDATE {EVENTS} SET \"after\" = '{{' WHERE id = 5")[0]


@pytest.mark.parametrize(
    ("which", "fault"),
    [("= 1", "Event 1 was"), ("= 3", "Event 3 was"), ("= 6", "Event 6 was"), ("> 0", "Events 1 to 6 were")],
)
def test_removed_event_is_found(trail, which, fault):
    assert faults_after(f"DELETE FROM {EVENTS} WHERE id {which}")[0] == f"{fault} removed."


def test_removed_last_event_is_found_even_with_the_head_wound_back(trail, review):
    rewind = f"UPDATE reviews_audithead SET length = 5, hash = (SELECT hash FROM {EVENTS} WHERE id = 5)"
    of_version, of_input = faults_after(f"DELETE FROM {EVENTS} WHERE id = 6", rewind)
    assert of_version.startswith(f"Review {review.pk} is at version 3")
    assert of_input.startswith(f"In review {review.pk}, assumptions/all/load")


@pytest.mark.parametrize("number", [0, 7, 99])
def test_inserted_event_is_found(trail, number):
    [fault] = faults_after(
        f"INSERT INTO {EVENTS} (id, {COLUMNS}) SELECT {number}, {COLUMNS} FROM {EVENTS} WHERE id = 6"
    )
    assert fault.startswith(f"Event {number} was inserted")


def test_inserted_event_does_not_stop_work_and_stays_found(trail):
    AuditEvent.objects.create(id=7, at=timezone.now(), actor="bo", action="selection.added", hash="f")
    audit.record(actor=None, action="user.added")
    assert audit.verify().faults[0].startswith("Event 7 was altered or inserted")


def test_trail_rewritten_with_fresh_hashes_is_found_by_its_seal(trail):
    seal = audit.verify().seal
    audit.record(actor=None, action="user.added")
    assert audit.verify(seal=seal).faults == []
    events = list(AuditEvent.objects.order_by("pk"))
    faults_after(f"DELETE FROM {EVENTS}", "DELETE FROM reviews_audithead")
    audit.append(events)
    assert audit.verify().faults == []
    assert "rewritten" in audit.verify(seal=seal).faults[0]


def test_missing_trigger_is_reported(trail):
    guards.remove(connection)
    assert "no longer protects" in audit.verify().faults[0]


def test_change_whose_event_cannot_be_written_is_not_made(review, edit, monkeypatch):
    monkeypatch.setattr(audit, "append", lambda events: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        assumptions.set_assumptions(**edit(), values={"all": {"load": 2}})
    assert (edit()["seen_version"], review.assumptions.count(), review.runs.count()) == (1, 1, 1)
