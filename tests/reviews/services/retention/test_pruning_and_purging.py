import datetime as dt
import io

import pytest
from django.contrib.sessions.backends.db import SessionStore
from django.core.exceptions import PermissionDenied
from django.urls import reverse
from django.utils import timezone

from reviews import audit, storage
from reviews.backup import writing
from reviews.errors import Refused
from reviews.models import Export, Run
from reviews.services.calculation import documents
from reviews.services.filing import exports
from reviews.services.inputs import tables
from reviews.services.retention import pruning, purging
from reviews.services.selections import selections
from tests.reviews.services.filing.conftest import Desk
from tests.toy import EXPERIENCE, TRUCKS, csv


@pytest.fixture
def desk(review, analyst, approver):
    return Desk(review, analyst, approver)


def select(desk, value):
    selections.add_selection(**desk.edit(), figure=TRUCKS, kind="value", value=value, reason="Judgment.")
    return desk.now.good_run


def export(desk):
    return Export.objects.get(pk=exports.request_export(review_id=desk.review.pk, actor=desk.analyst, format="xlsx").pk)


def upload(desk, text):
    tables.upload_table(**desk.edit(), name="experience", file=csv(text), filename="upload.csv")
    return desk.now.tables.current().get()


def test_pruning_keeps_what_is_on_view_approved_or_recent(desk):
    old, old_export = select(desk, 0.11), export(desk)
    approved = select(desk, 0.12)
    desk.approve()
    approved_export = export(desk)
    for model in (Run, Export):
        model.objects.update(created_at=timezone.now() - dt.timedelta(days=31))
    recent, current = select(desk, 0.13), select(desk, 0.14)
    expired = SessionStore()
    expired.set_expiry(-1)
    expired.save()

    assert pruning.prune(days=30, dry_run=True) == pruning.Pruned(runs=2, exports=1, sessions=1)
    assert storage.exists(str(old.document))
    assert pruning.prune(days=30) == pruning.Pruned(runs=2, exports=1, sessions=1)

    assert [storage.exists(str(name)) for name in (old.document, old_export.file)] == [False, False]
    assert storage.exists(str(approved_export.file))
    # These are stored as differences from the first run, whose own row has been pruned.
    kept = [documents.read(str(run.document))[TRUCKS] for run in (approved, recent, current)]
    assert kept == [0.12, 0.13, 0.14]
    assert desk.now.events.get(run=old, action="selection.added").overall_after == old.overall_change
    assert (pruning.prune(days=30), audit.verify().faults) == (pruning.Pruned(0, 0), [])


@pytest.fixture
def mistaken(desk):
    """An upload that has since been replaced, and the figures and the export that were made from it."""
    version = upload(desk, EXPERIENCE + "claimant-a,2023-12-31,5,5\n")
    made = [desk.now.good_run.document, export(desk).file]
    upload(desk, EXPERIENCE)
    version.refresh_from_db()
    return version, [str(name) for name in (version.upload, version.parquet, *made)]


def test_purging_leaves_the_hash_and_an_event(desk, mistaken, admin, client, monkeypatch):
    version, files = mistaken
    client.force_login(admin)
    client.post(reverse("purge-upload", args=[desk.review.pk, version.pk]), {"reason": "It names a claimant."})

    assert [storage.exists(name) for name in files] == [False] * 4
    event = desk.now.events.first()
    assert (event.action, event.actor, event.before["sha256"]) == ("table.purged", "admin", files[0][-64:])
    assert "Purged" in client.get(desk.url("table", "experience")).text
    assert client.get(desk.url("download-table", version.pk)).status_code == 404
    assert client.get(desk.url("review")).status_code == client.get(desk.url("audit")).status_code == 200
    monkeypatch.setattr(writing, "_one_moment", io.BytesIO)  # the test is one transaction already
    assert (writing.back_up(io.BytesIO()).faults, audit.verify().faults) == ([], [])


def test_an_upload_in_use_or_approved_is_not_purged(desk, mistaken, admin):
    with pytest.raises(PermissionDenied):
        purging.purge_upload(actor=desk.analyst, version=mistaken[0], reason="Wrong file.")
    in_use = upload(desk, EXPERIENCE + "vans,2023-12-31,5,5\n")
    with pytest.raises(Refused, match="in use"):
        purging.purge_upload(actor=admin, version=in_use, reason="Wrong file.")
    desk.approve()
    upload(desk, EXPERIENCE)
    with pytest.raises(Refused, match="approved or filed"):
        purging.purge_upload(actor=admin, version=in_use, reason="Wrong file.")
    assert all(map(storage.exists, [*mistaken[1], str(in_use.upload)]))
