"""Next year's review does not ask again for the change that was just filed."""

import datetime as dt

import pytest

from exhibits import roll_forward
from tests.support import calculated, make_review, vary

# Losses of 770 on a permissible ratio of 70% need 1,100, which is +10% on 1,000. Nothing is trended.
THIS_YEAR = make_review(
    "rate-indication",
    {"all": {"effective_date": dt.date(2025, 1, 1), "variable_expense_ratio": 0.3}},
    experience="segment,period_end,premium,losses\nhome,2023-12-31,1000,770",
)
CHANGE = "summary/total/indicated_change"


def rolled_forward(review, **tables):
    assumptions = {}
    for moved in roll_forward.moved_assumptions(review, calculated(review), roll_forward.Move(1)):
        assumptions.setdefault(moved.key, {})[moved.spec.name] = moved.new
    experience = "segment,period_end,premium,losses\nhome,2024-12-31,1000,770"
    return vary(review, assumptions=assumptions, experience=experience, **tables)


def revision_findings(result):
    return [(each.code, each.weight) for each in result.findings if each.code.startswith("last-revision")]


@pytest.mark.parametrize(
    ("history", "change", "findings"),
    [
        (None, 0, [("last-revision-added", "check")]),
        ("home,2020-01-01,0.05", 0, [("last-revision-added", "note")]),
        ("home,2025-01-01,0.10", 0, []),
        ("home,2025-02-01,0.10", 0, [("last-revision-differs", "check")]),
        ("home,2025-01-01,0.05", 1.1 / 1.05 - 1, [("last-revision-differs", "check")]),
    ],
)
def test_the_filed_change_counts_once_in_next_years_premium(history, change, findings):
    assert calculated(THIS_YEAR)[CHANGE] == pytest.approx(0.1)
    rate_changes = history and f"segment,effective_date,change\n{history}"
    result = calculated(rolled_forward(THIS_YEAR, rate_changes=rate_changes))
    assert result[CHANGE] == pytest.approx(change, abs=1e-9)
    assert revision_findings(result) == findings


def test_a_rate_level_index_is_taken_to_include_the_last_revision():
    index = "segment,index,applies_to,period_end,factor\nhome,on-level,rate-level,2024-12-31,1.1"
    assert calculated(rolled_forward(THIS_YEAR, indexes=index))[CHANGE] == pytest.approx(0, abs=1e-9)


def test_a_last_revision_that_was_set_for_all_segments_gives_way_to_each_segments_filed_change():
    review = vary(THIS_YEAR, assumptions={"all": {"prior_filed_change": 0.03}})
    assert rolled_forward(review).assumptions["home"]["prior_filed_change"] == pytest.approx(0.1)


def test_the_base_rate_moves_on_to_the_one_that_was_filed():
    review = vary(
        THIS_YEAR,
        assumptions={"home": {"base_rate": 200, "relativity_method": "none"}},
        rating_factors="segment,variable,level,current\nhome,zone,a,1",
        rating_cells="segment,zone,exposures,losses\nhome,a,5,770",
    )
    assert rolled_forward(review).assumptions["home"]["base_rate"] == 220


def test_premium_with_no_history_is_left_as_given_if_the_last_revision_falls_within_it():
    last_revision = {"all": {"prior_effective_date": dt.date(2023, 7, 1), "prior_filed_change": 0.05}}
    result = calculated(vary(THIS_YEAR, assumptions=last_revision))
    assert result["premium.home/2023-12-31/on_level"] == 1000
    assert revision_findings(result) == [("last-revision-differs", "check")]
