"""Who may approve what, and what takes an approval away."""

import datetime as dt

import pytest
from django.core.exceptions import PermissionDenied

from exhibits.render.filing_details import PriorRevision
from reviews import audit
from reviews.errors import NotReady, Refused, StaleEdit
from reviews.models import Run
from reviews.services.audit_trail.text import Wording
from reviews.services.editing.edit import changing
from reviews.services.filing import narrative, rate_history, sign_off
from reviews.services.inputs import assumptions, imports, review_details, tables
from reviews.services.next_review import prior_review, proposals, roll_forward
from reviews.services.selections import comments, confirmations, selections
from tests.support import value
from tests.toy import EXPERIENCE, SETTINGS, TRUCKS, csv, zipped

HEAVIER = EXPERIENCE.replace("130", "150")


def upload(edit, text=HEAVIER):
    tables.upload_table(**edit, name="experience", file=csv(text), filename="experience.csv")


def select(edit):
    selections.add_selections(**edit, selections=[value(TRUCKS, 0.1)])


def unheard_of(edit):
    with changing(**edit, recalculate=False) as change:
        change.record("something.new")


def set_prior(edit):
    prior_review.set_prior(**edit, prior_id=review_details.create_review(actor=edit["actor"], type="toy").pk)


CHANGES = {
    "table": upload,
    "selection": select,
    "assumption": lambda edit: assumptions.set_assumptions(**edit, values={"all": {"load": 1.1}}),
    "import": lambda edit: imports.import_into(**edit, file=zipped(SETTINGS, experience=HEAVIER), filename="a.zip"),
    "title": lambda edit: review_details.edit_details(**edit, title="Another", archived=True),
    "recalculation": lambda edit: review_details.recalculate(**edit),
    "particulars": lambda edit: narrative.edit_particulars(**edit, values={"actuary_name": "A. Name"}),
    "narrative": lambda edit: narrative.edit_section(**edit, key="scope", text=""),
    "revision": lambda edit: rate_history.set_revisions(
        **edit, revisions=[PriorRevision(dt.date(2020, 1, 1), "", 0.1)]
    ),
    "prior": set_prior,
    "a kind of write yet to be written": unheard_of,
}


def kinds(desk):
    return [blocker.kind for blocker in desk.sign_off_status().blockers]


def test_review_is_sent_back_with_a_comment_and_then_approved(desk, approver):
    with pytest.raises(NotReady, match="submit it for review first"):
        sign_off.approve(**desk.edit(approver), fingerprint=desk.sign_off_status().fingerprint)
    assert sign_off.submit(**desk.edit(), comment="Ready").status == "in-review"
    with pytest.raises(Refused, match="Say what has to change"):
        sign_off.send_back(**desk.edit(approver), comment=" ")
    with pytest.raises(PermissionDenied):
        sign_off.send_back(**desk.edit(), comment="Mine")
    assert sign_off.send_back(**desk.edit(approver), comment="Why +20%?").status == "draft"
    desk.approve()
    assert (desk.now.status, desk.sign_off_status().approval.run) == ("approved", desk.review.good_run)
    assert [(event.actor, event.action, event.reason) for event in reversed(desk.sign_off_status().history)] == [
        ("analyst", "sign-off.submitted", "Ready"),
        ("approver", "sign-off.sent-back", "Why +20%?"),
        ("analyst", "sign-off.submitted", ""),
        ("approver", "sign-off.approved", ""),
    ]
    sign_off.send_back(**desk.edit(approver), comment="On second thoughts")
    assert (desk.now.status, desk.sign_off_status().approval) == ("draft", None)


@pytest.mark.parametrize("change", CHANGES)
def test_any_change_withdraws_the_approval_in_the_same_write(desk, change):
    desk.approve()
    CHANGES[change](desk.edit())
    event = desk.now.events.first()
    assert (desk.review.status, desk.sign_off_status().approval) == ("draft", None)
    assert (event.action, event.actor, event.review_version) == ("sign-off.withdrawn", "analyst", 4)
    assert event.before == {"status": "approved", "approved_by": "approver"}
    with pytest.raises(NotReady):
        desk.try_to_file()
    assert audit.verify().faults == []


def test_sharing_archiving_commenting_and_saving_nothing_leave_it_approved(desk, viewer, approver):
    desk.approve()
    review_details.add_member(**desk.edit(), username="viewer")
    review_details.set_open_to_all(**desk.edit(), open_to_all=True)
    review_details.edit_details(**desk.edit(approver), archived=True)
    comments.add_comment(review_id=desk.review.pk, actor=approver, figure=TRUCKS, text="Fine")
    narrative.edit_particulars(**desk.edit(), values={"organisation": "", "filing_number": ""})
    assert (desk.now.status, desk.sign_off_status().authors) == ("approved", [desk.analyst])


@pytest.mark.parametrize("change", ["selection", "narrative"])
def test_approver_who_changed_anything_cannot_approve(desk, approver, admin, change):
    CHANGES[change](desk.edit(approver))
    with pytest.raises(PermissionDenied, match="another approver"):
        desk.approve()
    with pytest.raises(PermissionDenied, match="Only an approver"):
        desk.approve(desk.analyst)
    assert desk.sign_off_status().approvers == [admin]
    desk.approve(admin)
    assert desk.sign_off_status().approval.own_work is False


def test_only_user_approves_their_own_work_and_the_trail_says_so(review, edit, analyst, viewer):
    sign_off.submit(**edit())
    sign_off.approve(**edit(), fingerprint=sign_off.SignOffStatus(review, analyst).fingerprint, comment="Checked.")
    event = review.events.first()
    assert event.after["own_work"] is True
    assert Wording(review, None).entry(event).after == "Approved, by its author"
    assert event.reason == "Approved by its own author, as the only user of this install. Checked."


@pytest.mark.parametrize("change", ["selection", "narrative"])
def test_approver_approves_only_what_they_saw(desk, approver, change):
    sign_off.submit(**desk.edit())
    seen, fingerprint = desk.edit(approver), desk.sign_off_status().fingerprint
    CHANGES[change](desk.edit())
    with pytest.raises(StaleEdit):
        sign_off.approve(**seen, fingerprint=fingerprint)
    with pytest.raises(NotReady, match="not those that you saw"):
        sign_off.approve(**desk.edit(approver), fingerprint=fingerprint)
    assert desk.now.status == "in-review"


def test_pending_failed_and_stale_runs_block_approval(desk, held_jobs):
    tables.remove_table(**desk.edit(), name="experience")
    assert kinds(desk) == ["pending"]
    with pytest.raises(NotReady, match="still being calculated"):
        desk.approve()
    held_jobs.release()
    with pytest.raises(NotReady, match="has errors, so the figures on view are out of date"):
        desk.approve()
    upload(desk.edit())
    held_jobs.release()
    Run.objects.filter(pk=desk.now.good_run_id).update(engine_version="0.0.1+old")
    with pytest.raises(NotReady, match=r"those of release 0\.0\.1"):
        desk.approve()


def test_unconfirmed_selection_blocks_approval_until_it_is_confirmed(desk):
    select(desk.edit())
    upload(desk.edit())
    with pytest.raises(NotReady, match="moved the figures under 1 selection"):
        desk.approve()
    confirmations.confirm_selections(**desk.edit(), selection_ids=[desk.review.selections.get().pk])
    desk.approve()
    assert desk.now.status == "approved"


def test_placeholder_whose_figure_has_gone_blocks_approval(desk):
    narrative.edit_section(**desk.edit(), key="scope", text="Trucks: {{" + TRUCKS + "}}")
    upload(desk.edit(), EXPERIENCE.replace("trucks", "vans"))
    with pytest.raises(NotReady, match=r"What is reviewed quotes \{\{indication.trucks"):
        desk.approve()


def test_what_came_from_last_year_blocks_approval_until_it_is_decided(desk, desk_for):
    select(desk.edit())
    following = desk_for(roll_forward.carry_over(**desk.edit(), table_names=["experience"]))
    assert kinds(following) == ["carried-over"] * 2
    proposals.decline_proposals(**following.edit(), proposal_ids=[following.review.proposals.get().pk])
    roll_forward.mark_checked(**following.edit())
    assert kinds(following) == []
