"""Reviews for the tests: Tennessee, a small one that can be worked by hand, and simulated occurrences."""

from dataclasses import replace
from functools import cache

from exhibits.examples.increased_limits_simulated import simulate
from tests.support import example, make_review, vary

TABLES = ("table-1", "table-2", "table-3")


def tennessee(*selections, **changes):
    """Without its selected trend, which feeds nothing and so draws a warning."""
    review = example("increased-limits")
    return vary(replace(review, selections=review.selections[1:]), *selections, **changes)


def small(*selections, assumptions=None, **tables):
    """One exponential of mean 1,000: limited means of 632, 865 and 982, ALAE of 200, 10% ULAE and no risk load."""
    risk = {"risk_lambda": 0, "risk_a": 0, "risk_c": 0, "risk_d": 0, "nbar_a": 0, "nbar_c": 0}
    review = make_review(
        "increased-limits",
        {"all": {"basic_limit": 1000, "basic_aggregate": 2000, **risk}},
        tables="segment,loss_weight,average_severity\na,1,800",
        limits="segment,limit,loss_weight,current_factor\na,1000,1,1\na,2000,2,1.2\na,3000,,\na,4000,1,1.4",
        alae_ratios="segment,year,ratio\na,2015,0.25",
        expenses="segment,year,losses,expense\nall-lines,2015,1000,100",
        severity="segment,mean,weight\na,1000,1",
    )
    return vary(review, *selections, assumptions=assumptions, **tables)


simulated = cache(simulate)


def from_occurrences(occurrences, *selections, assumptions=None, **tables):
    """The simulated example with other occurrences, and without its manual pages."""
    tables = {"manual": None, "occurrences": occurrences} | tables
    return vary(example("increased-limits-simulated"), *selections, assumptions=assumptions, **tables)


def frame_of(review, table):
    """A table to change: its codes are plain text."""
    frame = review.tables[table].frame
    return frame.astype(dict.fromkeys(frame.select_dtypes("category"), object)).reset_index(drop=True)
