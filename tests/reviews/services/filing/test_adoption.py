"""Adopting the loss costs of a filed review."""

import csv
import io

import pytest

from reviews import storage
from reviews.errors import Refused
from reviews.services.calculation import results
from reviews.services.filing import adopt_loss_costs, filings
from reviews.services.inputs import imports, tables
from reviews.services.selections import selections
from tests.support import value
from tests.toy import csv as as_file

TABLE = "bureau_loss_costs"
HEADER = "segment,class,exposures,current,loss_cost\n"


def book(desk_for, analyst, rows):
    """The example of a rate indication, with these rows of its one segment."""
    desk = desk_for(imports.import_example(actor=analyst, name="rate-indication"))
    [desk.segment] = tables.load(tables.current_tables(desk.now)["experience"]).frame["segment"].unique()
    if rows:
        text = HEADER + "".join(row.replace("$", desk.segment) + "\n" for row in rows)
        tables.upload_table(**desk.edit(), name=TABLE, file=as_file(text), filename="ours.csv")
    return desk


def loss_costs(desk):
    frame = tables.load(tables.current_tables(desk.now)[TABLE]).frame
    return [None if each != each else each for each in frame["loss_cost"]]


@pytest.fixture
def source(desk_for, analyst, quick_files):
    """A filing whose page has 001 at 90.00 and Urban at 120.00: loss costs of 60 and 80, times 1.5."""
    desk = book(desk_for, analyst, ["$,001,30,100,60", "$,Urban,10,100,80", "$,009,10,100,10"])
    selections.add_selections(**desk.edit(), selections=[value(f"multiplier/{desk.segment}/selected", 1.5)])
    desk.filing = desk.file(desk.now.filing or "B-1")
    desk.named = {"name": TABLE, "filing_id": desk.filing.pk, "page": f"rates.{desk.segment}/revised"}
    desk.named["segment"] = desk.segment
    return desk


def test_bureau_loss_costs_are_adopted_as_filed_and_the_trail_names_the_filing(desk_for, analyst, quick_files):
    bureau = desk_for(imports.import_example(actor=analyst, name="commercial-auto"))
    filing = bureau.file(bureau.now.filing or "B-1")
    name = "loss-costs.ttt-liability"
    filed = [
        row for row in csv.DictReader(io.StringIO(storage.read(str(filing.csv)).decode())) if row["exhibit"] == name
    ]
    ours = book(desk_for, analyst, [f"$,{row['row']},10,900," for row in filed])
    assert ours.now.calculation == "failed"
    selections.add_selections(**bureau.edit(), selections=[value(f"{name}/{filed[0]['row']}/revised", 1)])

    adopt_loss_costs.adopt(**ours.edit(), name=TABLE, filing_id=filing.pk, page=f"{name}/revised", segment=ours.segment)
    figures = results.shown(ours.now).figures
    assert (ours.review.calculation, len(filed) > 5) == ("ready", True)
    assert [figures[f"rates.{ours.segment}/{row['row']}/loss_cost"] for row in filed] == [
        float(row["revised"]) for row in filed
    ]
    event = ours.review.events.first()
    assert (event.action, event.after["adopted"]["filing"]) == ("table.uploaded", filing.pk)
    assert f"from filing {filing}" in event.reason
    assert ours.review.tables.filter(name=TABLE).count() == 2


def test_gaps_are_shown_and_must_be_accepted_and_other_segments_stay(source, desk_for, analyst, api):
    ours = book(desk_for, analyst, ["$,001,1,100,75", "other,001,1,100,5", "$,urban,1,100,", "$,1,1,100,7", "$,x,1,9,"])
    route = ours.route(f"tables/{TABLE}/adoption/")
    asked = {"filing": source.filing.pk, "page": source.named["page"], "segment": ours.segment}
    listed = api.get(source.route(f"filings/{source.filing.pk}/manual-pages/")).json()["results"]
    assert [page["name"] for page in listed] == [asked["page"]]
    preview = api.get(route, asked).json()
    assert [(row["key"], row["old"], row["new"]) for row in preview["rows"]] == [
        ("001", 75, 90),
        ("urban", None, 120),
        ("1", 7, 7),
        ("x", None, None),
    ]
    assert [[row["key"] for row in preview[side]] for side in ("gaps", "unused")] == [["1", "x"], ["009"]]
    refused = api.post(route, asked, headers=ours.if_match())
    assert (refused.status_code, "no number for 1, x" in refused.json()["detail"]) == (400, True)
    assert api.post(route, asked | {"accept_gaps": True}, headers=ours.if_match()).status_code == 200
    assert loss_costs(ours) == [90, 5, 120, 7, None]
    assert ours.review.events.first().after["adopted"]["gaps"] == ["1", "x"]


def test_what_cannot_be_adopted_is_refused_with_a_remedy(source, desk_for, analyst, outsider):
    with pytest.raises(Refused, match="loss_cost left empty"):
        adopt_loss_costs.adopt(**book(desk_for, analyst, []).edit(), **source.named)
    ours = book(desk_for, analyst, ["$,x,1,100,"])
    for wrong, message in [
        ({"name": "experience"}, "cannot be filled from a filing"),
        ({"page": "summary/selected_change"}, "no manual page"),
        ({"segment": "nope"}, "has no segment 'nope'"),
        ({"accept_gaps": True}, "Its rows are 001, Urban, 009"),
    ]:
        with pytest.raises(Refused, match=message):
            adopt_loss_costs.adopt(**ours.edit(), **source.named | wrong)
    theirs = book(desk_for, outsider, [])
    with pytest.raises(Refused, match="that you may see"):
        adopt_loss_costs.adopt(**theirs.edit(outsider), **source.named)


def test_page_previews_warns_of_the_disposition_and_adopts(source, desk_for, analyst, client):
    filings.record_disposition(**source.edit(), filing_id=source.filing.pk, outcome="disapproved")
    ours = book(desk_for, analyst, ["$,001,1,100,75"])
    client.force_login(analyst)
    assert ours.url("adopt", TABLE) in client.get(ours.url("table", TABLE)).text
    url = f"{ours.url('adopt', TABLE)}?filing={source.filing.pk}&page={source.named['page']}&segment={ours.segment}"
    page = client.get(url).text
    assert [each in page for each in ("This filing was disapproved.", "1 of your 1 row is", "+20.0%")] == [True] * 3
    assert "the review has changed" in client.post(url, {"version": 1}).text
    assert client.post(url, {"version": ours.now.version}).status_code == 302
    assert loss_costs(ours) == [90]
