"""Making a batch, from a zip or from reviews. The figures are worked in tests/toy_batch.py."""

import pytest
from django.core.exceptions import PermissionDenied

from reviews.errors import Refused, StaleEdit
from reviews.models import Batch, BatchStep, Review
from reviews.services.base import jobs
from reviews.services.batches import batches
from reviews.services.batches import status as batch_status
from reviews.services.batches import steps as batch_steps
from reviews.services.calculation import snapshots
from reviews.services.inputs import imports, review_details
from tests.toy import EXPERIENCE, TRUCKS, csv, selection_toml, zipped
from tests.toy_batch import CARS_ROWS, CLASHING, FILES, KY_TRUCKS, NEW_CARS, SHARED_SETTINGS, TN_TRUCKS, batch_zip


def test_each_folder_becomes_a_review_with_the_shared_rows_and_its_own(bureau_of):
    bureau = bureau_of({"__MACOSX/._TN": "", "notes.txt": "?"}, within="My batch/")
    assert bureau.changes() == {"KY": 0.1, "TN": 0.05}
    review = bureau.review("TN")
    assert (bureau.batch.title, review.title, review.version) == ("Toys, 2024", "TN: Toys, 2024", 1)
    assert [each["message"] for each in bureau.batch.findings] == ["'notes.txt' is not read: it is in no folder."]
    actions = [event.action for event in batches.events(bureau.batch)]
    assert actions == ["batch.table-shared", "batch.imported", "batch.created"]


def test_state_settings_lie_over_the_shared_ones_but_reading_options_are_not_inherited(bureau_of):
    shared = f'{SHARED_SETTINGS}load = 2\n[reading.experience.scale]\nlosses = "thousands"\n'
    own = 'title = "Kentucky"\n[assumptions.all]\nload = 1\n' + selection_toml(TRUCKS, 0.2)
    cars = CARS_ROWS.replace("270", "0.27").replace("330", "0.33")
    bureau = bureau_of({"shared/review.toml": shared, "shared/data/experience.csv": cars, "KY/review.toml": own})
    assert bureau.changes() == {"KY": 0.05, "TN": 1.1}
    assert bureau.review("KY").title == "Kentucky"
    assert snapshots.assumptions_of(bureau.review("KY")) == {"all": {"effective_date": "2024-07-01", "load": 1}}


@pytest.mark.parametrize(
    ("files", "error"),
    [
        ({"TN/data/experience.csv": TN_TRUCKS.replace("130", "lots")}, "row 3, column losses"),
        ({"TN/review.toml": "title = Tennessee"}, "not valid TOML"),
        ({"TN/review.toml": 'type = "increased-limits"', "TN/data/experience.csv": None}, "and the batch of 'toy'"),
        ({"TN/review.toml": "assumptions = 3"}, "not in sections"),
        ({"TN/review.toml": selection_toml("no/such/figure", 1)}, "no/such/figure"),
        ({"TN/data/experience.csv": None, "TN/experience.csv": TN_TRUCKS}, "neither a review.toml nor a folder data"),
        (
            {"TN/data/experience.csv": CLASHING},
            "Row 4 of this review's experience.csv clashes with row 3 of the shared",
        ),
    ],
)
def test_failure_of_one_state_stops_no_other(bureau_of, files, error):
    bureau = bureau_of(files)
    assert bureau.changes() == {"KY": 0.1, "TN": "failed"}
    assert error in bureau.states()["TN"].error


@pytest.mark.parametrize(
    ("file", "message"),
    [
        (zipped(), "no file named shared/review.toml"),
        (csv(EXPERIENCE), "cannot be unpacked"),
        (batch_zip({"shared/data/experience.csv": CARS_ROWS.replace("270", "x")}), "row 2"),
        (batch_zip({"shared/review.toml": SHARED_SETTINGS + "lode = 1"}), "lode"),
        (batch_zip({name: None for name in FILES if not name.startswith("shared")}), "has no state"),
    ],
)
def test_fault_in_what_is_shared_is_refused_and_stores_nothing(analyst, toy_type, file, message):
    with pytest.raises(Refused, match=message):
        batches.import_batch(actor=analyst, file=file, filename="toys.zip")
    assert not Batch.objects.exists()


def test_corrected_zip_adds_the_missing_states_and_changed_shared_tables_only(bureau_of):
    bureau = bureau_of({"TN/data/experience.csv": CLASHING})
    corrected = batch_zip({"shared/data/experience.csv": NEW_CARS, "KY/data/experience.csv": TN_TRUCKS})
    batches.import_into(**bureau.edit(), file=corrected, filename="toys.zip")
    assert bureau.changes() == {"KY": "out-of-date", "TN": 0.125}
    batch_steps.recalculate(**bureau.edit())
    assert bureau.changes() == {"KY": 0.175, "TN": 0.125}


def test_progress_is_reported_and_a_repeated_step_makes_one_review(held_jobs, bureau_of, analyst):
    bureau = bureau_of()
    kentucky = held_jobs[0]
    progress = [batch_status.overview(bureau.batch, analyst).progress]
    for _ in range(4):
        held_jobs.release(held_jobs[0])
        progress.append(batch_status.overview(bureau.batch, analyst).progress)
    assert progress == [0, 0.25, 0.5, 0.75, 1]
    batch_steps.run_job(kentucky, lambda *_: None)  # a worker that was thought dead
    jobs.execute(BatchStep, kentucky.pk, batch_steps.run_job)
    assert Review.objects.count() == 2


def test_existing_reviews_give_up_their_copies_of_the_shared_rows(bureau_of, analyst, review):
    whole = zipped(experience=KY_TRUCKS + CARS_ROWS.partition("\n")[2])
    other = imports.import_review(actor=analyst, file=whole, filename="ky.zip", texts={"state": "KY"})
    bureau = bureau_of(batch=batches.create_batch(actor=analyst, title="Both", review_ids=[review.pk, other.pk]))
    assert bureau.changes() == {"KY": 0.1, "TN": 0.05}
    for cars, expected in [(CARS_ROWS, {"KY": 0.1, "TN": 0.05}), (NEW_CARS, {"KY": 0.175, "TN": 0.125})]:
        bureau.share(cars)
        batch_steps.recalculate(**bureau.edit())
        assert bureau.changes() == expected


def test_review_joins_only_one_batch_of_its_type_and_only_by_a_member(bureau, analyst, outsider, review):
    other_type = review_details.create_review(actor=analyst, type="increased-limits")
    unseen = review_details.create_review(actor=outsider, type="toy")
    for pk, message in [
        (other_type.pk, "is of type"),
        (unseen.pk, "not a member"),
        (bureau.review("TN").pk, "already"),
    ]:
        with pytest.raises(Refused, match=message):
            batches.add_reviews(**bureau.edit(), review_ids=[review.pk, pk])
    assert bureau.batch.reviews.count() == 2


def test_membership_governs_what_a_batch_shows_and_does(bureau_of, outsider):
    bureau = bureau_of({"OH/review.toml": "?"})
    assert not Batch.objects.visible_to(outsider).exists()
    review_details.add_member(**bureau.edit_of("KY"), username="outsider")
    assert bureau.changes(outsider) == {"KY": 0.1}
    with pytest.raises(PermissionDenied):
        batches.rename(**bureau.edit(outsider), title="Mine")

    bureau.share(NEW_CARS)
    assert [(each.reviews_seen, each.out_of_date) for each in batch_status.listed(outsider)] == [(1, 1)]
    assert batch_steps.recalculate(**bureau.edit(outsider)) == 1
    assert bureau.changes() == {"KY": 0.175, "OH": "failed", "TN": "out-of-date"}
    assert batches.add_member(**bureau.edit(), username="outsider") == 1
    assert list(bureau.changes(outsider)) == ["KY", "TN"]


def test_write_to_a_batch_that_has_moved_on_is_refused(bureau):
    seen = bureau.edit()
    bureau.share(NEW_CARS)
    with pytest.raises(StaleEdit, match="This batch is now at version 2"):
        batch_steps.recalculate(**seen)
