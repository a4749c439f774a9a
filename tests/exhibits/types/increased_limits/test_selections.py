"""Selections on changes reach back to the factors.

The small review indicates 1, 1.28, 1.38 and 1.42, against current factors of 1, 1.20, none and 1.40. With weights of
1, 2, none and 1 their means are 1.245 and 1.200.
"""

import pytest

from tests.exhibits.types.increased_limits.cases import TABLES, small, tennessee
from tests.support import calculated, cap, example_result, no_change, value, warnings_in

OVERALL, TABLE, LIMIT = (f"{row}/selected_change" for row in ("summary/total", "summary/a", "changes.a/2000"))
INDICATED = [1, 1.28, 1.38, 1.42]
STRETCHED = [1, 1.37, 1.5, 1.55]  # to +10%: each distance from 1 times 0.32 / 0.245


@pytest.mark.parametrize(
    ("selections", "factors"),
    [
        ([value(OVERALL, 0.1)], STRETCHED),
        ([value(TABLE, 0.1)], STRETCHED),
        ([cap("summary/*/selected_change", low=0.1)], STRETCHED),
        ([value("summary/total/indicated_change", 0.1)], STRETCHED),
        ([cap(OVERALL, high=0.1), value("summary/total/indicated_change", 0.5)], STRETCHED),
        ([no_change(OVERALL), value(OVERALL, 0.1)], STRETCHED),
        ([cap(OVERALL, high=0.1)], INDICATED),
        ([value(OVERALL, 0)], [1, 1.23, 1.31, 1.34]),
        ([value(TABLE, 0), value(OVERALL, 0.1)], [1, 1.23, 1.31, 1.34]),
        ([no_change(OVERALL)], [1, 1.2, 1.38, 1.4]),
        ([no_change(TABLE), value(OVERALL, 0.1)], [1, 1.2, 1.5, 1.4]),
        ([no_change(LIMIT), value(OVERALL, 0.1)], [1, 1.2, 1.5, 1.55]),
        ([value(LIMIT, 0.03)], [1, 1.24, 1.38, 1.42]),
        ([cap("changes.a/2000/indicated_change", high=0.05)], [1, 1.26, 1.38, 1.42]),
        ([cap("changes.a/*/selected_change", high=0.12), value(OVERALL, 0.1)], [1, 1.34, 1.5, 1.55]),
        ([value("factors.a/2000/selected_factor", 1.3), value(LIMIT, 0.03)], [1, 1.3, 1.38, 1.42]),
        ([no_change(OVERALL), value("factors.a/3000/selected_factor", 1.33)], [1, 1.2, 1.33, 1.4]),
        ([value(OVERALL, 0.1), value("summary/a/loss_weight", 7), value("summary/a/current_factor", 2)], STRETCHED),
    ],
)
def test_selected_factors(selections, factors):
    frame = calculated(small(*selections)).frame("factors.a")
    assert frame["selected_factor"].tolist() == factors
    assert frame["indicated_factor"].tolist() == INDICATED


def test_the_selected_change_is_shown_beside_what_the_rounded_factors_achieve():
    result = calculated(small(value(OVERALL, 0.1)))
    assert result[OVERALL] == 0.1
    assert result.overall.value == result[TABLE] == pytest.approx(1.323 / 1.2 - 1)
    assert result.findings == ()


@pytest.mark.parametrize("later", [TABLE, LIMIT, "factors.a/2000/selected_factor", "changes.a/2000/indicated_change"])
def test_a_selection_under_an_nc_has_no_effect_and_says_so(later):
    result = calculated(small(no_change(OVERALL), value(later, 1.5)))
    assert result["factors.a/2000/selected_factor"] == 1.2
    assert result.overall.text == result.figure(LIMIT).text == "N.C."
    assert [finding.selection for finding in result.findings if finding.code == "idle-selection"] == [1]


def test_a_frozen_factor_keeps_its_decimals():
    limits = "segment,limit,loss_weight,current_factor\na,2000,1,1.2345"
    assert calculated(small(no_change(LIMIT), limits=limits))["factors.a/2000/selected_factor"] == 1.2345


def test_an_overall_selection_stretches_every_table_alike():
    before, after = example_result("increased-limits"), calculated(tennessee(value(OVERALL, 0.05)))
    assert after.overall.value == pytest.approx(0.05, abs=0.004)
    for table in TABLES:  # (1.492 × 1.05 − 1) / 0.517 is 1.096
        indicated = before[f"factors.{table}/1000000/indicated_factor"]
        assert after[f"factors.{table}/1000000/selected_factor"] == round(1 + 1.096 * (indicated - 1), 2)


def test_factors_that_fall_or_leave_1_at_the_basic_limit_draw_warnings():
    warnings = warnings_in(calculated(small(value("changes.a/*/selected_change", -0.1))))
    assert "is 0.90, although this is the basic limit" in warnings
    assert "falls as the limit rises to 4,000" in warnings


def test_an_empty_loss_weight_counts_as_none_and_can_be_selected():
    limits = "segment,limit,loss_weight,current_factor\na,1000,1,1\na,2000,,1.2\na,4000,1,1.5"
    plain, selected = (calculated(small(*each, limits=limits)) for each in ([], [value("changes.a/*/loss_weight", 1)]))
    assert "changes.a/2000/loss_weight" not in plain.figures
    assert (plain["summary/a/current_factor"], selected["summary/a/current_factor"]) == (1.25, 1.233)
