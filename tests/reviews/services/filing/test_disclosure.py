"""One review's content reaches nobody through another review."""

import pytest
from django.core.exceptions import PermissionDenied

from reviews.services.filing import exports
from reviews.services.inputs import imports, review_details
from reviews.services.next_review import prior_review, roll_forward
from tests.toy import zipped


@pytest.fixture
def later(desk, desk_for, analyst, quick_files):
    """A filed review whose prior was filed as TN-1."""
    desk.file("TN-1")
    later = desk_for(imports.import_review(actor=analyst, file=zipped(), filename="toy.zip"))
    prior_review.set_prior(**later.edit(), prior_id=desk.review.pk)
    later.file("TN-2")
    return later


def exported(desk, api, format="pdf"):
    export = api.post(desk.route("exports/"), {"format": format}).json()
    return export["id"], b"".join(api.get(desk.route(f"exports/{export['id']}/file/")).streaming_content).decode()


def test_a_member_added_after_filing_gets_nothing_of_the_prior(later, analyst, outsider, api_as, client):
    export_id, whole = exported(later, api_as(analyst))
    assert "TN-1" in whole
    assert "'prior_run': None" not in whole

    review_details.add_member(**later.edit(), username=outsider.username)
    api, filing = api_as(outsider), later.now.filings.get()
    client.force_login(outsider)
    assert api.get(later.route(f"exports/{export_id}/file/")).status_code == 403
    assert client.get(later.url("download-filed", filing.pk, "pdf")).status_code == 403
    assert client.get(later.url("download-filed", filing.pk, "xlsx")).status_code == 200
    for page in (later.url("sign-off"), later.url("prior-revisions"), later.url("filing", filing.pk)):
        assert "TN-1" not in client.get(page).text

    own_id, own = exported(later, api)
    assert ("TN-1" in own, "'prior_run': None" in own, "'approval'" in own) == (False, True, False)
    assert exports.out_of_date(later.now, later.now.exports.filter(pk=own_id)) == set()


def test_a_member_removed_from_the_prior_no_longer_sees_its_revisions(desk, later, analyst, approver, api_as):
    def numbers(user):
        return [each["filing_number"] for each in api_as(user).get(later.route("prior-revisions/")).json()["printed"]]

    assert numbers(approver) == ["TN-1"]
    review_details.remove_member(**desk.edit(), username=approver.username)
    assert (numbers(approver), numbers(analyst)) == ([], ["TN-1"])


def test_unlinking_the_prior_does_not_open_the_filed_pdf(later, outsider, client):
    review_details.add_member(**later.edit(), username=outsider.username)
    prior_review.set_prior(**later.edit(outsider), prior_id=None)
    client.force_login(outsider)
    assert client.get(later.url("download-filed", later.now.filings.get().pk, "pdf")).status_code == 403


def test_a_mere_member_cannot_show_a_copy_to_anyone_new(desk, approver, outsider, admin):
    def write(review, actor=approver):
        review.refresh_from_db()
        return {"review_id": review.pk, "actor": actor, "seen_version": review.version}

    copy = roll_forward.carry_over(**desk.edit(approver), years=0, same_members=False)
    copy_of_copy = roll_forward.carry_over(**write(copy), years=0, same_members=False)
    for each in (copy, copy_of_copy):
        with pytest.raises(PermissionDenied, match=f"copy of review {desk.review.pk}"):
            review_details.set_open_to_all(**write(each), open_to_all=True)
        with pytest.raises(PermissionDenied, match="outsider cannot open"):
            review_details.add_member(**write(each), username=outsider.username)
    review_details.add_member(**write(copy), username=desk.analyst.username)
    review_details.add_member(**write(copy, admin), username=outsider.username)
    assert sorted(copy.members.values_list("username", flat=True)) == ["analyst", "approver", "outsider"]


def test_a_copy_is_in_its_sources_trail_and_makes_nobody_its_author(desk, approver):
    version = desk.now.version
    copy = roll_forward.carry_over(**desk.edit(approver))
    event = desk.now.events.first()
    assert (event.action, event.actor, event.after["to_review"]) == ("review.copied", "approver", copy.pk)
    assert (desk.now.version, desk.sign_off_status().why_not_the_user) == (version, "")
