"""A run is stored as its difference from an earlier one, and opens as a full calculation would have given it."""

import shutil
from pathlib import Path

import pytest
from django.db import connection

import exhibits
from exhibits.examples import example_folder
from exhibits.figures.serialization import from_document
from reviews import storage
from reviews.errors import NotReady
from reviews.models import Review, Run
from reviews.services.calculation import documents, in_full, results, snapshots
from reviews.services.inputs import imports
from reviews.services.selections import selections
from tests.exhibits.replay.likeness import assert_alike
from tests.support import example_result, no_change, value

CHANGE = next(each.address for each in example_result("rate-indication").judgments if each.column == "selected_change")


@pytest.fixture
def restart(monkeypatch):
    """Forget all that is in memory, as a new process would have."""

    def forget():
        monkeypatch.setattr(results, "recent", results.Recent(most=8, most_of_a_review=8))
        documents._by_name.clear()
        documents._members.cache_clear()

    forget()
    return forget


@pytest.fixture
def save(analyst, restart, tmp_path):
    """Saves a selection on the rate indication example, and returns the new run."""
    with example_folder("rate-indication") as folder:
        archive = Path(shutil.make_archive(str(tmp_path / "review"), "zip", folder))
    with archive.open("rb") as file:
        review = imports.import_review(actor=analyst, file=file, filename=archive.name)

    def saved(selection):
        version = Review.objects.get(pk=review.pk).version
        selections.add_selections(review_id=review.pk, actor=analyst, seen_version=version, selections=[selection])
        return Review.objects.get(pk=review.pk).good_run

    return saved


def in_full_from_inputs(run):
    return exhibits.calculate(snapshots.to_engine(run.inputs))


def test_replays_and_patches_open_as_full_calculations_after_a_restart(save, restart, monkeypatch):
    monkeypatch.setattr(documents, "_WORTH_A_PATCH", 1)
    runs = [save(value(CHANGE, 0.03)), save(value(CHANGE, 0.04)), save(no_change(CHANGE))]
    assert [str(run.document).partition("/")[0] for run in runs] == ["run-replays", "run-replays", "run-patches"]
    for run in runs:
        restart()
        assert_alike(results.load(run), in_full_from_inputs(run))


def test_save_after_a_restart_is_still_a_replay(save, restart):
    save(value(CHANGE, 0.03))
    restart()
    run = save(value(CHANGE, 0.04))
    assert documents.is_replay(str(run.document))
    assert_alike(results.load(run), in_full_from_inputs(run))


def test_chain_of_patches_is_bounded(save, monkeypatch):
    monkeypatch.setattr(documents, "_WORTH_A_PATCH", 1)
    monkeypatch.setattr(documents, "LONGEST_CHAIN", 2)
    runs = [save(no_change(CHANGE)) for _ in range(4)]
    assert [len(documents._get(str(run.document))[0]) for run in runs] == [1, 2, 1, 2]


def test_approval_keeps_a_full_calculation_that_opens_by_itself(save):
    run = save(value(CHANGE, 0.03))
    in_full.confirm(run)
    whole = from_document(storage.read(str(run.full_document)))
    assert (whole[CHANGE], whole.recording is not None) == (0.03, True)


def test_replay_that_a_full_calculation_contradicts_is_replaced_and_not_approved(save):
    wrong, run = save(value(CHANGE, 0.03)), save(value(CHANGE, 0.04))
    run.document, run.input_hash = wrong.document, wrong.input_hash
    with pytest.raises(NotReady, match="other figures than those shown"):
        in_full.confirm(run)
    assert results.load(Run.objects.get(pk=run.pk))[CHANGE] == 0.04


@pytest.mark.parametrize("harm", [Path.unlink, lambda path: path.write_bytes(b"x")], ids=["missing", "altered"])
@pytest.mark.parametrize("which", ["base", "difference"])
def test_recalculate_mends_damaged_figures(save, restart, analyst, client, settings, harm, which):
    run = save(value(CHANGE, 0.03))
    damaged = run if which == "difference" else run.review.runs.last()
    harm(settings.MEDIA_ROOT / damaged.document.name)
    restart()
    client.force_login(analyst)
    address = f"/reviews/{run.review_id}/"
    page = client.get(address)
    assert (page.status_code, f'action="{address}recalculate/"' in page.text) == (409, True)

    client.post(f"{address}recalculate/", {"version": run.review.version})
    restart()
    assert client.get(address).status_code == 200
    assert results.shown(Review.objects.get(pk=run.review_id))[CHANGE] == 0.03


def test_long_inputs_are_stored_compressed_and_read_back_whole(save):
    reason = "The same long reason. " * 400
    for number in range(3):
        run = save(exhibits.Selection(CHANGE, "value", number / 100, reason=reason))
    with connection.cursor() as cursor:
        cursor.execute("SELECT LENGTH(inputs) FROM reviews_run WHERE id = %s", [run.pk])
        assert cursor.fetchone()[0] < 10_000
    assert [each["reason"] for each in run.inputs["selections"][-3:]] == [reason.strip()] * 3
