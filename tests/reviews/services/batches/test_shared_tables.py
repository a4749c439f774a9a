"""Shared rows with a review's own, and what a change to them does. The figures are worked in tests/toy_batch.py."""

import pytest

from reviews import storage
from reviews.errors import NotReady, Refused
from reviews.models import Membership, Review
from reviews.services.batches import batches, shared_tables
from reviews.services.batches import steps as batch_steps
from reviews.services.filing import filings, input_files, sign_off
from reviews.services.inputs import imports, review_details, shared_rows, tables, uploads
from tests.toy import HEADER, csv
from tests.toy_batch import CARS_ROWS, CLASHING, KY_TRUCKS, NEW_CARS, TN_TRUCKS

CLAIMS = "segment,amount\ncars,5\ncars,5\n"


def upload(bureau, state, text, name="experience"):
    return tables.upload_table(**bureau.edit_of(state), name=name, file=csv(text), filename="own.csv")


def approve(bureau, state, approver):
    Membership.objects.get_or_create(review=bureau.review(state), user=approver)
    sign_off.submit(**bureau.edit_of(state))
    fingerprint = sign_off.SignOffStatus(bureau.review(state), approver).fingerprint
    sign_off.approve(**bureau.edit_of(state, approver), fingerprint=fingerprint)


def test_each_row_is_traced_to_its_file(bureau_of):
    review = bureau_of({"TN/data/experience.csv": "Tennessee\n\n" + TN_TRUCKS}).review("TN")
    lines = storage.read(str(review.tables.current().get().upload)).decode().splitlines()
    assert lines[2:4] == [
        "cars,2023-12-31,300,330,the shared experience.csv,3",
        "trucks,2022-12-31,100,110,this review's experience.csv,4",
    ]
    origins = [shared_rows.origin(review.good_run, "experience", row) for row in (3, 5)]
    assert origins == ["row 3 of the shared experience.csv", "row 5 of this review's experience.csv"]


def test_change_marks_the_reviews_until_an_audited_recalculation_takes_it(bureau):
    bureau.share(NEW_CARS, reason="Corrected")
    review = bureau.review("TN")
    assert (review.out_of_date, review.version, review.events.first().action) == (True, 1, "table.changed-in-batch")

    review_details.recalculate(**bureau.edit_of("TN"))
    assert bureau.changes() == {"KY": "out-of-date", "TN": 0.125}
    taken = review.events.filter(action="table.uploaded").first()
    assert (taken.overall_before, taken.overall_after) == pytest.approx((0.05, 0.125))
    assert (taken.after["shared"]["filename"], taken.after["own"]["rows"]) == ("cars.csv", 2)


def test_sharing_the_same_rows_again_changes_nothing(bureau):
    assert bureau.share(CARS_ROWS).version == 1
    assert bureau.changes() == {"KY": 0.1, "TN": 0.05}


def test_other_edits_neither_take_the_new_rows_nor_clear_the_mark(bureau):
    bureau.share(NEW_CARS)
    upload(bureau, "TN", KY_TRUCKS)
    review = bureau.review("TN")
    assert (review.out_of_date, review.good_run.selected_change) == (True, pytest.approx(0.1))


def test_filed_review_is_left_alone_until_it_is_amended(bureau, approver):
    approve(bureau, "TN", approver)
    filings.request_filing(**bureau.edit_of("TN"), number="TN-1")
    filed = Review.objects.filter(state="TN")
    before = (list(filed.values()), filed.get().events.count())
    bureau.share(NEW_CARS)
    assert batch_steps.recalculate(**bureau.edit()) == 1
    assert bureau.changes() == {"KY": 0.175, "TN": 0.05}
    assert (list(filed.values()), filed.get().events.count()) == before

    review_details.edit_details(**bureau.edit_of("TN"), title="Amended")
    assert bureau.changes()["TN"] == "out-of-date"


def test_out_of_date_review_is_neither_approved_nor_filed(bureau, approver):
    approve(bureau, "TN", approver)
    assert batch_steps.recalculate(**bureau.edit()) == 1
    assert bureau.review("TN").status == "approved"
    bureau.share(NEW_CARS)
    with pytest.raises(NotReady, match="shared tables"):
        approve(bureau, "KY", approver)
    with pytest.raises(NotReady, match="shared tables"):
        filings.request_filing(**bureau.edit_of("TN"), number="TN-1")
    batch_steps.recalculate(**bureau.edit())
    assert (bureau.review("TN").status, bureau.changes()["TN"]) == ("draft", 0.125)


def test_clash_fails_its_state_alone_until_the_shared_rows_are_preferred(bureau):
    bureau.share(CARS_ROWS + "trucks,2022-12-31,100,130\n")  # as KY has it
    batch_steps.recalculate(**bureau.edit())
    assert bureau.changes() == {"KY": 0.1, "TN": "failed"}
    assert bureau.states()["TN"].findings[0].message == (
        "Row 2 of this review's experience.csv clashes with row 4 of the shared cars.csv: "
        "both have segment trucks, period_end 2022-12-31, but losses is 110 against 130."
    )
    assert bureau.review("TN").out_of_date
    batch_steps.recalculate(**bureau.edit(), prefer_shared=True)
    assert bureau.changes() == {"KY": 0.1, "TN": 0.075}


def test_upload_and_removal_in_a_review_touch_only_its_own_rows(bureau):
    with pytest.raises(Refused, match="clashes"):
        upload(bureau, "TN", CLASHING)
    upload(bureau, "TN", KY_TRUCKS)
    assert bureau.changes()["TN"] == 0.1
    tables.remove_table(**bureau.edit_of("TN"), name="experience")
    assert bureau.changes()["TN"] == 0
    with pytest.raises(Refused, match="are shared"):
        tables.remove_table(**bureau.edit_of("TN"), name="experience")


def test_preview_of_an_upload_compares_it_with_the_own_rows_alone(bureau, analyst, review):
    def previewed(into):
        sent = {"file": csv(KY_TRUCKS), "filename": "own.csv", "table": "experience"}
        return uploads.send(actor=analyst, review_id=into.pk, **sent).preview

    tables.upload_table(
        review_id=review.pk, actor=analyst, seen_version=1, name="experience", file=csv(TN_TRUCKS), filename="own.csv"
    )
    assert previewed(bureau.review("TN")) == previewed(review)


def test_downloaded_inputs_go_back_in_without_becoming_own_rows(bureau):
    file = input_files.filled(bureau.review("KY"), "zip").file_to_stream
    imports.import_into(**bureau.edit_of("TN"), file=file, filename="ky.zip")
    bureau.share(NEW_CARS)
    batch_steps.recalculate(**bureau.edit())
    assert bureau.changes() == {"KY": 0.175, "TN": 0.175}


def test_year_alone_and_its_last_day_are_one_key(bureau):
    with pytest.raises(Refused, match=r"In row 2 of this review's own\.csv: The row is a duplicate"):
        upload(bureau, "TN", HEADER + "cars,2023,300,999\n")


def test_records_are_never_counted_twice(bureau):
    upload(bureau, "KY", CLAIMS, "claims")
    upload(bureau, "TN", CLAIMS + "trucks,7\n", "claims")
    bureau.share(CLAIMS, "claims")
    batch_steps.recalculate(**bureau.edit())
    assert tables.current_tables(bureau.review("KY"))["claims"].rows == 2
    assert "have no key" in bureau.states()["TN"].error


def test_table_no_longer_shared_leaves_the_own_rows_but_a_review_that_left_keeps_all(bureau):
    left = bureau.review("KY")
    batches.remove_review(**bureau.edit(), review_id=left.pk)
    shared_tables.remove(**bureau.edit(), name="experience")
    batch_steps.recalculate(**bureau.edit())
    assert bureau.changes() == {"TN": 0.2}
    left.refresh_from_db()
    assert (left.out_of_date, left.tables.current().get().rows) == (False, 4)
