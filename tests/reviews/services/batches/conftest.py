import pytest

from reviews.services.batches import batches, shared_tables
from reviews.services.batches import status as batch_status
from tests.toy import csv
from tests.toy_batch import batch_zip


class Bureau:
    """A user at work on a batch."""

    def __init__(self, batch, actor):
        self.batch, self.actor = batch, actor

    def edit(self, actor=None):
        self.batch.refresh_from_db()
        return {"batch_id": self.batch.pk, "actor": actor or self.actor, "seen_version": self.batch.version}

    def states(self, user=None):
        self.batch.refresh_from_db()
        return {state.name: state for state in batch_status.overview(self.batch, user or self.actor).states}

    def changes(self, user=None):
        """By state, its selected change or else how it stands."""
        states = self.states(user).items()
        return {name: round(each.run.selected_change, 9) if each.run else each.standing for name, each in states}

    def review(self, state):
        return self.states()[state].review

    def edit_of(self, state, actor=None):
        review = self.review(state)
        return {"review_id": review.pk, "actor": actor or self.actor, "seen_version": review.version}

    def share(self, text, name="experience", **options):
        return shared_tables.upload(**self.edit(), name=name, file=csv(text), filename="cars.csv", **options)


@pytest.fixture
def bureau_of(analyst, toy_type):
    """Makes the toy batch with some of its files changed, or takes a batch as it is."""

    def make(changes=None, *, batch=None, **options):
        batch = batch or batches.import_batch(actor=analyst, file=batch_zip(changes, **options), filename="toys.zip")
        return Bureau(batch, analyst)

    return make


@pytest.fixture
def bureau(bureau_of):
    return bureau_of()
