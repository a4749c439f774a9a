"""The preview's page, on the toy review: +5% overall."""

import pytest

from reviews.models import Review
from reviews.services.inputs import uploads
from tests.toy import EXPERIENCE, csv, zipped


@pytest.fixture
def browse(client, analyst):
    client.force_login(analyst)
    return lambda url, **posted: client.post(url, posted, follow=True)


def url_of(page):
    return page.request["PATH_INFO"]


def overall(review):
    return Review.objects.with_runs().get(pk=review.pk).latest_run.overall_change


def test_an_answer_changed_just_before_accepting_is_previewed_and_not_stored(browse, review):
    page = browse(f"/reviews/{review.pk}/data/experience/", file=csv(EXPERIENCE.replace("130", "1.300")))
    page = browse(url_of(page), action="accept", **{"experience:decimal": "comma"})
    assert ("Nothing is stored yet" in page.text, overall(review)) == (True, pytest.approx(0.05))
    browse(url_of(page), action="accept", **{"experience:decimal": "comma", "experience:columns.losses": "losses"})
    assert overall(review) == pytest.approx((110 + 1300 + 600) / 800 - 1)


def test_a_header_is_mapped_and_the_mapping_taken_back(browse, review):
    page = browse(f"/reviews/{review.pk}/data/experience/", file=csv(EXPERIENCE.replace("losses", "<b>Inc.</b>")))
    assert ("The column is missing" in page.text, "<b>Inc." in page.text) == (True, False)
    page = browse(url_of(page), action="read", **{"experience:columns.<b>Inc.</b>": "losses"})
    assert "Use this table" in page.text
    page = browse(url_of(page), action="read", **{"experience:columns.<b>Inc.</b>": "*"})
    assert "Use this table" not in page.text


def test_a_wrong_answer_is_refused_on_the_page(browse, review):
    page = browse(f"/reviews/{review.pk}/data/experience/paste/", cells=EXPERIENCE.replace(",", "\t"))
    assert "Give the number of a row" in browse(url_of(page), action="read", **{"experience:header_row": "x"}).text


def test_a_large_file_shows_its_progress_until_the_worker_is_done(browse, client, review, held_jobs, monkeypatch):
    monkeypatch.setattr(uploads, "AT_ONCE_BYTES", 10)
    monkeypatch.setattr("reviews.views.uploads.SETTLE_SECONDS", 0)
    url = url_of(browse(f"/reviews/{review.pk}/data/experience/", file=csv(EXPERIENCE)))
    type(held_jobs[0]).objects.update(status="running", progress=0.4)
    assert 'value="40"' in client.get(url, headers={"HX-Request": "true"}).text
    type(held_jobs[0]).objects.update(status="queued")
    held_jobs.release()
    assert client.get(url, headers={"HX-Request": "true"})["HX-Refresh"] == "true"
    assert "Nothing differs" in client.get(url).text


def test_a_whole_review_says_what_it_would_remove_and_can_be_discarded(browse, review):
    page = browse(f"/reviews/{review.pk}/data/", file=zipped(experience=None))
    assert "taken out of the review: experience" in page.text
    assert "Nothing was stored" in browse(url_of(page), action="discard").text
    assert (browse(url_of(page), action="accept").status_code, overall(review)) == (404, pytest.approx(0.05))
