"""What the rest of the app does with a review whose shared tables have changed. Figures: tests/toy_batch.py."""

import csv
import io
import zipfile

import pytest

from reviews.errors import NotReady
from reviews.models import Filing, Membership, Review
from reviews.services.batches import batches, shared_tables
from reviews.services.batches import exports as batch_exports
from reviews.services.batches import steps as batch_steps
from reviews.services.filing import exports, filings, narrative, sign_off
from reviews.services.next_review import prior_review, roll_forward
from tests.toy import csv as as_file
from tests.toy_batch import CARS_ROWS, NEW_CARS


def approve(bureau, approver):
    Membership.objects.get_or_create(review=bureau.review("TN"), user=approver)
    sign_off.submit(**bureau.edit_of("TN"))
    fingerprint = sign_off.SignOffStatus(bureau.review("TN"), approver).fingerprint
    sign_off.approve(**bureau.edit_of("TN", approver), fingerprint=fingerprint)


def test_old_figures_go_into_no_file_and_no_next_review(bureau, analyst, api):
    bureau.share(NEW_CARS)
    review = bureau.review("TN")
    with pytest.raises(NotReady, match="shared tables"):
        exports.request_export(review_id=review.pk, actor=analyst, format="csv")
    with pytest.raises(NotReady, match="shared tables"):
        roll_forward.carry_over(**bureau.edit_of("TN"))
    assert api.get(f"/api/v1/reviews/{review.pk}/exhibits/summary/numbers/").status_code == 409


def test_old_figures_are_on_neither_side_of_a_comparison(bureau, review, edit, analyst):
    prior_review.set_prior(**edit(), prior_id=bureau.review("TN").pk)
    prior_review.set_prior(**bureau.edit_of("KY"), prior_id=review.pk)
    bureau.share(NEW_CARS)
    review.refresh_from_db()
    with pytest.raises(NotReady, match="prior review has no current figures"):
        prior_review.comparison(review, analyst)
    with pytest.raises(NotReady, match="shared tables"):
        prior_review.comparison(bureau.review("KY"), analyst)


def test_change_while_the_files_are_being_made_stops_the_filing(bureau, approver, held_jobs):
    approve(bureau, approver)
    job = filings.request_filing(**bureau.edit_of("TN"), number="TN-1")
    bureau.share(NEW_CARS)
    held_jobs.release()
    job.refresh_from_db()
    assert ("shared tables" in job.error, Filing.objects.count()) == (True, 0)


def test_batch_export_is_out_of_date_once_the_wording_or_the_approval_has_changed(bureau, analyst, approver):
    def export():
        return batch_exports.request_export(batch_id=bureau.batch.pk, actor=analyst, formats=["csv"])

    def summarized(made):
        with zipfile.ZipFile(batch_exports.download(made, analyst).file_to_stream) as archive:
            row = list(csv.DictReader(io.StringIO(archive.read("summary.csv").decode("utf-8-sig"))))[-1]
        return batch_exports.contents(made, analyst).out_of_date, row["note"].startswith("Out of date")

    of_draft = export()
    sign_off.submit(**bureau.edit_of("KY"))
    assert summarized(of_draft) == (False, False)
    approve(bureau, approver)
    of_approved = export()
    assert (summarized(of_draft), summarized(of_approved)) == ((True, True), (False, False))
    narrative.edit_particulars(**bureau.edit_of("TN"), values={"organisation": "Example Mutual"})
    assert summarized(of_approved) == (True, True)


def test_rows_that_came_over_stay_unchecked_when_shared_rows_are_joined_to_them(review, edit, analyst):
    rolled = roll_forward.carry_over(**edit(), table_names=["experience"])
    batch = batches.create_batch(actor=analyst, title="Toys", review_ids=[rolled.pk])
    asked = {"batch_id": batch.pk, "actor": analyst}
    shared_tables.upload(**asked, seen_version=1, name="experience", file=as_file(CARS_ROWS), filename="cars.csv")
    batch_steps.recalculate(**asked, seen_version=2)
    rolled = Review.objects.get(pk=rolled.pk)
    assert rolled.tables.current().get().shared is not None
    assert [spec.name for spec in roll_forward.unchecked(rolled).tables] == ["experience"]


def test_scenarios_are_not_compared_on_old_rows_without_a_mark(bureau, api):
    bureau.share(NEW_CARS)
    assert api.get(f"/api/v1/reviews/{bureau.review('TN').pk}/scenarios/comparison/").status_code == 409


def test_whoever_shared_rows_before_a_review_joined_is_one_of_its_authors(bureau, review, edit, admin):
    shared_tables.upload(**bureau.edit(admin), name="experience", file=as_file(NEW_CARS), filename="cars.csv")
    batches.add_reviews(**bureau.edit(), review_ids=[review.pk])
    batch_steps.recalculate(**bureau.edit(), prefer_shared=True)
    sign_off.submit(**edit())
    assert "You have changed" in sign_off.SignOffStatus(Review.objects.get(pk=review.pk), admin).why_not_the_user
