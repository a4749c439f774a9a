"""Rolling forward offers the revised pages as next year's loss costs in force."""

from reviews import audit
from reviews.models import Review
from reviews.services.calculation import snapshots
from reviews.services.inputs import imports, tables
from reviews.services.next_review import roll_forward
from tests.support import example_result

EXAMPLE, TABLE = "commercial-auto-simulated", "current_loss_costs"


def test_the_revised_pages_are_offered_and_fill_the_table_when_chosen(analyst):
    source = Review.objects.with_runs().get(pk=imports.import_example(actor=analyst, name=EXAMPLE).pk)
    (offered,) = [table for table in roll_forward.plan(source).tables if table.name == TABLE]
    assert ("revised pages" in offered.holds, offered.carried) == (True, False)
    assert roll_forward.plan(source, years=0).filed == {}

    edit = {"review_id": source.pk, "actor": analyst, "seen_version": source.version}
    rolled = roll_forward.carry_over(**edit, table_names=["segments", TABLE])
    frame = tables.load(tables.current_tables(rolled)[TABLE]).frame
    assert set(frame["segment"]) == {"van-pool-liability", "ttt-medpay-1000", "ttt-medpay-5000"}
    for row in frame.itertuples():
        assert row.current == example_result(EXAMPLE)[f"loss-costs.{row.segment}/{row.territory}/revised"]
    assert snapshots.assumptions_of(rolled)["van-pool-liability"] == {"prior_relativity": 1.5}
    assert audit.verify().faults == []
