"""Uploads with a preview, on the toy review: trucks +20% on 200, cars 0% on 600, +5% overall."""

import datetime as dt
import io
import json

import pytest
from django.core.files.storage import default_storage
from django.utils import timezone

import exhibits
from reviews import storage
from reviews.models import AuditEvent, Review, Upload
from reviews.services.inputs import uploads
from tests.toy import EXPERIENCE, OVERALL, SETTINGS, csv, zipped

DASHED = EXPERIENCE.replace("130", "-")  # as a zero: trucks −45%, and −11.25% overall


def send(api, file, **fields):
    return api.post("/api/v1/uploads/", {"file": file, **fields}, format="multipart")


def accept(api, upload, version=None, **body):
    headers = {} if version is None else {"If-Match": f'"{version}"'}
    return api.post(f"/api/v1/uploads/{upload['id']}/accept/", body, headers=headers)


def figures(api, review_id):
    return api.get(f"/api/v1/reviews/{review_id}/figures/").json()["figures"]


def test_nothing_is_stored_until_the_questions_are_answered_and_the_preview_accepted(api, review):
    before = (set(storage.names()), AuditEvent.objects.count())
    asked = send(api, csv(DASHED), review=review.pk, table="experience", reason="New extract.").json()
    assert [question["option"] for question in asked["preview"]["tables"][0]["questions"]] == ["dash"]
    assert accept(api, asked, review.version).status_code == 400

    answered = api.post(f"/api/v1/uploads/{asked['id']}/answers/", {"options": {"dash": "zero"}}).json()
    (shown,) = answered["preview"]["tables"]
    assert [(each["total"], each["before"]) for each in shown["totals"]] == [(800, 800), (710, 840)]
    assert (set(storage.names()), AuditEvent.objects.count()) == before

    folder = Upload.objects.first().folder
    assert [accept(api, answered, version).status_code for version in (None, 0, review.version)] == [428, 412, 200]
    assert figures(api, review.pk)[OVERALL] == pytest.approx(-0.1125)
    reason = AuditEvent.objects.filter(action="table.uploaded").latest("pk").reason
    assert reason == "New extract. The table experience was read with dash = 'zero'."
    assert api.get(f"/api/v1/reviews/{review.pk}/tables/experience/file/").getvalue() == DASHED.encode()
    assert (Upload.objects.count(), default_storage.exists(f"cache/incoming/{folder}")) == (0, False)


@pytest.mark.parametrize(
    ("options", "status", "words"),
    [
        ({}, 400, "only a dash"),
        ({"dash": "nil"}, 400, "zero, missing"),
        ([1], 400, "names"),
        ({"dash": "zero"}, 200, ""),
    ],
)
def test_a_direct_upload_takes_reading_options(api, review, options, status, words):
    body = {"file": csv(DASHED), "options": json.dumps(options)}
    route = f"/api/v1/reviews/{review.pk}/tables/experience/"
    response = api.put(route, body, format="multipart", headers={"If-Match": f'"{review.version}"'})
    assert (response.status_code, words in response.json().get("detail", "")) == (status, True)


def test_a_large_file_is_read_by_a_worker(api, review, held_jobs, monkeypatch):
    monkeypatch.setattr(uploads, "AT_ONCE_BYTES", 10)
    upload = send(api, csv("segment,amount\ncars,5\ncars,6\n"), review=review.pk, table="claims").json()
    assert (upload["status"], upload["preview"], accept(api, upload, review.version).status_code) == (
        "queued",
        None,
        409,
    )
    held_jobs.release()
    assert api.get(f"/api/v1/uploads/{upload['id']}/").json()["preview"]["tables"][0]["rows"] == 2
    accept(api, upload, review.version)
    held_jobs.release()
    assert figures(api, review.pk)["summary/total/paid"] == 11


def test_a_preview_of_a_table_that_has_since_been_replaced_cannot_be_accepted(api, review):
    first, second = (send(api, csv(EXPERIENCE), review=review.pk, table="experience").json() for _ in range(2))
    version = accept(api, first, review.version).json()["version"]
    assert accept(api, second, version).status_code == 409


def test_a_zip_becomes_a_new_review_with_answers_by_table(api, toy_type):
    upload = send(api, zipped(experience=DASHED), options=json.dumps({"experience": {"dash": "zero"}})).json()
    assert (upload["preview"]["ok"], Review.objects.count()) == (True, 0)
    made = accept(api, upload).json()
    assert (made["title"], figures(api, made["id"])[OVERALL]) == ("Toy, 2024", pytest.approx(-0.1125))


@pytest.mark.parametrize(
    ("file", "words"),
    [
        (csv("not a zip"), "neither a zip"),
        (zipped(SETTINGS + "load = -1\n"), "'load'"),
        (zipped('type = "commercial-auto"', experience=None), "Import it as a new review"),
    ],
)
def test_a_fault_of_the_whole_file_is_in_its_preview(api, review, file, words):
    preview = send(api, file, review=review.pk).json()["preview"]
    assert (preview["ok"], words in preview["findings"][0]["message"]) == (False, True)


@pytest.mark.parametrize("route", ["input-workbook", "input-folder"])
def test_downloaded_inputs_upload_again_to_the_same_figures(api, review, route):
    file = io.BytesIO(api.get(f"/api/v1/reviews/{review.pk}/{route}/").getvalue())
    file.name = "inputs"
    made = api.post("/api/v1/reviews/", {"file": file}, format="multipart").json()
    assert figures(api, made["id"]) == figures(api, review.pk)


def test_a_blank_workbook_is_served_for_each_type(api, toy_type, tmp_path):
    (tmp_path / "blank").write_bytes(api.get("/api/v1/review-types/toy/input-workbook/").getvalue())
    assert exhibits.load(tmp_path / "blank") == exhibits.Review("toy")
    assert api.get("/api/v1/review-types/pet/input-workbook/").status_code == 404


def test_a_file_past_its_table_s_limit_is_refused_unread(api, review, monkeypatch):
    monkeypatch.setattr("exhibits.intake.base.limits.SMALL", exhibits.intake.base.limits.Limits(20, 20))
    response = send(api, csv(EXPERIENCE), review=review.pk, table="experience")
    assert (response.status_code, "the limit is 20 bytes" in response.json()["detail"]) == (400, True)
    assert not Upload.objects.exists()


def test_only_an_editor_of_the_review_sends_and_only_the_sender_sees(api, api_as, review, viewer, outsider, admin):
    statuses = [send(api_as(user), csv(EXPERIENCE), review=review.pk).status_code for user in (viewer, outsider)]
    assert statuses == [403, 404]
    upload, other = send(api, zipped()).json(), api_as(admin)
    route = f"/api/v1/uploads/{upload['id']}/"
    responses = [other.get(route), other.delete(route), accept(other, upload), api.delete(route), api.get(route)]
    assert [response.status_code for response in responses] == [404, 404, 404, 204, 404]


def test_an_upload_that_was_left_is_cleared_after_a_day(api, toy_type):
    send(api, zipped())
    Upload.objects.update(created_at=timezone.now() - dt.timedelta(hours=25))
    folder = Upload.objects.get().folder
    send(api, zipped())
    assert (Upload.objects.count(), default_storage.exists(f"cache/incoming/{folder}/original")) == (1, False)


@pytest.mark.parametrize("previewed", [True, False])
def test_one_triangle_can_join_those_in_use(api, previewed):
    review = api.post("/api/v1/reviews/", {"type": "commercial-auto", "title": "Triangles"}).json()
    route, head = f"/api/v1/reviews/{review['id']}/tables/triangles/", "segment,scope,period_end,12,24\n"

    def put(text, version, **options):
        body = {"file": csv(head + text), "options": json.dumps(options)}
        return api.put(route, body, format="multipart", headers={"If-Match": f'"{version}"'}).json()["version"]

    version = put("cars,state,2016,1,2\ntrucks,state,2016,3,4\n", review["version"])
    one = "trucks,state,2017-06-30,5,\n"
    if previewed:
        asked = send(api, csv(head + one), review=review["id"], table="triangles").json()
        assert (asked["preview"]["ok"], asked["preview"]["tables"][0]["questions"][0]["option"]) == (False, "others")
        accept(
            api, api.post(f"/api/v1/uploads/{asked['id']}/answers/", {"options": {"others": "keep"}}).json(), version
        )
    else:
        put(one, version, others="keep")
    assert api.get(route).json()["rows"] == 3
    assert api.get(f"{route}file/").getvalue().decode().splitlines()[1:] == [
        "cars,state,2016,12,1",
        "cars,state,2016,24,2",
        "trucks,state,2017-06-30,12,5",
    ]
