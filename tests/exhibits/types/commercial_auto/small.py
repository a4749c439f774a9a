"""A small review that owes nothing to the Tennessee filing, and is worked by hand in the tests.

Vans, December years. The trend series rises 10% a year. The effective date of 2023-01-01 puts the average accident
at 2024-01-01, so 2020 and 2021 are trended for 3.5 and 2.5 years.
"""

import datetime as dt

from tests.support import make_review

VANS = make_review(
    "commercial-auto",
    {
        "all": {"effective_date": dt.date(2023, 1, 1), "prior_effective_date": dt.date(2021, 1, 1)},
        "vans": {"full_credibility": 1600, "year_weights": [0.4, 0.6]},
    },
    segments="""
        segment,name,method,expense_segment,severity
        vans,Vans,weighted,general,costs
    """,
    experience="""
        segment,period_end,loss_costs,losses,claims
        vans,2020-12-31,1000000,700000,180
        vans,2021-12-31,1000000,650000,220
    """,
    triangles="""
        segment,scope,period_end,age_months,losses
        vans,state,2020-12-31,12,550000
        vans,state,2020-12-31,24,660000
        vans,state,2021-12-31,12,605000
    """,
    trend_points="""
        series,period_end,amount
        costs,2019-12-31,100
        costs,2020-12-31,110
        costs,2021-12-31,121
    """,
    expenses="""
        segment,year,losses,expense
        general,2021,1000,100
    """,
    territories="""
        segment,territory,exposures,average_loss_cost,experience_loss_cost,claims,current
        vans,01,1000,500,600,1600,400
        vans,02,1000,300,240,1600,250
        vans,1,1000,200,160,400,100
    """,
    derived_loss_costs="""
        segment,base,relativity,current_relativity
        shuttles,vans,2.0,1.5
    """,
    summary_lines="""
        segment,groups,loss_costs,indicated_change,selected_change
        vans,,,,
        trailers,,250000,0.3,0.1
    """,
)
