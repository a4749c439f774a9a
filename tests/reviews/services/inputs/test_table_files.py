"""A reading option does the same on every way of uploading a table."""

import json

import pytest

import exhibits
from reviews.models import Batch, Review
from reviews.services.batches import batches, shared_tables
from reviews.services.inputs import tables
from tests.toy import csv

HEADER = "segment,scope,period_end,12,24\n"
BOTH = HEADER + "cars,state,2016,1,2\ntrucks,state,2016,3,4\n"
TRUCKS_ONLY = HEADER + "trucks,state,2016,5,-\n"


class Uploader:
    """Sends triangles to one review or its batch, in each of the ways that there are."""

    def __init__(self, api, client, actor):
        self.api, self.client = api, client
        made = api.post("/api/v1/reviews/", {"type": "commercial-auto", "title": "Triangles", "state": "TN"}).json()
        self.review_id = made["id"]
        self.batch_id = batches.create_batch(actor=actor, title="All", review_ids=[self.review_id]).pk
        client.force_login(actor)

    @property
    def review(self):
        return Review.objects.get(pk=self.review_id)

    @property
    def batch(self):
        return Batch.objects.get(pk=self.batch_id)

    def put(self, route, version, text, options):
        body = {"file": csv(text), "options": json.dumps(options)}
        response = self.api.put(route, body, format="multipart", headers={"If-Match": f'"{version}"'})
        assert response.status_code == 200

    def direct(self, text, **options):
        self.put(f"/api/v1/reviews/{self.review_id}/tables/triangles/", self.review.version, text, options)
        return tables.current_tables(self.review)["triangles"]

    def previewed(self, text, **options):
        body = {"file": csv(text), "review": self.review_id, "table": "triangles", "options": json.dumps(options)}
        upload = self.api.post("/api/v1/uploads/", body, format="multipart").json()
        self.api.post(f"/api/v1/uploads/{upload['id']}/accept/", headers={"If-Match": f'"{self.review.version}"'})
        return tables.current_tables(self.review)["triangles"]

    def batch_api(self, text, **options):
        self.put(f"/api/v1/batches/{self.batch_id}/tables/triangles/", self.batch.version, text, options)
        return shared_tables.current(self.batch)["triangles"]

    def batch_page(self, text, others="", **options):
        typed = "\n".join(f'{name} = "{value}"' for name, value in options.items())
        assert self.post_page(text, others=others, options=typed).status_code == 302
        return shared_tables.current(self.batch)["triangles"]

    def post_page(self, text, **fields):
        body = {"name": "triangles", "file": csv(text), "version": self.batch.version, **fields}
        return self.client.post(f"/batches/{self.batch_id}/tables/", body)


@pytest.fixture
def uploader(api, client, analyst):
    return Uploader(api, client, analyst)


def cells(stored):
    frame = tables.load(stored).frame
    age, amount = exhibits.review_type("commercial-auto").table("triangles").wide
    return list(zip(frame["segment"], frame[age], frame[amount], strict=True))


@pytest.mark.parametrize("way", ["direct", "previewed", "batch_api", "batch_page"])
def test_options_keep_or_remove_the_other_triangles(uploader, way):
    upload = getattr(uploader, way)
    upload(BOTH)
    kept = upload(TRUCKS_ONLY, others="keep", dash="zero")
    assert cells(kept) == [("cars", 12, 1), ("cars", 24, 2), ("trucks", 12, 5), ("trucks", 24, 0)]
    assert cells(upload(TRUCKS_ONLY, others="remove", dash="missing")) == [("trucks", 12, 5)]


@pytest.mark.parametrize("way", ["direct", "batch_api"])
def test_file_is_the_whole_table_where_nobody_can_be_asked(uploader, way):
    upload = getattr(uploader, way)
    upload(BOTH)
    assert cells(upload(TRUCKS_ONLY, dash="missing")) == [("trucks", 12, 5)]


@pytest.mark.parametrize(("typed", "remedy"), [("dash", "like dash = zero"), ("dash = nil", "one of: zero, missing")])
def test_batch_page_explains_a_mistyped_option(uploader, typed, remedy):
    assert remedy in uploader.post_page(BOTH, options=typed).content.decode()
    assert shared_tables.current(uploader.batch) == {}
