import pytest
from django.urls import reverse


class Pages:
    """A signed-in user's requests to the pages of one review, by the names of their routes."""

    def __init__(self, client, review):
        self.client, self.review = client, review

    def url(self, name, *args):
        return reverse(name, args=[self.review.pk, *args])

    def get(self, name, *args, **query):
        return self.client.get(self.url(name, *args), query)

    def post(self, name, *args, htmx=False, **fields):
        """At the review's present version, unless `version` is given."""
        self.review.refresh_from_db()
        headers = {"HX-Request": "true"} if htmx else {}
        response = self.client.post(self.url(name, *args), {"version": self.review.version} | fields, headers=headers)
        self.review.refresh_from_db()
        return response

    def select(self, figure, kind="value", **fields):
        return self.post("new-selection", **{"figure": figure, "kind": kind, "percent": True, "reason": "Why"} | fields)


@pytest.fixture
def pages(client, analyst, review):
    client.force_login(analyst)
    return Pages(client, review)
