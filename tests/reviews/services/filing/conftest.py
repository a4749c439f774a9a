import pytest
from django.urls import reverse

from reviews.models import Membership
from reviews.services.filing import filings, sign_off


class Desk:
    """Takes one review through sign-off: the analyst submits and files it, and the approver approves it."""

    def __init__(self, review, analyst, approver):
        self.review, self.analyst, self.approver = review, analyst, approver
        Membership.objects.get_or_create(review=review, user=approver)

    @property
    def now(self):
        self.review.refresh_from_db()
        return self.review

    def edit(self, actor=None):
        return {"review_id": self.review.pk, "actor": actor or self.analyst, "seen_version": self.now.version}

    def sign_off_status(self, user=None):
        return sign_off.SignOffStatus(self.now, user or self.approver)

    def approve(self, actor=None):
        if self.now.status == "draft":
            sign_off.submit(**self.edit())
        sign_off.approve(**self.edit(actor or self.approver), fingerprint=self.sign_off_status().fingerprint)

    def try_to_file(self, number="TN-1"):
        job = filings.request_filing(**self.edit(), number=number)
        job.refresh_from_db()
        return job

    def file(self, number="TN-1"):
        self.approve()
        assert self.try_to_file(number).error == ""
        return self.review.filings.first()

    def url(self, name, *args):
        return reverse(name, args=[self.review.pk, *args])

    def route(self, rest=""):
        return f"/api/v1/reviews/{self.review.pk}/{rest}"

    def if_match(self):
        return {"If-Match": f'"{self.now.version}"'}


@pytest.fixture
def desk_for(analyst, approver):
    return lambda review: Desk(review, analyst, approver)


@pytest.fixture
def desk(desk_for, review):
    return desk_for(review)


@pytest.fixture
def quick_files(monkeypatch):
    """For tests that read no PDF or workbook: each is just the details that it was given."""
    from dataclasses import replace

    from reviews.services.filing.exports import FORMATS

    for key in ("pdf", "xlsx"):
        stand_in = replace(FORMATS[key], render=lambda document, key=key: f"{key} {document.details}".encode())
        monkeypatch.setitem(FORMATS, key, stand_in)
