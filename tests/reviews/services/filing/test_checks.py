"""What blocks approval, and accepting checks, by service, page and API."""

import pytest
from django.db import connection
from django.urls import reverse

from exhibits import engine
from reviews.audit import guards
from reviews.errors import NotReady, Refused
from reviews.models import Run
from reviews.services.audit_trail.text import Wording
from reviews.services.batches import batches
from reviews.services.calculation import results
from reviews.services.filing import sign_off
from reviews.services.inputs import assumptions, imports, review_details
from reviews.services.next_review import roll_forward
from reviews.services.selections import checks, selections
from tests.support import value
from tests.toy import CARS, TRUCKS, zipped
from tests.toy_batch import batch_zip


def watch_the_trucks(calc):
    """A change over +15% is a check and one over +50% blocks. The toy's is +20%."""
    if "indication.trucks" in calc.exhibits:
        change = calc.exhibits["indication.trucks"]["total"]["selected_change"]
        calc.warn_if(change > 0.15, f"Trucks rise {change.text}.", "Look.", code="large", figure=TRUCKS)
        calc.warn_if(change > 0.5, "The pages do not follow.", "Mend them.", code="parted", weight="blocks")
    calc.warn("A standing remark.", code="remark", weight="note")


@pytest.fixture
def review(analyst, toy_type, monkeypatch):
    monkeypatch.setattr(engine, "GENERAL_CHECKS", (watch_the_trucks,))
    # Other tests calculate the same inputs without these findings.
    monkeypatch.setattr(results, "recent", results.Recent(most=8, most_of_a_review=8))
    return imports.import_review(actor=analyst, file=zipped(), filename="toy.zip")


def select(desk, figure, number):
    selections.add_selections(**desk.edit(), selections=[value(figure, number)])


def open_codes(desk):
    return [finding.code for finding in checks.of(desk.now).open]


def accept(desk, actor=None, reason="Claims are up."):
    keys = [finding.key for finding in checks.of(desk.now).open]
    checks.accept_checks(**desk.edit(actor), keys=keys, reason=reason)
    return keys


def test_an_open_check_does_not_stop_approval_but_is_recorded(desk):
    desk.approve()
    event = desk.now.events.get(action="sign-off.approved")
    assert [check["message"] for check in event.after["open_checks"]] == ["Trucks rise +20.0%."]
    assert event.after["accepted_checks"] == []
    assert Wording(desk.now, None).entry(event).after == "Approved, with 1 open check (large)"


def test_the_trail_and_the_approval_record_who_accepted_a_check_and_why(desk):
    accept(desk)
    desk.approve()
    accepted = Wording(desk.now, None).entry(desk.now.events.get(action="check.accepted"))
    assert (accepted.subject, accepted.event.reason) == ("Trucks rise +20.0%.", "Claims are up.")
    after = desk.now.events.get(action="sign-off.approved").after
    [check] = after["accepted_checks"]
    assert (check["code"], check["accepted_by"], check["reason"]) == ("large", "analyst", "Claims are up.")
    assert after["open_checks"] == []


def test_an_acceptance_outlasts_other_changes_and_lapses_with_its_numbers(desk):
    keys = accept(desk)
    select(desk, CARS, 0.02)
    review_details.recalculate(**desk.edit())
    assert open_codes(desk) == []
    select(desk, TRUCKS, 0.3)
    assert open_codes(desk) == ["large"]
    with pytest.raises(Refused, match="numbers may have changed"):
        checks.accept_checks(**desk.edit(), keys=keys, reason="As before.")


def test_an_approver_who_accepts_a_check_may_still_approve(desk, approver):
    accept(desk, approver)
    desk.approve()
    assert desk.now.status == "approved"


def test_an_acceptance_needs_a_reason(desk):
    with pytest.raises(Refused, match="reason is empty"):
        accept(desk, reason=" ")
    assert open_codes(desk) == ["large"]


def test_checks_stay_as_they_were_approved(desk):
    desk.approve()
    with pytest.raises(NotReady, match="as they were approved"):
        accept(desk)


def test_the_next_review_starts_with_its_checks_open(desk):
    accept(desk)
    following = roll_forward.carry_over(**desk.edit(), table_names=["experience"])
    following.refresh_from_db()
    assert [finding.code for finding in checks.of(following).open] == ["large"]


def test_a_finding_that_blocks_stops_approval_and_filing_until_it_is_mended(desk):
    assumptions.set_assumptions(**desk.edit(), values={"all": {"load": 1.5}})
    [blocking] = checks.of(desk.now).blocking
    with pytest.raises(Refused, match="cannot be accepted"):
        checks.accept_checks(**desk.edit(), keys=[blocking.key], reason="Never mind.")
    with pytest.raises(NotReady, match="The pages do not follow"):
        desk.approve()
    with pytest.raises(NotReady, match="cannot be filed"):
        desk.try_to_file()
    assumptions.set_assumptions(**desk.edit(), values={"all": {"load": 1.0}})
    desk.approve()
    assert desk.now.status == "approved"


def test_the_page_and_the_api_refuse_to_approve_what_is_blocked(desk, approver, client, api_as):
    select(desk, TRUCKS, 0.6)
    sign_off.submit(**desk.edit())
    api = api_as(approver)
    status = api.get(desk.route("sign-off/")).json()
    assert [(each["kind"], each["code"]) for each in status["blockers"]] == [("finding", "parted")]
    body = {"fingerprint": status["fingerprint"]}
    refused = api.post(desk.route("sign-off/approve/"), body, headers=desk.if_match())
    assert refused.status_code == 409
    assert [(each["level"], each["weight"]) for each in refused.json()["findings"]] == [("warning", "blocks")]

    client.force_login(approver)
    page = client.post(desk.url("sign-off"), body | {"step": "approve", "version": desk.now.version})
    assert "The pages do not follow." in page.text
    assert "These figures cannot be approved." in client.get(desk.url("tables")).text
    assert "No open checks" not in client.get(desk.url("review")).text
    assert desk.now.status == "in-review"


def test_a_check_is_accepted_and_reopened_by_the_api(desk, api):
    [check] = api.get(desk.route("checks/")).json()["results"]
    assert (check["finding"]["code"], check["finding"]["weight"], check["acceptance"]) == ("large", "check", None)
    body = {"keys": [check["key"]], "reason": "Claims are up."}
    assert api.post(desk.route("checks/accept/"), body, headers=desk.if_match()).status_code == 200
    [listed] = api.get(desk.route("sign-off/")).json()["checks"]
    assert listed["acceptance"]["reason"] == "Claims are up."
    assert api.post(desk.route("checks/reopen/"), body, headers=desk.if_match()).status_code == 200
    assert open_codes(desk) == ["large"]


def test_a_check_is_accepted_on_its_page_and_sign_off_shows_the_reason(desk, analyst, client):
    client.force_login(analyst)
    page = client.get(desk.url("sign-off")).text
    assert "Trucks rise +20.0%." in page
    assert "<summary>1 note</summary>" in page
    [finding] = checks.of(desk.now).open
    assert finding.key in client.get(desk.url("checks")).text
    client.post(desk.url("checks"), {"check": finding.key, "reason": "<b>Up</b>", "version": desk.now.version})
    assert "&lt;b&gt;Up&lt;/b&gt;" in client.get(desk.url("sign-off")).text
    assert "No open checks" in client.get(desk.url("review")).text


def test_warnings_stored_without_a_code_are_checks(desk, api):
    old = {"message": "A tail is long.", "remedy": "", "level": "warning", "table": "", "row": None, "column": ""}
    Run.objects.update(findings=[old])
    guards.remove(connection, inputs_only=True)
    desk.now.tables.update(findings=[old])
    assert open_codes(desk) == ["other"]
    [finding] = api.get(desk.route("tables/experience/")).json()["findings"]
    assert (finding["code"], finding["weight"]) == ("other", "check")


def test_a_batch_shows_which_states_are_blocked(review, analyst, api, client):
    batch = batches.import_batch(actor=analyst, file=batch_zip(), filename="b.zip")
    state = batch.reviews.first()
    edit = {"review_id": state.pk, "actor": analyst, "seen_version": state.version}
    selections.add_selections(**edit, selections=[value(TRUCKS, 0.6)])
    states = api.get(f"/api/v1/batches/{batch.pk}/").json()["states"]
    assert [each["review"] for each in states if each["blocked"]] == [state.pk]
    client.force_login(analyst)
    assert client.get(reverse("batch", args=[batch.pk])).text.count(">Blocked<") == 1
