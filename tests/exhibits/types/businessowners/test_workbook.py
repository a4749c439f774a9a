"""The studies and source tables stay live in a workbook, or the workbook says that it is out of date."""

from tests.exhibits.methods.indication.test_background import GROUPS, MARKETS
from tests.exhibits.render.workbook.edits import silent_faults
from tests.exhibits.render.workbook.recalculation import Recalculated
from tests.exhibits.types.businessowners.small import SMALL
from tests.exhibits.types.businessowners.test_source_data import EXCESS, HISTORY, SOURCES
from tests.exhibits.types.businessowners.test_studies import claims
from tests.support import calculated, value, vary

REVIEW = vary(
    SOURCES,
    assumptions={"shop": {"multistate_risks": 150}, "all": {"risks_per_occurrence": None}},
    loss_costs=SMALL.tables["loss_costs"].frame.assign(current_credit=[0.137, 0, None, 0.4]),
    wind_losses="segment,coverage,losses\nshop,walls,128\nshop,stock,50",
    excess_years=EXCESS.format("", ""),
    property_history=HISTORY,
    multistate_claims=claims(1000, 2000, 14000),
    markets=MARKETS,
    market_groups=GROUPS + "bop,Alder,300,\nbop,Birch,200,1\nbop,Cedar,500,0",
)
LIVE = {
    "assumptions/shop/multistate_risks": 9000,
    "data.expense_parts/property.2019.agency/expense": 140,
    "data.loss_costs/shop.north.walls/current_credit": 0.2,
    "data.market_groups/bop.Cedar/premium": 900,
}
OUTDATING = {
    "data.market_groups/bop.Birch/premium": 400,
    "data.property_history/2018-12-31/premium": 0,
    "data.trend_points/fire-severity.2019-12-31/amount": 120,
}


def test_no_edit_of_the_new_inputs_leaves_the_workbook_silently_wrong():
    book = Recalculated(calculated(REVIEW))
    assert (book.differences(), book.is_stale) == ([], False)
    with book.edited(LIVE):
        edited = calculated(vary(REVIEW, *(value(address, number) for address, number in LIVE.items())))
        assert (book.differences(edited), book.is_stale) == ([], False)
    for address, number in OUTDATING.items():
        assert not silent_faults(book, REVIEW, book.result.figure(address), number), address
