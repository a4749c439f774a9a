"""A businessowners review small enough to work by hand.

The accident date is 1 July 2021, so the years 2018 and 2019 are trended for three years and for two.
"""

import datetime as dt

from tests.support import make_review, vary

SMALL = make_review(
    "businessowners",
    {
        "all": {
            "effective_date": dt.date(2020, 7, 1),
            "prior_effective_date": dt.date(2019, 7, 1),
            "year_weights": [0.4, 0.6],
            "full_credibility": 100,
            "risks_per_occurrence": 10,
        }
    },
    loss_costs="""
        segment,territory,coverage,current,aggregate
        shop,north,walls,2.000,400
        shop,south,walls,1.000,200
        shop,north,stock,4.000,200
        shop,south,stock,5.000,200
    """,
    components="""
        component,segment,loss_type,losses
        fire,shop,fire,100
    """,
    trend_points="""
        series,period_end,amount
        fire-severity,2018-12-31,100
        fire-severity,2019-12-31,110
    """,
    experience="""
        segment,period_end,loss_costs,losses
        shop,2018-12-31,1000,900
        shop,2019-12-31,1000,1200
    """,
    # Losses are loss costs × (north 1.2, south 0.8) × (walls 1, stock 1.25).
    cells="""
        segment,territory,coverage,loss_costs,losses,risks
        shop,north,walls,800,960,1000
        shop,south,walls,400,320,1000
        shop,north,stock,400,600,1000
        shop,south,stock,400,400,1000
    """,
)


def small(*selections, **changes):
    return vary(SMALL, *selections, **changes)


def only_finding(findings, text):
    (finding,) = [each for each in findings if text in each.message]
    assert finding.remedy
    return finding


def place(finding):
    return finding.table, finding.row, finding.column
