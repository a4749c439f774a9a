"""What holds for all pages: who may open them, that their queries do not grow, and that every example shows."""

import re
from html import unescape

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

import exhibits
from exhibits.examples import example_names
from exhibits.figures.explain import explain, figures_at
from reviews.models import Membership
from reviews.services.calculation import results
from reviews.services.inputs import imports, review_details, tables
from reviews.services.selections import comments, selections
from reviews.views.exhibit_table import ExhibitTable
from tests.conftest import PASSWORD
from tests.toy import EXPERIENCE, TRUCKS, csv

TABS = ["review", "exhibits", "tables", "assumptions", "selections", "comments", "audit", "exports", "details"]
WRITES = [
    ["recalculate"],
    ["details"],
    ["tables"],
    ["table", "experience"],
    ["remove-table", "experience"],
    ["assumptions"],
    ["new-selection"],
    ["preview-selection"],
    ["withdraw-selections"],
    ["confirm-selections"],
    ["comments"],
    ["resolve-comment", 1],
]


def readable(pages):
    return [
        *map(pages.url, TABS),
        pages.url("exhibit", "indication.trucks") + f"?figure={TRUCKS}",
        pages.url("exhibit", "data.experience"),
        pages.url("figure") + f"?figure={TRUCKS}",
        pages.url("trace") + f"?figure={TRUCKS}",
        pages.url("clipboard", pages.review.good_run_id, "summary"),
        pages.url("table", "experience"),
        pages.url("review-state"),
        pages.url("download-audit"),
    ]


def statuses(pages):
    reads = {pages.client.get(url).status_code for url in readable(pages)}
    return reads, {pages.post(*route).status_code for route in WRITES}


def test_viewer_only_reads_an_outsider_finds_nothing_and_a_visitor_must_sign_in(pages, viewer, outsider):
    Membership.objects.create(review=pages.review, user=viewer)
    pages.client.force_login(viewer)
    assert statuses(pages) == ({200}, {403})
    assert "Save selection" not in pages.get("figure", figure=TRUCKS).text
    pages.client.force_login(outsider)
    assert statuses(pages) == ({404}, {404})
    pages.client.logout()
    assert statuses(pages) == ({302}, {302})
    assert pages.review.version == 1


def test_error_pages_say_what_to_do(pages):
    assert "There is no such page" in pages.get("exhibit", "nothing").text
    unversioned = pages.post("recalculate", version="")
    assert (unversioned.status_code, "load the page afresh" in unversioned.text) == (400, True)
    pages.client.logout()
    for _ in range(5):
        pages.client.post("/sign-in/", {"username": "analyst", "password": "wrong"})
    assert "Too many attempts" in pages.client.post("/sign-in/", {"username": "analyst", "password": PASSWORD}).text


def query_counts(pages):
    counts = []
    for url in ["/", *readable(pages)]:
        with CaptureQueriesContext(connection) as queries:
            assert pages.client.get(url).getvalue()
        counts.append(len(queries))
    return counts


def grow(edit, analyst, segments):
    """More figures, selections, comments, uploads, events and reviews."""
    rows = "".join(f"{segment},2023-12-31,100,120\n" for segment in segments)
    tables.upload_table(**edit(), name="experience", file=csv(EXPERIENCE + rows), filename="more.csv")
    for segment in segments:
        for address in (f"indication.{segment}/total/selected_change", TRUCKS):
            selections.add_selections(**edit(), selections=[exhibits.Selection(address, "cap", max=0.1, reason="Why")])
            comments.add_comment(review_id=edit()["review_id"], actor=analyst, figure=address, text="Why?")
        review_details.create_review(actor=analyst, type="toy", state=segment)


def test_queries_do_not_grow_with_figures_events_or_reviews(pages, edit, analyst):
    grow(edit, analyst, ["vans"])
    few = query_counts(pages)
    grow(edit, analyst, ["vans", *(f"fleet-{number}" for number in range(8))])
    assert query_counts(pages) == few
    assert max(few) <= 14


def test_long_exhibit_opens_at_the_page_of_the_figure_and_filters_its_rows(pages, edit):
    rows = "".join(f"cars,{year}-12-31,100,120\n" for year in range(1900, 2022))
    tables.upload_table(**edit(), name="experience", file=csv(EXPERIENCE + rows), filename="long.csv")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("reviews.views.exhibit_table.ROWS_A_PAGE", 50)
        address = "data.experience/cars.2021-12-31/losses"
        assert f'data-figure="{address}"' not in pages.get("exhibit", "data.experience").text
        assert f'data-figure="{address}"' in pages.get("exhibit", "data.experience", figure=address).text
    assert pages.get("exhibit", "data.experience", rows="TRUCKS 2023").text.count('<th scope="row">') == 1


@pytest.mark.parametrize("name", example_names())
def test_every_cell_of_an_example_can_be_opened_and_explained(pages, analyst, name):
    pages.review = imports.import_example(actor=analyst, name=name)
    pages.review.refresh_from_db()
    result = results.shown(pages.review)
    for exhibit in result.exhibits.values():
        sheet = ExhibitTable(exhibit)
        cells = re.findall('data-figure="([^"]+)"', sheet.body + "".join(item[2] for item in sheet.items))
        assert [address for address in map(unescape, cells) if not figures_at(result, address)] == []
    for figure in result.all_figures():
        explanation = explain(result, figure)
        assert bool(explanation.words) == bool(explanation.numbers)

    one_of_each_step = {exhibit.step: exhibit for exhibit in result.exhibits.values() if exhibit.figures()}.values()
    shown = [pages.get("exhibit", each.name, figure=each.figures()[-1].address) for each in one_of_each_step]
    assert all("figure-facts" in page.text for page in shown)
    assert {pages.get(tab).status_code for tab in TABS} == {200}
