"""Stored worksheets, by the API. The toy's figures are worked by hand: trucks weigh 200 and cars 600."""

import io
import zipfile

import pytest
from django.db import IntegrityError, transaction

from reviews.audit import inputs as audit_inputs
from reviews.models import Membership, Review
from reviews.services.batches import batches
from reviews.services.inputs import imports, tables, uploads
from reviews.services.next_review import roll_forward
from reviews.services.selections import confirmations, selections
from tests.toy import CARS, EXPERIENCE, NEXT_EXPERIENCE, OVERALL, SETTINGS, TRUCKS, csv, zipped

RATIO = {"key": "ratio", "format": "percent", "formula": "{received} / {paid}", "total": "AVERAGE({@/*/@})"}
ENTERED = [{"key": "paid", "format": "amount"}, {"key": "received", "format": "amount"}]
# Ratios of 10% and 30%, which average 20%.
VALUES = [
    {"row": "2022", "cells": {"paid": 100, "received": 10}},
    {"row": "2023", "cells": {"paid": 200, "received": 60}},
]
SALVAGE = {"name": "salvage", "title": "Salvage", "columns": [*ENTERED, RATIO], "values": VALUES}
MEAN = "worksheet.salvage/total/ratio"


class Client:
    def __init__(self, api, review):
        self.api, self.review = api, review

    def get(self, route=""):
        return self.api.get(f"/api/v1/reviews/{self.review.pk}/{route}")

    def send(self, method, route, body=None):
        self.review.refresh_from_db()
        url, headers = f"/api/v1/reviews/{self.review.pk}/{route}", {"If-Match": f'"{self.review.version}"'}
        response = getattr(self.api, method)(url, body, headers=headers)
        self.review.refresh_from_db()
        return response

    def value(self, address):
        return self.get(f"explanation/?figure={address}").json()["value"]


@pytest.fixture
def fed(api, review):
    """The cars' change is the worksheet's mean ratio, so both segments are at +20%."""
    client = Client(api, review)
    assert client.send("post", "worksheets/", SALVAGE).status_code == 201
    selection = {"figure": CARS, "kind": "formula", "formula": f"{{{MEAN}}}", "reason": "Why"}
    assert client.send("post", "selections/", selection).status_code == 201
    return client


def test_new_values_move_the_review_and_the_old_ones_stay_stored(fed):
    assert fed.value(OVERALL) == pytest.approx(0.2)
    assert fed.get("worksheets/salvage/values/").json() == {"values": VALUES}
    fed.send("put", "worksheets/salvage/values/", {"values": VALUES[:1]})
    assert fed.value(OVERALL) == pytest.approx((200 * 0.2 + 600 * 0.1) / 800)
    assert [table.rows for table in fed.review.tables.filter(name="worksheet.salvage")] == [2, 1]


def test_a_change_supersedes_the_worksheet_and_the_trail_says_what_differs(fed):
    columns = [*ENTERED, RATIO | {"total": "MAX({@/*/@})"}]
    fed.send("patch", "worksheets/salvage/", {"columns": columns, "reason": "Prudence"})
    assert fed.value(CARS) == pytest.approx(0.3)
    old, new = fed.review.worksheets.all()
    assert (old.ended_version, old.definition["columns"][2]) == (new.added_version, RATIO)
    trail = b"".join(fed.get("audit/file/").streaming_content).decode()
    assert '"Total of Ratio = AVERAGE([Ratio, every row])","Total of Ratio = MAX([Ratio, every row])",Prudence' in trail


def test_the_stored_versions_agree_with_the_trail_and_cannot_be_edited(fed):
    fed.send("patch", "worksheets/salvage/", {"title": "Other"})
    assert audit_inputs.faults() == []
    assert not fed.review.events.filter(action="inputs.altered-outside").exists()
    with pytest.raises(IntegrityError), transaction.atomic():
        fed.review.worksheets.update(definition={"name": "salvage"})


def test_saving_what_is_there_writes_nothing(fed):
    version = fed.review.version
    assert fed.send("patch", "worksheets/salvage/", {"title": "Salvage", "values": VALUES}).status_code == 200
    assert fed.review.version == version


def test_a_changed_worksheet_asks_for_selections_on_its_figures_to_be_confirmed(fed, edit):
    selections.add_selection(**edit(), figure=MEAN, kind="value", value=0.25, reason="Why")
    fed.send("patch", "worksheets/salvage/", {"columns": [*ENTERED, RATIO | {"total": "MAX({@/*/@})"}]})
    assert [each.figure for each in confirmations.unconfirmed(fed.review)] == [MEAN]


@pytest.mark.parametrize(
    ("formula", "code", "words"),
    [
        ("{received} / ", "formula-syntax", "at its end"),
        ("1 + {recieved}", "formula-reference", "at character 5"),
        (f"{{{OVERALL}}}", "formula-circle", MEAN),
        ("1+" * 1000 + "1", "formula-limit", "limit of 2,000"),
    ],
)
def test_a_faulty_formula_is_refused_with_its_place_and_nothing_is_stored(fed, formula, code, words):
    version = fed.review.version
    answer = fed.send("patch", "worksheets/salvage/", {"columns": [*ENTERED, RATIO | {"formula": formula}]})
    finding = answer.json()["findings"][0]
    assert (answer.status_code, finding["code"]) == (400, code)
    assert words in finding["message"]
    assert (fed.review.version, fed.review.worksheets.count()) == (version, 1)


def test_the_limits_hold_by_every_route(fed, edit, monkeypatch):
    monkeypatch.setattr("exhibits.inputs.worksheet.MOST_WORKSHEETS", 1)
    monkeypatch.setattr("exhibits.inputs.worksheet.MOST_FIGURES", 9)
    version = fed.review.version
    more = [*VALUES, {"row": "2024", "cells": {"paid": 1}}]
    answers = [
        fed.send("post", "worksheets/", {"name": "other"}),
        fed.send("put", "worksheets/salvage/values/", {"values": more}),
        fed.api.put(
            f"/api/v1/reviews/{fed.review.pk}/tables/worksheet.salvage/",
            {"file": csv("row,paid\na,1\nb,2\nc,3\n")},
            format="multipart",
            headers={"If-Match": f'"{version}"'},
        ),
    ]
    assert [answer.json()["findings"][0]["code"] for answer in answers] == ["formula-limit"] * 3
    assert edit()["seen_version"] == version


def test_values_are_stored_exactly_and_only_in_entered_columns(api, review):
    client = Client(api, review)
    rows = [{"row": name, "cells": {"share": 12.5}} for name in ("=1+1", "007", "Total of all", "a/b")]
    body = {"name": "odd", "columns": [{"key": "share", "format": "percent"}], "values": rows}
    assert client.send("post", "worksheets/", body).status_code == 201
    assert client.get("worksheets/odd/values/").json()["values"] == rows
    answer = client.send("put", "worksheets/odd/values/", {"values": [{"row": "a", "cells": {"shar": 1}}]})
    assert "Did you mean 'share'?" in answer.text


def test_it_can_be_removed_only_when_nothing_reads_it(fed):
    assert fed.send("delete", "worksheets/salvage/").status_code == 400
    fed.send("delete", f"selections/{fed.review.selections.get().pk}/")
    assert fed.send("delete", "worksheets/salvage/").status_code == 200
    assert fed.get("worksheets/").json()["results"] == []
    assert list(tables.current_tables(fed.review)) == ["experience"]


def test_copying_needs_access_to_both_reviews(fed, api_as, outsider):
    theirs = Client(api_as(outsider), imports.import_review(actor=outsider, file=zipped(), filename="toy.zip"))
    body = {"from_review": fed.review.pk, "name": "salvage"}
    assert theirs.send("post", "worksheet-copies/", body).status_code == 400
    assert Client(fed.api, theirs.review).send("post", "worksheet-copies/", body).status_code == 404
    Membership.objects.create(review=fed.review, user=outsider)
    assert theirs.send("post", "worksheet-copies/", body).status_code == 201
    assert theirs.value(MEAN) == pytest.approx(0.2)
    assert fed.review.events.get(action="review.copied").subject == "Salvage"


@pytest.mark.parametrize(("route", "filename"), [("input-folder/", "a.zip"), ("input-workbook/", "a.xlsx")])
def test_it_goes_out_and_comes_back_in_a_file(fed, analyst, edit, route, filename):
    content = b"".join(fed.get(route).streaming_content)
    upload = uploads.send(actor=analyst, file=io.BytesIO(content), filename=filename)
    assert "salvage: ratio" in [change["name"] for change in upload.preview["worksheets"]]
    again = Client(fed.api, uploads.accept(upload_id=upload.pk, actor=analyst))
    assert again.value(OVERALL) == pytest.approx(0.2)

    imports.import_into(**edit(), file=io.BytesIO(content), filename=filename)
    assert fed.review.worksheets.count() == 1
    imports.import_into(**edit(), file=zipped(), filename="toy.zip")
    assert not fed.review.worksheets.current().exists()


def test_a_scenario_can_select_on_it(fed):
    scenario = fed.send("post", "scenarios/", {"name": "Low"}).json()["id"]
    exclusion = {"figure": "worksheet.salvage/2023/ratio", "kind": "exclude", "reason": "Why"}
    assert fed.send("post", f"scenarios/{scenario}/selections/", exclusion).status_code == 201
    fed.send("post", f"scenarios/{scenario}/adopt/", {"reason": "Why"})
    assert fed.value(CARS) == pytest.approx(0.1)


def test_next_year_has_its_formulas_and_takes_new_values(fed, edit, analyst):
    later = Client(fed.api, roll_forward.carry_over(**edit()))
    assert list(tables.current_tables(later.review)) == []
    later.send(
        "put", "worksheets/salvage/values/", {"values": [{"row": "2024", "cells": {"paid": 50, "received": 20}}]}
    )
    write = {"review_id": later.review.pk, "actor": analyst, "seen_version": later.review.version}
    tables.upload_table(**write, name="experience", file=csv(NEXT_EXPERIENCE), filename="next.csv")
    later.send("post", "proposals/accept/", {"proposals": [later.review.proposals.get().pk], "reason": "Why"})
    assert (later.value(TRUCKS), later.value(CARS)) == pytest.approx((0.4, 0.4))


def test_a_copy_of_the_review_has_its_values_too(fed, edit):
    copy = Client(fed.api, roll_forward.carry_over(**edit(), years=0))
    assert copy.value(MEAN) == pytest.approx(0.2)


def test_each_state_of_a_batch_gets_a_shared_worksheet_and_may_bring_its_own_values(api, analyst, toy_type):
    worksheet = '[[worksheets]]\nname = "w"\ncolumns = [{key = "x", format = "amount", total = "SUM({@/*/@})"}]\n'
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("shared/review.toml", SETTINGS + worksheet)
        archive.writestr("shared/data/experience.csv", EXPERIENCE)
        archive.writestr("shared/data/worksheet.w.csv", "row,x\na,1\nb,2\n")
        archive.writestr("KY/review.toml", 'state = "KY"')
        archive.writestr("OH/data/worksheet.w.csv", "row,x\na,7\n")
    file.seek(0)
    batch = batches.import_batch(actor=analyst, file=file, filename="b.zip")
    totals = {each.state: Client(api, each).value("worksheet.w/total/x") for each in Review.objects.filter(batch=batch)}
    assert totals == {"KY": 3, "OH": 7}
