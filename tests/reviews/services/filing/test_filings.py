"""Filing: all or nothing, frozen for good, amended, decided on, and listed by the next review."""

import datetime as dt
import errno
import hashlib
import json
import os
from dataclasses import replace

import pytest
from django.db import IntegrityError, connection, transaction

from exhibits.render.filing_details import PriorRevision
from ratereview.cli import main
from reviews import audit, storage
from reviews.audit import guards
from reviews.errors import NotReady, Refused
from reviews.models import Filing, FilingJob, Membership
from reviews.services.calculation import results
from reviews.services.filing import exports, filings, narrative, rate_history
from reviews.services.inputs import imports, review_details, tables
from reviews.services.next_review import prior_review
from reviews.services.selections import selections
from tests.exhibits.render.pdf.reading import Printed
from tests.support import value
from tests.toy import EXPERIENCE, OVERALL, SETTINGS, TRUCKS, csv, selection_toml, zipped


def test_filing_opens_and_downloads_the_same_after_the_review_has_moved_on(desk, api, client, tmp_path, capsys):
    selections.add_selections(**desk.edit(), selections=[value(TRUCKS, 0.1)])
    filing = desk.file()
    client.force_login(desk.analyst)
    listed = api.get(desk.route(f"filings/{filing.pk}/")).json()["files"]

    def opened():
        files = {key: api.get(file["download"]).getvalue() for key, file in listed.items()}
        assert files == {key: client.get(desk.url("download-filed", filing.pk, key)).getvalue() for key in listed}
        page = client.get(desk.url("filed-exhibit", filing.pk, "summary")).text
        return files, page[page.index("This filing") :], api.get(desk.route(f"filings/{filing.pk}/figures/")).json()

    files, page, figures = before = opened()
    assert {key: hashlib.sha256(files[key]).hexdigest() for key in ("pdf", "xlsx", "csv", "inputs")} == {
        key: file["sha256"] for key, file in listed.items()
    }
    assert figures["figures"][OVERALL] == pytest.approx(0.025)  # 10% on 200 of 800
    assert f'data-figure="{OVERALL}">+2.5%' in page

    selections.withdraw_selections(**desk.edit(), selection_ids=[desk.review.selections.get().pk])
    tables.upload_table(**desk.edit(), name="experience", file=csv(EXPERIENCE.replace("130", "190")), filename="a.csv")
    review_details.edit_details(**desk.edit(), title="Moved on")
    assert desk.now.good_run.overall_change == pytest.approx(0.125)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(results, "recent", results.Recent(most=9, most_of_a_review=9))
        patch.setattr("exhibits.calculate", None)
        assert opened() == before

    (tmp_path / "inputs.zip").write_bytes(files["inputs"])
    assert main(["calc", str(tmp_path / "inputs.zip"), "--json"]) == 0
    assert json.loads(capsys.readouterr().out) == figures["figures"]


def disk_fills_at_the_third_file(patch):
    synced, fsync = [], os.fsync

    def filling(descriptor):
        synced.append(descriptor)
        if len(synced) > 4:  # each file and its folder
            raise OSError(errno.ENOSPC, "No space left on device")
        fsync(descriptor)

    patch.setattr("os.fsync", filling)
    patch.setattr("django.core.files.storage.default_storage.exists", lambda name: False)


def workbook_crashes(patch):
    patch.setitem(exports.FORMATS, "xlsx", replace(exports.FORMATS["xlsx"], render=lambda document: 1 / 0))


def trail_fails(patch):
    append = audit.append
    patch.setattr(audit, "append", lambda events: 1 / 0 if events[0].action == "filing.made" else append(events))


@pytest.mark.parametrize(
    ("fault", "message"),
    [(disk_fills_at_the_third_file, "No space left"), (workbook_crashes, "a fault in"), (trail_fails, "a fault in")],
)
def test_failure_leaves_no_filing_and_it_can_be_tried_again(desk, quick_files, client, fault, message):
    desk.approve()
    with pytest.MonkeyPatch.context() as patch:
        fault(patch)
        job = desk.try_to_file()
    assert (job.status, message in job.error) == ("failed", True)
    assert (Filing.objects.count(), desk.now.status, desk.review.version) == (0, "approved", 3)
    client.force_login(desk.analyst)
    assert "Nothing was filed." in client.get(desk.url("sign-off")).text
    assert (desk.try_to_file().status, Filing.objects.count(), desk.now.status) == ("done", 1, "filed")
    assert audit.verify().faults == []


def test_change_while_the_files_are_made_stops_the_filing(desk, quick_files, held_jobs):
    desk.approve()
    job = desk.try_to_file()
    with pytest.raises(NotReady, match="being filed already"):
        desk.try_to_file()
    narrative.edit_particulars(**desk.edit(), values={"organisation": "Another"})
    desk.approve()
    held_jobs.release()
    job.refresh_from_db()
    assert ("approval was withdrawn" in job.error, Filing.objects.count()) == (True, 0)


def test_job_that_runs_twice_files_once_and_one_of_a_former_member_not_at_all(desk, quick_files, held_jobs, approver):
    desk.approve()
    job = filings.request_filing(**desk.edit(approver), number="TN-1")
    Membership.objects.filter(user=approver).delete()
    held_jobs.release()
    assert "may no longer change" in FilingJob.objects.get(pk=job.pk).error
    job = desk.try_to_file()
    held_jobs.release()
    with pytest.raises(NotReady):
        filings.run_job(job, lambda *_: None)
    assert (Filing.objects.count(), FilingJob.objects.get(pk=job.pk).status) == (1, "done")


def test_filing_needs_a_number_and_keeps_the_one_that_was_approved(desk, quick_files):
    desk.approve()
    with pytest.raises(Refused, match="filing number is empty"):
        desk.try_to_file("")
    narrative.edit_particulars(**desk.edit(), values={"filing_number": "TN-7"})
    desk.approve()
    with pytest.raises(Refused, match="approved as filing TN-7"):
        desk.try_to_file("TN-8")
    assert desk.try_to_file("").approval.filing.number == "TN-7"


def test_database_refuses_to_change_a_filing_and_verify_finds_what_gets_past(desk, quick_files, settings):
    filing = desk.file()
    for statement in ("UPDATE reviews_filing SET number = 'X'", "DELETE FROM reviews_filing"):
        with pytest.raises(IntegrityError, match="append-only"), transaction.atomic():
            connection.cursor().execute(statement)
    path = settings.MEDIA_ROOT / str(filing.pdf)
    content = path.read_bytes()
    path.write_bytes(b"other")
    faults = audit.verify().faults
    path.write_bytes(content)
    assert [("is damaged" in fault, "has been altered" in fault) for fault in faults] == [(True, True)]
    connection.check_constraints()  # PostgreSQL drops no trigger while checks are deferred
    guards.remove(connection)
    Filing.objects.update(pdf=filing.xlsx)
    assert "does not match event" in audit.verify().faults[0]


def test_amendment_is_a_new_filing_that_names_the_one_it_replaces(desk):
    first = desk.file()
    with pytest.raises(NotReady, match="To amend the filing, change the review"):
        desk.try_to_file()
    selections.add_selections(**desk.edit(), selections=[value(TRUCKS, 0.1)])
    assert (desk.now.status, desk.review.events.first().action) == ("draft", "sign-off.reopened")
    second = desk.file("TN-2")
    assert (second.replaces, first.overall_change, second.overall_change) == (
        first,
        pytest.approx(0.05),
        pytest.approx(0.025),
    )
    assert f"It amends and replaces filing {first}." in Printed(storage.read(str(second.pdf))).text
    assert "amends" not in Printed(storage.read(str(first.pdf))).text


@pytest.mark.parametrize(
    ("outcome", "change", "message"),
    [
        ("modified", None, "approved change is empty"),
        ("approved", 0.03, r"filed change is \+5.0%, not \+3.0%"),
        ("withdrawn", 0.03, "has no approved change"),
        ("modified", -1.5, "above -100%"),
        ("modified", float("nan"), "above -100%"),
        ("lost", None, "not a valid choice"),
    ],
)
def test_disposition_that_contradicts_itself_is_refused(desk, quick_files, outcome, change, message):
    filing = desk.file()
    with pytest.raises(Refused, match=message):
        filings.record_disposition(**desk.edit(), filing_id=filing.pk, outcome=outcome, approved_change=change)


def test_next_review_prints_the_dispositions_and_the_comparison_that_were_approved(desk, desk_for, analyst):
    rate_history.set_revisions(
        **desk.edit(), revisions=[PriorRevision(dt.date(2021, 3, 1), "OLD-9", 0.08, 0.06, "Cut")]
    )
    filing = desk.file()
    settings = SETTINGS.replace("2024", "2025") + selection_toml(TRUCKS, 0.1)
    later = desk_for(imports.import_review(actor=analyst, file=zipped(settings), filename="toy.zip"))
    prior_review.set_prior(**later.edit(), prior_id=desk.review.pk)
    assert [each["disposition"] for each in rate_history.table(later.now)] == ["Pending", "Cut"]

    seen = later.sign_off_status().fingerprint
    decided = {"outcome": "modified", "approved_change": 0.03, "effective_date": dt.date(2024, 9, 1)}
    filings.record_disposition(**desk.edit(), filing_id=filing.pk, **decided)
    assert (desk.now.status, later.sign_off_status().fingerprint != seen) == ("filed", True)
    later.approve()
    filings.record_disposition(**desk.edit(), filing_id=filing.pk, outcome="approved")
    assert rate_history.table(later.now)[0]["approved_change"] == pytest.approx(0.05)
    assert later.sign_off_status().history_has_moved

    printed = Printed(storage.read(str(later.try_to_file("TN-2").approval.filing.pdf)))
    rows = "September 1, 2024 TN-1 +5.0% +3.0% Approved with changes March 1, 2021 OLD-9 +8.0% +6.0% Cut"
    assert rows in printed.under("Prior revisions")
    assert "The prior review is “Toy, 2024”." in printed.text

    review_details.edit_details(**later.edit(), state="KY")
    assert rate_history.table(later.now) == []


def test_a_prior_is_compared_as_it_was_filed_although_it_has_moved_on(desk, desk_for, analyst, quick_files):
    filing = desk.file()
    selections.add_selection(**desk.edit(), figure=TRUCKS, kind="value", value=0.9, reason="Toward an amendment.")
    later = desk_for(imports.import_review(actor=analyst, file=zipped(), filename="toy.zip"))
    prior_review.set_prior(**later.edit(), prior_id=desk.review.pk)
    assert prior_review.printable_run_id(later.now) == filing.run_id != desk.now.good_run_id
    assert f"version {filing.run.review_version}." in prior_review.comparison(later.now, analyst).note
