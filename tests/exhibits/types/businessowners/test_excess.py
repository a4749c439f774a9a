"""Excess multipliers from months and from years. Expected values are worked by hand."""

import pandas as pd
import pytest

from tests.exhibits.types.businessowners.small import only_finding, place, small
from tests.support import calculated, errors_of, example, exclude, vary

YEARS = """
    loss_type,period_end,premium,losses,normal_losses
    fire,2018-12-31,1000,500,500
    fire,2019-12-31,1000,900,300
"""
LAYERS = {"fire": {"normal_cutoff": 2, "state_excess_limit": 20}}


def months(first, count, storms, loss_type="fire"):
    """Premium of 100 and losses of 50 in each month, but for the storms."""
    ends = pd.date_range(first, periods=count, freq="ME").strftime("%Y-%m-%d")
    losses = [storms.get(end, 50) for end in ends]
    return pd.DataFrame({"loss_type": loss_type, "month_end": ends, "premium": 100, "losses": losses})


def test_months_are_split_into_three_layers_and_replace_the_years():
    history = months("2018-01-31", 24, {"2019-04-30": 3200})
    result = calculated(small(excess_months=history, excess_years=YEARS, assumptions=LAYERS))
    # The storm leaves 200 normal and 3,000 excess, of which the state bears 2,000 × 3,000 / 5,000 = 1,200.
    year = result.frame("excess.fire").loc["2019-12-31"].dropna().tolist()
    assert year == [1200, 3750, 750, 0.625, 1.0, 1.5]
    assert result["excess.fire/total/multiplier"] == 1.889  # 1 + 1 / (0.5 + 0.625)


def test_without_a_limit_the_state_bears_the_whole_excess():
    history = months("2019-01-31", 12, {"2019-04-30": 3200})
    result = calculated(small(excess_months=history, assumptions={"fire": {"normal_cutoff": 2}}))
    assert result["excess.fire/2019-12-31/state_excess_ratio"] == 2.5
    assert "excess.fire/2019-12-31/regional_excess_ratio" not in result.figures


def test_months_form_years_that_end_with_the_review_years_and_a_partial_one_is_named():
    result = calculated(vary(example("businessowners"), excess_months=months("2016-07-31", 15, {}, "aop")))
    assert result.frame("excess.aop")["premium"].dropna().to_dict() == {"2016-09-30": 300, "2017-09-30": 1200}
    only_finding(result.findings, "do not have twelve months: 2016-09-30 (3)")


def test_region_takes_the_place_of_the_assumed_component():
    region = """
        loss_type,state,premium,normal_ratio,state_excess_ratio,regional_excess_ratio
        fire,tn,100,8,2,4
        fire,ky,300,9,1,0
    """
    assumed = {"fire": {"regional_component": 0.2}}
    assert calculated(small(excess_years=YEARS, assumptions=assumed))["excess.fire/total/multiplier"] == 2.1
    result = calculated(small(excess_years=YEARS, excess_region=region, assumptions=assumed))
    assert result["excess.fire/total/regional_component"] == 0.1
    assert result["excess.fire/total/multiplier"] == 1.925


def test_excluded_year_leaves_every_sum():
    result = calculated(small(exclude("excess.fire/2019-12-31/normal_ratio"), excess_years=YEARS))
    assert result["excess.fire/total/multiplier"] == 1


def test_year_without_excess_is_zero_and_prints_empty():
    figure = calculated(small(excess_years=YEARS)).figure("excess.fire/2018-12-31/state_excess_ratio")
    assert (figure.value, figure.text) == (0, "")


@pytest.mark.parametrize(
    ("review", "text", "where"),
    [
        (small(excess_months=months("2019-01-31", 12, {})), "normal_cutoff", ("assumptions", None, "normal_cutoff")),
        (small(exclude("excess.fire/*/normal_ratio"), excess_years=YEARS), "Every year", ("", None, "")),
    ],
)
def test_unusable_history_is_an_error(review, text, where):
    assert place(only_finding(errors_of(review), text)) == where


def test_normal_losses_above_all_losses_count_as_given_with_a_warning():
    result = calculated(small(excess_years=YEARS.replace("900", "200")))
    assert result["excess.fire/total/multiplier"] == 0.875  # 1 − 0.1 / 0.8
    assert place(only_finding(result.findings, "more than all")) == ("excess_years", 3, "normal_losses")
