"""Sign-off through the API and the pages' forms, and who may use each route."""

import pytest

from reviews.models import Membership
from reviews.services.filing import narrative, rate_history
from reviews.services.inputs import review_details

API_WRITES = [
    ("post", "sign-off/submit/"),
    ("post", "sign-off/send-back/"),
    ("post", "sign-off/approve/"),
    ("patch", "wording/"),
    ("put", "narrative/scope/"),
    ("delete", "narrative/scope/"),
    ("put", "prior-revisions/"),
    ("post", "filings/"),
    ("put", "filings/{}/disposition/"),
    ("post", "tables/experience/adoption/"),
]
API_READS = ["sign-off/", "wording/", "narrative/", "prior-revisions/", "filings/", "filings/{}/"]
API_READS += ["filings/{}/figures/", "filings/{}/files/inputs/", "filings/{}/manual-pages/"]


def test_from_draft_to_disposition_by_api(desk, api, api_as, quick_files):
    def write(method, route, body=None, client=api):
        return getattr(client, method)(desk.route(route), body, headers=desk.if_match())

    entered = write("patch", "wording/", {"organisation": "Example Mutual", "renewal_effective_date": "2024-09-01"})
    assert (entered.json()["organisation"], entered["ETag"]) == ("Example Mutual", '"2"')
    preview = api.post(desk.route("wording/preview/"), {"text": "{{overall_change}} {{x}}"}).json()
    assert (preview["printed"], len(preview["findings"])) == ("+5.0% [no value for {{x}}]", 1)
    assert write("put", "narrative/scope/", {"text": "{{x}}"}).status_code == 400
    assert write("put", "narrative/nothing/", {"text": ""}).status_code == 400
    assert write("put", "narrative/scope/", {"text": "For {{state}}."}).json()["printed"] == "For TN."
    assert write("delete", "narrative/scope/").json()["edited"] is False
    old = {"effective_date": "2020-01-01", "approved_change": 0.02}
    assert write("put", "prior-revisions/", {"entered": [old]}).json()["printed"][0].items() >= old.items()

    standing = write("post", "sign-off/submit/").json()
    assert (standing["status"], standing["approvers"], standing["blockers"]) == ("in-review", ["approver"], [])
    seen, judge = {"fingerprint": standing["fingerprint"]}, api_as(desk.approver)
    assert [
        write("post", route, body).status_code for route, body in [("sign-off/approve/", seen), ("filings/", {})]
    ] == [
        403,
        409,
    ]
    assert write("post", "sign-off/approve/", seen, judge).json()["approval"]["approver"] == "approver"

    asked = write("post", "filings/", {"number": "TN-1"})
    job = api.get(asked["Location"])
    assert (asked.status_code, job.json()["status"], job["ETag"]) == (202, "done", f'"{desk.now.version}"')
    filing = write("put", f"filings/{job.json()['filing']}/disposition/", {"outcome": "approved"}).json()
    assert filing["disposition"]["approved_change"] == pytest.approx(0.05)
    facts = [filing[name] for name in ("number", "effective_date", "renewal_effective_date", "replaced_by")]
    assert facts == ["TN-1", "2024-07-01", "2024-09-01", None]
    assert api.get("/api/v1/filings/").json()["results"] == [filing]


def test_flat_csv_downloads_by_api_and_page(desk, api, client):
    made = api.get(api.post(desk.route("exports/"), {"format": "csv"})["Location"]).json()
    client.force_login(desk.analyst)
    assert 'name="format" value="csv"' in client.get(desk.url("exports")).text
    for answer in (api.get(made["download"]), client.get(desk.url("download-export", made["id"]))):
        assert answer["Content-Type"] == "text/csv; charset=utf-8"
        assert answer.getvalue().startswith(b"exhibit,title,")


def test_viewer_only_reads_an_outsider_finds_nothing_and_every_write_needs_the_version(
    desk, quick_files, api_as, client, viewer, outsider
):
    pk = desk.file().pk
    Membership.objects.create(review=desk.review, user=viewer)
    forms = [["sign-off"], ["particulars"], ["narrative-section", "scope"], ["prior-revisions"], ["filing", pk]]
    pages = [*forms, ["filed-exhibit", pk, "summary"], ["download-filed", pk, "pdf"]]

    def by_api(user, headers):
        api = api_as(user)
        reads = {api.get(desk.route(route.format(pk))).status_code for route in API_READS}
        writes = [getattr(api, method)(desk.route(route.format(pk)), headers=headers) for method, route in API_WRITES]
        return reads, {each.status_code for each in writes}

    def by_page(user):
        client.force_login(user)
        reads = {client.get(desk.url(*route)).status_code for route in pages}
        return reads, {client.post(desk.url(*route), {"version": 4}).status_code for route in forms}

    assert by_api(viewer, desk.if_match()) == by_page(viewer) == ({200}, {403})
    assert by_api(outsider, desk.if_match()) == by_page(outsider) == ({404}, {404})
    assert api_as(outsider).get("/api/v1/filings/").json()["count"] == 0
    assert by_api(desk.analyst, {})[1] == {428}
    assert by_api(desk.analyst, {"If-Match": '"1"'})[1] == {412}
    other = review_details.create_review(actor=outsider, type="toy")
    assert api_as(outsider).get(f"/api/v1/reviews/{other.pk}/filings/{pk}/files/pdf/").status_code == 404
    assert desk.now.version == 4


def test_page_says_what_blocks_approval_even_before_there_are_figures(desk_for, analyst, client, toy_type):
    desk = desk_for(review_details.create_review(actor=analyst, type="toy"))
    client.force_login(analyst)
    assert "The calculation has errors." in client.get(desk.url("sign-off")).text
    assert client.post(desk.url("particulars"), {"version": 1, "organisation": "Example Mutual"}).status_code == 302
    assert "no figures to write about" in client.get(desk.url("narrative-section", "scope")).text


def test_forms_keep_what_was_typed_and_read_changes_as_percentages(desk, client):
    client.force_login(desk.analyst)
    page = client.post(desk.url("narrative-section", "scope"), {"version": 1, "text": "Mine {{x}}"}).text
    assert ("Mine {{x}}</textarea>" in page, "which has no value" in page) == (True, True)
    client.post(desk.url("prior-revisions"), {"version": 1, "effective_date": "2020-01-01", "filed_change": "4.5"})
    assert rate_history.entered(desk.now)[0]["filed_change"] == 0.045
    assert "the review has changed" in client.post(desk.url("prior-revisions"), {"version": 1, "remove": 0}).text
    client.post(desk.url("prior-revisions"), {"version": 2, "remove": 0})
    assert rate_history.entered(desk.now) == []


def test_new_review_is_offered_the_names_of_the_last(desk, analyst, outsider):
    narrative.edit_particulars(**desk.edit(), values={"organisation": "Example Mutual", "actuary_statement": "Mine"})
    offered = narrative.suggested(review_details.create_review(actor=analyst, type="toy"), analyst)
    assert offered == {"organisation": "Example Mutual", "actuary_name": "", "actuary_qualifications": ""}
    assert narrative.suggested(review_details.create_review(actor=outsider, type="toy"), outsider) == {}
