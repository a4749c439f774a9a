"""The ranking of judgments and the steps of a change: in the API, on their pages and in the PDF."""

import pytest

from reviews.models import Membership
from reviews.services.inputs import imports
from reviews.services.next_review import prior_review, what_matters
from reviews.services.selections import selections
from tests.toy import zipped

INDICATED = "indication.trucks/total/indicated_change"


@pytest.fixture
def selected(review, edit):
    """Trucks' +20% is replaced by +12%, which takes 2 points off the overall +5%."""
    selections.add_selection(**edit(), figure=INDICATED, kind="value", value=0.12, reason="One large claim")
    review.refresh_from_db()
    return review


def test_the_api_ranks_for_the_review_and_for_a_coverage(api, selected):
    route = f"/api/v1/reviews/{selected.pk}/what-matters/"
    overall = api.get(route).json()
    (bar,) = overall["judgments"]
    assert (bar["figure"], bar["alternatives"][0]["label"]) == (INDICATED, "As computed")
    assert (overall["change"], bar["low"], bar["high"]) == pytest.approx((0.03, 0, 0.02))
    assert api.get(f"{route}?line=trucks").json()["judgments"][0]["high"] == pytest.approx(0.08)
    assert api.get(f"{route}?line=cars").json()["judgments"] == []
    refusal = api.get(f"{route}?line=vans")
    assert (refusal.status_code, "total, trucks, cars" in refusal.text) == (400, True)


def test_the_prior_counts_only_for_those_who_may_open_it(review, edit, analyst, viewer):
    prior = imports.import_review(actor=analyst, file=zipped(), filename="toy.zip")
    prior_review.set_prior(**edit(), prior_id=prior.pk)
    Membership.objects.create(review=review, user=viewer)
    review.refresh_from_db()
    assert what_matters.prior_run(review, analyst).review_id == prior.pk
    assert what_matters.prior_run(review, viewer) is None


def test_the_api_splits_a_change(api, selected):
    answer = api.get(f"/api/v1/reviews/{selected.pk}/why-this-change/?line=trucks").json()
    steps = {step["label"]: step["change"] for step in answer["steps"]}
    assert steps == pytest.approx({"Experience": 0.20, "Selections": -0.08})


def test_the_pages_link_to_the_figure_and_show_the_steps(client, analyst, selected):
    client.force_login(analyst)
    pages = f"/reviews/{selected.pk}/scenarios/"
    ranking = client.get(f"{pages}what-matters/").text
    assert f"?figure={INDICATED}" in ranking
    assert "+2.00" in ranking
    assert "8.00" in client.get(f"{pages}why-this-change/?line=trucks").text


def test_the_pdf_has_the_ranking_only_on_request(api, selected, monkeypatch):
    from exhibits.render.pdf.document import Filing

    monkeypatch.setattr("exhibits.render.pdf.render_pdf", lambda *parts: repr(Filing(*parts).document()).encode())
    route = f"/api/v1/reviews/{selected.pk}/exports/"
    for asked in (False, True):
        export = api.post(route, {"format": "pdf", "what_matters": asked}).json()
        assert not export["out_of_date"]
        text = b"".join(api.get(f"{route}{export['id']}/file/").streaming_content).decode()
        assert ("The judgments that matter most" in text) == asked
    assert api.post(route, {"format": "csv", "what_matters": True}).status_code == 400
