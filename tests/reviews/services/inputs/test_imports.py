import io
import zipfile

import pytest

from exhibits.examples import example_names
from reviews import storage
from reviews.errors import Refused
from reviews.models import Review, Upload
from reviews.services.calculation import results, snapshots
from reviews.services.filing import input_files
from reviews.services.inputs import imports, review_details, staging, uploads
from tests.support import example_result
from tests.toy import CARS, EXPERIENCE, OVERALL, SETTINGS, TRUCKS, selection_toml, zipped


@pytest.mark.parametrize("name", example_names())
def test_stored_example_has_exactly_the_figures_of_its_folder(name, analyst):
    review = imports.import_example(actor=analyst, name=name)
    review.refresh_from_db()
    stored = results.load(results.current_run(review))
    assert stored.figures == example_result(name).figures
    assert stored.heading == example_result(name).heading


def test_import_is_one_version_with_an_event_for_each_input(analyst, toy_type):
    file = zipped(SETTINGS + selection_toml(TRUCKS, 0.08, reason=""))
    review = imports.import_review(actor=analyst, file=file, filename="toy.zip", texts={"state": "GA", "title": ""})
    assert (review.version, review.title, review.state) == (1, "Toy, 2024", "GA")
    actions = ["selection.added", "assumption.set", "table.uploaded", "review.created"]
    assert list(review.events.values_list("action", flat=True)) == actions
    selection = review.selections.get()
    assert (selection.reason, selection.computed) == ("Imported without a reason.", {TRUCKS: pytest.approx(0.2)})
    assert storage.read(review.tables.get().upload.name) == EXPERIENCE.encode()


def test_import_into_a_review_records_only_what_differs(review, edit):
    first, second = selection_toml(TRUCKS, 0.08), selection_toml(CARS, 0.04)
    imports.import_into(**edit(), file=zipped(SETTINGS + first + second), filename="a.zip")
    imports.import_into(**edit(), file=zipped('type = "toy"\ntitle = "Other"\n' + second), filename="b.zip")
    review.refresh_from_db()
    assert list(review.events.filter(review_version=3).values_list("action", "subject")) == [
        ("selection.withdrawn", TRUCKS),
        ("assumption.unset", "assumptions/all/effective_date"),
        ("review.imported", "b.zip"),
    ]
    assert (review.title, results.shown(review)[OVERALL]) == ("Toy, 2024", pytest.approx(0.08))


def test_import_keeps_the_order_of_selections(review, edit):
    low, high = selection_toml(TRUCKS, 0.01), selection_toml(TRUCKS, 0.09)
    for selections in (low + high, high + low):
        imports.import_into(**edit(), file=zipped(SETTINGS + selections), filename="a.zip")
    assert [each["value"] for each in snapshots.take(review)["selections"]] == [0.09, 0.01]


def test_empty_review_takes_its_details_from_the_file(analyst, toy_type):
    review = review_details.create_review(actor=analyst, type="toy")
    review = imports.import_into(review_id=review.pk, actor=analyst, seen_version=1, file=zipped(), filename="a.zip")
    assert (review.title, review.state) == ("Toy, 2024", "TN")


def test_imported_selection_on_no_figure_is_kept_as_an_error_to_resolve(analyst, toy_type):
    file = zipped(SETTINGS + selection_toml("indication.buses/total/selected_change", 0))
    review = imports.import_review(actor=analyst, file=file, filename="toy.zip")
    assert [(finding.level, finding.selection) for finding in results.findings(review)] == [("error", 0)]


@pytest.mark.parametrize(
    "file",
    [
        io.BytesIO(b"not a zip"),
        io.BytesIO(),
        zipped('type = "boat"'),
        zipped("type = "),
        zipped(SETTINGS + "load = 'high'"),
        zipped(SETTINGS.replace("Toy, 2024", "Toy\\u0000")),
        zipped(experience="segment,period_end\n"),
    ],
)
def test_bad_file_is_refused_and_makes_no_review(analyst, toy_type, file):
    with pytest.raises(Refused):
        imports.import_review(actor=analyst, file=file, filename="toy.zip")
    assert not Review.objects.exists()


def test_warning_from_an_import_outlasts_its_run_in_the_trail(review, edit):
    imports.import_into(**edit(), file=zipped(clams="segment,amount\ncars,5\n"), filename="a.zip")
    review_details.recalculate(**edit())
    assert "'data/clams.csv' is not read" in review.events.get(action="review.import-warning").reason


def test_downloaded_inputs_are_those_of_the_version_in_their_name(review, edit):
    as_read = Review.objects.with_runs().get(pk=review.pk)
    imports.import_into(**edit(), file=zipped(SETTINGS + selection_toml(TRUCKS, 0.08)), filename="a.zip")
    download = input_files.filled(as_read, "zip")
    settings = zipfile.ZipFile(download.file_to_stream).read("review.toml").decode()
    assert (download.filename, TRUCKS in settings) == ("toy-2024-v1-inputs.zip", False)


def test_upload_accepted_twice_at_once_makes_one_review(analyst, toy_type, monkeypatch):
    asked = {"upload_id": uploads.send(actor=analyst, file=zipped(), filename="toy.zip").pk, "actor": analyst}
    incoming = staging.incoming

    def overtaken(*args):
        read = incoming(*args)
        monkeypatch.setattr(staging, "incoming", incoming)
        uploads.accept(**asked)
        return read

    monkeypatch.setattr(staging, "incoming", overtaken)
    with pytest.raises(Upload.DoesNotExist):
        uploads.accept(**asked)
    assert Review.objects.count() == 1
