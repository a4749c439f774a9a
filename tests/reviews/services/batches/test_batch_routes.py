"""Batches through the API and the pages, and their exports."""

import csv as csv_module
import io
import zipfile
from dataclasses import replace

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from reviews.errors import NotReady
from reviews.models import BatchStep, Membership
from reviews.services.batches import batches
from reviews.services.batches import exports as batch_exports
from reviews.services.filing import exports
from reviews.services.inputs import review_details
from tests.toy import csv
from tests.toy_batch import CLASHING, KY_TRUCKS, NEW_CARS, batch_zip


def unzipped(response):
    archive = zipfile.ZipFile(io.BytesIO(response.getvalue()))
    summary = csv_module.DictReader(io.StringIO(archive.read("summary.csv").decode("utf-8-sig")))
    return archive.namelist()[1:], {row["state"]: row for row in summary}


def test_from_a_zip_to_a_zip_by_the_api(api, toy_type):
    file = batch_zip({"OH/data/experience.csv": CLASHING})
    made = api.post("/api/v1/batches/", {"file": file}, format="multipart")
    route = made["Location"]
    assert (made.status_code, made.json()["counts"]) == (201, {"pending": 0, "failed": 1, "out_of_date": 0, "ready": 2})
    review = f"/api/v1/reviews/{made.json()['states'][2]['review']}/"
    table = api.get(f"{review}tables/experience/").json()
    assert (table["rows"], table["shared"]["rows"], table["own"]["rows"]) == (4, 2, 2)

    def share(**headers):
        return api.put(f"{route}tables/experience/", {"file": csv(NEW_CARS)}, format="multipart", headers=headers)

    assert [share().status_code, share(if_match='"7"').status_code, share(if_match='"1"')["ETag"]] == [428, 412, '"2"']
    assert [each["shared_tables_changed"] for each in api.get("/api/v1/reviews/").json()["results"]] == [True, True]
    assert api.get(f"{review}figures/").json()["out_of_date"] is True
    assert api.get(route).json()["states"][2]["selected_change"] is None
    assert api.post(f"{route}exports/", {"formats": ["csv"]}).status_code == 409

    states = api.post(f"{route}runs/", {}, headers={"If-Match": '"2"'}).json()["states"]
    assert [each["selected_change"] for each in states] == [pytest.approx(0.175), None, pytest.approx(0.125)]
    assert api.get(f"{review}figures/").json()["out_of_date"] is False
    export = api.post(f"{route}exports/", {"formats": ["csv"]}).json()
    names, summary = unzipped(api.get(export["download"]))
    assert names == ["KY/ky-toys-2024-v2.csv", "TN/tn-toys-2024-v2.csv"]
    assert float(summary["TN"]["selected_change"]) == pytest.approx(0.125)
    assert "clashes" in summary["OH"]["note"]
    assert api.get(f"{route}audit/").json()["results"][0]["action"] == "batch.exported"


def test_failed_file_stops_no_other_and_the_zip_waits_for_the_rest(bureau, analyst, held_jobs, monkeypatch):
    def render(document):
        return b"fine" if document.run.review.state == "KY" else 1 / 0

    monkeypatch.setitem(exports.FORMATS, "pdf", replace(exports.FORMATS["pdf"], render=render))
    export = batch_exports.request_export(batch_id=bureau.batch.pk, actor=analyst, formats=["pdf"])
    with pytest.raises(NotReady):
        batch_exports.download(export, analyst)
    held_jobs.release()
    names, summary = unzipped(batch_exports.download(export, analyst))
    assert (names, "ZeroDivisionError" in summary["TN"]["note"]) == (["KY/ky-toys-2024-v1.pdf"], True)


def test_zip_has_only_the_reviews_of_which_its_user_is_still_a_member(bureau, viewer):
    batches.add_member(**bureau.edit(), username="viewer")
    review_details.edit_details(**bureau.edit_of("KY"), title="=1+1")
    export = batch_exports.request_export(batch_id=bureau.batch.pk, actor=viewer, formats=["csv"])
    Membership.objects.filter(user=viewer, review__state="TN").delete()
    bureau.share(NEW_CARS)
    names, summary = unzipped(batch_exports.download(export, viewer))
    assert (len(names), list(summary), summary["KY"]["title"]) == (1, ["KY"], "'=1+1")
    assert summary["KY"]["note"].startswith("Out of date")


def test_out_of_date_shows_on_every_page_until_the_review_is_recalculated(bureau, client, analyst):
    client.force_login(analyst)
    bureau.share(NEW_CARS)
    review_details.recalculate(**bureau.edit_of("KY"))
    review = f"/reviews/{bureau.review('TN').pk}/"
    routes = ["/", "/batches/", f"/batches/{bureau.batch.pk}/", review, f"{review}data/", f"{review}state/"]
    assert ["ut of date" in client.get(route).text for route in routes] == [True] * 6
    assert "cannot be calculated" not in client.get(review).text
    client.post(f"{review}recalculate/", {"version": 1})
    assert ["ut of date" in client.get(route).text for route in routes] == [False] * 6
    panel = client.get(f"{review}exhibits/data.experience/?figure=data.experience/trucks.2023-12-31/losses")
    assert "It is row 3 of this review&#x27;s experience.csv" in panel.text


def test_page_says_that_the_batch_is_waiting_while_the_queue_is_down(held_jobs, bureau_of, client, analyst):
    client.force_login(analyst)
    page = client.get(f"/batches/{bureau_of().batch.pk}/").text
    assert ("waiting for a worker" in page, "0 of 2 states done" in page) == (True, True)
    assert BatchStep.objects.filter(status="queued").count() == 2


def test_queries_do_not_grow_with_the_states_or_the_batches(bureau_of, client, api, analyst):
    client.force_login(analyst)

    def queries(batch):
        export = batch_exports.request_export(batch_id=batch.pk, actor=analyst, formats=["csv"])
        pages = [f"batches/{batch.pk}/{page}" for page in ("", "tables/", "audit/")]
        asked = [(client, f"/{page}") for page in ("", "batches/", f"batches/{batch.pk}/exports/", *pages)]
        routes = ("reviews/", "batches/", f"batches/{batch.pk}/exports/{export.pk}/", *pages)
        with CaptureQueriesContext(connection) as captured:
            for each, route in [*asked, *((api, f"/api/v1/{route}") for route in routes)]:
                assert each.get(route).status_code == 200
        return len(captured)

    few = queries(bureau_of().batch)
    more = {f"{state}/data/experience.csv": KY_TRUCKS for state in ("AL", "GA", "OH")}
    assert queries(bureau_of(more | {"WY/data/experience.csv": CLASHING}).batch) == few
