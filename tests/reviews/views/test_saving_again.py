"""A form that was refused as stale is saved again. What the user left alone must not undo what has changed."""

from html.parser import HTMLParser

import pytest
from django.urls import reverse

from reviews.models import Review
from reviews.services.calculation import snapshots
from reviews.services.filing import narrative
from reviews.services.inputs import assumptions, review_details


class Inputs(HTMLParser):
    """What a browser would post from a page."""

    def __init__(self, response):
        super().__init__()
        self.values, self._area = {}, None
        self.feed(response.text)

    def handle_starttag(self, tag, attrs):
        attrs = dict(attrs)
        self._area = attrs["name"] if tag == "textarea" else None
        if tag == "input" and "name" in attrs and (attrs.get("type") != "checkbox" or "checked" in attrs):
            self.values[attrs["name"]] = (attrs.get("value", "on" * ("checked" in attrs)) or "").replace("\n", "\r\n")

    def handle_data(self, data):
        if self._area:
            self.values[self._area], self._area = data.removeprefix("\n").replace("\n", "\r\n"), None


@pytest.fixture
def save_twice(client, analyst, review):
    def save(page, typed, meanwhile):
        client.force_login(analyst)
        url = reverse(page, args=[review.pk])
        posted = Inputs(client.get(url)).values | typed
        meanwhile()
        refused = client.post(url, posted)
        assert "Nothing was saved" in refused.text
        assert client.post(url, Inputs(refused).values).status_code == 302
        review.refresh_from_db()

    return save


def test_details_left_alone_keep_what_someone_else_gave_them(save_twice, review, edit):
    save_twice("details", {"title": "Mine"}, lambda: review_details.edit_details(**edit(), state="KY", archived=True))
    assert (review.title, review.state, review.archived) == ("Mine", "KY", True)


def test_particulars_left_alone_keep_what_someone_else_gave_them(save_twice, review, edit):
    theirs = {"actuary_statement": "First.\nSecond.", "organisation": "Theirs"}
    save_twice("particulars", {"organisation": "Mine"}, lambda: narrative.edit_particulars(**edit(), values=theirs))
    assert narrative.entered(review).items() >= (theirs | {"organisation": "Mine"}).items()


def test_next_review_moves_on_from_the_present_values(save_twice, edit):
    later = {"all": {"effective_date": "2024-10-01"}}
    save_twice("next-review", {"title": "Mine"}, lambda: assumptions.set_assumptions(**edit(), values=later))
    assert snapshots.assumptions_of(Review.objects.get(title="Mine"))["all"]["effective_date"] == "2025-10-01"


def test_archiving_does_not_rewrite_a_source_of_several_lines(client, analyst, review, edit):
    review_details.edit_details(**edit(), source="First.\nSecond.")
    client.force_login(analyst)
    url = reverse("details", args=[review.pk])
    client.post(url, Inputs(client.get(url)).values | {"archived": "on"})
    assert review.events.first().subject == "archived"
