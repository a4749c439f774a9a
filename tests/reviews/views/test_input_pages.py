"""The assumptions form, uploads, and the pages around them."""

import csv as csv_module
import io
from html.parser import HTMLParser

from reviews.models import Review
from reviews.services.calculation import snapshots
from reviews.services.inputs import assumptions, review_details
from tests.toy import EXPERIENCE, SETTINGS, TRUCKS, csv, zipped


class Inputs(HTMLParser):
    """What a browser would post from the assumptions form, untouched."""

    def __init__(self, page):
        super().__init__()
        self.fields = {}
        self.feed(page)

    def handle_starttag(self, tag, attrs):
        attrs = dict(attrs)
        if tag == "input" and attrs.get("name", "").startswith(("value:", "was:", "version")):
            self.fields[attrs["name"]] = attrs["value"]


def test_untouched_form_writes_nothing(pages):
    pages.post("assumptions", **Inputs(pages.get("assumptions").text).fields)
    assert pages.review.version == 1


def test_value_is_set_for_any_key_and_removed_by_emptying_it(pages):
    pages.post("assumptions", **{"key:load": ["cars", ""], "new:load": ["1.1", ""]})
    assert snapshots.assumptions_of(pages.review)["cars"] == {"load": 1.1}
    pages.post("assumptions", **Inputs(pages.get("assumptions").text).fields | {"value:load:cars": ""})
    assert "cars" not in snapshots.assumptions_of(pages.review)


def test_one_bad_value_saves_none_and_keeps_all_that_was_typed(pages):
    page = pages.post("assumptions", **{"value:load:all": "-1", "value:effective_date:all": "2025-01-01"}).text
    assert "Enter a number above 0" in page
    assert Inputs(page).fields["value:effective_date:all"] == "2025-01-01"
    assert pages.review.version == 1


def test_stale_form_keeps_what_was_typed_and_does_not_undo_the_other_change(pages, edit):
    typed = Inputs(pages.get("assumptions").text).fields | {"value:load:all": "1.2"}
    assumptions.set_assumptions(**edit(), values={"all": {"effective_date": "2025-01-01", "load": 1.5}})
    page = pages.post("assumptions", **typed).text
    assert "Someone else has since made this 1.5" in page
    pages.post("assumptions", **Inputs(page).fields)
    assert snapshots.assumptions_of(pages.review) == {"all": {"effective_date": "2025-01-01", "load": 1.2}}


def test_bad_upload_names_its_place_and_the_old_table_stays(pages):
    page = pages.client.get(pages.post("table", "experience", file=csv(EXPERIENCE.replace("130", "lots"))).url).text
    assert "Table experience, row 3, column losses" in page
    assert (pages.review.version, pages.review.calculation) == (1, "ready")


def test_upload_downloads_as_it_came_and_can_be_taken_out(pages):
    preview = pages.post("table", "claims", file=csv("segment,amount\ncars,5\n", "paid.csv"))
    pages.client.post(preview.url, {"action": "accept"})
    file = pages.get("download-table", pages.review.tables.last().pk)
    assert b"".join(file.streaming_content) == b"segment,amount\ncars,5\n"
    pages.post("remove-table", "claims")
    assert [table.name for table in pages.review.tables.current()] == ["experience"]


def test_new_review_says_what_it_needs_on_every_empty_page(pages):
    pages.client.post("/reviews/new/", {"start": "empty", "type": "toy", "title": "Empty"})
    pages.review = Review.objects.get(title="Empty")
    advice = {
        "review": "Still needed",
        "exhibits": "No exhibits yet",
        "tables": "Needed",
        "selections": "No selections yet",
        "comments": "No comments yet",
        "exports": "See what it needs",
    }
    assert [name for name, text in advice.items() if text not in pages.get(name).text] == []


def test_list_filters_by_state_line_and_status(pages, analyst):
    review_details.create_review(actor=analyst, type="toy", title="Ohio", state="OH", line="Property")

    def titles(**query):
        return [review.title for review in pages.client.get("/", query).context["page"]]

    assert titles(state="TN") == ["Toy, 2024"]
    assert titles(line="Property", status="draft") == titles(q="ohi") == ["Ohio"]
    assert titles(status="filed") == titles(archived="on") == []


def test_audit_trail_filters_and_exports_with_text_kept_as_text(pages):
    pages.select(TRUCKS, value="10", reason="=HYPERLINK(1)")
    assert pages.get("audit", search="hyperlink").context["page"].paginator.count == 1
    assert "No event matches" in pages.get("audit", until="2000-01-01").text
    file = b"".join(pages.get("download-audit", action="selection").streaming_content).decode("utf-8-sig")
    [row] = csv_module.DictReader(io.StringIO(file))
    assert (row["user"], row["address"], row["after"], row["reason"]) == (
        "analyst",
        TRUCKS,
        "Value +10.0%",
        "'=HYPERLINK(1)",
    )
    assert [round(float(row[side]), 9) for side in ("overall_before", "overall_after")] == [0.05, 0.025]


def test_users_text_is_never_markup(pages):
    text = "<img src=x onerror=f()>"
    file = zipped(SETTINGS.replace("Toy, 2024", text), experience=EXPERIENCE.replace("trucks", text))
    pages.client.post(pages.client.post("/reviews/new/", {"start": "file", "file": file}).url, {"action": "accept"})
    pages.review = Review.objects.get(title=text)
    address = f"indication.{text}/total/selected_change"
    pages.select(address, value="1", reason=text)
    pages.post("comments", figure=address, text=text)
    assert (pages.review.selections.count(), pages.review.comments.count()) == (1, 1)
    responses = [pages.get(name) for name in ("review", "exhibits", "assumptions", "selections", "comments", "audit")]
    responses += [pages.get("exhibit", name, figure=address) for name in (f"indication.{text}", "data.experience")]
    for response in [*responses, pages.client.get("/")]:
        assert "&lt;img src=x" in response.text
        assert "<img src=x" not in response.text.lower()
