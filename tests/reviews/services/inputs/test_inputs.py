"""Tables, assumptions and details."""

import datetime as dt

import pandas as pd
import pytest
from django.core.exceptions import PermissionDenied

import exhibits
from exhibits.intake import read_table
from reviews import storage
from reviews.errors import NotReady, Refused
from reviews.models import Review, TableVersion
from reviews.services.calculation import disk_cache, results, snapshots
from reviews.services.inputs import assumptions, review_details, tables
from tests.toy import EXPERIENCE, OVERALL, TRUCKS, csv


def upload(edit, text, name="experience", filename="experience.csv"):
    return tables.upload_table(**edit(), name=name, file=csv(text), filename=filename)


def shown(review):
    review.refresh_from_db()
    return results.shown(review).figures


def test_new_review_says_which_table_it_needs_and_calculates_once_it_has_it(analyst, toy_type):
    review = review_details.create_review(actor=analyst, type="toy")
    assert (review.version, review.title, review.calculation) == (1, "Toy review", "failed")
    assert [finding.table for finding in results.findings(review)] == ["experience"]
    assert results.shown(review) is None
    upload(lambda: {"review_id": review.pk, "actor": analyst, "seen_version": 1}, EXPERIENCE)
    assert shown(review)[OVERALL] == pytest.approx(0.05)


def test_upload_keeps_both_versions_and_records_its_effect(review, edit):
    upload(edit, EXPERIENCE.replace("110", "150"), filename="..\\C:\\Q4/revised <2>.csv")
    old, new = review.tables.all()
    assert (old.ended_version, new.added_version, new.filename) == (2, 2, "revised _2_.csv")
    assert storage.read(old.upload.name) == EXPERIENCE.encode()
    event = review.events.first()
    assert (event.action, event.before["filename"], event.after["rows"]) == ("table.uploaded", "experience.csv", 4)
    assert (event.overall_before, event.overall_after) == pytest.approx((0.05, 0.10))


def test_stored_table_is_the_table_that_was_read(review, tmp_path):
    (tmp_path / "experience.csv").write_text(EXPERIENCE)
    read = read_table(tmp_path / "experience.csv", exhibits.review_type("toy").table("experience"))
    pd.testing.assert_frame_equal(tables.load(TableVersion.objects.get()).frame, read.frame)


def test_stored_bare_years_follow_the_year_end_month(review, edit):
    upload(edit, EXPERIENCE.replace("-12-31", ""))
    assumptions.set_assumptions(**edit(), values={"all": {"year_end_month": 6}})
    assert shown(review)["indication.trucks/2023-06-30/ratio"] == 1.3


def test_fault_across_tables_is_stored_and_the_last_good_figures_stay_marked(review, edit):
    tables.remove_table(**edit(), name="experience", reason="Wrong state")
    assert shown(review)[OVERALL] == pytest.approx(0.05)
    assert (review.calculation, review.out_of_date) == ("failed", True)
    with pytest.raises(NotReady, match="'experience' is missing"):
        results.current_run(review)


def test_records_are_not_read_again_once_reduced(review, edit, monkeypatch):

    upload(edit, "segment,amount\ncars,10.5\ncars,20.25\n", name="claims")
    monkeypatch.setattr(disk_cache, "_memory", disk_cache.MemoryCache())  # as in another process
    monkeypatch.setattr("toy_review.reductions_done", done := [])
    assumptions.set_assumptions(**edit(), values={"all": {"load": 1.37}})
    assert shown(review)["summary/total/paid"] == 30.75
    assert done == []


def test_cached_reduction_that_was_altered_is_not_used(settings, monkeypatch):
    disk_cache.StoredReductions("1").set("abc", {"paid": 1})
    path = settings.MEDIA_ROOT / "cache" / "1" / "abc"
    path.write_bytes(path.read_bytes().replace(b"paid", b"owed"))
    monkeypatch.setattr(disk_cache, "_memory", disk_cache.MemoryCache())
    assert disk_cache.StoredReductions("1").get("abc") is None


def test_assumptions_are_set_superseded_and_unset(review, edit):
    assumptions.set_assumptions(**edit(), values={"trucks": {"load": 1.5}}, reason="Loading")
    assert shown(review)[TRUCKS] == pytest.approx(0.8)
    assumptions.set_assumptions(**edit(), values={"all": {"effective_date": dt.date(2025, 1, 1)}})
    assumptions.set_assumptions(**edit(), values={"trucks": {"load": None}})
    assert shown(review)[TRUCKS] == pytest.approx(0.2)
    assert snapshots.assumptions_of(review) == {"all": {"effective_date": "2025-01-01"}}
    assert list(review.events.values_list("action", "subject", "before", "after")[:3]) == [
        ("assumption.unset", "assumptions/trucks/load", 1.5, None),
        ("assumption.set", "assumptions/all/effective_date", "2024-07-01", "2025-01-01"),
        ("assumption.set", "assumptions/trucks/load", None, 1.5),
    ]


def test_saving_the_same_assumptions_writes_nothing(edit):
    same = {"all": {"effective_date": "2024-07-01", "load": None}}
    assert assumptions.set_assumptions(**edit(), values=same).version == 1


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"all": {"lode": 1}}, "Did you mean 'load'"),
        ({"all": {"load": -1}}, "above 0"),
        ({"all": {"load": "high"}}, "Make it a number"),
        ({"all": {"effective_date": "soon"}}, "a date such as"),
        ({" a": {"load": 1}}, "cannot be an assumption's key"),
        ({"": {"load": 1}}, "key is empty"),
    ],
)
def test_one_bad_assumption_refuses_all_that_came_with_it(review, edit, values, message):
    with pytest.raises(Refused, match=message):
        assumptions.set_assumptions(**edit(), values={"cars": {"load": 2}} | values)
    assert (edit()["seen_version"], review.assumptions.count()) == (1, 1)


def test_new_title_reaches_the_figures_but_archiving_starts_no_run(review, edit):
    review_details.edit_details(**edit(), title="Toy, 2025")
    review_details.edit_details(**edit(), archived=True)
    review.refresh_from_db()
    assert results.shown(review).heading.title == "Toy, 2025"
    assert (review.version, review.runs.count(), review.calculation) == (3, 2, "ready")
    with pytest.raises(Refused, match="title is empty"):
        review_details.edit_details(**edit(), title=" ")


def test_members_see_a_review_and_their_role_says_who_edits(review, edit, viewer, approver, outsider, admin):
    def who(queryset):
        return [user.username for user in (viewer, approver, outsider, admin) if queryset(user).exists()]

    for name in ("VIEWER", "approver"):
        review_details.add_member(**edit(), username=name)
    assert who(Review.objects.visible_to) == ["viewer", "approver", "admin"]
    assert who(Review.objects.editable_by) == ["approver", "admin"]
    with pytest.raises(PermissionDenied, match="owner or an admin"):
        review_details.add_member(**edit(approver), username="outsider")
    review_details.remove_member(**edit(admin), username="approver")
    assert who(Review.objects.visible_to) == ["viewer", "admin"]
    review_details.set_open_to_all(**edit(), open_to_all=True)
    assert who(Review.objects.editable_by) == ["approver", "outsider", "admin"]
