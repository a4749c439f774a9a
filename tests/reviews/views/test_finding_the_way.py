"""The checklist, a coverage's page, search, the words of a draft, and the order of the review list."""

import re
from html import unescape

import pytest

from exhibits.figures.exhibit import Chart, Column, Exhibit, Series, Step
from exhibits.guide.draft import chart_as_proposed
from reviews.models import Review
from reviews.services.editing import approval_rules
from reviews.services.inputs import imports, review_details, tables
from reviews.services.next_review import checklist
from tests.toy import CARS, NEXT_EXPERIENCE, TRUCKS, csv


def states(review):
    review.refresh_from_db()
    return {status.item.address: status.state for status in checklist.of(review)}


def key_of(review, address):
    review.refresh_from_db()
    return next(status.item.key for status in checklist.of(review) if status.item.address == address)


@pytest.fixture
def book(pages, analyst):
    pages.review = imports.import_example(actor=analyst, name="personal-auto-simulated")
    pages.review.refresh_from_db()
    return pages


def test_a_judgment_is_open_until_it_is_accepted_or_selected(pages):
    assert states(pages.review) == {TRUCKS: "open", CARS: "open"}
    assert ">1 open<" in pages.get("exhibits").text

    pages.post("checklist", judgment=key_of(pages.review, TRUCKS), reason="Fully credible")
    pages.select(CARS, value="2")
    assert states(pages.review) == {TRUCKS: "accepted", CARS: "selected"}
    contents = pages.get("exhibits").text
    assert re.findall(r'class="mark (\w+)"', contents) == ["accepted", "selected"]
    trail = pages.get("audit").text
    assert "Accepted as computed" in trail
    assert "Fully credible" in trail

    pages.post("checklist", reopen=key_of(pages.review, TRUCKS))
    assert states(pages.review)[TRUCKS] == "open"


def test_an_acceptance_lapses_when_its_value_changes(pages, edit):
    key = key_of(pages.review, TRUCKS)
    pages.post("checklist", judgment=key, reason="Why")
    tables.upload_table(**edit(), name="experience", file=csv(NEXT_EXPERIENCE), filename="next.csv")
    assert states(pages.review)[TRUCKS] == "open"
    assert "has changed since you saw it" in pages.post("checklist", judgment=key, reason="Why").text


def test_accepting_needs_a_reason_and_the_present_version_and_keeps_what_was_ticked(pages):
    key = key_of(pages.review, TRUCKS)
    assert "The reason is empty" in pages.post("checklist", judgment=key, reason=" ").text
    stale = pages.post("checklist", judgment=key, reason="Kept", version=0).text
    assert re.search(rf'value="{key}"[^>]* checked', stale)
    assert 'value="Kept"' in stale
    assert states(pages.review)[TRUCKS] == "open"


def test_accepting_does_not_make_an_approver_an_author(pages, approver):
    pages.review.memberships.create(user=approver)
    pages.client.force_login(approver)
    pages.post("checklist", judgment=key_of(pages.review, TRUCKS), reason="Why")
    assert states(pages.review)[TRUCKS] == "accepted"
    assert approver not in approval_rules.authors(pages.review)


def test_checklist_puts_the_greatest_effect_first(book):
    """Collision's change is the last judgment of the calculation, and no trend could move the total as far."""
    change = "indication.collision/total/selected_change"
    book.select(change, value="90")
    listed = book.get("checklist", ranked=1).context["statuses"]
    assert listed[0].item.address == change
    assert listed[0].swings["filed_change"] > 0.2
    assert {status.state for status in book.get("checklist", state="open").context["statuses"]} == {"open"}


def test_a_summary_line_leads_to_its_coverage_and_on_to_the_next(book):
    link = re.search(r'<th scope="row"><a href="([^"]*)">Bodily injury liability', book.get("review").text)[1]
    page = book.client.get(unescape(link)).text
    steps = re.findall(r"<h3>(.*?)</h3>", page)
    assert (steps[0], steps[-1]) == ("Data", "Proposed change")
    assert "Bodily injury severity, trend: selected annual change" in page
    assert "Collision severity" not in page
    assert "Next: Collision" in page
    assert 'rel="next"' in book.get("exhibit", "development.collision.state").text
    assert book.client.get(book.url("coverage"), {"name": "Nothing"}).status_code == 404


def test_search_finds_an_input_before_the_review_has_any(pages, analyst):
    pages.review = review_details.create_review(actor=analyst, type="rate-indication", title="Mine")
    assert "assumptions/#ulae" in pages.get("search", q="ULAE").text
    assert "Nothing in this review" in pages.get("search", q="zebra").text
    assert "once the review is calculated" in pages.get("checklist").text


def test_a_draft_says_proposed_and_a_filed_review_says_filed(book):
    draft = book.get("review", figure="summary/total/filed_change").text
    assert "Proposed change" in draft
    assert not re.search(r">Filed\b|Filed change<", draft)
    Review.objects.filter(pk=book.review.pk).update(status="filed")
    filed = book.get("review").text
    assert "Filed change" in filed
    assert "Proposed change" not in filed


def test_the_legend_of_a_draft_chart_says_proposed():
    exhibit = Exhibit(
        "rates", "Rates", Step.LOSS_COSTS, columns={"filed_change": Column("filed_change", "Filed change")}
    )
    chart = chart_as_proposed(
        exhibit, Chart("Changes", (Series("filed_change"), Series("filed_change", label="Filed")))
    )
    assert [series.label for series in chart.series] == ["Proposed change", "Proposed"]


def test_review_list_sorts_and_puts_reviews_without_figures_last(pages, analyst):
    for title in ("zebra", "Apple"):
        review_details.create_review(actor=analyst, type="toy", title=title)

    def titles(sort):
        return [review.title for review in pages.client.get("/", {"sort": sort}).context["page"]]

    assert titles("title") == ["Apple", "Toy, 2024", "zebra"]
    assert titles("-title") == ["zebra", "Toy, 2024", "Apple"]
    assert titles("indicated")[0] == titles("-indicated")[0] == "Toy, 2024"
    assert titles("status") == titles("nonsense") == ["Apple", "zebra", "Toy, 2024"]
