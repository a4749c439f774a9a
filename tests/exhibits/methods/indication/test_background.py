"""Market share, the largest groups and prior revisions."""

import datetime as dt

import pytest

from exhibits.render.filing_details import PriorRevision
from exhibits.render.pdf.revisions import merged
from tests.exhibits.types.businessowners.small import place, small
from tests.support import calculated, errors_of

MARKETS = "market,name,year,source,share\nbop,Businessowners,2019,Annual Statement,"
GROUPS = "market,group,premium,reporting\n"


def market(*groups, share=""):
    return small(markets=MARKETS + share, market_groups=GROUPS + "".join(f"bop,{each}\n" for each in groups))


def ranking(result):
    exhibit = result.exhibits["market.bop"]
    return {line.key: exhibit.cells[line.key, "group"] for line in exhibit.details()}


def test_the_share_is_that_of_the_groups_that_report_and_only_they_are_ranked():
    result = calculated(market("Birch,200,1", "Cedar,500,0", "Alder,300,"))
    assert result["market.bop/total/market_share"] == 0.5
    assert ranking(result) == {"1": "Alder", "2": "Birch"}
    assert result.findings == ()


def test_ten_are_ranked_and_ties_keep_the_order_of_the_file():
    result = calculated(market(*(f"Group {12 - n},{5 if n < 11 else 6}," for n in range(12))))
    assert list(ranking(result).values()) == [f"Group {n}" for n in (1, 12, 11, 10, 9, 8, 7, 6, 5, 4)]


def test_without_premiums_the_share_is_entered_and_the_order_is_the_files():
    result = calculated(market("Birch,,", "Cedar,,0", "Alder,,", share="0.4214"))
    assert result["market.bop/total/market_share"] == 0.421
    assert ranking(result) == {"1": "Birch", "2": "Alder"}


def test_premiums_overrule_an_entered_share_with_a_check():
    result = calculated(market("Birch,200,1", "Cedar,600,0", share="0.4"))
    assert result["market.bop/total/market_share"] == 0.25
    assert [(each.code, *place(each)) for each in result.findings] == [("entered-replaced", "markets", 2, "share")]


@pytest.mark.parametrize(
    ("review", "where"),
    [(market("Birch,200,", "Cedar,,"), (3, "premium")), (market("Birch,1,\nauto,Cedar,1,"), (3, "market"))],
)
def test_a_group_without_its_premium_or_its_market_is_refused(review, where):
    assert [place(error) for error in errors_of(review)] == [("market_groups", *where)]


def test_prior_revisions_are_merged_by_filing_with_those_already_known():
    table = "filing,effective_date,indicated_change,filed_change\nBP-1,2017-01-01,0.09,0.05\nBP-2,2018-01-01,0.02,0.01"
    result = calculated(small(prior_revisions=table))
    known = (
        PriorRevision(dt.date(2019, 1, 1), "BP-3", 0.03, None, "Pending"),
        PriorRevision(dt.date(2017, 1, 1), "bp-1", 0.05, 0.04, "Approved as amended"),
    )
    listed = [
        (each.revision.filing_number, each.indicated_change, each.revision.approved_change)
        for each in merged(result, known)
    ]
    assert listed == [("BP-3", None, None), ("BP-2", 0.02, None), ("BP-1", 0.09, 0.04)]
    assert result.findings == ()
